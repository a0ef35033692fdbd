"""The Bayesian bootstrap (Rubin 1981) of a sample's ranks, which assumes no family.

A resample gives the observations random weights and ranks them again. Ranks are pooled into
groups that never split a tie, so a resample is a small table, and its cost does not grow with n.
"""

import numpy as np

from kcopula_core.samples.ranks import RankedSample
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.types import Floats, Integers, Mask

CONFIDENCE = 0.95
INTERVAL_ENDS = (1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2


def ranks_up_to(levels: Floats | float, n: int) -> Integers:
    """How many of the pseudo-observations 1/(n + 1), ..., n/(n + 1) do not exceed each level."""
    return np.minimum(np.floor(np.multiply(levels, n + 1) + 1e-7), n).astype(np.int64)


def ends_around(blocks: TieBlocks, levels: Floats | float) -> tuple[Integers, Integers]:
    """The nearest cuts below and above each level that split no tie, as numbers of ranks."""
    ranks, ends = ranks_up_to(levels, blocks.n), blocks.edges
    return ends[np.searchsorted(ends, ranks, side="right") - 1], ends[np.searchsorted(ends, ranks)]


def group_ranks(blocks: TieBlocks, levels: Floats) -> TieBlocks:
    return TieBlocks(np.union1d(ends_around(blocks, levels), [0, blocks.n]))


def find_ties(blocks: TieBlocks, groups: TieBlocks) -> Mask:
    """Which groups are one tie, as opposed to distinct values that were pooled."""
    return (groups.sizes > 1) & (blocks.sizes[blocks.of_rank[groups.edges[:-1]]] == groups.sizes)


def count_cells(sample: RankedSample, x: TieBlocks, y: TieBlocks) -> Floats:
    """How many observations lie in each pair of groups."""
    cells = x.of_rank * y.n_distinct + y.of_rank[sample.batch.permutations[0]]
    counts = np.bincount(cells, minlength=x.n_distinct * y.n_distinct)
    return counts.reshape(x.n_distinct, y.n_distinct).astype(np.float64)


def draw_tables(counts: Floats, size: int, generator: np.random.Generator) -> Floats:
    """Resampled shares of the cells, (size, x groups, y groups)."""
    tables, filled = np.zeros((size, *counts.shape)), counts > 0
    masses = generator.standard_gamma(counts[filled], (size, np.count_nonzero(filled)))
    tables[:, filled] = masses / masses.sum(axis=1, keepdims=True)
    return tables


def parts_below(levels: Floats, shares: Floats) -> Floats:
    """The part of each group (last axis) under a level: its weight, with no smoothing."""
    starts = np.cumsum(shares, axis=-1) - shares
    return np.clip((levels[..., None] - starts) / np.maximum(shares, 1e-300), 0, 1)


def joint_share(tables: Floats, x_parts: Floats, y_parts: Floats) -> Floats:
    """The share of a table that lies in the given parts of its groups, in both columns."""
    return ((x_parts[..., None, :] @ tables)[..., 0, :] * y_parts).sum(axis=-1)


def joint_share_range(
    tables: Floats, x_parts: Floats, y_parts: Floats, x_ties: Mask, y_ties: Mask
) -> tuple[Floats, Floats]:
    """The least and the most that `joint_share` can be, whatever the order within the ties."""
    x_shares, y_shares = tables.sum(axis=-1), tables.sum(axis=-2)

    def at_ends_of_ties(rounding: np.ufunc) -> tuple[Floats, Floats]:
        x = np.where(x_ties, rounding(x_parts), x_parts)
        y = np.where(y_ties, rounding(y_parts), y_parts)
        moved = np.vecdot(x - x_parts, x_shares) + np.vecdot(y - y_parts, y_shares)
        return joint_share(tables, x, y), moved

    # Each end of the tie gives two bounds: a copula rises with u and v, with a slope of at most 1.
    (inner, removed), (outer, added) = at_ends_of_ties(np.floor), at_ends_of_ties(np.ceil)
    return np.maximum(inner, outer - added), np.minimum(outer, inner - removed)
