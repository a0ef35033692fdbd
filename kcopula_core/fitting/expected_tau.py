"""What ties add to the mean of tau-b, computed from a copula's masses on a grid.

Two tied observations count as neither concordant nor discordant, so ties lose a part of tau.
Likewise, the tau of a grid counts only observations that lie in different rows and columns. So

    lost  = the tau of a fine grid - that of a coarse one, whose cuts split no tie
    tau-b = (tau - lost) * all pairs / sqrt(pairs untied in x * pairs untied in y)
"""

import math

import numpy as np

from kcopula_core.families import Copula, Model
from kcopula_core.fitting.search_box import search_box
from kcopula_core.samples.reweighting import ends_around, ranks_up_to
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.types import Floats, Integers

_CUTS_PER_ROOT = 4  # times sqrt(n), which keeps the grid's error far below that of the sample
_MOST_CUTS = 100
_STEP = 0.2  # on the scale of theta
FLAT_SLOPE = 0.25  # if tau-b rises by less for each unit of tau, the ties hide tau
_TILE = 16_000  # values of the cdf at a time


def tie_shifts(model: Model, x: TieBlocks, y: TieBlocks, vectors: Floats) -> Floats:
    """The mean tau-b of samples with these ties, less tau, at each of the vectors."""
    n, flat = x.n, vectors.reshape(-1, vectors.shape[-1])
    (x_cuts, x_whole), (y_cuts, y_whole) = _cuts(x), _cuts(y)
    u, v, inner = x_cuts / n, y_cuts / n, (x_cuts.size - 2, y_cuts.size - 2)
    cdf, (iu, iv) = model.rank_cdf(u, v), 1 + np.indices(inner).reshape(2, 1, math.prod(inner))
    counted = []
    grids_at_once = max(_TILE // x_cuts.size // y_cuts.size, 1)
    for part in np.array_split(flat, math.ceil(len(flat) / grids_at_once)):
        cdfs = np.tile(np.minimum.outer(u, v), (len(part), 1, 1))  # which is right on the edges
        cdfs[:, 1:-1, 1:-1] = cdf(iu, iv, part).reshape(len(part), *inner)
        counted.append([_concordance(cdfs), _concordance(cdfs[:, x_whole][:, :, y_whole])])
    (fine, coarse), taus = np.hstack(counted), model.taus(flat)
    # The fine grid misses some of tau too. Its tied pairs lose their share of that.
    tied, every = np.add(_pairs_within(x, x_cuts), _pairs_within(y, y_cuts))
    lost = fine - coarse + tied / every * (taus - fine)
    tau_b = (taus - lost) * n * (n - 1) / 2 / math.sqrt(x.untied_pairs * y.untied_pairs)
    return (tau_b - taus).reshape(vectors.shape[:-1])


def is_flat_at(copula: Copula, x: TieBlocks, y: TieBlocks) -> bool:
    """Whether tau-b says little here, because the ties look the same over a range of theta."""
    box = search_box(copula.model)
    steps = np.outer([-_STEP, _STEP], np.arange(copula.vector.size) == 0)
    vectors = box.vectors(np.clip(box.points(copula.vector) + steps, box.low, box.high))
    taus = copula.model.taus(vectors)
    tau_b = taus + tie_shifts(copula.model, x, y, vectors)
    return bool(abs(tau_b[1] - tau_b[0]) < FLAT_SLOPE * abs(taus[1] - taus[0]))


def _cuts(blocks: TieBlocks) -> tuple[Integers, Integers]:
    """The fine grid's cuts as numbers of ranks, and the places of those that split no tie."""
    count = min(round(_CUTS_PER_ROOT * blocks.n**0.5), _MOST_CUTS)
    levels = np.linspace(0, 1, count)
    below, above = ends_around(blocks, levels)
    is_split = above - below > max(blocks.n / count, 1)  # a cut in a smaller tie moves to its edge
    whole = np.union1d(below, above[is_split])
    cuts = np.union1d(whole, ranks_up_to(levels[is_split], blocks.n))
    return cuts, cuts.searchsorted(whole)


def _pairs_within(blocks: TieBlocks, cuts: Integers) -> tuple[float, float]:
    """Of the ordered pairs that no cut parts: the tied ones, and all that a grid would count."""
    sizes = np.diff(np.union1d(blocks.edges, cuts)).astype(np.float64)
    return float(sizes @ (sizes - 1)), float((np.diff(cuts) ** 2).sum())


def _concordance(cdfs: Floats) -> Floats:
    """The tau of each grid's checkerboard copula: 4 E[C] - 1."""
    below, above = cdfs[:, :-1], cdfs[:, 1:]
    masses, sums = np.diff(above - below), above + below
    return np.einsum("bij,bij->b", masses, sums[..., :-1] + sums[..., 1:]) - 1
