"""Find the row at which the data start, below any titles, details and headers."""

import re
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from kcopula_core.support.checks import FEWEST_PAIRS
from kcopula_core.support.errors import InputError
from kcopula_core.tables.cells import Cells
from kcopula_core.tables.evidence import FEWEST_ALIKE, MAJORITY
from kcopula_core.tables.layout.totals import summary_kind
from kcopula_core.tables.layout.years import find_year_rows
from kcopula_core.tables.values.survey import Sort, Sorts, most_common, survey
from kcopula_core.types import Integers, Mask

_SURVEYED_CELLS = 20_000  # enough to reach past the header, and quick to survey
_SURVEYED_ROWS = (40, 600)  # the fewest, for a wide table, and the most


@dataclass(frozen=True)
class Start:
    """The first rows of data, as a sample of the table."""

    rows: Integers
    sorts: Sorts
    width: int  # the usual number of cells in a row
    value_columns: Integers  # those that hold numbers or dates
    has_years: bool = False  # whether the first of the rows is a header of years


def find_start(file: Cells, comments: Mask, header_line: int) -> Start:
    """`header_line` is the header row that the user chose, or 0."""
    rows = np.flatnonzero(~comments & (file.lines > header_line))
    if not rows.size:
        place = f" below line {header_line}" if header_line else ""
        raise InputError(f"The file has no rows of data{place}. Check the header row.")
    rows = _first_rows(file, rows)
    sorts = survey(file, rows, int(file.extents[rows].max()))
    year_row, end = _table_of_years(file, rows, sorts, header_line > 0)
    rows, sorts = rows[:end], sorts[:end]
    columns = _value_columns(sorts)
    if columns.size:
        worded = sorts.copy()  # in which rows of numbers that are no data count as words
        for find_no_data in (_labelled_details, _leading_summaries, _column_numbers):
            worded[find_no_data(file, rows, sorts)] = Sort.TEXT
        first = _first_data_row(file, rows, worded[:, columns], header_line > 0)
        if year_row is not None and year_row >= first:
            rows, sorts = rows[year_row:], sorts[year_row:]
            width = most_common(file.widths[rows[1:]])
            return Start(rows, sorts, width, _value_columns(sorts[1:]), has_years=True)
    elif len(rows) > 1:
        first = 0 if header_line else 1
    else:
        raise InputError("The file has no rows of data. Choose one with two columns of numbers.")
    return Start(rows[first:], sorts[first:], _usual_width(file, rows[first:]), columns)


