"""Cells as labels, told apart by their whole text. By shape, G01 and G02 would be the same."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kcopula_core.tables.cells import CellList, first_of_each
from kcopula_core.tables.thresholds import NEARLY_ALL
from kcopula_core.tables.values.names import tidy
from kcopula_core.types import Integers, Mask


@dataclass(frozen=True)
class Labels:
    cells: CellList

    @cached_property
    def codes(self) -> Integers:
        """Each cell's label, numbered in order of appearance."""
        return self.cells.numbered(by_shape=False)

    @cached_property
    def counts(self) -> Integers:
        return np.bincount(self.codes)

    @cached_property
    def texts(self) -> list[str]:
        return [self.cells.text(index) for index in first_of_each(self.codes)]

    def among(self, words: Iterable[str]) -> Mask:
        """The cells that hold one of the words, whatever their capitals and spacing."""
        wanted = set(map(folded, words))
        return np.array([folded(text) in wanted for text in self.texts], dtype=bool)[self.codes]


def folded(text: str) -> str:
    return tidy(text).casefold()


def is_stacked(codes: Integers) -> bool:
    """Whether the rows of each label stand together, as in A A A B B B."""
    return bool(np.all(np.diff(codes) >= 0))


def is_interleaved(codes: Integers) -> bool:
    """Whether the labels take turns, as in A B C A B C, though some may miss theirs."""
    return bool(np.mean(np.diff(codes) % (codes.max() + 1) == 1) > NEARLY_ALL)
