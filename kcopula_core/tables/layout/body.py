"""Tell the observations from the totals, notes and broken rows among and below them."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from kcopula_core.support.phrases import counted, on_lines, quoted
from kcopula_core.tables.cells import CellList, Cells
from kcopula_core.tables.evidence import CLEAR_MAJORITY
from kcopula_core.tables.layout.blocks import repeated_names
from kcopula_core.tables.layout.header import Header
from kcopula_core.tables.layout.stacked import second_table, year_headers
from kcopula_core.tables.layout.totals import summary_kind, total_rows
from kcopula_core.tables.read_options import UnclearInputError
from kcopula_core.tables.values.numbers import rough_numbers
from kcopula_core.tables.values.survey import Sort, most_common, sorts_of, survey
from kcopula_core.types import Indices, Integers, Mask

_LAST_ROWS = 200  # the longest footer
_BROKEN_SHARE = 0.1  # of the rows; if more are broken, the separator or the header is wrong
_YEARS = (1500, 2200)  # that may start the rows of a historical record


@dataclass(frozen=True)
class Body:
    rows: Integers
    broken: Indices  # the lines of rows whose cells cannot be matched with the columns
    notes: tuple[str, ...]


def find_body(file: Cells, comments: Mask, header: Header) -> Body:
    rows = np.arange(header.first_data_row, len(file))
    notes = []
    if (commented := comments[header.first_data_row :]).any():
        notes.append(f"Comments were skipped ({on_lines(file.lines[rows[commented]])}).")
        rows = rows[~commented]
    if not rows.size or not header.value_columns.size:
        return Body(rows, file.lines[:0], tuple(notes))
    of_years = year_headers(file, rows, header)
    if (end := second_table(file, rows, header, of_years)) is not None:
        line = file.lines[rows[end]]
        notes.append(
            f"Another table seems to start on line {line}, and was not read. "
            f"To read it instead, set the header row to {line}."
        )
        rows, of_years = rows[:end], of_years[:end]
    if of_years.any() and not of_years.all():
        notes.append(f"Repeated headers were skipped ({on_lines(file.lines[rows[of_years]])}).")
        rows = rows[~of_years]
    totals = total_rows(file, rows, header.value_columns)
    if (aside := totals | _footer_rows(file, rows, header, totals)).any():
        notes.append(f"Totals and notes were skipped ({on_lines(file.lines[rows[aside]])}).")
        rows = rows[~aside]
    widths, extents = file.widths[rows], file.extents[rows]
    if file.separator is None or not rows.size or widths.min() == widths.max() == len(header.names):
        return Body(rows, file.lines[:0], tuple(notes))
    broken = _broken_rows(file, rows, header)
    if (short := rows[~broken & (widths < min(most_common(widths), extents.max()))]).size:
        notes.append(
            f"In {counted(short.size, 'row')} with fewer cells than the others, the last "
            f"cells were taken to be the missing ones ({on_lines(file.lines[short])})."
        )
    return Body(rows[~broken], file.lines[rows[broken]], tuple(notes))


def _footer_rows(file: Cells, rows: Integers, header: Header, totals: Mask) -> Mask:
    """The summaries and notes that follow the last ordinary row, found from the bottom up.

    A label such as "max" or "n" may also be an ordinary row's, so it counts only beside another
    summary. A label that recurs is no summary: "Average" may be a rating.
    """
    last = rows[-min(_LAST_ROWS, len(rows) - 1) :]
    sorts = survey(file, last, int(header.value_columns[-1]) + 1)
    values = (sorts[:, header.value_columns] >= Sort.NUMBER).sum(axis=1)
    misplaced_words = (sorts[:, header.value_columns] == Sort.TEXT).any(axis=1)
    footer = np.zeros(len(rows), dtype=bool)
    statistics = []
    keys = file.column(last, 0)
    is_dated = _are_dates(keys)
    labels = Counter(keys.texts)
    for back in range(-1, -1 - len(last), -1):
        cells = file.row(last[back])
        label = next(cell for cell in cells if cell)
        kind = summary_kind(label) if totals[back] or labels[label] < 2 else None
        is_sparse = values[back] < min(2, header.value_columns.size)
        is_word = not re.search("[0-9]", label)
        if kind == "mean" or (kind == "total" and (totals[back] or label != cells[0])):
            footer[back] = True
        elif is_dated and sorts[back, 0] == Sort.TEXT and is_word and labels[label] == 1:
            footer[back] = True  # a word, in any language, where the other rows have a date
        elif kind == "statistic" and sorts[back, 0] != Sort.NUMBER:
            statistics.append(back)
            footer[back] = misplaced_words[back]
        elif not is_sparse:
            break
        elif sorts[back, 0] == Sort.TEXT:
            is_prose = misplaced_words[back] and not values[back]
            footer[back] = is_prose or file.extents[last[back]] == 1 or ":" in label
    else:
        return np.zeros_like(footer) if len(statistics) == len(last) else footer
    footer[statistics] |= len(statistics) > 1 or footer[back:].any()
    return footer


def _are_dates(cells: CellList) -> bool:
    """Whether most of the cells are dates or successive years.

    Other numbers will not do: after samples 1, 2 and 3, a row labelled "blank" is data too.
    """
    numbers = rough_numbers(cells)
    years = np.where((numbers > _YEARS[0]) & (numbers < _YEARS[1]), numbers, np.nan)
    count = max(np.sum(sorts_of(cells) == Sort.DATE), np.sum(np.abs(np.diff(years)) == 1))
    return count > CLEAR_MAJORITY * len(cells)


def _lack_last_blocks(widths: Indices, header: Header) -> Mask:
    """The last rows of a table in blocks side by side, whose last block is the shortest."""
    blocks = repeated_names(header.names)
    ends_a_block = np.isin(widths, [block[-1] + 1 for block in blocks[:-1]])
    return np.logical_and.accumulate(ends_a_block[::-1])[::-1]


def _broken_rows(file: Cells, rows: Integers, header: Header) -> Mask:
    """The rows whose cells cannot be matched with the columns.

    An unquoted separator within a cell pushes the later cells one column to the right, so the row
    has a cell too many. Two cases need care:

        date,flow,depth     Text after the last number is a remark and harmless, since a shift
        1950,31,5,flood     would have put a number there.

        date,flow,note      Rows may end in an empty cell. Then a shifted row has its text within
        1950,31,            the columns, and only its empty cell beyond them. It is known by
        1951,2,5,           having more separators than the others.

    Where spaces separate the cells, a row with too few is broken too: nothing shows which is
    missing.
    """
    width = len(header.names)
    widths, extents = file.widths[rows], file.extents[rows]
    usual = most_common(widths)
    broken = extents > width
    if header.value_columns[-1] == width - 1:
        broken[broken] = sorts_of(file.column(rows[broken], width)) != Sort.TEXT
    if file.separator == " ":
        broken |= (widths < width) & ~_lack_last_blocks(widths, header)
    elif np.any((widths == usual) & (extents < usual)):
        broken |= (widths > max(usual, width)) & (extents <= width)
    if np.count_nonzero(broken) > max(2, _BROKEN_SHARE * len(rows)):
        row = int(rows[np.argmax(broken)])
        raise UnclearInputError(
            f"Line {file.lines[row]} has {counted(int(file.widths[row]), 'cell')} where "
            f"{'the header has' if header.line else 'most have'} {width}: "
            f"{quoted(' | '.join(file.row(row)))}. {np.count_nonzero(broken):,} lines are like "
            "it. Set the separator or the header row, or save the file with its cells in quotes.",
            "separator",
        )
    return broken
