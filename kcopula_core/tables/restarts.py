"""Records that were stacked with no column to tell them apart: their dates start again."""

import numpy as np
import pandas as pd

from kcopula_core.errors import InputError
from kcopula_core.tables.columns import DATE_KINDS
from kcopula_core.tables.dates import format_time, possible_dates
from kcopula_core.tables.numbers import rough_numbers
from kcopula_core.tables.table import Table
from kcopula_core.tables.times import read_times
from kcopula_core.tables.wording import quoted
from kcopula_core.types import Floats, Integers

_SHORTEST_RECORD = 6  # steps, on average
_MANY_REPEATS = 0.1


def restart_warnings(table: Table, beside: int) -> list[str]:
    """A warning, if the dates of column `beside` run through the same period more than once."""
    if not _sample_restarts(table):
        return []
    try:
        found = read_times(table, beside)
    except InputError:
        return []
    if found is None:
        return []
    is_dated = ~np.isnan(found[0])
    times, lines = found[0][is_dated], table.lines[is_dated]
    restarts = _restarts(times)
    if not restarts.size or pd.Index(times).duplicated().mean() < _MANY_REPEATS:
        return []
    return [
        f"The dates in {quoted(found[1])} start again on line {lines[restarts[0]]}, at "
        f"{format_time(times[restarts[0]])}. If the file stacks several sites, pooling them can "
        "hide or even reverse the dependence within each: save one site's rows on their own."
    ]


def _sample_restarts(table: Table) -> bool:
    """Reading every date takes time, so the sample must show cause."""
    for position, column in enumerate(table.leading_columns):
        if column.kind in DATE_KINDS:
            if column.is_sorted:
                return False
            cells = table.grid.column(table.sample, position)
            readings = possible_dates(cells) if column.kind == "date" else [rough_numbers(cells)]
            return any(_restarts(each[~np.isnan(each)]).size for each in readings)
    return False


def _restarts(times: Floats) -> Integers:
    """The rows that step against the others' direction, if few do."""
    steps = np.sign(np.diff(times))
    against = np.flatnonzero(steps * np.sign(steps.sum()) < 0) + 1
    return against if _SHORTEST_RECORD * against.size <= np.abs(steps.sum()) else against[:0]
