"""Rows of years, such as "month, 2014, 2015", which head a table though they are numbers."""

import re
from dataclasses import dataclass

import numpy as np

from kcopula_core.tables.cells import NINE, ZERO, CellList, Cells
from kcopula_core.tables.evidence import FEWEST_ALIKE, PLAUSIBLE_YEARS
from kcopula_core.tables.values.survey import Sort, sorts_of
from kcopula_core.types import Integers, Mask

NEIGHBOURS = 10  # the rows on each side that show whether years are ordinary values here

WIDTH = 30  # the first cells of a row, which are enough to show its years
_LONGEST_STEP = 10  # years, as in a table by decades
# Also 2014.0, a provisional 2016* or 2016 p, and the water year 2014/15.
_YEAR = re.compile(r"[0-9]{4}(?:\.0|\s?[*†]+|\s[ep]|[-/][0-9]{2}(?:[0-9]{2})?)?")
# Above a second table, a spreadsheet formats years like the rest of their column: 2,014.00.
_FORMATTED = re.compile(r"[0-9][,.'\s][0-9]{3}(?:[.,]00?|0*[eE]\+0?3)?")


@dataclass(frozen=True)
class YearRows:
    """For each of some rows, how well it would do as a header of years.

    Each of the later fields implies `possible`. The more of a row's years count on in steps, the
    less it matters whether the rows around it have numbers that look like years.
    """

    possible: Mask  # its numbers are all years, and those of most rows around it are not
    alone: Mask  # no other row near it has a year
    likely: Mask  # its years count on in steps, as 2014, 2015 and 2016 do
    sure: Mask  # they do that so clearly that it is a header even directly below another


def find_year_rows(file: Cells, rows: Integers, formatted: bool = False) -> YearRows:
    """`rows` must include the neighbours of those that matter."""
    width = min(WIDTH, int(file.extents[rows].max()))
    cells = file.block(rows, width)
    years = years_in(cells, formatted).reshape(len(rows), width)
    counts = np.count_nonzero(years, axis=1)
    possible = counts > 1
    if not possible.any():
        return YearRows(possible, possible, possible, possible)
    values = (sorts_of(cells) >= Sort.NUMBER).reshape(years.shape) | (years > 0)
    possible &= counts == values.sum(axis=1)
    ordinary = _count_near(values.any(axis=1) & ~possible)
    with_years = _count_near((counts > 0) & ~possible)
    possible &= ordinary >= _count_near(possible)
    stepped = np.zeros(len(rows), dtype=np.int64)
    for row in np.flatnonzero(possible):
        stepped[row] = _count_in_step(years[row])
    alone, rare = possible & (with_years == 0), 2 * with_years < ordinary
    evidence = stepped + rare  # that years are rare nearby is worth one more year in step
    likely = evidence >= FEWEST_ALIKE
    sure = (evidence > FEWEST_ALIKE) | ((stepped == 2) & alone)
    return YearRows(possible, alone, likely, sure)


def years_in(cells: CellList, formatted: bool = False) -> Integers:
    """The year that each cell holds, or 0. With `formatted`, 2,014 and 2.014E+03 count too."""
    years = np.zeros(len(cells), dtype=np.int64)
    for shape, text in enumerate(cells.examples):
        if _YEAR.fullmatch(text) or (formatted and _FORMATTED.fullmatch(text)):
            places = [at for at, byte in enumerate(text.encode()) if ZERO <= byte <= NINE][:4]
            found = np.flatnonzero(cells.shapes == shape)
            digits = cells.data[cells.starts[found, None] + np.array(places)] - ZERO
            years[found] = digits @ np.array([1000, 100, 10, 1])
    return np.where((years >= PLAUSIBLE_YEARS[0]) & (years <= PLAUSIBLE_YEARS[1]), years, 0)


def _count_near(flags: Mask) -> Integers:
    sums = np.cumsum(np.pad(flags, (NEIGHBOURS + 1, NEIGHBOURS)))
    return sums[2 * NEIGHBOURS + 1 :] - sums[: len(flags)]


def _count_in_step(years: Integers) -> int:
    """How many of the years count on, as in 2014, 2015 or 1990, 2000, 2010; 0 if most do not."""
    steps = np.diff(list(dict.fromkeys(years[years > 0].tolist())))
    steps, counts = np.unique(steps[np.abs(steps) <= _LONGEST_STEP], return_counts=True)
    counts = counts[(np.abs(steps) == 1) | (counts > 1)]
    in_step = 1 + int(counts.max(initial=-1))
    return in_step if 2 * in_step > np.unique(years[years > 0]).size else 0
