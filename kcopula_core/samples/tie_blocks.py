"""The ties of one column."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from kcopula_core.support.caching import cached_property
from kcopula_core.types import Floats, Indices, Integers

_HEAVY_TIES = 0.02  # the share of the sample in one block


@dataclass(frozen=True, eq=False)
class TieBlocks:
    """Block k holds the ranks from `edges[k]` up to `edges[k + 1]`. An untied value is a block."""

    edges: Integers

    @classmethod
    def untied(cls, n: int) -> Self:
        return cls(np.arange(n + 1, dtype=np.int64))

    @classmethod
    def of_sorted(cls, values: Floats) -> Self:
        changes = np.concatenate(([True], values[1:] != values[:-1], [True]))
        return cls(np.flatnonzero(changes).astype(np.int64))

    @cached_property
    def n(self) -> int:
        return int(self.edges[-1])

    @property
    def n_distinct(self) -> int:
        return self.edges.size - 1

    @property
    def has_heavy_ties(self) -> bool:
        return bool(self.sizes.max() > _HEAVY_TIES * self.n)

    @property
    def has_ties(self) -> bool:
        return self.n_distinct < self.n

    @cached_property
    def sizes(self) -> Integers:
        return np.diff(self.edges)

    @cached_property
    def n_tied(self) -> int:
        """How many observations share their value with another."""
        return int(self.sizes[self.sizes > 1].sum())

    @cached_property
    def untied_pairs(self) -> int:
        return (self.n**2 - int((self.sizes**2).sum())) // 2

    @cached_property
    def of_rank(self) -> Indices:
        """The block that holds each rank."""
        return np.repeat(np.arange(self.n_distinct, dtype=np.int32), self.sizes)

    @cached_property
    def levels(self) -> Floats:
        """Each block's pseudo-observation (3): its highest rank, from 1, over n + 1."""
        return self.edges[1:] / (self.n + 1)

    @cached_property
    def average_ranks(self) -> Floats:
        """For each rank, the mean rank, from 1, of its block."""
        return ((self.edges[:-1] + self.edges[1:] + 1) / 2)[self.of_rank]

    def averaged(self, by_rank: Floats) -> Floats:
        """Each rank's value, along the last axis, replaced by the mean over its block."""
        sums = np.add.reduceat(by_rank, self.edges[:-1], axis=-1)
        return (sums / self.sizes)[..., self.of_rank]
