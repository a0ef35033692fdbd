"""Finds and closes the gaps in the sheets of an xlsb workbook, whose parts are binary records."""

from collections.abc import Iterator
from struct import pack_into, unpack_from

from .places import Places, is_mostly_empty

INDEX = "xl/workbook.bin"

# Kinds of record. That of a row starts with its position, and that of a cell with its column.
_ROW, _FILLED_CELLS, _END_OF_CELLS, _SHEET = 0, range(2, 12), 146, 156


def relations(index: bytes) -> dict[str, str]:
    """The id of each sheet's part, by the sheet's name."""
    found = {}
    for kind, at in _records(index):
        if kind == _SHEET:
            relation, after = _text(index, at + 8)
            found[_text(index, after)[0]] = relation
    return found


def has_gaps(sheet: bytes) -> bool:
    rows, columns = _places(sheet)
    return bool(rows) and is_mostly_empty((rows[-1] + 1) * (columns[-1] + 1), len(sheet))


def close_gaps(sheet: bytes) -> tuple[bytes, Places]:
    places, closed = _places(sheet), bytearray(sheet)
    rows, columns = ({old: new for new, old in enumerate(each)} for each in places)
    for row_at, column_at in _filled_cells(sheet):
        pack_into("<I", closed, row_at, rows[_number(sheet, row_at)])
        pack_into("<I", closed, column_at, columns[_number(sheet, column_at)])
    return bytes(closed), places


def _places(sheet: bytes) -> Places:
    rows, columns = set(), set()
    for row_at, column_at in _filled_cells(sheet):
        rows.add(row_at)
        columns.add(_number(sheet, column_at))
    return Places(sorted({_number(sheet, at) for at in rows}), sorted(columns))


def _filled_cells(sheet: bytes) -> Iterator[tuple[int, int]]:
    """Where in the bytes each one's row and column are written."""
    row_at = len(sheet)  # which cannot be read, should a cell come before any row
    for kind, at in _records(sheet):
        if kind == _ROW:
            row_at = at
        elif kind in _FILLED_CELLS:
            yield row_at, at
        elif kind == _END_OF_CELLS:
            return


def _records(part: bytes) -> Iterator[tuple[int, int]]:
    """The kind of each record, and where its contents start."""
    at = 0
    while at < len(part):
        kind, at = _short_number(part, at)
        size, at = _short_number(part, at)
        yield kind, at
        at += size


def _short_number(part: bytes, at: int) -> tuple[int, int]:
    """Each byte has seven bits of it, the lowest first. The eighth says that more follow."""
    if part[at] < 128:
        return part[at], at + 1
    higher, after = _short_number(part, at + 1)
    return part[at] - 128 + 128 * higher, after


def _number(part: bytes, at: int) -> int:
    return unpack_from("<I", part, at)[0]


def _text(part: bytes, at: int) -> tuple[str, int]:
    after = at + 4 + 2 * _number(part, at)
    return part[at + 4 : after].decode("utf-16-le"), after