def _first_rows(file: Cells, rows: Integers) -> Integers:
    """Enough rows to reach into the table, past however many narrower ones."""
    widths = file.widths[rows]
    usual = most_common(widths[widths > 1]) if widths.max() > 1 else 1
    preamble = int(np.argmax(widths >= usual))
    count = int(np.clip(_SURVEYED_CELLS // usual, *_SURVEYED_ROWS))
    if np.count_nonzero(widths[:preamble] > 1) > 2 * count:
        preamble = 0  # so many narrow rows are data: another table, or rows without last cells
    return rows[: preamble + count]


def _table_of_years(
    file: Cells, rows: Integers, sorts: Sorts, below_header: bool
) -> tuple[int | None, int]:
    """Which of the `rows` is the table's header of years, if any, and at which the table ends.

    It ends at the next header of years. A row of years that follows several rows of data is no
    header of this table, and ends it only if it clearly heads another.
    """
    found = find_year_rows(file, rows)
    if not found.possible.any():
        return None, len(rows)
    values = (sorts >= Sort.NUMBER).sum(axis=1)
    full = values > 0
    is_heading = ~full & ((sorts == Sort.TEXT).sum(axis=1) > 1)
    is_apart = np.diff(file.lines[rows], prepend=-1) > 1
    # Directly below names, "2014, 2015" is probably data. Elsewhere, weaker evidence will do.
    is_unheaded = is_apart | ~np.roll(is_heading, 1)
    is_unheaded[0] = not below_header
    headers = found.sure | (is_unheaded & found.likely) | (is_apart & is_unheaded & found.alone)
    own = None
    for at in np.flatnonzero(headers).tolist():
        above = np.count_nonzero(full[:at] if own is None else full[own + 1 : at])
        if own is not None or below_header:
            if above > 1:
                return own, at
        elif np.count_nonzero(values[:at] > 1) >= FEWEST_PAIRS:
            return None, at if found.sure[at] and is_apart[at - 2 : at + 1].any() else len(rows)
        elif not above or is_apart[at] or not is_heading[:at].any():
            is_as_wide = np.all(file.extents[rows[at + 1 : at + 3]] <= file.widths[rows[at]] + 1)
            own = at if is_as_wide and full[at + 1 : at + 3].all() else None
    return own, len(rows)


def _usual_width(file: Cells, rows: Integers) -> int:
    """The commonest number of cells in a row, unless the table is in blocks side by side.

    Under "year, flow, year, flow" the second block may be much the shorter, and the first row
    tells.
    """
    widths = file.widths[rows]
    if rows[0] and widths[0] == file.widths[rows[0] - 1] and np.all(np.diff(widths) <= 0):
        is_longer = widths[0] > widths[-1]
        if is_longer and 2 * len(set(file.row(int(rows[0]) - 1))) <= widths[0]:
            return int(widths[0])
    return most_common(widths)


def _value_columns(sorts: Sorts) -> Integers:
    is_value = sorts >= Sort.NUMBER
    counts = is_value.sum(axis=1)
    likely_data = counts >= min(2, max(1, counts.max()))
    texts = (sorts[likely_data] == Sort.TEXT).sum(axis=0)
    return np.flatnonzero(is_value[likely_data].sum(axis=0) > texts)


def _labelled_details(file: Cells, rows: Integers, sorts: Sorts) -> list[int]:
    """Rows such as "Decimals;4;2", above the first date in a table that starts with dates."""
    dated = sorts[:, 0] == Sort.DATE
    first_date = dated.argmax() if dated.mean() > MAJORITY else 0
    labelled = np.flatnonzero(sorts[:first_date, 0] == Sort.TEXT).tolist()
    return [index for index in labelled if not re.search("[0-9]", file.row(rows[index])[0])]


def _leading_summaries(file: Cells, rows: Integers, sorts: Sorts) -> list[int]:
    """The first rows of numbers, if they are labelled as a mean and other statistics."""
    numbered = np.flatnonzero((sorts == Sort.NUMBER).any(axis=1)).tolist()
    cells = file.column(rows, 0)
    leading = list(takewhile(lambda index: summary_kind(cells.text(index)), numbered))
    labels = [cells.text(index) for index in leading]
    if "mean" not in map(summary_kind, labels) or 2 * len(leading) > len(numbered):
        return []
    # A label that recurs is no summary: "Average" may be a rating, beside "Good" and "Poor".
    return leading if sum(cells.text(i) in labels for i in numbered) == len(set(labels)) else []


def _column_numbers(file: Cells, rows: Integers, sorts: Sorts) -> list[int]:
    """The row (1), (2), (3) that yearbooks print below the names."""
    at = int(np.argmax((sorts == Sort.NUMBER).sum(axis=1) > 1))
    cells = [cell for cell in file.row(rows[at]) if cell]
    numbers = [str(number) for number in range(1, len(cells) + 1)]
    if cells == [f"({number})" for number in numbers]:
        return [at]
    if cells != numbers or len(cells) < FEWEST_ALIKE or not 0 < at < len(rows) - 1:
        return []
    # Without brackets it may be an observation, unless it stands above dates, names or years.
    below = file.row(rows[at + 1])[0]
    is_label = sorts[at + 1, 0] in (Sort.TEXT, Sort.DATE) or re.fullmatch("(19|20)[0-9]{2}", below)
    return [at] if is_label else []


def _first_data_row(file: Cells, rows: Integers, sorts: Sorts, below_header: bool) -> int:
    """An index into `rows`, whose value columns have these `sorts`.

    The data may start above the first full row, with rows that lack some values. If such a row has
    a word, as "dry, 3.5" has, it is data only if there is a heading above it.
    """
    values, words = (sorts >= Sort.NUMBER).sum(axis=1), (sorts == Sort.TEXT).sum(axis=1)
    enough = min(2, int(values.max()))
    full = (values >= enough) & (values > words)
    heading = (values == 0) & (words >= enough)
    first = int(np.argmax(full)) if below_header else _past_details(file, rows, full, heading)
    worded = np.flatnonzero((values[:first] == 0) & (words[:first] > 0))
    if not (heading[worded[-1]] if worded.size else below_header):
        worded = np.flatnonzero((words[:first] > 0) | (sorts[:first] == Sort.EMPTY).all(axis=1))
    top = int(worded[-1]) + 1 if worded.size else 0
    while top < first and re.fullmatch("[-–—]+", "".join(file.row(rows[top]))):
        top += 1  # a rule under the header
    return top


def _past_details(file: Cells, rows: Integers, full: Mask, heading: Mask) -> int:
    """The first full row, unless it is one of a few details, such as "Position, 52.1, 4.3".

    Rows of numbers are details if a heading with more rows follows, and they are either of another
    width than those, or few and set apart.
    """
    first = int(np.argmax(full))
    extents = file.extents[rows]
    for row in np.flatnonzero(heading).tolist():
        above, below = np.count_nonzero(full[first:row]), np.count_nonzero(full[row:])
        if row <= first or below <= above:
            continue
        other_width = np.all(extents[first:row] != most_common(extents[row:]))
        after_blank = file.lines[rows[row]] - file.lines[rows[row - 1]] > 1
        is_only_heading = not heading[:first].any() and len(set(file.row(rows[row]))) > 1
        if other_width or (above < FEWEST_PAIRS and (after_blank or is_only_heading)):
            first = row + int(np.argmax(full[row:]))
    return first
