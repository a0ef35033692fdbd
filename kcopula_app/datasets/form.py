"""The Data page's controls for a file, as one dict: the *form*. It is stored with its pairs."""

from collections.abc import Mapping
from itertools import takewhile
from typing import Any

from kcopula_app.datasets import steps
from kcopula_app.settings.declarations import Choice, Number, Setting
from kcopula_core.series.joining import JOINS
from kcopula_core.series.returns import TRANSFORMS
from kcopula_core.tables import ReadOptions
from kcopula_core.tables.read_options import DATE_ORDERS, DECIMALS, SEPARATORS
from kcopula_core.tables.text.encoding import ENCODINGS
from kcopula_core.tables.values.missing import parse_words

Form = dict[str, Any]

AUTO = "auto"
SLOTS = ("", "-2")  # what ends the names of the first file's controls, and of the second's
SOURCE = Choice(
    "source",
    "Data in use",
    {"file": "Your file", "example": "Example", "simulated": "Simulation"},
    "simulated",
    buttons=True,
)
TRANSFORM = Choice("transform", "Use", TRANSFORMS, "values")
JOIN = Choice("join", "Join the files", JOINS, "date", buttons=True)
ALL_ROWS = "{}"  # the control "where" holds columns and their values as JSON

_FORMAT = 1
_LONGEST_TEXT = 1000


def _menu(name: str, label: str, options: Mapping[str, str]) -> Choice:
    return Choice(name, label, {AUTO: "Automatic", **options}, AUTO)


OVERRIDES: tuple[Setting, ...] = (
    _menu("separator", "Separator", {key: key.capitalize() for key in SEPARATORS}),
    _menu("decimal", "Decimal mark", {key: key.capitalize() for key in DECIMALS}),
    Number(
        "header",
        "Header row",
        0,
        10**7,
        AUTO,
        whole=True,
        words=(AUTO,),
        hint="The line that holds the names, or 0 for none.",
    ),
    _menu("encoding", "Encoding", ENCODINGS),
    _menu("date_order", "Dates", {key: label.capitalize() for key, label in DATE_ORDERS.items()}),
)


def blank_slot(slot: str) -> Form:
    """No file in this slot, and nothing overridden."""
    overrides = {setting.name: setting.initial for setting in OVERRIDES}
    blank = {"file": None, "name": None, "sheet": None, "missing": AUTO, "zeros": "", **overrides}
    return {name + slot: value for name, value in blank.items()}


BLANK: Form = {
    "x": None,
    "y": None,
    "transform": "values",
    "where": ALL_ROWS,
    "join": JOIN.default,
    **blank_slot(""),
    **blank_slot("-2"),
    **steps.BLANK,
}
CONTROLLED = tuple(name for name in BLANK if not name.startswith(("file", "name")))


def as_text(raw: Form) -> Form:
    """The form with nothing in it but short texts and None, whatever the browser sent."""
    form = BLANK | raw  # an earlier release's forms have fewer keys
    return {name: None if form[name] is None else str(form[name])[:_LONGEST_TEXT] for name in BLANK}


def names_in(form: Form) -> list[str]:
    """The names of the form's files."""
    return [form["name" + slot] or "" for slot in SLOTS if form["file" + slot]]


def reads_alike(one: Form, other: Form) -> bool:
    """The step comes after the reading, and release 0.1 did not record the files' names."""
    names = (name for name in BLANK if not name.startswith("name") and name not in steps.BLANK)
    return all(one[name] == other[name] for name in names)


def files_in(form: Form) -> list[tuple[str, ReadOptions]]:
    """The ids of the form's files, each with its reading options.

    The missing codes are not among those, since only the open file shows whether -99,9 is one code.
    """
    files = []
    for slot in takewhile(lambda slot: form["file" + slot], SLOTS):
        chosen = {setting.name: setting.check(form[setting.name + slot]) for setting in OVERRIDES}
        options = ReadOptions(
            sheet=form["sheet" + slot],
            zeros=parse_words(form["zeros" + slot] or ""),
            **{name: value for name, value in chosen.items() if value != AUTO},
        )
        files.append((form["file" + slot], options))
    return files


def to_record(form: Form) -> dict[str, Any]:
    return {"format": _FORMAT, "form": form}


def from_record(record: Mapping[str, Any] | None) -> Form:
    return as_text(record["form"]) if record and record.get("format") == _FORMAT else BLANK
