"""What an analysis shows of its fit: estimates against the copula, and the test by bandwidth."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from kcopula_core import diagnostics
from kcopula_core.analysis.results import Results
from kcopula_core.families import Copula
from kcopula_core.kernel.distances import Distances, copula_grid, distances
from kcopula_core.kernel.estimate import kernel_copula
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.testing.bootstrap import fit_to_test
from kcopula_core.testing.pvalue_curve import pvalue_curve
from kcopula_core.types import Floats


@dataclass(frozen=True)
class Measured:
    """A kernel estimate against a copula.

    Attributes
    ----------
    method, label : str
        The estimator's key, and its name for a reader.
    bandwidth : float or None
        The one that was used. None for an estimator that has none.
    distances : Distances
        The statistics `ks`, `cm` and `q`.
    grid, gaps : ndarray
        The estimate at 101 x 101 points, and that minus the copula.
    """

    method: str
    bandwidth: float | None
    distances: Distances
    grid: Floats = field(repr=False)
    gaps: Floats = field(repr=False)

    @property
    def label(self) -> str:
        return ESTIMATORS[self.method].label


class Examining(Results):
    """The methods of an `Analysis` that look at how well its copula fits."""

    def compare(self, method: str, against: Copula | None = None, **options: Any) -> Measured:
        """Measure a kernel estimate against a copula.

        Parameters
        ----------
        method : str
            The estimator.
        against : Copula, optional
            By default, the analysis's own copula.
        **options
            The other arguments of `kernel_copula`, such as `bandwidth`.

        Returns
        -------
        Measured
            `.bandwidth`, `.distances`, and the estimate's `.grid` and `.gaps` at 101 x 101 points.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> analysis = kc.analyse(kc.simulate("gumbel", 0.5, 100, rng=1), family="gumbel")
        >>> round(analysis.compare("lls", bandwidth=0.2).distances.ks, 3)
        0.025
        """
        estimate, copula = kernel_copula(self.sample, method, **options), against or self.family_fit
        found, grid = distances(estimate, copula), estimate.cdf_grid()
        return Measured(method, estimate.bandwidth, found, grid, grid - copula_grid(copula))

    def band(self, v: float | None = None) -> pd.DataFrame:
        """The kernel estimate along a slice, with its 95% band, and the copula beside it.

        Parameters
        ----------
        v : float, optional
            The level of y along the slice. By default the slice is the diagonal.

        Returns
        -------
        DataFrame
            The table of `diagnostics.slice_band`, with the copula's cdf in the column `fit`.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> band = kc.analyse(kc.simulate("gumbel", 0.5, 100, rng=1), family="gumbel", rng=1).band()
        >>> bool(band["fit"].between(band["low"], band["high"]).all())
        True
        """
        options = self.options
        band = diagnostics.slice_band(
            self.sample, v=v, method=options.method, bandwidth=options.bandwidth, rng=options.rng
        )
        return band.assign(fit=self.family_fit.cdf(band["u"].to_numpy(), band["v"].to_numpy()))

    def pvalue_curve(self) -> pd.DataFrame:
        """The test's p-value at bandwidths from an eighth of the automatic one to four times it.

        Returns
        -------
        DataFrame
            The columns bandwidth, pvalue, pvalue_error and in_use. The row in use is `.test`'s.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> data = kc.simulate("clayton", 0.5, 150, rng=1)
        >>> curve = kc.analyse(data, family="gumbel", n_resamples=99, rng=1).pvalue_curve()
        >>> len(curve), bool(curve["pvalue"].max() <= 0.05)
        (9, True)
        """
        named, given = self._named, self._tested_parameters
        tested = fit_to_test(
            self.sample, named.family, named.flip, named.fit_in_tests, named.statistic, given
        )
        return pvalue_curve(self.sample, tested, **self._testing)
