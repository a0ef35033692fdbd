"""From the form to the current data."""

import contextlib
import json
from dataclasses import dataclass, field

from kcopula_app import datasets
from kcopula_app.data import files
from kcopula_app.data.form import (
    BLANK,
    SLOTS,
    TRANSFORM,
    Form,
    as_text,
    blank_slot,
    files_in,
    from_record,
    to_record,
)
from kcopula_app.datasets import Reference
from kcopula_app.storage import StoreUnavailable, lasting
from kcopula_app.text import python_call
from kcopula_core.errors import InputError
from kcopula_core.ranks import rank_sample
from kcopula_core.tables import Pair, ReadOptions, Table, read_pair
from kcopula_core.tables.columns import DATE_KINDS, default_columns
from kcopula_core.tables.pair import choose_columns

_LAST_READING = "last reading"


@dataclass
class Reading:
    """How far the form could be read. What was reached is shown even if the rest failed."""

    form: Form
    tables: list[Table] = field(default_factory=list)
    pair: Pair | None = None
    reference: Reference = None
    error: InputError | None = None


def read(form: Form, current: object) -> Reading:
    """The pairs are saved as new data, unless they are the `current` ones."""
    reading = Reading(as_text(form))
    try:
        for file_id, options in files_in(reading.form):
            reading.tables.append(files.open_table(file_id, options))
        if reading.tables:
            _choose_columns(reading)
            first, *others = reading.tables
            reading.pair = read_pair(
                first,
                reading.form["x"],
                reading.form["y"],
                second=others[0] if others else None,
                transform=TRANSFORM.check(reading.form["transform"]),
            )
            reading.reference = _save(reading, reading.pair, current)
    except InputError as error:
        reading.error = error
    return reading


def restore(reference: Reference) -> Form:
    """The form that gave these data, or else the user's latest one."""
    with contextlib.suppress(InputError, StoreUnavailable):
        if reference and reference.get("data") == "upload":
            return from_record(datasets.load(reference).source)
        if latest := lasting.get(_LAST_READING):
            return from_record(latest[0])
    return from_record(None)


def with_file(raw: Form, slot: str, file_id: str, name: str) -> Form:
    """The form after an upload. A file of the same name is an edited copy: the choices stay."""
    form, earlier = as_text(raw), []
    with contextlib.suppress(InputError):
        earlier = [files.open_table(*file) for file in files_in(form)]
        if len(earlier) == 1 and earlier[0].name != name and is_one_series(earlier[0]):
            # Neither would give a pair alone, so the new file is the second, wherever it was put.
            slot = SLOTS[1] if is_one_series(files.open_table(file_id, ReadOptions())) else slot
    if dict(zip(SLOTS, (table.name for table in earlier), strict=False)).get(slot) != name:
        # An x that the user did not choose is chosen afresh: a join prefers closing prices.
        x = None if not earlier or form["x"] == _default_x(earlier[0]) else form["x"]
        form = form | blank_slot(slot) | {"x": x, "y": None} if slot else BLANK
    return form | {"file" + slot: file_id}


def is_one_series(table: Table) -> bool:
    kinds = [column.kind for column in table.columns]
    return kinds.count("number") == 1 and any(kind in DATE_KINDS for kind in kinds)


def _default_x(table: Table) -> str | None:
    likeliest = default_columns(table.leading_columns)
    return table.header.names[likeliest[0]] if likeliest else None


def _choose_columns(reading: Reading) -> None:
    """A name that its table no longer has gives way to the likeliest column."""
    sides = {"x": reading.tables[0], "y": reading.tables[-1]}
    for axis, table in sides.items():
        if reading.form[axis] not in table.header.names:
            reading.form[axis] = None
    positions = choose_columns(reading.tables, reading.form["x"], reading.form["y"])
    for (axis, table), position in zip(sides.items(), positions, strict=True):
        reading.form[axis] = table.header.names[position]


def _save(reading: Reading, pair: Pair, current: object) -> Reference:
    form = reading.form
    with contextlib.suppress(InputError):
        if isinstance(current, dict) and current.get("data") == "upload":
            data = datasets.load(current)
            if from_record(data.source) == form:
                return data.reference
    reference = datasets.save_upload(
        rank_sample(pair.values, pair.names),
        name=" and ".join(table.name for table in reading.tables),
        columns=pair.names,
        notes=pair.notes,
        warnings=pair.warnings,
        python=_python(reading),
        source=to_record(form) | {"n_left_out": pair.n_left_out},
        rate=pair.rate,
    )
    lasting.put(_LAST_READING, (to_record(form), b""))
    for old in files.make_room("pairs", reference["id"]):
        datasets.forget({"data": "upload", "id": old})
    return reference


def _python(reading: Reading) -> str:
    """Lines that read the same pairs, in a folder that holds the files."""
    form, tables = reading.form, reading.tables
    transform = None if form["transform"] == "values" else form["transform"]
    choices = {"x": form["x"], "y": form["y"], "transform": transform}
    if len(tables) == 1:
        calls = ["pair = " + _call("kc.read_pair", tables[0], **choices)]
    else:
        calls = [
            "first = " + _call("kc.read_table", tables[0]),
            "second = " + _call("kc.read_table", tables[1]),
            "pair = " + python_call("kc.read_pair", "first", "second=second", **choices),
        ]
    if tables[0].name == files.PASTED:
        calls.insert(0, f"# First save the cells as “{files.PASTED}”.")
    return "\n".join(["import kcopula_core as kc", "", *calls, "data = pair.values"])


def _call(function: str, table: Table, **choices: object) -> str:
    return python_call(
        function, json.dumps(table.name, ensure_ascii=False), **choices, **vars(table.options)
    )
