"""A file's cells, before anything is known about them.

Cells are spans of one buffer, so a column costs nothing until it is asked for. Cells that differ
only in their digits have one *shape*: 12.5 and 37.1 share one, and 1,250 has another. A column has
few shapes, so its format is judged on one example of each, and compiled loops then read the digits
of every cell. Where digits matter, as in the names G01 and G02, `CellList.labels` makes each text a
shape of its own.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kcopula_core.support.caching import cached_property
from kcopula_core.support.compiled import compiled
from kcopula_core.types import Indices, Integers, Mask

Bytes = NDArray[np.uint8]
Hashes = NDArray[np.uint64]

ZERO, NINE = b"09"
_PLAIN_FORMS = {
    **{chr(0xFF10 + digit): str(digit) for digit in range(10)},  # as East Asian keyboards type them
    "．": ".",
    **dict.fromkeys("\u200b\u200e\u200f\u202a\u202c", ""),  # invisible, and copied from web pages
    **dict.fromkeys(("\xa0\xa0", " \xa0", "\xa0 "), "  "),  # a lone one stays, as in 1 250
}


@dataclass(frozen=True)
class CellList:
    """Some of a file's cells, such as a column. `typed` marks a workbook's stored numbers."""

    data: Bytes
    starts: Indices
    ends: Indices
    typed: Mask
    ignores_digits: bool = True  # in telling shapes apart

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, chosen: Mask) -> "CellList":
        return CellList(self.data, self.starts[chosen], self.ends[chosen], self.typed[chosen])

    def text(self, index: int) -> str:
        return self.data[self.starts[index] : self.ends[index]].tobytes().decode(errors="replace")

    @property
    def texts(self) -> list[str]:
        return [self.text(index) for index in range(len(self))]

    def matching(self, test: Callable[[str], object]) -> Mask:
        """The cells whose shape passes the test, which sees only one example of each shape."""
        return np.array([bool(test(text)) for text in self.examples], dtype=bool)[self.shapes]

    @property
    def labels(self) -> "CellList":
        """The same cells, with a shape for each different text."""
        return replace(self, typed=np.zeros_like(self.typed), ignores_digits=False)

    @cached_property
    def shapes(self) -> Integers:
        """A number for each cell's shape, in order of appearance."""
        hashes = _hash(self.data, self.starts, self.ends, self.typed, self.ignores_digits)
        return pd.factorize(hashes, size_hint=1024)[0]

    @cached_property
    def first_of_shape(self) -> Integers:
        return _first_of_each(self.shapes, len(self.counts))

    @cached_property
    def examples(self) -> list[str]:
        """The first cell of each shape."""
        return [self.text(index) for index in self.first_of_shape]

    @cached_property
    def counts(self) -> Integers:
        """The number of cells of each shape."""
        return np.bincount(self.shapes)


@dataclass(frozen=True)
class Cells:
    """All the cells of a file, in the rows that are not empty, without quotes or outer spaces."""

    data: Bytes
    cell_offsets: Indices  # cell k is data[cell_offsets[k]:cell_offsets[k + 1]]
    row_offsets: Indices  # row i holds the cells from row_offsets[i] up to row_offsets[i + 1]
    lines: Indices  # the line of the file on which each row starts, from 1
    extents: Indices  # the number of cells in each row, up to its last filled one
    quoted: Mask  # for each cell
    separator: str | None  # None for a sheet, in which only text is quoted
    notes: tuple[str, ...] = ()  # what was assumed to split the text
    least_width: int = 0  # a sheet's rows are all this wide, though their empty ends are not kept

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def widths(self) -> Indices:
        """The number of cells in each row, counting at most one past the file's last filled column.

        A spreadsheet may end every line with hundreds of separators, which are no columns.
        """
        widths = np.maximum(np.diff(self.row_offsets), self.least_width)
        return np.minimum(widths, self.extents.max(initial=0) + 1)

    @cached_property
    def initials(self) -> Bytes:
        """The first byte of each row's text."""
        return self.data[self.cell_offsets[self.row_offsets[:-1]]]

    def row(self, index: int | np.integer) -> list[str]:
        return self.block(np.array([index]), int(self.widths[index])).texts

    def column(self, rows: Integers, position: int) -> CellList:
        return self.block(rows, 1, position)

    def block(self, rows: Integers, width: int, first: int = 0) -> CellList:
        """`width` cells of each row, from position `first` on, row by row."""
        found = _locate(self.cell_offsets, self.row_offsets, self.quoted, rows, first, width)
        starts, ends, unquoted = found
        return CellList(self.data, starts, ends, unquoted & (self.separator is None))


def to_bytes(text: str) -> bytes:
    """UTF-8, with unusual digits and spaces made ordinary."""
    if not text.isascii():
        for unusual, plain in _PLAIN_FORMS.items():
            if unusual.strip(" ")[0] in text:  # one character is far quicker to find than two
                text = text.replace(unusual, plain)
    return text.encode(errors="replace")


def byte_span(text: str, span: tuple[int, int]) -> tuple[int, int]:
    """Where some characters of a cell lie among its bytes."""
    return len(text[: span[0]].encode()), len(text[: span[1]].encode())


@compiled
def _locate(
    cell_offsets: Indices, row_offsets: Indices, quoted: Mask, rows: Integers, first: int, n: int
) -> tuple[Indices, Indices, Mask]:
    """The spans of `n` cells of each row, and which have no quotes. Those a row lacks are empty."""
    size = rows.size * n
    starts, ends = np.zeros(size, dtype=np.int32), np.zeros(size, dtype=np.int32)
    bare = np.zeros(size, dtype=np.bool_)
    for i in range(rows.size):
        row_start, row_end = row_offsets[rows[i]], row_offsets[rows[i] + 1]
        for step in range(n):
            cell, at = row_start + first + step, i * n + step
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
def _hash(data: Bytes, starts: Indices, ends: Indices, typed: Mask, by_shape: bool) -> Hashes:
    """The FNV-1a hash of each cell.

    With `by_shape`, all digits count as the same, except a zero that is the first digit: the comma
    of 0,125 must mark decimals, while that of 1,125 may mark thousands.
    """
    hashes = np.empty(starts.size, dtype=np.uint64)
    for cell in range(starts.size):
        state = np.uint64(0xCBF29CE484222325) + np.uint64(typed[cell]) * np.uint64(256)
        first_digit = True
        for at in range(starts[cell], ends[cell]):
            byte = data[np.uint32(at)]  # unsigned, to spare the check for a negative index
            symbol = np.uint64(byte)
            if by_shape and ZERO <= byte <= NINE:
                symbol = np.uint64(ZERO if first_digit and byte == ZERO else NINE)
                first_digit = False
            state = (state ^ symbol) * np.uint64(0x100000001B3)
        hashes[cell] = state
    return hashes
