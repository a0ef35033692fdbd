"""Resamples of what a joint probability rests on: the fit, the thresholds' quantiles, the ranks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from kcopula_core.families import Copula
from kcopula_core.fitting.fitter import Fitter
from kcopula_core.fitting.search_box import search_box
from kcopula_core.samples import reweighting
from kcopula_core.samples.batch import draw_batch
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.parallel import map_batches
from kcopula_core.types import Floats

_MOST_PAIRS = 2_000
_PRIOR_COUNT = 0.5  # in each quadrant: Jeffreys's prior


class Resamples(NamedTuple):
    """For each resample, the thresholds' quantiles and the chance of passing both.

    That chance is a range where a quantile splits a tie, whose order the data do not give.
    """

    u: Floats
    v: Floats
    least: Floats
    most: Floats


def resample_ranks(
    sample: RankedSample,
    levels: Sequence[float],
    is_value: Sequence[bool],
    upper: bool,
    n_resamples: int,
    seed: int,
) -> Resamples:
    """Resamples that assume no family and do not smooth.

    A threshold that is given as a value has another quantile in each, since the data only
    estimate how rare it is.
    """
    x = _Column(sample.x, levels[0], is_value[0], upper)
    y = _Column(sample.y, levels[1], is_value[1], upper)
    # Without a prior, a quadrant that holds no observation would be certain to stay empty.
    counts = _PRIOR_COUNT * np.outer(x.prior, y.prior)
    counts[: x.groups.n_distinct, : y.groups.n_distinct] += reweighting.count_cells(
        sample, x.groups, y.groups
    )

    def resample(size: int, generator: np.random.Generator) -> Floats:
        tables = reweighting.draw_tables(counts, size, generator)
        (u, x_parts), (v, y_parts) = x.cut(tables.sum(axis=2)), y.cut(tables.sum(axis=1))
        return np.stack(
            [u, v, *reweighting.joint_share_range(tables, x_parts, y_parts, x.ties, y.ties)]
        )

    return Resamples(*np.hstack(map_batches(resample, n_resamples, counts.size, seed)))


class _Column:
    """One column's ranks in groups, which are finest around its threshold."""

    def __init__(self, blocks: TieBlocks, level: float, is_value: bool, upper: bool) -> None:
        self._level, self._is_value, self._upper = level, is_value, upper
        nearby = min(level, 1 - level) * np.array([0, 0.03, 0.1, 0.2, 0.35, 0.55, 0.8])
        cuts = np.concatenate([np.linspace(0, 1, 11), level - nearby, level + nearby])
        self.groups = reweighting.group_ranks(blocks, cuts)
        edges, sizes = self.groups.edges, self.groups.sizes
        self._is_below = (edges[1:] <= reweighting.ranks_up_to(level, blocks.n)).astype(np.int64)
        self.ties = reweighting.find_ties(blocks, self.groups)
        self.prior = sizes / np.bincount(self._is_below, sizes)[self._is_below]
        if is_value and self._is_below.all():
            # A threshold at the largest value can still be passed, so add an empty group above it.
            self._is_below = np.append(self._is_below, 0)
            self.ties, self.prior = np.append(self.ties, False), np.append(self.prior, 1.0)

    def cut(self, shares: Floats) -> tuple[Floats, Floats]:
        """In each resample, the threshold's quantile and the part of each group that passes it."""
        level = shares @ self._is_below if self._is_value else np.full(len(shares), self._level)
        below = reweighting.parts_below(level, shares)
        return np.clip(level, 1e-15, 1 - 1e-15), 1 - below if self._upper else below


def resample_vectors(
    sample: RankedSample, copula: Copula, fit: str, n_resamples: int, seed: int
) -> Floats:
    """The parametric bootstrap of the copula's free parameters, as in the test.

    A large sample's estimates are normal, with errors that fall as 1/sqrt(n). So those errors
    are measured on smaller resamples with the same shares of ties, and scaled down.
    """
    model, n = copula.model, min(sample.n, _MOST_PAIRS)
    x, y = (_shrink(blocks, n) for blocks in (sample.x, sample.y))
    fitter = Fitter(model, x, y, fit, start=copula.vector)

    def refit(size: int, generator: np.random.Generator) -> Floats:
        return fitter.vectors(draw_batch(model, copula.vector, x, y, size, generator))[0]

    vectors = np.concatenate(map_batches(refit, n_resamples, n, seed))
    if n == sample.n:
        return vectors
    if model.free:  # scaling both parameters together keeps the correlation of their errors
        box = search_box(model)  # on its scales, a df of 1e8 is near one of 100
        centre = box.points(copula.vector)
        return box.vectors(centre + (box.points(vectors) - centre) * np.sqrt(n / sample.n))
    low, middle, high = np.quantile(model.taus(vectors), ndtr([-1.5, 0, 1.5]))
    # Where resamples pile up at an end of the family's range, only the other side shows the error.
    cut_short = np.isin(vectors, model.theta_from_tau(model.tau_range)).any()
    error = (max(high - middle, middle - low) if cut_short else (high - low) / 2) / 1.5
    noise = np.random.default_rng(seed).standard_normal(n_resamples)
    taus = copula.tau + error * np.sqrt(n / sample.n) * noise
    return model.vectors_at(np.clip(taus, *model.tau_range))


def _shrink(blocks: TieBlocks, n: int) -> TieBlocks:
    if n == blocks.n:
        return blocks
    inner = np.clip(np.round(blocks.edges[1:-1] * (n / blocks.n)).astype(np.int64), 1, n - 1)
    return TieBlocks(np.union1d(inner, [0, n]))
