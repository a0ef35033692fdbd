"""One estimator applied to one sample."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.kernel.estimators import Bandwidth, find_estimator
from kcopula_core.kernel.forms import Form
from kcopula_core.kernel.grid import GRID
from kcopula_core.kernel.pseudo_observations import (
    MARGINS,
    MAX_MARGIN_BANDWIDTH,
    automatic_margin_bandwidth,
)
from kcopula_core.kernel.tll.copula import EstimatedCopula
from kcopula_core.samples.batch import Batch
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.support import checks
from kcopula_core.support.caching import cached_property
from kcopula_core.types import Floats, Integers


@dataclass(frozen=True, eq=False)
class KernelCopula:
    """An estimate of a copula. Make one with `kernel_copula`.

    Attributes
    ----------
    method : str
        The estimator's key, such as "lls".
    bandwidth : float or None
        The kernel's half-width, or for "tll" its variance. None for an estimator that has none.
    sample : RankedSample
        The data and their ranks.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> estimate = kc.kernel_copula([(1, 2), (2, 1), (3, 4), (4, 3)], "ll", bandwidth=0.2)
    >>> estimate.method, estimate.bandwidth, estimate.n
    ('ll', 0.2, 4)
    """

    method: str
    bandwidth: float | None
    sample: RankedSample = field(repr=False)
    _form: Form = field(repr=False)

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
        return self._form.cdf(*checks.check_points(u, v))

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
        return self._form.on_grid(u_levels, v_levels)[np.ix_(rows.ravel(), columns.ravel())]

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
        Those of "tll" are, and it gives its copula's own chance.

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
        return self._form.survival(*checks.check_points(u, v))

    def weights(self, u: ArrayLike, axis: int = 0) -> Floats:
        """The weights w(u; U_i). The estimate is the mean of w(u; U_i) w(v; V_i) over i.

        "tll" is not of that form, and refuses.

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
        by_block = self._form.weights(levels, checks.check_count(axis, "The axis", 0, 1))
        return by_block[np.ix_(rows.ravel(), self.sample.blocks[:, axis])]

    def as_copula(self) -> EstimatedCopula:
        """The estimate as a true copula. Only "tll" gives one, and the other estimators refuse.

        Returns
        -------
        EstimatedCopula
            It has uniform margins, a density, both conditionals and a sampler.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> data = kc.simulate("clayton", 0.5, 200, rng=1)
        >>> kc.kernel_copula(data, "tll").as_copula().sample(1000, rng=2).shape
        (1000, 2)
        """
        return self._form.as_copula()

    @cached_property
    def _at_sample(self) -> Floats:
        return self._form.at_sample()

    @cached_property
    def _standard_grid(self) -> Floats:
        return self._form.on_grid(GRID, GRID)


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
        The estimator: "e", "se", "ll", "lls", "mr", "mrs", "t", "beta" or "tll". "plain" and
        "inverse" serve only for comparison. "tll" is the most accurate, and can be sampled.
    bandwidth : "auto", "paper" or float
        A rule that chooses the kernel's half-width, or the half-width itself. For "tll" it is the
        kernel's variance in normal scores, up to 10, and both rules adapt it to the data.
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
    h = float(estimator.bandwidths_of(sample.batch, bandwidth, alpha)[0])
    form = estimator.form(sample, h, margins, margin_h, alpha)
    return KernelCopula(method, h or None, sample, form)


def form_of(estimate: KernelCopula) -> Form:
    return estimate._form


def grids_of(estimate: KernelCopula, batch: Batch) -> Floats:
    """The `cdf_grid` of each sample, if the estimate's own values were paired as in that sample."""
    return estimate._form.grids_of(batch)


def _distinct_levels(levels: ArrayLike, name: str) -> tuple[Floats, Integers]:
    """The distinct levels in ascending order, and each given level's place among them."""
    return np.unique(checks.check_probabilities(levels, name), return_inverse=True)
