"""One estimator applied to one sample."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.kernel.engine.exact import ExactSmoother
from kcopula_core.kernel.engine.lattice import Smoother, fastest_smoother
from kcopula_core.kernel.estimators import Bandwidth, Estimator, find_estimator
from kcopula_core.kernel.grid import GRID
from kcopula_core.kernel.pseudo_observations import (
    MARGINS,
    MAX_MARGIN_BANDWIDTH,
    automatic_margin_bandwidth,
    rank_levels,
    smoothed_levels,
    standardise,
)
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.support.checks import (
    check_choice,
    check_count,
    check_number,
    check_points,
    check_probabilities,
)
from kcopula_core.types import Floats

_GRID_WEIGHTS = 20_000_000  # the most that a grid's rows times n may be, if it is exact


@dataclass(frozen=True, eq=False)
class KernelCopula:
    """An estimate of a copula. Make one with `kernel_copula`."""

    method: str
    bandwidth: float | None
    sample: RankedSample = field(repr=False)
    _exact: ExactSmoother = field(repr=False)

    @property
    def n(self) -> int:
        return self.sample.n

    def cdf(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The estimate, exact at any n. `u` and `v` broadcast."""
        u, v = np.broadcast_arrays(*check_points(u, v))
        (u_levels, rows), (v_levels, columns) = (np.unique(w, return_inverse=True) for w in (u, v))
        is_grid = 0 < u_levels.size * v_levels.size <= 4 * u.size
        if is_grid and (u_levels.size + v_levels.size) * self.n <= _GRID_WEIGHTS:
            grid = self._exact.on_grid(self.sample.batch, self._bandwidths, u_levels, v_levels)
            return grid[0][rows, columns]
        permutation = self.sample.batch.permutations[0]
        values = self._exact.at_points(permutation, self._bandwidths[0], u.ravel(), v.ravel())
        return values.reshape(u.shape)[()]

    def cdf_grid(self, u: ArrayLike | None = None, v: ArrayLike | None = None) -> Floats:
        """The estimate at every u (first index) with every v, by default 0, 0.01, ..., 1."""
        if u is None and v is None:
            return self._standard_grid.copy()
        (u_levels, rows), (v_levels, columns) = (
            np.unique(check_probabilities(GRID if w is None else w, name), return_inverse=True)
            for w, name in ((u, "u"), (v, "v"))
        )
        grid = self._smoother.on_grid(self.sample.batch, self._bandwidths, u_levels, v_levels)
        return grid[0][np.ix_(rows.ravel(), columns.ravel())]

    def cdf_at_sample(self) -> Floats:
        """The estimate at the sample's own pseudo-observations, sorted by x and then by y."""
        return self._at_sample.copy()

    def survival(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The chance that both are passed: the mean of (1 - w(u; U)) (1 - w(v; V)).

        That is not 1 - u - v + C, because the estimate's margins are not exactly uniform.
        """
        both_below = self.cdf(u, v)
        chance = 1 - self._mean_weight(u, 0) - self._mean_weight(v, 1) + both_below
        return np.where(np.abs(chance) < 1e-14, 0.0, chance)[()]  # what cancelling leaves

    def weights(self, u: ArrayLike, axis: int = 0) -> Floats:
        """w(u; U_i), with a row for each u and a column for each observation, in their order."""
        levels, rows = np.unique(check_probabilities(u, "u"), return_inverse=True)
        column = (self._exact.x, self._exact.y)[check_count(axis, "The axis", 0, 1)]
        by_block = column.block_weights(levels, self._bandwidths[0])
        return by_block[np.ix_(rows.ravel(), self.sample.blocks[:, axis])]

    @cached_property
    def _at_sample(self) -> Floats:
        return self._smoother.at_sample(self.sample.batch, self._bandwidths)[0]

    @cached_property
    def _standard_grid(self) -> Floats:
        return self._smoother.on_grid(self.sample.batch, self._bandwidths, GRID, GRID)[0]

    @cached_property
    def _smoother(self) -> Smoother:
        return fastest_smoother(self._exact, self._bandwidths[0])

    @property
    def _bandwidths(self) -> Floats:
        return np.array([self.bandwidth or 0.0])

    def _mean_weight(self, u: ArrayLike, axis: int) -> Floats:
        levels, rows = np.unique(check_probabilities(u, "u"), return_inverse=True)
        column = (self._exact.x, self._exact.y)[axis]
        return column.mean_weights(levels, self._bandwidths[0])[rows]


def kernel_copula(
    data: Data,
    method: str = "lls",
    bandwidth: Bandwidth = "auto",
    *,
    margins: str = "ranks",
    margin_bandwidth: float | None = None,
    alpha: float | None = None,
) -> KernelCopula:
    """Estimate the copula of paired observations.

    `bandwidth` is "auto", "paper" or the kernel's half-width. `margins` says how values become
    pseudo-observations, and `margin_bandwidth`, in standard deviations, smooths the "kernel"
    margins. `alpha` is the exponent of the shrink factor, by default 1/2. An estimator that has
    no bandwidth, margins or shrinking is the same for any value of that option.
    """
    estimator = find_estimator(method)
    check_choice(margins, MARGINS, "margins")
    alpha = estimator.exponent(alpha)
    sample = rank_sample(data)
    if margin_bandwidth is None:
        margin_bandwidth = automatic_margin_bandwidth(sample.n)
    margin_h = check_number(margin_bandwidth, "The margins' bandwidth", 1e-9, MAX_MARGIN_BANDWIDTH)
    h = float(estimator.bandwidths(sample.batch.taus, sample.n, bandwidth, alpha)[0])
    smoother = _exact_smoother(estimator, sample, h, margins, margin_h, alpha)
    return KernelCopula(method, h or None, sample, smoother)


def _exact_smoother(
    estimator: Estimator,
    sample: RankedSample,
    bandwidth: float,
    margins: str,
    margin_bandwidth: float,
    alpha: float | None,
) -> ExactSmoother:
    if estimator.rank_based and (margins == "ranks" or not estimator.takes_margins):
        return estimator.smoother(sample.x, sample.y, alpha)
    axes = []
    for blocks, column in zip((sample.x, sample.y), sample.sorted_columns, strict=True):
        if not estimator.rank_based:
            axes.append(estimator.data_axis(blocks, standardise(column), bandwidth))
        elif margins == "kernel":
            levels = smoothed_levels(standardise(column), margin_bandwidth)
            axes.append(estimator.axis(blocks, levels, alpha))
        else:
            axes.append(estimator.axis(blocks, rank_levels(sample.n, margins), alpha))
    return ExactSmoother(*axes)
