"""Where a table ends because another starts below it, and where it only starts a new page."""

import re

import numpy as np

from kcopula_core.tables.cells import Cells
from kcopula_core.tables.evidence import FEWEST_ALIKE, MAJORITY
from kcopula_core.tables.layout.header import Header
from kcopula_core.tables.layout.years import NEIGHBOURS, WIDTH, find_year_rows, years_in
from kcopula_core.tables.values.survey import Sort, Sorts, sort_of, survey
from kcopula_core.types import Integers, Mask

_MOST_BREAKS = 200  # empty lines that are examined; a double-spaced file has one in each row
_ROWS_ABOVE = 200  # rows above the data, whose titles and names a new page may repeat
_FIRST_ROWS = 20  # of two tables, whose labels are compared
_HEADING_ROWS = 3  # the names, and up to two rows of title above them
_PERIOD = re.compile(r"(?:[A-Z]Y ?|[XY]|YR|[Yy]ear[ _]?)(?:19|20)[0-9]{2}(?:[-/][0-9]+)?")


def year_headers(file: Cells, rows: Integers, header: Header) -> Mask:
    """Which of the `rows` below the header are further headers of years.

    Only rows near an empty line are examined, unless the table's own header has years: then the
    next may follow without an empty line.
    """
    found = np.zeros(len(rows), dtype=bool)
    seeds = after_blank = _after_blanks(file, rows)
    own = _years_of_header(file, header)
    is_headed_by_years = bool(np.count_nonzero(own) > 1)
    if is_headed_by_years:
        years = years_in(file.column(rows, int(np.flatnonzero(own)[1])), formatted=True)
        seeds = np.union1d(seeds, np.flatnonzero(years))
    if not seeds.size:
        return found
    for step in range(-NEIGHBOURS, NEIGHBOURS + 1):
        found[np.clip(seeds + step, 0, len(rows) - 1)] = True
    near = np.flatnonzero(found)
    year_rows = find_year_rows(file, rows[near], formatted=is_headed_by_years)
    is_apart = np.isin(near, after_blank)
    if not is_headed_by_years:
        found[near] = year_rows.sure & is_apart
        return found
    is_same = np.ones(len(near), dtype=bool)
    for position in np.flatnonzero(own)[:FEWEST_ALIKE]:
        is_same &= years_in(file.column(rows[near], int(position)), formatted=True) == own[position]
    if np.diff(file.lines[rows]).min(initial=2) > 1:  # with double spacing, no row stands apart
        is_apart[:] = False
    found[near] = year_rows.likely | (year_rows.alone & is_apart) | (year_rows.possible & is_same)
    return found


def second_table(file: Cells, rows: Integers, header: Header, of_years: Mask) -> int | None:
    """Where other names stand above more numbers: an index into `rows`."""
    near = np.union1d(_after_blanks(file, rows), np.flatnonzero(of_years)[:_MOST_BREAKS])
    if not near.size:
        return None
    sorts = _sorts(file, rows[near], header)
    # Dates are names too, where they stand above numbers.
    is_number = _sorts(file, rows[:_FIRST_ROWS], header) == Sort.NUMBER
    sorts[(sorts == Sort.DATE) & (is_number.mean(axis=0) > MAJORITY)] = Sort.TEXT
    values = (sorts >= Sort.NUMBER).sum(axis=1)
    headings = (values == 0) & ((sorts == Sort.TEXT).sum(axis=1) >= min(2, sorts.shape[1]))
    above = range(max(0, header.first_data_row - _ROWS_ABOVE), header.first_data_row)
    known = {cell for row in above for cell in file.row(row)} | {""}
    for index in np.flatnonzero(headings | of_years[near]):
        at = int(near[index])
        names, title = file.row(rows[at]), file.row(rows[at - 1])
        # The same names under the same title are only a new page of one table.
        has_new_title = file.extents[rows[at - 1]] == 1 and title[0] not in known
        is_new = not known.issuperset(names) or (has_new_title and sort_of(title[0]) == Sort.TEXT)
        are_names = len(set(names) - {""}) > 1
        if of_years[at]:
            # The same years may head another quantity, which shows by repeating the row labels.
            is_other = is_new or names[0][:1].isdigit() or _starts_over(file, rows, at)
            if is_other and 0 < at < len(rows) - 1:
                return at
        elif (is_new or _repeats_periods(file, rows, at)) and are_names and values[index:].any():
            following = of_years[at + 1 : at + _HEADING_ROWS]  # this row may be only their title
            return at + 1 + int(following.argmax()) if following.any() else at
    return None


def _after_blanks(file: Cells, rows: Integers) -> Integers:
    """The rows just after each empty line, where the heading of another table would be."""
    first = 1 + np.flatnonzero(np.diff(file.lines[rows]) > 1)[:_MOST_BREAKS]
    return np.unique(np.minimum(first[:, None] + np.arange(_HEADING_ROWS), len(rows) - 1))


def _sorts(file: Cells, rows: Integers, header: Header) -> Sorts:
    return survey(file, rows, int(header.value_columns[-1]) + 1)[:, header.value_columns]


def _years_of_header(file: Cells, header: Header) -> Integers:
    """The year in each cell of the nearest header row that has some, or else zeros."""
    rows = np.arange(max(0, header.first_data_row - _HEADING_ROWS), header.first_data_row)
    rows = rows[file.lines[rows] >= header.line - 1]
    width = min(len(header.names), WIDTH)
    if not header.line or not rows.size:
        return np.zeros(width, dtype=np.int64)
    years = years_in(file.block(rows, width)).reshape(len(rows), width)
    return years[np.count_nonzero(years, axis=1).argmax()]


def _repeats_periods(file: Cells, rows: Integers, at: int) -> bool:
    """Names such as FY2014 and FY2015, above the same labels once more."""
    names = [name for name in file.row(rows[at])[1:] if name]
    return all(map(_PERIOD.fullmatch, names)) and _starts_over(file, rows, at)


def _starts_over(file: Cells, rows: Integers, at: int) -> bool:
    """Whether the rows below `at` are labelled as the first rows are."""
    first = file.column(rows[:at][:_FIRST_ROWS], 0).texts
    following = file.column(rows[at + 1 :][: len(first)], 0).texts
    return sum(label in first for label in following) > MAJORITY * len(following)
