"""A sheet's cells as lines of CSV, each on the line of its row."""

import csv
import functools
from collections.abc import Iterator
from datetime import date, datetime, time
from itertools import islice
from typing import TextIO

from python_calamine import CalamineSheet

from .places import Places, TooLargeError, cell_name

_DAY_ZERO = datetime(1899, 12, 31)
_EXACT_BELOW = 1e15  # a spreadsheet keeps 15 digits


def write_rows(
    cells: CalamineSheet, places: Places, output: TextIO, max_columns: int, most_cells: int
) -> None:
    """Empty cells at the end of a row are left off."""
    # Only text is quoted, so stored numbers can be told from numbers typed as text.
    write_row = csv.writer(output, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerow
    offsets = [column - places.columns[0] for column in places.columns]
    next_line = n_cells = 0
    for line, row in _plain_rows(cells, places):
        extent = offsets[len(row) - 1] + 1
        if extent > max_columns and 2 * row.count("") + 2 * (extent - len(row)) > extent:
            raise TooLargeError(
                f"a lone cell at {cell_name(line, places.columns[len(row) - 1])} takes it past "
                f"the limit of {max_columns:,} columns"
            )
        n_cells += extent + line - next_line
        if n_cells > most_cells:
            raise places.too_large()
        if extent > len(row):
            close_together, row = row, [""] * extent
            for offset, cell in zip(offsets, close_together, strict=False):
                row[offset] = cell
        if line > next_line:
            output.write("\n" * (line - next_line))
        write_row(row)
        next_line = line + 1


def _plain_rows(cells: CalamineSheet, places: Places) -> Iterator[tuple[int, list[object]]]:
    """The filled rows with their lines, and with durations restored.

    A workbook stores 26:00 as 1.083 days after its day zero, which arrives here as 2 a.m. on 1
    January 1900. In a column of times, such a date is turned back into a duration.
    """

    @functools.cache
    def columns_of_times() -> set[int]:
        with_times, with_late_dates = set(), set()
        for _, row in _filled_rows(cells, places):
            for position, cell in enumerate(row):
                if isinstance(cell, time):
                    with_times.add(position)
                elif isinstance(cell, date) and not _is_early(cell):
                    with_late_dates.add(position)
        return with_times - with_late_dates

    for line, row in _filled_rows(cells, places):
        plain = [
            datetime.fromisoformat(str(cell)) - _DAY_ZERO
            if isinstance(cell, date) and _is_early(cell) and position in columns_of_times()
            else _plain(cell)
            for position, cell in enumerate(row)
        ]
        while plain and plain[-1] == "":  # it held only spaces
            plain.pop()
        if plain:
            yield line, plain


def _filled_rows(cells: CalamineSheet, places: Places) -> Iterator[tuple[int, list]]:
    """The rows that have a cell, without their empty ends.

    Most rows end where the one before did. That is tried first, as it is quicker than a search.
    """
    if not cells.start:
        return
    width, end = cells.width, 0
    # The reader also gives the empty rows above the first cell.
    for line, row in zip(places.rows, islice(cells.iter_rows(), cells.start[0], None), strict=True):
        if row[-1] != "":
            yield line, row
        elif (n_empty := row.count("")) < width:
            if row[:end].count("") + width - end != n_empty or row[end - 1] == "":
                end = next(at for at in range(width, 0, -1) if row[at - 1] != "")
            yield line, row[:end]


def _is_early(cell: date) -> bool:
    return cell.year == 1900 and cell.month < 3


def _plain(cell: object) -> object:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and abs(cell) < _EXACT_BELOW else cell
    return " ".join(cell.split()) if isinstance(cell, str) else cell
