"""One estimator applied to one sample."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.kernel.engine.bands import Axis
from kcopula_core.kernel.engine.exact import ExactSmoother
from kcopula_core.kernel.engine.lattice import Smoother, fastest_smoother
from kcopula_core.kernel.estimators import Bandwidth, find_estimator
from kcopula_core.kernel.grid import GRID
from kcopula_core.kernel.pseudo_observations import (
    MARGINS,
    MAX_MARGIN_BANDWIDTH,
    automatic_margin_bandwidth,
    rank_levels,
    smoothed_levels,
    standardise,
)
from kcopula_core.marginals import Marginal
from kcopula_core.samples.batch import Batch
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support import checks
from kcopula_core.types import Floats, Integers

_GRID_WEIGHTS = 20_000_000  # `cdf` goes point by point if a grid would store more weights


@dataclass(frozen=True, eq=False)
class KernelCopula:
    """An estimate of a copula. Make one with `kernel_copula`.

    Attributes
    ----------
    method : str
        The estimator's key, such as "lls".
    bandwidth : float or None
        The kernel's half-width, or None for an estimator that has none.
    sample : RankedSample
        The data and their ranks.
    """

    method: str
    bandwidth: float | None
    sample: RankedSample = field(repr=False)
    _exact: ExactSmoother = field(repr=False)

    @property
    def n(self) -> int:
        """The number of pairs."""
        return self.sample.n

    def cdf(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The estimate C_n(u, v), exact at any n.

        Parameters
        ----------
        u, v : array_like
            Levels from 0 to 1, which broadcast.

        Returns
        -------
        float or ndarray
            The estimate at each point. Local linear estimates are not clipped to [0, 1].

        Examples
        --------
        >>> import kcopula_core as kc
        >>> empirical = kc.kernel_copula([(1, 2), (2, 1), (3, 4), (4, 3)], "e")
        >>> empirical.cdf([0.3, 0.5, 1], 0.5).tolist()
        [0.25, 0.5, 0.5]
        """
        u, v = np.broadcast_arrays(*checks.check_points(u, v))
        (u_levels, rows), (v_levels, columns) = (np.unique(w, return_inverse=True) for w in (u, v))
        is_grid = 0 < u_levels.size * v_levels.size <= 4 * u.size
        if is_grid and (u_levels.size + v_levels.size) * self.n <= _GRID_WEIGHTS:
            values = self._exact.on_grid(self.sample.batch, self._bandwidths, u_levels, v_levels)
            return values[0][rows, columns]
        permutation = self.sample.batch.permutations[0]
        values = self._exact.at_points(permutation, self._bandwidths[0], u.ravel(), v.ravel())
        return values.reshape(u.shape)[()]

    def cdf_grid(self, u: ArrayLike | None = None, v: ArrayLike | None = None) -> Floats:
        """The estimate at every u with every v. Beyond 2,000 pairs it may be approximated.

        Parameters
        ----------
        u, v : array_like, optional
            The levels of each axis, by default 0, 0.01, ..., 1.

        Returns
        -------
        ndarray
            A row for each u and a column for each v.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> empirical = kc.kernel_copula([(1, 2), (2, 1), (3, 4), (4, 3)], "e")
        >>> empirical.cdf_grid([0.3, 0.5], [0.3, 0.5, 1]).tolist()
        [[0.0, 0.25, 0.25], [0.25, 0.5, 0.5]]
        """
        if u is None and v is None:
            return self._standard_grid.copy()
        u_levels, rows = _distinct_levels(GRID if u is None else u, "u")
        v_levels, columns = _distinct_levels(GRID if v is None else v, "v")
        values = self._smoother.on_grid(self.sample.batch, self._bandwidths, u_levels, v_levels)
        return values[0][np.ix_(rows.ravel(), columns.ravel())]

    def cdf_at_sample(self) -> Floats:
        """The estimate at the sample's own ranks over n + 1, as CM uses it.

        Returns
        -------
        ndarray
            n values, sorted by x and then by y. Beyond 2,000 pairs they may be approximated.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> kc.kernel_copula([(1, 2), (2, 1), (3, 4), (4, 3)], "e").cdf_at_sample().tolist()
        [0.25, 0.25, 0.75, 0.75]
        """
        return self._at_sample.copy()

    def survival(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The chance that both are passed: the mean of (1 - w(u; U)) (1 - w(v; V)).

        That is not 1 - u - v + C, because the estimate's marginals are not exactly uniform.

        Parameters
        ----------
        u, v : array_like
            Levels from 0 to 1, which broadcast.

        Returns
        -------
        float or ndarray
            The estimate of P(U > u, V > v) at each point.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> empirical = kc.kernel_copula([(1, 2), (2, 1), (3, 4), (4, 3)], "e")
        >>> print(empirical.survival(0.7, 0.5))
        0.25
        """
        both_below = self.cdf(u, v)
        chance = 1 - self._mean_weight(u, 0) - self._mean_weight(v, 1) + both_below
        return np.where(np.abs(chance) < 1e-14, 0.0, chance)[()]  # 0, but for rounding

    def weights(self, u: ArrayLike, axis: int = 0) -> Floats:
        """The weights w(u; U_i). The estimate is the mean of w(u; U_i) w(v; V_i) over i.

        Parameters
        ----------
        u : array_like
            Levels from 0 to 1.
        axis : {0, 1}
            0 for the first column of the data, and 1 for the second.

        Returns
        -------
        ndarray
            A row for each level, and a column for each observation in the order of the data.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> estimate = kc.kernel_copula([(1, 2), (2, 1), (3, 4), (4, 3)], "ll", bandwidth=0.2)
        >>> estimate.weights([0.5]).round(3).tolist()
        [[1.0, 0.844, 0.156, 0.0]]
        """
        levels, rows = _distinct_levels(u, "u")
        column = (self._exact.x, self._exact.y)[checks.check_count(axis, "The axis", 0, 1)]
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
        levels, rows = _distinct_levels(u, "u")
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

    An estimator ignores `bandwidth`, `margins` or `alpha` if it has no use for it.

    Parameters
    ----------
    data : array_like, DataFrame or Pair
        At least four pairs, of shape (n, 2), in any units.
    method : str
        The estimator: "e", "se", "ll", "lls", "mr", "mrs", "t" or "beta". "plain" and "inverse"
        serve only for comparison.
    bandwidth : "auto", "paper" or float
        A rule that chooses the kernel's half-width, or the half-width itself.
    margins : {"ranks", "deheuvels", "midpoint", "kernel"}
        How values become pseudo-observations: rank / (n + 1), rank / n, (2 rank - 1) / (2n), or
        by a kernel estimate of their cdf.
    margin_bandwidth : float, optional
        The bandwidth of that kernel estimate, in standard deviations. By default it is the best
        one for a normal sample.
    alpha : float, optional
        From 0 to 1, by default 1/2. "lls" and "mrs" multiply the bandwidth at u by
        min(u, 1 - u) ** alpha.

    Returns
    -------
    KernelCopula
        The estimate, which is computed where it is asked for.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> estimate = kc.kernel_copula(kc.simulate("clayton", 0.5, 200, rng=1), "lls")
    >>> print(f"h = {estimate.bandwidth:.3f}, C(0.5, 0.5) = {estimate.cdf(0.5, 0.5):.3f}")
    h = 0.268, C(0.5, 0.5) = 0.358
    """
    estimator = find_estimator(method)
    checks.check_choice(margins, MARGINS, "margins")
    alpha = estimator.exponent(alpha)
    sample = rank_sample(data)
    if margin_bandwidth is None:
        margin_bandwidth = automatic_margin_bandwidth(sample.n)
    margin_h = checks.check_number(
        margin_bandwidth, "The margins' bandwidth", 1e-9, MAX_MARGIN_BANDWIDTH
    )
    h = float(estimator.bandwidths(sample.batch.taus, sample.n, bandwidth, alpha)[0])

    def axis(blocks: TieBlocks, marginal: Marginal) -> Axis:
        if not estimator.rank_based:
            return estimator.data_axis(blocks, standardise(marginal.values), h)
        if margins == "kernel":
            return estimator.axis(
                blocks, smoothed_levels(standardise(marginal.values), margin_h), alpha
            )
        return estimator.axis(blocks, rank_levels(sample.n, margins), alpha)

    if estimator.rank_based and (margins == "ranks" or not estimator.takes_margins):
        smoother = estimator.smoother(sample.x, sample.y, alpha)
    else:
        smoother = ExactSmoother(*map(axis, (sample.x, sample.y), sample.marginals))
    return KernelCopula(method, h or None, sample, smoother)


def axes_of(estimate: KernelCopula) -> tuple[Axis, Axis]:
    return estimate._exact.x, estimate._exact.y


def grids_of(estimate: KernelCopula, batch: Batch) -> Floats:
    """The `cdf_grid` of each sample, if the estimate's own values were paired as in that sample."""
    return estimate._smoother.on_grid(batch, estimate._bandwidths.repeat(len(batch)), GRID, GRID)


def _distinct_levels(levels: ArrayLike, name: str) -> tuple[Floats, Integers]:
    """The distinct levels in ascending order, and each given level's place among them."""
    return np.unique(checks.check_probabilities(levels, name), return_inverse=True)
