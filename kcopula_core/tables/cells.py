"""A file's cells, before anything is known about them.

Cells are spans of one buffer, so a column costs nothing until it is asked for. Cells that differ
only in their digits have one *shape*. A column has few shapes, so its format is judged on one
example of each, and compiled loops then read the digits of every cell.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kcopula_core.support.compiled import compiled
from kcopula_core.types import Integers, Mask

Bytes = NDArray[np.uint8]
Offsets = NDArray[np.int32]

ZERO, NINE = b"09"
_PLAIN_FORMS = {
    **{chr(0xFF10 + digit): str(digit) for digit in range(10)},  # as East Asian keyboards type them
    "．": ".",
    **dict.fromkeys("\u200b\u200e\u200f\u202a\u202c", ""),  # invisible, and copied from web pages
    **dict.fromkeys(("\xa0\xa0", " \xa0", "\xa0 "), "  "),  # a lone one may group thousands
}


@dataclass(frozen=True)
class CellList:
    """Some cells of a file. `typed` marks those that a workbook stores as numbers."""

    data: Bytes
    starts: Offsets
    ends: Offsets
    typed: Mask

    def __len__(self) -> int:
        return len(self.starts)

    def text(self, index: int) -> str:
        return self.data[self.starts[index] : self.ends[index]].tobytes().decode(errors="replace")

    @cached_property
    def shapes(self) -> Integers:
        """Each cell's shape, numbered in order of appearance."""
        hashes = _hash_shapes(self.data, self.starts, self.ends, self.typed)
        return pd.factorize(hashes, size_hint=1024)[0]

    @cached_property
    def first_of_shape(self) -> Integers:
        return _first_of_each(self.shapes, len(self.shape_counts))

    @cached_property
    def examples(self) -> list[str]:
        """The first cell of each shape."""
        return [self.text(index) for index in self.first_of_shape]

    @cached_property
    def shape_counts(self) -> Integers:
        return np.bincount(self.shapes)


@dataclass(frozen=True)
class Cells:
    """The rows that are not empty. Their cells have no quotes and no outer spaces."""

    data: Bytes
    cell_offsets: Offsets  # cell k is data[cell_offsets[k]:cell_offsets[k + 1]]
    row_offsets: Offsets  # row i holds the cells from row_offsets[i] up to row_offsets[i + 1]
    lines: Offsets  # the line of the file on which each row starts, from 1
    extents: Offsets  # the number of cells in each row, up to its last filled one
    quoted: Mask  # for each cell
    separator: str | None  # None for a sheet, in which only text is quoted
    notes: tuple[str, ...] = ()  # what was assumed to split the text

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def widths(self) -> Offsets:
        """The number of cells in each row. Of the columns that are all empty, one is kept."""
        return np.minimum(np.diff(self.row_offsets), self.extents.max(initial=0) + 1)

    @cached_property
    def initials(self) -> Bytes:
        """The first byte of each row's text."""
        return self.data[self.cell_offsets[self.row_offsets[:-1]]]

    def row(self, index: int) -> list[str]:
        cells = self.block(np.array([index]), int(self.widths[index]))
        return [cells.text(position) for position in range(len(cells))]

    def column(self, rows: Integers, position: int) -> CellList:
        return self._cells(rows, position, position + 1)

    def block(self, rows: Integers, width: int) -> CellList:
        """The first `width` cells of each row, row by row."""
        return self._cells(rows, 0, width)

    def _cells(self, rows: Integers, first: int, last: int) -> CellList:
        is_sheet = self.separator is None
        starts, ends, bare = _locate(
            self.cell_offsets, self.row_offsets, self.quoted, rows, first, last
        )
        return CellList(self.data, starts, ends, bare & is_sheet)


def to_bytes(text: str) -> bytes:
    """UTF-8, with unusual digits and spaces made ordinary."""
    if not text.isascii():
        for unusual, plain in _PLAIN_FORMS.items():
            if unusual.strip(" ")[0] in text:  # far quicker than a search for two characters
                text = text.replace(unusual, plain)
    return text.encode(errors="replace")


def byte_span(text: str, span: tuple[int, int]) -> tuple[int, int]:
    """Where some characters of a cell lie among its bytes."""
    return len(text[: span[0]].encode()), len(text[: span[1]].encode())


@compiled
def _locate(
    cell_offsets: Offsets,
    row_offsets: Offsets,
    quoted: Mask,
    rows: Integers,
    first: int,
    last: int,
) -> tuple[Offsets, Offsets, Mask]:
    """The spans of the cells from position `first` up to `last`. Those a row lacks are empty."""
    size = rows.size * (last - first)
    starts, ends = np.zeros(size, dtype=np.int32), np.zeros(size, dtype=np.int32)
    bare = np.zeros(size, dtype=np.bool_)
    for i in range(rows.size):
        row_start, row_end = row_offsets[rows[i]], row_offsets[rows[i] + 1]
        for step in range(last - first):
            cell, at = row_start + first + step, i * (last - first) + step
            if cell < row_end:
                starts[at], ends[at] = cell_offsets[cell], cell_offsets[cell + 1]
                bare[at] = not quoted[cell]
    return starts, ends, bare


@compiled
def _first_of_each(shapes: Integers, n_shapes: int) -> Integers:
    firsts = np.empty(n_shapes, dtype=np.int64)
    for cell in range(shapes.size - 1, -1, -1):
        firsts[shapes[cell]] = cell
    return firsts


@compiled
def _hash_shapes(data: Bytes, starts: Offsets, ends: Offsets, typed: Mask) -> NDArray[np.uint64]:
    """FNV-1a, with all digits alike but a first zero, which tells 0,125 from 1,125."""
    hashes = np.empty(starts.size, dtype=np.uint64)
    for cell in range(starts.size):
        state = np.uint64(0xCBF29CE484222325) + np.uint64(typed[cell]) * np.uint64(256)
        first_digit = True
        for at in range(starts[cell], ends[cell]):
            byte = data[np.uint32(at)]  # unsigned, to spare the check for a negative index
            symbol = np.uint64(byte)
            if ZERO <= byte <= NINE:
                symbol = np.uint64(ZERO if first_digit and byte == ZERO else NINE)
                first_digit = False
            state = (state ^ symbol) * np.uint64(0x100000001B3)
        hashes[cell] = state
    return hashes
