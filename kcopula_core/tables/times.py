"""Which columns of a table date its rows, the times that they give, and warnings about them."""

import contextlib
from dataclasses import replace

import numpy as np

from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import quoted
from kcopula_core.tables.cells import ZERO
from kcopula_core.tables.evidence import MAJORITY
from kcopula_core.tables.table import Table
from kcopula_core.tables.values import dates
from kcopula_core.tables.values.columns import DATE_KINDS
from kcopula_core.tables.values.names import is_named_for_time
from kcopula_core.types import Floats, Integers

_ROWS_COMPARED = 10_000  # of two columns of dates, as text
_SHORTEST_RECORD = 6  # rows between restarts, on average; dates that turn more often are shuffled
_MANY_REPEATS = 0.1  # of the dates; fewer may be corrections, or the hour when the clocks go back
_HOUR = 3600


def read_times(table: Table, beside: int) -> tuple[Floats, str] | None:
    """The time in seconds of each value in column `beside`, and the name of its date column."""
    first: dict[str, int] = {}
    for each, column in enumerate(table.columns):
        if column.filled > MAJORITY:
            first.setdefault(column.kind, each)
    candidates = (_own_dates(table, beside), *map(first.get, DATE_KINDS))
    position = next((each for each in candidates if each is not None), None)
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
    if first.keys().isdisjoint(("time", "hour")):
        return times, column.name
    has_own_hours = np.any(times % dates.SECONDS_A_DAY > 0)
    # If the dates' own times vary, a column of times is about something else, such as a gust.
    if "time" in first and not (has_own_hours and np.nanstd(times % dates.SECONDS_A_DAY) > _HOUR):
        times = times + dates.read_clock(table.cells(first["time"]))
    elif "hour" in first and column.kind != "year" and not has_own_hours:
        times = times + _HOUR * np.nan_to_num(_read_part(table, first["hour"]))
    return times, column.name


def times_or_nan(table: Table, beside: int) -> Floats:
    """As `read_times`, but NaN throughout if the table has no dates or they cannot be read."""
    with contextlib.suppress(InputError):
        if found := read_times(table, beside):
            return found[0]
    return np.full(table.n_rows, np.nan)


def unread_dates(table: Table) -> list[str]:
    """For a table without times: a warning, if a column seems to hold some in an unknown form."""
    for position, column in enumerate(table.leading_columns):
        if column.kind == "text" and (position == 0 or is_named_for_time(column.name)):
            ends = table.file.column(table.body.rows[[0, -1]], position).texts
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
    texts = (table.file.column(table.body.rows[:_ROWS_COMPARED], each).texts for each in own)
    for line, one, other in zip(table.lines, *texts, strict=False):
        if one and other and one != other:
            return [
                f"The two columns have their own dates, which differ on line {line}: "
                f"{one} and {other}. They were paired by row. To pair them by "
                "date, give this file as the second file too."
            ]
    return []


def _own_dates(table: Table, position: int) -> int | None:
    """In "date, oil, date, gas", the column of dates that starts this one's block. Else None."""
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


def restart_warnings(table: Table, beside: int) -> list[str]:
    """A warning, if the dates of column `beside` run through the same period more than once.

    That happens when several sites' records are stacked with no column to tell them apart.
    """
    dating = [column for column in table.leading_columns if column.can_date]
    if not dating or any(column.is_sorted for column in dating):
        return []
    rows, times = _dated_rows(table, table.sample, beside)
    restarts = _restarts(times)
    if not restarts.size or not _overlap(times, int(restarts[0]), table.n_rows > table.sample.size):
        return []
    # The exact line lies between two sampled rows, so only the dates between those are added.
    before, after = np.searchsorted(table.body.rows, rows[restarts[0] - 1 : restarts[0] + 1])
    rows, times = _dated_rows(table, np.union1d(rows, table.body.rows[before:after]), beside)
    return [
        f"The dates start again on line {table.file.lines[rows[at]]}, at "
        f"{dates.format_time(times[at])}. If the file stacks several sites, pooling them can "
        "hide or even reverse the dependence within each: save one site's rows on their own."
        for at in _restarts(times)[:1]
    ]


def _dated_rows(table: Table, rows: Integers, beside: int) -> tuple[Integers, Floats]:
    """Those of the rows that have a date, and their times."""
    times = times_or_nan(replace(table, body=replace(table.body, rows=rows)), beside)
    return rows[~np.isnan(times)], times[~np.isnan(times)]


def _restarts(times: Floats) -> Integers:
    """The rows at which rising dates fall back, or falling ones jump up, if few rows do."""
    steps = np.sign(np.diff(times))
    against = np.flatnonzero(steps * np.sign(steps.sum()) < 0) + 1
    return against if _SHORTEST_RECORD * against.size <= np.abs(steps.sum()) else against[:0]


def _overlap(times: Floats, restart: int, is_sample: bool) -> bool:
    """Whether the records cover the same dates, and are not just one record out of order.

    A sample seldom holds the same date twice, so there it is enough that their periods overlap.
    """
    if not is_sample:
        return np.unique(times).size < (1 - _MANY_REPEATS) * times.size
    first, others = times[:restart], times[restart:]
    return bool(np.mean((others > first.min()) & (others < first.max())) > _MANY_REPEATS)
