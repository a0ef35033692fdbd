"""From the form to the current data."""

import contextlib
import json
from dataclasses import dataclass, field

from kcopula_app import datasets
from kcopula_app.datasets import Reference, files, steps
from kcopula_app.datasets.dataset import AS_ARRAY
from kcopula_app.datasets.form import (
    BLANK,
    JOIN,
    SLOTS,
    TRANSFORM,
    Form,
    as_text,
    files_in,
    from_record,
    reads_alike,
    to_record,
)
from kcopula_app.features.data import earlier, offers
from kcopula_core import InputError, Pair, read_pair
from kcopula_core.samples.ranks import rank_sample
from kcopula_core.series.choosing import choose_columns
from kcopula_core.series.pair import source_warnings
from kcopula_core.support.python_source import python_call
from kcopula_core.tables import OneSeriesError, Table, UnclearInputError
from kcopula_core.tables.codes import with_codes
from kcopula_core.tables.groups import keep_groups


@dataclass
class Reading:
    """How far the form could be read. What was reached is shown even if the rest failed."""

    form: Form  # with the columns and the rows that were used
    tables: list[Table] = field(default_factory=list)
    absent: dict[str, str] = field(default_factory=dict)  # chosen columns that the table lacks
    groups: offers.Groups = field(default_factory=dict)
    pair: Pair | None = None
    reference: Reference = None
    error: InputError | None = None

    @property
    def lacks_dates_to_join(self) -> bool:
        is_on_date = len(self.tables) == 2 and self.form["join"] == "date"
        return is_on_date and not all(table.has_dates for table in self.tables)

    @property
    def is_refused(self) -> bool:
        """Whether it failed, and did not merely stop to ask for something."""
        asks = isinstance(self.error, UnclearInputError | OneSeriesError)
        return not (self.error is None or asks or self.lacks_dates_to_join)


def read(form: Form, current: object) -> Reading:
    """Read the files. The pairs are saved as new data, unless they are the `current` ones."""
    reading = Reading(as_text(form))
    try:
        _open_tables(reading)
        if reading.tables:
            _take_pair(reading, current)
    except InputError as error:
        reading.error = error
    return reading


def _open_tables(reading: Reading) -> None:
    form = reading.form
    for slot, (file_id, options) in zip(SLOTS, files_in(form), strict=False):
        # The table is shown even if its missing codes are refused.
        reading.tables.append(table := files.open_table(file_id, options))
        form["name" + slot] = table.name
        reading.tables[-1:] = with_codes([table], form["missing" + slot] or "")


def _take_pair(reading: Reading, current: object) -> None:
    form = reading.form
    _set_absent_columns_aside(reading)
    where = offers.where_in(form)
    tables = keep_groups(reading.tables, where)
    x, y = form["x"], form["y"]
    positions = choose_columns(tables, x, y)
    form["x"] = tables[0].header.names[positions[0]]
    form["y"] = tables[-1].header.names[positions[1]]
    reading.groups = offers.groups_in(tables, positions)
    reading.pair = read_pair(
        tables[0],
        x,
        y,
        second=tables[1] if len(tables) > 1 else None,
        join=JOIN.check(form["join"]),
        transform=TRANSFORM.check(form["transform"]),
    )
    reading.reference = _reused(form, current) or _save(
        reading, reading.pair, offers.remedies(form, tables, positions, reading.groups)
    )
    earlier.remember(form)


def _set_absent_columns_aside(reading: Reading) -> None:
    """Drop chosen columns that the table no longer has, as after a change of its header row.

    The reader then takes the likeliest column, or every row.
    """
    form, tables = reading.form, reading.tables
    for axis, table in {"x": tables[0], "y": tables[-1]}.items():
        if (name := form[axis]) and name not in table.header.names:
            reading.absent[axis], form[axis] = name, None
    where = offers.where_in(form)
    for name in list(where):
        if not any(name in table.header.names for table in tables):
            reading.absent["where"] = name
            del where[name]
    form["where"] = offers.spelled(where)


def _reused(form: Form, current: object) -> Reference:
    with contextlib.suppress(InputError):
        if datasets.is_upload(current):
            data = datasets.outline(steps.left_out(current))
            if reads_alike(from_record(data.source), form):
                return data.reference
    return None


def _save(reading: Reading, pair: Pair, remedies: list[offers.Remedy]) -> Reference:
    sheets = [table.assumed.sheet for table in reading.tables if len(table.sheets) > 1]
    shown = {"n_left_out": pair.n_left_out, "sheets": sheets, "remedies": remedies}
    shown["units"] = list(pair.units)
    return datasets.save_upload(
        rank_sample(pair.values, pair.names),
        name=" and ".join(table.name for table in reading.tables),
        columns=pair.names,
        notes=pair.notes,
        warnings=pair.warnings,
        python=_python(reading),
        source=to_record(reading.form) | shown,
        of_the_source=source_warnings(pair),
        times=pair.times,
        rate=pair.rate,
        why_undated=pair.why_undated,
    )


def _python(reading: Reading) -> str:
    """Lines that read the same pairs, in a folder that holds the files."""
    form, tables = reading.form, reading.tables
    choices = {
        name: form[name] for name in ("x", "y", "join", "transform") if form[name] != BLANK[name]
    }
    choices["where"] = offers.where_in(form) or None
    if len(tables) == 1:
        calls = ["pair = " + _call("kc.read_pair", tables[0].name, tables[0], **choices)]
    else:
        first, second = (table.name for table in tables)
        renamed = f"second {second}" if second == first else second
        calls = [
            *([f"# Save the second file as {_literal(renamed)}."] if second == first else []),
            "first = " + _call("kc.read_table", first, tables[0]),
            "second = " + _call("kc.read_table", renamed, tables[1]),
            "pair = " + python_call("kc.read_pair", "first", "second=second", **choices),
        ]
    if any(table.name == files.PASTED for table in tables):
        calls.insert(0, f"# First save the cells as “{files.PASTED}”.")
    return "\n".join(["import kcopula_core as kc", "", *calls, AS_ARRAY])


def _call(function: str, name: str, table: Table, **choices: object) -> str:
    return python_call(function, _literal(name), **choices, **vars(table.options))


def _literal(name: str) -> str:
    return json.dumps(name, ensure_ascii=False)
