"""How the form changes when the user gives a file or uses a control."""

import contextlib
from collections.abc import Mapping, Sequence

import numpy as np

from kcopula_app.datasets import files
from kcopula_app.datasets.form import BLANK, SLOTS, Form, as_text, blank_slot, files_in, names_in
from kcopula_core import InputError
from kcopula_core.tables import ReadOptions, Table
from kcopula_core.tables.values.columns import default_columns

Columns = Mapping[str, str | None]  # x and y, as their menus show them


def with_value(form: Form, name: str, value: object, shown: Columns) -> Form:
    """The form after one control was used. Choosing one column also settles the other."""
    if name not in shown:
        return as_text(form | {name: value})
    other = "y" if name == "x" else "x"
    swaps = value == shown[other] and not form["file-2"]
    return as_text(form | {name: value, other: shown[name if swaps else other]})


def with_files(form: Form, slot: str, sent: Sequence[tuple[str, str]], shown: Columns) -> Form:
    """The form after an upload of files, each given as its id and name. Two are joined."""
    names = [name for _, name in sent]
    if len(sent) == 1:
        if not slot and names == names_in(form) and _shares_no_column(form, sent[0][0], shown):
            form = BLANK
        is_copy = names[0] in names_in(form)
        return with_file(_settled(form, shown) if is_copy else form, slot, *sent[0])
    if names[::-1] == names_in(form) != names:
        sent = sent[::-1]
    form = _settled(form, shown) if sorted(names) == sorted(names_in(form)) else BLANK
    for place, (file_id, name) in zip(SLOTS, sent, strict=False):
        form = form | {"file" + place: file_id, "name" + place: name}
    return form


def with_file(raw: Form, slot: str, file_id: str, name: str) -> Form:
    """The form after one file was uploaded to a slot.

    A file with the name of one in the form is taken for an edited copy of it, so the choices stay.
    """
    form = as_text(raw)
    names = names_in(form)
    first = _first_table(form)
    is_named = name != files.PASTED  # pasted cells all share one name, so it shows no copy
    if not names:
        slot = ""
    elif len(names) == 1 and first and first.is_one_series and (series := _series_in(file_id)):
        # Each file has one series, so they are joined, even if the user did not ask for a join.
        if name not in names or series != _default_x(first):
            slot = SLOTS[1]
    elif not slot and is_named and names == [name, name]:
        slot = max(SLOTS, key=lambda place: _likeness(file_id, form["file" + place]))
    elif not slot and is_named and name in names:
        slot = SLOTS[names.index(name)]
    if not (is_named and form["name" + slot] == name):
        # A default x is dropped, since a join has its own default: "Close" rather than "Open".
        x = None if first and form["x"] == _default_x(first) else form["x"]
        form = without_second_file(form) | {"x": x} if slot else BLANK
    return form | {"file" + slot: file_id, "name" + slot: name}


def without_second_file(form: Form) -> Form:
    return form | blank_slot(SLOTS[1]) | {"y": None, "join": BLANK["join"]}


def _settled(form: Form, shown: Columns) -> Form:
    """The form with the columns that the menus show, in place of any that were left automatic."""
    return form | {axis: form[axis] or name for axis, name in shown.items()}


def _shares_no_column(form: Form, file_id: str, shown: Columns) -> bool:
    """Whether a new file with the same name, such as "download.csv", holds other data."""
    with contextlib.suppress(InputError):
        [(_, options)] = files_in(form)
        names = files.open_table(file_id, options).header.names
        return all(name and name not in names for name in shown.values())
    return False


def _first_table(form: Form) -> Table | None:
    with contextlib.suppress(InputError):
        for file_id, options in files_in(form):
            return files.open_table(file_id, options)
    return None


def _series_in(file_id: str) -> str | None:
    """The name of a file's only measurement."""
    with contextlib.suppress(InputError):
        table = files.open_table(file_id, ReadOptions())
        return _default_x(table) if table.is_one_series else None
    return None


def _likeness(new_id: str, old_id: str) -> float:
    """The share of a file's values that another has too, for files whose names do not tell."""
    with contextlib.suppress(InputError, IndexError):
        tables = (files.open_table(file_id, ReadOptions()) for file_id in (new_id, old_id))
        new, old = (t.numbers(default_columns(t.columns)[0]).values for t in tables)
        return float(np.isin(new, old).mean())
    return 0.0


def _default_x(table: Table) -> str | None:
    likeliest = default_columns(table.leading_columns)
    return table.header.names[likeliest[0]] if likeliest else None
