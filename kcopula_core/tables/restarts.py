"""Records that were stacked with no column to tell them apart: their dates start again."""

from dataclasses import replace

import numpy as np

from kcopula_core.support.errors import InputError
from kcopula_core.tables.table import Table
from kcopula_core.tables.times import read_times
from kcopula_core.tables.values.columns import DATE_KINDS
from kcopula_core.tables.values.dates import format_time
from kcopula_core.types import Floats, Integers

_SHORTEST_RECORD = 6  # steps, on average
_MANY_REPEATS = 0.1


def restart_warnings(table: Table, beside: int) -> list[str]:
    """A warning, if the dates of column `beside` run through the same period more than once."""
    dating = [column for column in table.leading_columns if column.kind in DATE_KINDS]
    if not dating or any(column.is_sorted for column in dating):
        return []
    rows, times = _dated_rows(table, table.sample, beside)
    restarts = _restarts(times)
    if not restarts.size or not _overlap(times, int(restarts[0]), table.n_rows > table.sample.size):
        return []
    # Reading every date takes time, so only those that the sample passed over here are added.
    before, after = np.searchsorted(table.body.rows, rows[restarts[0] - 1 : restarts[0] + 1])
    rows, times = _dated_rows(table, np.union1d(rows, table.body.rows[before:after]), beside)
    return [
        f"The dates start again on line {table.file.lines[rows[at]]}, at "
        f"{format_time(times[at])}. If the file stacks several sites, pooling them can hide or "
        "even reverse the dependence within each: save one site's rows on their own."
        for at in _restarts(times)[:1]
    ]


def _dated_rows(table: Table, rows: Integers, beside: int) -> tuple[Integers, Floats]:
    """Those of the rows that have a date, and their times."""
    try:
        found = read_times(replace(table, body=replace(table.body, rows=rows)), beside)
    except InputError:
        found = None
    times = found[0] if found else np.full(rows.size, np.nan)
    return rows[~np.isnan(times)], times[~np.isnan(times)]


def _restarts(times: Floats) -> Integers:
    """The rows that step against the others' direction, if few do."""
    steps = np.sign(np.diff(times))
    against = np.flatnonzero(steps * np.sign(steps.sum()) < 0) + 1
    return against if _SHORTEST_RECORD * against.size <= np.abs(steps.sum()) else against[:0]


def _overlap(times: Floats, restart: int, is_sample: bool) -> bool:
    """Whether many dates recur. A sample seldom has one twice, so there the period must do."""
    if not is_sample:
        return np.unique(times).size < (1 - _MANY_REPEATS) * times.size
    first, others = times[:restart], times[restart:]
    return bool(np.mean((others > first.min()) & (others < first.max())) > _MANY_REPEATS)
