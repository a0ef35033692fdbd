"""Samples of one size and one pattern of ties, held together as permutations."""

import copy
import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from kcopula_core.samples.counting import concordance
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.compiled import compiled
from kcopula_core.types import Floats, Indices, Integers

if TYPE_CHECKING:
    from kcopula_core.families import Model


@dataclass(eq=False)
class Batch:
    """Every array has a row for each sample, and its observations in the order of x."""

    permutations: Indices
    x: TieBlocks
    y: TieBlocks
    taus: Floats = field(init=False)  # Kendall's tau-b
    empirical: Indices = field(init=False)  # n times the empirical copula at each observation

    def __post_init__(self) -> None:
        balances, self.empirical = concordance(
            self.permutations, self.x.edges, self.y.edges, self.y.of_rank
        )
        x_pairs, y_pairs = self.x.untied_pairs, self.y.untied_pairs
        # Perfect order must give exactly 1, but sqrt(k * k) can differ from a large k by rounding.
        self.taus = balances / (x_pairs if x_pairs == y_pairs else math.sqrt(x_pairs * y_pairs))

    def __len__(self) -> int:
        return len(self.permutations)

    @property
    def y_blocks(self) -> Indices:
        return self.y.of_rank[self.permutations] if self.y.has_ties else self.permutations

    @property
    def block_indices(self) -> tuple[Indices, Indices]:
        return np.tile(self.x.of_rank, (len(self), 1)), self.y_blocks

    def part(self, samples: slice) -> "Batch":
        part = copy.copy(self)
        part.permutations = self.permutations[samples]
        part.taus, part.empirical = self.taus[samples], self.empirical[samples]
        return part

    @property
    def average_ranks(self) -> tuple[Floats, Floats]:
        x_ranks = np.tile(self.x.average_ranks, (len(self), 1))
        return x_ranks, self.y.average_ranks[self.permutations]


def draw_batch(
    model: "Model",
    vector: Floats,
    x: TieBlocks,
    y: TieBlocks,
    size: int,
    generator: np.random.Generator,
) -> Batch:
    """`size` samples from the model, each given the ties `x` and `y` (Kojadinovic 2017)."""
    return Batch(rank_scores(*model.draw_scores(vector, (size, x.n), generator)), x, y)


def rank_scores(x: Floats, y: Floats) -> Indices:
    """The permutation of each row of continuous scores.

    Sorting is several times as fast as argsort, so each score carries its index in its lowest
    bits. At a million pairs that leaves it nine digits, and closer scores rank as drawn.
    """
    mask = (1 << x.shape[1].bit_length()) - 1
    keys = np.tile(np.arange(x.shape[1], dtype=np.int64), (len(x), 1))
    for scores in (x, y):
        _pack(np.ascontiguousarray(scores).view(np.int64), keys, mask)
        keys.sort(axis=1)
    return _unpack(keys, mask)


@compiled
def _pack(score_bits: Integers, keys: Integers, mask: int) -> None:
    """Replace each key by the score whose index it holds, with the key's position as its index."""
    for row in range(len(keys)):
        for place in range(keys.shape[1]):
            bits = score_bits[row, keys[row, place] & mask]
            # Negative floats sort backwards as integers, unless their other bits are inverted.
            ascending = bits ^ ((bits >> 63) & 0x7FFF_FFFF_FFFF_FFFF)
            keys[row, place] = (ascending & ~mask) | place


@compiled
def _unpack(keys: Integers, mask: int) -> Indices:
    permutations = np.empty(keys.shape, np.int32)
    for row in range(len(keys)):
        for y_rank in range(keys.shape[1]):
            permutations[row, keys[row, y_rank] & mask] = y_rank
    return permutations
