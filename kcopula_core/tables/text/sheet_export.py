"""A script that reads a workbook from its input, and prints its sheets' names or one sheet as CSV.

A workbook of 2 kB can claim a hundred million cells, and the Rust reader aborts its process when
memory runs out. So it runs in a process of its own, which imports nothing of this package.
"""

import contextlib
import csv
import functools
import io
import json
import sys
from collections.abc import Iterator
from datetime import date, datetime, time

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_DAY_ZERO = datetime(1899, 12, 31)
_EXACT_BELOW = 1e15  # a spreadsheet keeps 15 digits


def main(max_memory: int, sheet: str | None) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (max_memory, max_memory))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    with io.TextIOWrapper(sys.stdout.buffer, "utf-8", "replace", newline="") as output:
        if sheet is None:
            sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
            json.dump({s.name: s.visible == SheetVisibleEnum.Visible for s in sheets}, output)
        elif (cells := book.get_sheet_by_name(sheet)).height:
            # Only text is quoted, so stored numbers can be told from numbers typed as text.
            writer = csv.writer(output, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
            writer.writerows(_plain_rows(cells))


def _plain_rows(cells: CalamineSheet) -> Iterator[list[object]]:
    """The sheet's rows, with durations restored.

    A workbook stores 26:00 as 1.083 days after its day zero, which arrives here as 2 a.m. on 1
    January 1900. In a column of times, such a date is turned back into a duration.
    """

    @functools.cache
    def holds_times(position: int) -> bool:
        column = [row[position] for row in cells.iter_rows()]
        are_early = all(_is_early(cell) for cell in column if isinstance(cell, date))
        return are_early and any(isinstance(cell, time) for cell in column)

    for row in cells.iter_rows():
        yield [
            datetime.fromisoformat(str(cell)) - _DAY_ZERO
            if isinstance(cell, date) and _is_early(cell) and holds_times(position)
            else _plain(cell)
            for position, cell in enumerate(row)
        ]


def _is_early(cell: date) -> bool:
    return cell.year == 1900 and cell.month < 3


def _plain(cell: object) -> object:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and abs(cell) < _EXACT_BELOW else cell
    return " ".join(cell.split()) if isinstance(cell, str) else cell


if __name__ == "__main__":
    main(*json.loads(sys.argv[1]))
