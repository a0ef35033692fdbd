"""Split text into cells at a given separator.

pandas would do this, but it gives neither a row's line number nor its number of cells, and a
stray quote makes it swallow the rest of the file.
"""

import numpy as np

from kcopula_core.support.compiled import compiled
from kcopula_core.tables.cells import Bytes, Cells
from kcopula_core.types import Indices, Mask

_QUOTE, _SPACE, _TAB, _NEWLINE = b'" \t\n'


def split(content: bytes, separator: str) -> Cells:
    """`content` is UTF-8 whose lines end in a line feed. A space stands for any run of blanks."""
    source = np.frombuffer(content + b"\n", dtype=np.uint8)
    most_rows = int(np.count_nonzero(source == _NEWLINE))
    breaks = source <= _SPACE if separator == " " else source == ord(separator)
    most_cells = most_rows + int(np.count_nonzero(breaks))
    return Cells(*_split(source, ord(separator), most_rows, most_cells), separator=separator)


@compiled
def _split(
    source: Bytes, separator: int, most_rows: int, most_cells: int
) -> tuple[Bytes, Indices, Indices, Indices, Indices, Mask]:
    """The fields of `Cells`, in one pass. Each turn of the loop copies one cell into `data`."""
    data = np.empty(source.size, dtype=np.uint8)
    cell_offsets = np.empty(most_cells + 1, dtype=np.int32)
    row_offsets = np.empty(most_rows + 1, dtype=np.int32)
    lines = np.empty(most_rows, dtype=np.int32)
    extents = np.empty(most_rows, dtype=np.int32)
    quoted = np.empty(most_cells, dtype=np.bool_)
    cell_offsets[0] = row_offsets[0] = 0
    ends_cell = np.zeros(256, dtype=np.bool_)
    ends_cell[_TAB] = separator == _SPACE
    ends_cell[separator] = ends_cell[_NEWLINE] = True
    at = size = n_cells = n_rows = extent = 0
    line = row_line = 1
    while at < source.size:
        start = size
        while _is_padding(source[at], separator):
            at += 1
        closing = _closing_quote(source, at, separator) if source[at] == _QUOTE else 0
        if closing:
            at += 1
            while at < closing:
                line += source[at] == _NEWLINE
                if size > start or source[at] > _SPACE:
                    data[size] = source[at]
                    size += 1
                at += 2 if source[at] == _QUOTE and source[at + 1] == _QUOTE else 1
            at = closing + 1
        while not ends_cell[source[np.uint32(at)]]:
            data[np.uint32(size)] = source[np.uint32(at)]
            size += 1
            at += 1
        while size > start and data[size - 1] <= _SPACE:
            size -= 1
        if size > start or closing or separator != _SPACE:
            quoted[n_cells] = closing > 0
            n_cells += 1
            cell_offsets[n_cells] = size
        if size > start:
            extent = n_cells - row_offsets[n_rows]
        if source[at] == _NEWLINE:
            if extent:
                lines[n_rows], extents[n_rows] = row_line, extent
                n_rows += 1
                row_offsets[n_rows] = n_cells
            n_cells, extent = row_offsets[n_rows], 0
            line += 1
            row_line = line
        at += 1
    return (
        data[:size],
        cell_offsets[: n_cells + 1],
        row_offsets[: n_rows + 1],
        lines[:n_rows],
        extents[:n_rows],
        quoted[:n_cells],
    )


@compiled
def _is_padding(byte: int, separator: int) -> bool:
    return byte <= _SPACE and byte != _NEWLINE and (byte != separator or separator == _SPACE)


@compiled
def _closing_quote(source: Bytes, opening: int, separator: int) -> int:
    """Where the quote at `opening` closes, or 0 if it is a stray one, such as a ditto mark.

    A true closing quote is the last thing in its cell.
    """
    at = opening + 1
    one_line = True
    while at < source.size - 1:
        one_line &= source[at] != _NEWLINE
        if source[at] != _QUOTE:
            at += 1
        elif source[at + 1] == _QUOTE:
            at += 2
        else:
            after = at + 1
            while _is_padding(source[after], separator):
                after += 1
            spaced = separator == _SPACE and after > at + 1
            ends_cell = spaced or source[after] == separator or source[after] == _NEWLINE
            # A lone " for "same as above" must not pair up with another one on a later line.
            ditto = source[opening + 1] in (separator, _NEWLINE) and not one_line
            return at if ends_cell and not ditto else 0
    return 0
