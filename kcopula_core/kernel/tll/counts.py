"""A sample as a small table, so that nothing after it costs more as n grows."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.special import ndtri

from kcopula_core.kernel.tll.nodes import Nodes
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.types import Floats, Indices, Integers


class _Column(NamedTuple):
    """One column in groups: first a group for each node, then one for each tie wider than a cell.

    Any other value is shared between the two nodes beside its normal score.
    """

    profiles: Floats  # a row for each group: how an even spread over it falls on the nodes
    group: Integers  # of each rank
    passed_on: Floats  # the share of each rank that goes to the next group

    @classmethod
    def of(cls, blocks: TieBlocks, nodes: Nodes) -> Self:
        scores = ndtri(blocks.average_ranks / (blocks.n + 1))
        places = np.clip((scores + nodes.reach) / nodes.step, 0, nodes.n_cells)
        group = np.minimum(places.astype(np.int64), nodes.n_cells - 1)

        tied = np.flatnonzero(blocks.sizes > 1)
        low, high = blocks.edges[tied] / blocks.n, blocks.edges[tied + 1] / blocks.n
        is_wide = ndtri(high) - ndtri(low) > nodes.step
        low, high = low[is_wide], high[is_wide]
        covered = (nodes.shares_below(high) - nodes.shares_below(low)) * nodes.areas
        profiles = np.vstack((np.eye(nodes.size), np.maximum(covered, 0) / (high - low)[:, None]))

        own_group = np.zeros(blocks.n_distinct, np.int64)
        own_group[tied[is_wide]] = np.arange(nodes.size, len(profiles))
        own = own_group[blocks.of_rank]
        return cls(profiles, np.where(own, own, group), np.where(own, 0, places - group))


@dataclass(frozen=True, eq=False)
class Counts:
    """`shares` holds the part of the sample in each group of x (rows) and of y (columns)."""

    nodes: Nodes
    n: int
    shares: Floats
    x_profiles: Floats
    y_profiles: Floats
    has_wide_ties: bool

    @classmethod
    def of(cls, permutation: Indices, x: TieBlocks, y: TieBlocks, nodes: Nodes) -> Self:
        across, up = _Column.of(x, nodes), _Column.of(y, nodes)
        shape = len(across.profiles) + 1, len(up.profiles) + 1
        cells, table = across.group * shape[1] + up.group[permutation], np.zeros(np.prod(shape))
        x_next, y_next = across.passed_on, up.passed_on[permutation]
        for x_step, x_share in enumerate((1 - x_next, x_next)):
            for y_step, y_share in enumerate((1 - y_next, y_next)):
                moved = cells + x_step * shape[1] + y_step
                table += np.bincount(moved, x_share * y_share, table.size)
        table = table.reshape(shape)
        rows, columns = np.flatnonzero(table.any(axis=1)), np.flatnonzero(table.any(axis=0))
        shares = table[np.ix_(rows, columns)] / x.n
        has_wide_ties = max(len(across.profiles), len(up.profiles)) > nodes.size
        return cls(nodes, x.n, shares, across.profiles[rows], up.profiles[columns], has_wide_ties)

    def spread(self, density: Floats) -> Floats:
        """The sample's mass at each node, with each tie spread in proportion to the density."""
        return density * (
            self.x_profiles.T @ (self.shares / self._means(density)) @ self.y_profiles
        )

    def log_likelihood(self, density: Floats) -> float:
        """A tied pair counts by the density's mean over its rectangle of ranks."""
        return self.n * float(np.vdot(self.shares, np.log(self._means(density))))

    def _means(self, density: Floats) -> Floats:
        return self.x_profiles @ density @ self.y_profiles.T
