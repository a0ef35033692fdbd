"""The nodes of one axis, and the hat functions that join the density's values at them.

A node's hat is 1 at its level, and falls straight to 0 at the levels of its two neighbours.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from kcopula_core.support.caching import cached_property
from kcopula_core.types import Floats, Integers

FEWEST_CELLS, MOST_CELLS = 64, 256
_LEAST_REACH = 3.5
_CELLS_AT_A_TIME = 16
_SMALL_SAMPLE = 50
_STEP = 0.8  # times the ridge's width over n^(1/4): then it blurs far less than chance does

Mix = tuple[Integers, list[Floats]]  # the first of some neighbouring entries, and their weights


@dataclass(frozen=True)
class Nodes:
    """Even in normal scores, out to ±`reach`. The outermost two stand for the levels 0 and 1."""

    n_cells: int
    reach: float

    @property
    def size(self) -> int:
        return self.n_cells + 1

    @property
    def step(self) -> float:
        return 2 * self.reach / self.n_cells

    @cached_property
    def scores(self) -> Floats:
        return self.step * (np.arange(self.size) - self.n_cells / 2)

    @cached_property
    def levels(self) -> Floats:
        return np.concatenate(([0], ndtr(self.scores[1:-1]), [1]))

    @cached_property
    def widths(self) -> Floats:
        """Of the cells between the levels."""
        return np.diff(self.levels)

    @cached_property
    def areas(self) -> Floats:
        """Under each hat: the mass that a uniform margin gives to its node."""
        return np.convolve(self.widths, [0.5, 0.5])

    @cached_property
    def chances_below(self) -> Floats:
        """The chance that a draw from one hat (columns) lies below a draw from another (rows)."""
        # Simpson's rule is exact in each cell, for a hat times an integral of one.
        middles = self.shares_below(self.levels[:-1] + self.widths / 2)
        in_cells = self.widths[:, None] * middles / 3
        beside = np.pad(in_cells, ((1, 0), (0, 0))) + np.pad(in_cells, ((0, 1), (0, 0)))
        return self.shares_below(self.levels) / 3 + beside / self.areas[:, None]

    def locate(self, u: Floats) -> tuple[Integers, Floats]:
        """The cell that holds each level, and the part of that cell which lies below the level."""
        cell = np.searchsorted(self.levels[1:-1], u, side="right")
        return cell, (u - self.levels[cell]) / self.widths[cell]

    def hats(self, u: Floats) -> Mix:
        """The first of the two nodes whose hats cover each level, and their heights there."""
        cell, part = self.locate(u)
        return cell, [1 - part, part]

    def running(self, u: Floats) -> Mix:
        """The mass below each level, as a mix of three running sums of the nodes' masses.

        It gives the first of the three, and their weights. Sum k holds the nodes before node k.
        """
        cell, part = self.locate(u)
        half_width = self.widths[cell] / 2
        left_out = half_width * (1 - part) ** 2 / self.areas[cell]
        taken_in = half_width * part**2 / self.areas[cell + 1]
        # This is 1 - left_out - taken_in, in a form that keeps its digits near u = 0.
        own = (self.areas[cell] - half_width + half_width * part * (2 - part)) / self.areas[cell]
        return cell, [left_out, own - taken_in, taken_in]

    def shares_below(self, u: Floats) -> Floats:
        """The share of each hat's area (columns) that lies below each level (rows)."""
        first, weights = self.running(u)
        before = np.arange(self.size) - first[:, None]
        return np.sum([weight[:, None] * (before < k) for k, weight in enumerate(weights)], axis=0)


def mixed(table: Floats, rows: Mix, columns: Mix) -> Floats:
    """The table's entries, mixed along both axes, at points that broadcast."""
    (row, row_weights), (column, column_weights) = rows, columns
    first, total = row * table.shape[1] + column, np.zeros(())
    for i, row_weight in enumerate(row_weights):
        entries = (table.take(first + (i * table.shape[1] + j)) for j in range(len(column_weights)))
        total = total + row_weight * sum(map(np.multiply, column_weights, entries))
    return total


def nodes_for(n: int, tau: float, rough: bool = False) -> Nodes:
    """Nodes that reach past n ranks, and lie closer as the dependence or the sample grows.

    `rough` nodes are as far apart as a small sample's, for work that is repeated.
    """
    reach = max(_LEAST_REACH, math.ceil(-4 * ndtri(1 / (n + 1))) / 4)
    ridge = math.cos(math.pi / 2 * tau)  # the deviation of one normal score, given the other
    step = _STEP * ridge / (min(n, _SMALL_SAMPLE) if rough else n) ** 0.25
    n_cells = _CELLS_AT_A_TIME * round(min(2 * reach / step, MOST_CELLS) / _CELLS_AT_A_TIME)
    return _shared_nodes(max(n_cells, FEWEST_CELLS), reach)


_shared_nodes = lru_cache(maxsize=64)(Nodes)
