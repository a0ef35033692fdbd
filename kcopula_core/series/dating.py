"""When the rows of a pair were observed. Most uses need no dates, so they are read on demand."""

import numpy as np

from kcopula_core.series.rate import Dating, Times, annual
from kcopula_core.support.errors import InputError
from kcopula_core.tables.table import Table
from kcopula_core.tables.times import read_times
from kcopula_core.tables.values.columns import EARLIEST_UNIX_TIME
from kcopula_core.types import Floats, Indices, Integers

_LATEST_SECONDS = 2.6e11  # past the year 9999


def dating_of(seconds: Floats | None) -> Dating:
    """From times that have been read already, as for a join or for returns."""
    return Dating(None if seconds is None else _as_times(seconds))


def read_dating(table: Table, positions: list[int], lines: Indices) -> Dating:
    """For the rows on these lines. Dates that cannot be read leave the pair usable, but undated."""
    try:
        found = read_times(table, positions[0])
    except InputError as error:
        return Dating(why_undated=str(error))
    if found is None or (record := _as_times(found[0])) is None:
        return Dating()
    is_whole = np.array_equal(table.lines, lines)
    rows = np.arange(lines.size) if is_whole else np.searchsorted(table.lines, lines)
    times = record[rows]
    times.flags.writeable = False
    if _has_a_year_for_each(table, rows):
        return Dating(times, known_rate=annual(times))
    if is_whole:
        return Dating(times)
    # Rows with empty cells still show the record's step. Those with a word such as "dry" do not:
    # they had no event, so the other rows are a list of events, at a lower rate.
    has_word = np.any([table.numbers(position).unreadable for position in positions], axis=0)
    return Dating(times, record=record[~has_word])


def _has_a_year_for_each(table: Table, rows: Integers) -> bool:
    """Whether a column of years has a different year in each of these rows.

    That makes them annual even if two dates share a calendar year, as the floods of January and of
    December may in a table of water years.
    """
    for position, column in enumerate(table.leading_columns):
        if column.kind == "year":
            years = table.numbers(position).values[rows]
            return np.unique(years).size == rows.size
    return False


def _as_times(seconds: Floats) -> Times | None:
    is_known = np.abs(seconds) < _LATEST_SECONDS
    known = seconds[is_known]
    if not known.size or _only_count_rows(known):
        return None
    unit, scale = ("ms", 1000) if np.any(known != np.floor(known)) else ("s", 1)
    times = np.full(seconds.size, "NaT", f"datetime64[{unit}]")
    times[is_known] = np.round(known * scale).astype(np.int64)
    times.flags.writeable = False
    return times


def _only_count_rows(seconds: Floats) -> bool:
    """Whether a column named like dates holds 1, 2, 3, which would be seconds after 1970.

    Real dates of the early 1970s are small numbers too, but they fall on whole minutes.
    """
    return bool(0 <= seconds.min() <= seconds.max() < EARLIEST_UNIX_TIME and np.any(seconds % 60))
