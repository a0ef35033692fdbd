"""Finds and closes the gaps in an xls workbook, whose sheets are records in one stream."""

import io
from collections.abc import Iterator
from struct import pack_into, unpack_from

from olefile import OleFileIO

from .places import Places, is_mostly_empty

_STREAM = "Workbook"  # since Excel 97
# Kinds of record. That of a cell starts with its row and its column.
_END, _SHEET, _DIMENSIONS, _RUN_OF_NUMBERS = 0x0A, 0x85, 0x200, 0xBD
_FILLED_CELLS = {0x06, _RUN_OF_NUMBERS, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E}


def close_gaps(content: bytes) -> tuple[bytes, dict[str, Places]]:
    """The workbook again, and the places of the sheets that had gaps."""
    copy, places = io.BytesIO(content), {}
    with OleFileIO(copy, write_mode=True) as container:
        stream = bytearray(container.openstream(_STREAM).read())
        for kind, at, _ in _records(stream, 0):
            if kind == _SHEET and (closed := _close_sheet(stream, *unpack_from("<I", stream, at))):
                length, is_wide = stream[at + 6], stream[at + 7] & 1
                name = stream[at + 8 : at + 8 + length * (1 + is_wide)]
                places[name.decode("utf-16-le" if is_wide else "latin-1")] = closed
        if not places:
            return content, {}
        container.write_stream(_STREAM, bytes(stream))
        return copy.getvalue(), places


def _close_sheet(stream: bytearray, start: int) -> Places | None:
    rows, columns, end = set[int](), set[int](), start
    for kind, at, end in _records(stream, start):
        if kind in _FILLED_CELLS:
            row, first = unpack_from("<HH", stream, at)
            last = unpack_from("<H", stream, end - 2)[0] if kind == _RUN_OF_NUMBERS else first
            rows.add(row)
            columns.update(range(first, last + 1))
    if not (rows and is_mostly_empty((max(rows) + 1) * (max(columns) + 1), end - start)):
        return None
    places = Places(sorted(rows), sorted(columns))
    new_row, new_column = ({old: new for new, old in enumerate(each)} for each in places)
    for kind, at, end in _records(stream, start):
        if kind in _FILLED_CELLS:
            row, first = unpack_from("<HH", stream, at)
            pack_into("<HH", stream, at, new_row[row], new_column[first])
        if kind == _RUN_OF_NUMBERS:
            pack_into("<H", stream, end - 2, new_column[unpack_from("<H", stream, end - 2)[0]])
        elif kind == _DIMENSIONS:  # the reader reserves memory by them
            pack_into("<IIHH", stream, at, 0, len(rows), 0, len(columns))
    return places


def _records(stream: bytearray, at: int) -> Iterator[tuple[int, int, int]]:
    """The kind of each record up to the first end, and where its contents start and stop."""
    while True:
        kind, size = unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, at + 4, at + 4 + size
        at += 4 + size
