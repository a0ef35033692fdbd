"""Finds and closes the gaps in the sheets of an xlsx workbook, whose parts are XML."""

import re
from xml.etree import ElementTree

from .places import Places, column_letters, column_position, is_mostly_empty

INDEX = "xl/workbook.xml"

_ROW, _COLUMN = re.compile(rb' r="(\d+)"'), re.compile(rb' r="([A-Z]{1,3})\d')
_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_PLACED_CELL = re.compile(rb'(<(?:\w+:)?c(?: [^>]*?)? r=")([A-Z]{1,3})(\d+)("[^>]*>)')


def relations(index: bytes) -> dict[str, str]:
    """The id of each sheet's part, by the sheet's name."""
    return {
        sheet.attrib["name"]: value
        for sheet in ElementTree.fromstring(index).iterfind("{*}sheets/{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id")
    }


def has_gaps(sheet: bytes) -> bool:
    height = max(map(int, _ROW.findall(sheet)), default=0)
    width = 1 + max(map(column_position, set(_COLUMN.findall(sheet))), default=0)
    return is_mostly_empty(height * width, len(sheet))


def close_gaps(sheet: bytes) -> tuple[bytes, Places]:
    filled = ((cell[2], cell[3]) for cell in _PLACED_CELL.finditer(sheet) if _is_filled(cell))
    letters, numbers = set(), set()
    for column, row in filled:
        letters.add(column)
        numbers.add(int(row))
    columns = {
        old: column_letters(new).encode()
        for new, old in enumerate(sorted(letters, key=column_position))
    }
    rows = {old: new for new, old in enumerate(sorted(numbers), 1)}

    def moved(cell: re.Match[bytes]) -> bytes:
        if not _is_filled(cell):
            return b""
        return b"%b%b%d%b" % (cell[1], columns[cell[2]], rows[int(cell[3])], cell[4])

    closed, n_moved = _PLACED_CELL.subn(moved, sheet)
    if n_moved != sum(1 for _ in _CELL.finditer(sheet)) or b"<!" in sheet:
        raise ValueError("A cell has no position, or what looks like a cell may be text.")
    return closed, Places([row - 1 for row in rows], [*map(column_position, columns)])


def _is_filled(cell: re.Match[bytes]) -> bool:
    return not cell[4].endswith(b"/>")
