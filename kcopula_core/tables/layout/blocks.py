"""One table that continues in blocks side by side, as yearbooks print it to save paper."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest

import numpy as np

from kcopula_core.support.phrases import first_few, quoted
from kcopula_core.tables.cells import CellList, Cells
from kcopula_core.tables.evidence import FEWEST_ALIKE, FIRST_STEPS
from kcopula_core.tables.layout.header import Header
from kcopula_core.tables.values.columns import DATE_KINDS, Column
from kcopula_core.tables.values.dates import SECONDS_A_DAY, is_sorted, month_number, possible_dates
from kcopula_core.tables.values.numbers import rough_numbers
from kcopula_core.types import Floats, Integers

_MOST_COLUMNS = 200  # a wider table is no printed page
_END_ROWS = 200  # at the top and at the bottom, which show whether one block runs on into the next
_KEY_COLUMNS = 3  # at the start of a block, where its dates or its counter may be
# What is added to a name that repeats: "flow (2)", "flow.1", "flow_2" or "flow (cont.)".
_COPY = re.compile(r"(?: \([0-9]+\)|(?:\.+|_)[0-9]{1,2}| \(?cont(?:d|inued)?\.?\)?)+$")
_UNNAMED = re.compile(r"column [0-9]+|Unnamed: [0-9]+|")


@dataclass(frozen=True)
class Blocks:
    positions: list[list[int]]  # the columns of each block
    is_sure: bool  # with no dates or labels to show it, they may be different series

    def notes(self, position: int, names: Sequence[str]) -> tuple[str, ...]:
        """What is left out by reading the column at `position`."""
        for number, block in enumerate(self.positions, 1):
            if position in block:
                at = block.index(position)
                rest = [quoted(names[each[at]]) for each in self.positions if each is not block]
                read = "the first block" if number == 1 else f"block {number}"
                return (
                    f"The table {'continues' if self.is_sure else 'may continue'} in blocks side "
                    f"by side. Of {quoted(names[position])}, only {read} was read, and not "
                    f"{first_few(rest, 3)}. To use every row, put the blocks below one another.",
                )
        return ()


def repeated_names(names: Sequence[str]) -> list[list[int]]:
    """The columns of each block, if the names repeat in blocks. Gutters belong to none."""
    named = [i for i, name in enumerate(names) if not _UNNAMED.fullmatch(name)]
    stems = [_COPY.sub("", names[i]).casefold() for i in named[: _MOST_COLUMNS + 1]]
    for size in range(2, len(stems) // 2 + 1 if len(stems) <= _MOST_COLUMNS else 0):
        if stems == stems[:size] * (len(stems) // size) and len(set(stems)) > 1:
            return [named[at : at + size] for at in range(0, len(named), size)]
    return []


def find_blocks(
    file: Cells, rows: Integers, header: Header, columns: Sequence[Column]
) -> Blocks | None:
    """`columns` describes the table's first columns."""
    positions = _named_blocks(header) if header.line else _unnamed_blocks(columns)
    if not positions or len(rows) < FEWEST_ALIKE:
        return None
    ends = np.unique(np.concatenate([rows[:_END_ROWS], rows[-_END_ROWS:]]))
    described = [columns[i] for i in positions[0] if i < len(columns)]
    for at, column in enumerate(described[:_KEY_COLUMNS]):
        keys = [file.column(ends, block[at]) for block in positions]
        # A constant column proves nothing: 1951 and 1952 may be the numbers of two gauges.
        is_key = column.kind in (*DATE_KINDS, "counter") or (not at and column.is_sorted)
        if (is_key or (not at and column.kind == "month")) and _count_on(keys, not header.line):
            return Blocks(positions, True)
    # Without such proof, the header must be the same above each block, in all of its rows.
    titles = {tuple(header.aliases[i] for i in block) for block in positions}
    if not header.line or len(titles) > 1 or not described:
        return None
    if described[0].kind == "text":
        labels = [text for each in positions for text in file.column(ends, each[0]).texts if text]
        return Blocks(positions, False) if len(set(labels)) == len(labels) else None
    are_measurements = all(column.kind == "number" and not column.is_coarse for column in described)
    return Blocks(positions, False) if are_measurements else None


def _named_blocks(header: Header) -> list[list[int]]:
    """Titles above the blocks may have made their names differ, so each header row is tried."""
    if len(header.names) > _MOST_COLUMNS:
        return []
    rows = [header.names, *zip_longest(*header.aliases, fillvalue="")]
    return next(filter(None, map(repeated_names, rows)), [])


def _unnamed_blocks(columns: Sequence[Column]) -> list[list[int]]:
    """With no header, blocks of equal width that each start with dates or a counter."""
    filled = [i for i, column in enumerate(columns) if column.kind != "empty"]
    starts = [at for at, i in enumerate(filled) if columns[i].is_sorted]
    if not starts or starts[0] or columns[filled[0]].kind not in (*DATE_KINDS, "counter"):
        return []
    for size in starts[1:]:
        if size > 1 and len(filled) % size == 0 and set(range(0, len(filled), size)) <= set(starts):
            return [filled[at : at + size] for at in range(0, len(filled), size)]
    return []


def _count_on(keys: list[CellList], must_be_even: bool) -> bool:
    """Whether the blocks' dates or counters make one run, down each block or across each row."""
    for parts in zip(*map(_readings, keys), strict=False):
        if min(map(len, parts)) < 1 or len(parts[0]) < 2:
            continue
        down = np.concatenate(parts)
        step = np.abs(np.diff(parts[0])).max()
        follows = all(abs(after[0] - before[-1]) <= step for before, after in pairwise(parts))
        if is_sorted(down) and (follows or not must_be_even):
            return True
        # Across the rows, only steps of 1 or of a day count: two separate series may alternate too.
        across = np.column_stack([part[: min(map(len, parts))] for part in parts]).ravel()
        if np.all(np.isin(np.diff(across[:FIRST_STEPS]), (1, SECONDS_A_DAY))):
            return True
    return False


def _readings(cells: CellList) -> list[Floats]:
    """The column as numbers, as dates in either order of day and month, and as months' names."""
    numbers, dates = rough_numbers(cells), possible_dates(cells)
    months = np.array([month_number(text) for text in cells.texts], dtype=float)
    return [numbers[~np.isnan(numbers)], dates[0], dates[-1], months[months > 0]]
