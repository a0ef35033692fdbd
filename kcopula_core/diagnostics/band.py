"""A confidence band for the copula along a slice, around a kernel estimate."""

from dataclasses import replace

import numpy as np
import pandas as pd

from kcopula_core.kernel.engine.bands import Axis
from kcopula_core.kernel.estimate import kernel_copula
from kcopula_core.kernel.estimators import Bandwidth, find_estimator
from kcopula_core.kernel.grid import GRID
from kcopula_core.samples import reweighting
from kcopula_core.samples.ranks import Data, rank_sample
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.checks import check_number, check_resamples
from kcopula_core.support.parallel import map_batches
from kcopula_core.types import Floats, Seed

_KNOTS_IN_A_GROUP = 8
_WIDTH_FLOOR = 0.5  # of the widest, since resamples agree where no data lie, and prove nothing


def slice_band(
    data: Data,
    v: float | None = None,
    *,
    method: str = "lls",
    bandwidth: Bandwidth = "auto",
    n_resamples: int = 499,
    rng: Seed = None,
) -> pd.DataFrame:
    """The estimate at a fixed v, or on the diagonal, with a simultaneous 95% band.

    A resample's error is its smoothed estimate minus the sample's unsmoothed one, so the band
    allows for the smoothing's bias as well as for chance. Within a tie it widens to every
    copula that the data leave possible.

    Parameters
    ----------
    data : array_like, DataFrame or Pair
        The pairs, of shape (n, 2).
    v : float, optional
        The level at which to slice. By default the slice is the diagonal, v = u.
    method : str
        The estimator, as in `kernel_copula`, but not "se". "tll" is too slow to resample, so it
        gets the band of "lls", which is for the same true copula, widened to hold its estimate.
    bandwidth : "auto", "paper" or float
        As in `kernel_copula`.
    n_resamples : int
        How many resamples the band is taken from.
    rng : int or Generator, optional
        The seed.

    Returns
    -------
    DataFrame
        A row for each u of 0, 0.01, ..., 1, with `u`, `v`, the `estimate`, `low` and `high`.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> data = kc.simulate("clayton", 0.5, 200, rng=1)
    >>> band = kc.diagnostics.slice_band(data, v=0.5, rng=1)
    >>> band.loc[50, ["u", "low", "estimate", "high"]].round(2).tolist()
    [0.5, 0.33, 0.36, 0.39]
    """
    sample = rank_sample(data)
    resampled = resampled_method(method)
    smoother = find_estimator(resampled).smoother(sample.x, sample.y)
    shown = kernel_copula(sample, method, bandwidth)
    estimate = shown if resampled == method else kernel_copula(sample, resampled)
    n_resamples = check_resamples(n_resamples)
    levels = GRID if v is None else np.array([check_number(v, "v", 0, 1)])
    x = _GroupWeights(smoother.x, estimate.bandwidth, GRID)
    y = _GroupWeights(smoother.y, estimate.bandwidth, levels)
    counts = reweighting.count_cells(sample, x.groups, y.groups)
    unsmoothed = reweighting.joint_share(counts / sample.n, x.unsmoothed, y.unsmoothed)
    lowest, highest = reweighting.joint_share_range(
        counts / sample.n, x.unsmoothed, y.unsmoothed, x.ties, y.ties
    )

    def resample(size: int, generator: np.random.Generator) -> Floats:
        tables = reweighting.draw_tables(counts, size, generator)
        return (x(tables.sum(axis=2)) @ tables * y(tables.sum(axis=1))).sum(axis=-1) - unsmoothed

    errors = np.concatenate(map_batches(resample, n_resamples, GRID.size**2, rng))
    scale = np.sqrt(np.mean(errors**2, axis=0))
    scale += _WIDTH_FLOOR * scale.max() + np.finfo(float).eps
    half_width = scale * np.quantile((np.abs(errors) / scale).max(axis=1), reweighting.CONFIDENCE)
    centre, curve = estimate.cdf(GRID, levels), shown.cdf(GRID, levels)
    low = centre - half_width - (unsmoothed - lowest)
    high = centre + half_width + (highest - unsmoothed)
    least, most = np.maximum(GRID + levels - 1, 0), np.minimum(GRID, levels)  # Fréchet's bounds
    return pd.DataFrame(
        {
            "u": GRID,
            "v": np.broadcast_to(levels, GRID.shape),
            "estimate": curve,
            "low": np.minimum(curve, np.maximum(low, least)),
            "high": np.maximum(curve, np.minimum(high, most)),
        }
    )


def resampled_method(method: str) -> str:
    """The estimator whose resamples give this one's band."""
    return "lls" if find_estimator(method).is_slow else method


class _GroupWeights:
    """w(u; group) at some points u: the mean weight of the ranks that a group of one column covers.

    A group covers other ranks in each resample. So the weights' running sums are tabulated once,
    at closely spaced knots, and a group's mean is a difference of two of them.
    """

    def __init__(self, axis: Axis, bandwidth: float | None, u: Floats) -> None:
        n = axis.blocks.n
        self.groups = reweighting.group_ranks(axis.blocks, np.append(GRID, u))
        self.ties = reweighting.find_ties(axis.blocks, self.groups)
        self.unsmoothed = reweighting.parts_below(u, self.groups.sizes / n)
        edges = self.groups.edges
        fine = np.linspace(edges[:-1], edges[1:], _KNOTS_IN_A_GROUP + 1).round().astype(np.int64)
        self._knots = knots = TieBlocks(np.union1d(fine, reweighting.ranks_up_to(u, n)))
        self._weights = replace(axis, blocks=knots).block_weights(u, bandwidth or 0.0).T.copy()
        sums = self._weights * knots.sizes[:, None]
        self._sums_before = np.cumsum(sums, axis=0) - sums

    def __call__(self, shares: Floats) -> Floats:
        """(resamples, points, groups), from each resample's shares of the groups."""
        knots = self._knots.edges
        edges = knots[-1] * np.pad(np.cumsum(shares, axis=1), ((0, 0), (1, 0)))
        knot = np.searchsorted(knots[1:-1], edges)
        sums = self._sums_before[knot] + self._weights[knot] * (edges - knots[knot])[..., None]
        return np.diff(sums, axis=1).mT / np.maximum(np.diff(edges), 1e-6)[:, None, :]
