"""Which columns of a table date its rows, and the times that they give."""

import numpy as np

from kcopula_core.support.phrases import quoted
from kcopula_core.tables.cells import ZERO
from kcopula_core.tables.table import Table
from kcopula_core.tables.values import dates
from kcopula_core.tables.values.columns import DATE_KINDS
from kcopula_core.tables.values.names import is_named_for_time
from kcopula_core.types import Floats

_ROWS_COMPARED = 10_000


def read_times(table: Table, beside: int) -> tuple[Floats, str] | None:
    """The time in seconds of each value in column `beside`, and the name of its date column."""
    first: dict[str, int] = {}
    for each, column in enumerate(table.columns):
        if column.filled > 0.5:
            first.setdefault(column.kind, each)
    position = _own_dates(table, beside)
    if position is None:
        position = next((first[kind] for kind in DATE_KINDS if kind in first), None)
    if position is None:
        return None
    column, cells, order = table.columns[position], table.cells(position), table.options.date_order
    if column.kind == "date":
        times = dates.read_dates(cells, table.lines, column.name, order)
    elif column.kind == "date number":
        values = table.numbers(position).values
        times = dates.read_date_numbers(values, cells, table.lines, column.name, order)
    else:
        times = _from_parts(table, first)
    has_own_hours = np.any(times % dates.SECONDS_A_DAY > 0)
    # Beside dates that each have a time of their own, a clock tells of something else.
    if "time" in first and not (has_own_hours and np.nanstd(times % dates.SECONDS_A_DAY) > 3600):
        times = times + dates.read_clock(table.cells(first["time"]))
    elif "hour" in first and column.kind != "year" and not has_own_hours:
        times = times + 3600 * np.nan_to_num(_read_part(table, first["hour"]))
    return times, column.name


def unread_dates(table: Table) -> list[str]:
    """For a table without times: a warning, if a column seems to hold some in an unknown form."""
    for position, column in enumerate(table.leading_columns):
        if column.kind == "text" and (position == 0 or is_named_for_time(column.name)):
            cells = table.file.column(table.body.rows[[0, -1]], position)
            ends = [cells.text(0), cells.text(1)]
            if is_named_for_time(column.name) or all(text[:1].isdigit() for text in ends):
                return [
                    f"{quoted(column.name)} runs from {quoted(ends[0])} to {quoted(ends[1])}, "
                    "which could not be read as dates. Unless the oldest row is first, the "
                    "changes are wrong: sort the file, or write dates as in 2024-01-31."
                ]
    return []


def unmatched_dates(table: Table, pair: list[int]) -> list[str]:
    """A warning, if x and y are series side by side whose own dates fall out of step."""
    if max(pair) - min(pair) < 2:
        return []
    own = [position for each in pair if (position := _own_dates(table, each)) is not None]
    if len(set(own)) < 2:
        return []
    one, other = (table.file.column(table.body.rows[:_ROWS_COMPARED], each) for each in own)
    for row in range(len(one)):
        if one.text(row) and other.text(row) and one.text(row) != other.text(row):
            return [
                f"The two columns have their own dates, which differ on line {table.lines[row]}: "
                f"{one.text(row)} and {other.text(row)}. They were paired by row. To pair them by "
                "date, give this file as the second file too."
            ]
    return []


def _own_dates(table: Table, position: int) -> int | None:
    """Where series stand side by side, the column of dates that starts this one's block."""
    columns = table.leading_columns if position < len(table.leading_columns) else table.columns
    starts: list[int] = []
    in_values = True
    for each, column in enumerate(columns):
        if column.kind == "date" and column.is_sorted and in_values:
            starts.append(each)
            in_values = False
        in_values |= column.kind == "number"
    before = [start for start in starts if start < position]
    return before[-1] if before and len(starts) > 1 else None


def _from_parts(table: Table, first: dict[str, int]) -> Floats:
    parts = {part: _read_part(table, first[part]) for part in dates.PARTS if part in first}
    if "quarter" in first and "month" not in first:
        parts["month"] = 3 * _read_part(table, first["quarter"]) - 2
    if "day of year" in first and "day" not in first:
        days = _read_part(table, first["day of year"]) - 1
        return dates.compose(parts | {"month": np.ones_like(days)}) + days * dates.SECONDS_A_DAY
    return dates.compose(parts)


def _read_part(table: Table, position: int) -> Floats:
    """A part of a date, as a number, as a month's name or as Q1."""
    cells, values = table.cells(position), table.numbers(position).values
    if not np.isnan(values).all():
        return np.clip(values, -1e6, 1e6)  # a fill value must not overflow
    if table.columns[position].kind == "quarter":
        return cells.data[cells.ends - 1].astype(np.float64) - ZERO
    return np.array([dates.month_number(text) for text in cells.examples], float)[cells.shapes]
