"""Cells as labels, told apart by their whole text. Shapes would take G01 and G02 for one."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kcopula_core.support.compiled import compiled
from kcopula_core.tables.cells import Bytes, CellList, Offsets
from kcopula_core.tables.values.names import tidy
from kcopula_core.types import Integers, Mask


@dataclass(frozen=True)
class Labels:
    cells: CellList

    @cached_property
    def codes(self) -> Integers:
        """Each cell's label, numbered in order of appearance."""
        hashes = _hash_texts(self.cells.data, self.cells.starts, self.cells.ends)
        return pd.factorize(hashes, size_hint=1024)[0]

    @cached_property
    def counts(self) -> Integers:
        return np.bincount(self.codes)

    @cached_property
    def texts(self) -> list[str]:
        firsts = np.flatnonzero(np.diff(np.maximum.accumulate(self.codes), prepend=-1))
        return [self.cells.text(index) for index in firsts.tolist()]

    def among(self, words: Iterable[str]) -> Mask:
        """The cells that hold one of the words, whatever their capitals and spacing."""
        wanted = set(map(folded, words))
        return np.array([folded(text) in wanted for text in self.texts], dtype=bool)[self.codes]


def folded(text: str) -> str:
    return tidy(text).casefold()


def some_cells(cells: CellList, chosen: Mask) -> CellList:
    return CellList(cells.data, cells.starts[chosen], cells.ends[chosen], cells.typed[chosen])


def is_stacked(codes: Integers) -> bool:
    """Whether the rows of each label stand together. Labels are numbered as they appear."""
    return bool(np.all(np.diff(codes) >= 0))


def is_interleaved(codes: Integers) -> bool:
    """Whether the labels take turns, though some may miss theirs."""
    return bool(np.mean(np.diff(codes) % (codes.max() + 1) == 1) > 0.9)


@compiled
def _hash_texts(data: Bytes, starts: Offsets, ends: Offsets) -> NDArray[np.uint64]:
    """FNV-1a."""
    hashes = np.full(starts.size, 0xCBF29CE484222325, dtype=np.uint64)
    for cell in range(starts.size):
        for byte in data[starts[cell] : ends[cell]]:
            hashes[cell] = (hashes[cell] ^ np.uint64(byte)) * np.uint64(0x100000001B3)
    return hashes
