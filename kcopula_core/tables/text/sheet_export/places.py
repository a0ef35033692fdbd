"""Where a sheet's cells stand, and when a sheet is too large."""

from collections.abc import Sequence
from typing import NamedTuple

# The reader takes this much for each cell from a sheet's first to its last, even an empty one.
BYTES_PER_CELL = 32
# Up to this many empty cells cost less than it takes to close the gaps.
_FEW_CELLS = 20_000


class TooLargeError(Exception):
    """Its text says why, for the user."""


class Places(NamedTuple):
    """The true positions, from 0, of the rows and columns that the reader sees."""

    rows: Sequence[int]
    columns: Sequence[int]

    def check(self, most_cells: int) -> None:
        if len(self.rows) * len(self.columns) > most_cells:
            raise self.too_large()

    def too_large(self) -> TooLargeError:
        return TooLargeError(f"its cells reach to {cell_name(self.rows[-1], self.columns[-1])}")


def is_mostly_empty(n_cells: int, n_bytes: int) -> bool:
    """Whether a sheet of this many bytes spans far more cells than it can have filled."""
    return n_cells > max(_FEW_CELLS, n_bytes // 4)


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def column_position(letters: bytes) -> int:
    position = 0
    for letter in letters:
        position = 26 * position + letter - ord("A") + 1
    return position - 1
