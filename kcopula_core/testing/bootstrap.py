"""The parametric bootstrap test of a copula family (Section 4 of the paper)."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from kcopula_core.families import Copula
from kcopula_core.families.building import Given, model_to_fit
from kcopula_core.fitting.fitter import Fitter, fit_copula, fit_notes
from kcopula_core.kernel.estimators import Bandwidth
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.support.checks import check_choice, check_number
from kcopula_core.testing.departures import DEPARTURES, reason
from kcopula_core.testing.pvalues import monte_carlo_error
from kcopula_core.testing.resampling import Bootstrap
from kcopula_core.testing.statistics import COMBINED
from kcopula_core.types import Floats, Progress, Seed

SIGNIFICANCE = 0.05


@dataclass(frozen=True, eq=False)
class GoodnessOfFit:
    """The result of `goodness_of_fit`.

    Attributes
    ----------
    statistic : float
        The distance of the data's estimate from the fitted copula. In the combined test, minus
        the log of the product of the two `parts`.
    pvalue : float
        The share of the resamples, with the data counted as one, that lie at least as far.
    pvalue_error : float
        The Monte Carlo standard error of the p-value.
    rejected : bool
        Whether the p-value is at most 0.05.
    copula : Copula
        The fitted copula.
    bandwidth : float or None
        The data's bandwidth, or None for an estimator that has none.
    null_distribution : ndarray
        Each resample's statistic.
    resampled_parameters : dict of str to ndarray
        Each resample's value of theta, and of any other parameter that was refitted.
    resampled_thetas : ndarray
        Each resample's theta.
    n_at_limit : int
        The number of resamples that were fitted at an end of the family's range.
    notes : tuple of str
        What a reader should know about this fit and this test.
    departures : dict of str to float
        In the combined test, how far the data's "strength", "tail_asymmetry", "tail_weight" and
        "asymmetry" lie from the fit's, in standard deviations. Beyond 2 is large.
    parts : dict of str to float
        In the combined test, the p-values of "cm" and of the "moments" alone.
    reason : str
        If the combined test rejects the family, why, and what to try. Otherwise it is empty.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> data = kc.simulate("clayton", 0.5, 150, rng=1)
    >>> test = kc.goodness_of_fit(data, "gumbel", n_resamples=99, rng=1)
    >>> test.pvalue, round(test.pvalue_error, 3), test.null_distribution.shape
    (0.01, 0.01, (99,))
    """

    statistic: float
    pvalue: float
    copula: Copula
    bandwidth: float | None
    null_distribution: Floats = field(repr=False)
    resampled_parameters: dict[str, Floats] = field(repr=False)
    n_at_limit: int = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    departures: dict[str, float] = field(default_factory=dict, repr=False)
    parts: dict[str, float] = field(default_factory=dict, repr=False)
    reason: str = field(default="", repr=False)

    @property
    def rejected(self) -> bool:
        return self.pvalue <= SIGNIFICANCE

    @property
    def resampled_thetas(self) -> Floats:
        return self.resampled_parameters["theta"]

    @property
    def pvalue_error(self) -> float:
        return monte_carlo_error(self.pvalue, self.null_distribution.size)

    def interval(self, name: str, confidence: float = 0.95) -> tuple[float, float]:
        """The percentile interval of a parameter that was refitted in each resample.

        Parameters
        ----------
        name : str
            A key of `resampled_parameters`.
        confidence : float
            The share of the resamples that the interval holds.

        Returns
        -------
        tuple of float
            Its two ends.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> data = kc.simulate("clayton", 0.5, 150, rng=1)
        >>> test = kc.goodness_of_fit(data, "clayton", n_resamples=99, rng=1)
        >>> [round(end, 2) for end in test.interval("theta", 0.9)]
        [1.35, 2.54]
        """
        name = check_choice(name, self.resampled_parameters, "refitted parameter")
        tail = (1 - check_number(confidence, "The level", 0, 1)) / 2
        low, high = np.quantile(self.resampled_parameters[name], [tail, 1 - tail])
        return float(low), float(high)

    def theta_interval(self, level: float = 0.95) -> tuple[float, float]:
        """The percentile interval of the resamples' refitted thetas.

        Parameters
        ----------
        level : float
            The share of the resamples that the interval holds.

        Returns
        -------
        tuple of float
            Its two ends.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> data = kc.simulate("clayton", 0.5, 150, rng=1)
        >>> test = kc.goodness_of_fit(data, "clayton", n_resamples=99, rng=1)
        >>> [round(end, 2) for end in test.theta_interval()]
        [1.25, 2.61]
        """
        return self.interval("theta", level)


def goodness_of_fit(
    data: Data,
    family: str,
    *,
    method: str = "lls",
    statistic: str = "cm",
    bandwidth: Bandwidth = "auto",
    fit: str = "tau",
    flip: str | None = None,
    df: Given = None,
    n_resamples: int = 999,
    rng: Seed = None,
    workers: int = 1,
    progress: Progress | None = None,
    **parameters: Given,
) -> GoodnessOfFit:
    """Test whether the data come from a family, by the distance of an estimate from the fit.

    Each resample is drawn from the fitted copula, given the data's ties, and then treated as the
    data were: it is refitted, and a bandwidth rule chooses again. Student's `df` alone keeps the
    data's value in the resamples, unless the fit is "likelihood" or the test "combined".

    Parameters
    ----------
    data : array_like, DataFrame or Pair
        The pairs, in two columns.
    family : str
        The family's key, such as "clayton".
    method : str
        The estimator, such as "lls" or "e".
    statistic : {"cm", "ks", "q", "combined"}
        The distance between the estimate and the fitted copula. "combined" joins CM with four
        moments that see the corners. It is the most powerful, and it says why it rejects.
    bandwidth : float, "auto" or "paper"
        The estimator's bandwidth, or the rule that chooses it.
    fit : {"tau", "tau-b", "mpl", "likelihood"}
        As in `fit_copula`. The fit by tau gives the strongest test.
    flip : {"x", "y", "both"}, optional
        The variables to replace by one minus themselves.
    df : float or "fit", optional
        Student's degrees of freedom, as in `fit_copula`.
    n_resamples : int
        The number of resamples.
    rng : int, Generator or None
        The seed. One seed gives one result, whatever the number of workers.
    workers : int
        The number of threads.
    progress : callable, optional
        Called as `progress(done, total)` between batches. An exception from it cancels the work.
    **parameters : float or "fit"
        Any other parameter beyond theta. It is fitted by likelihood unless it is given a number.

    Returns
    -------
    GoodnessOfFit
        The statistic, its p-value, the fitted copula and the resamples' results.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> data = kc.simulate("clayton", 0.5, 150, rng=1)
    >>> for family in "clayton", "gumbel":
    ...     print(family, kc.goodness_of_fit(data, family, n_resamples=99, rng=1).pvalue)
    clayton 0.74
    gumbel 0.01
    >>> print(kc.goodness_of_fit(data, "frank", statistic="combined", rng=1).reason)
    Low values come together more often than Frank allows; try Clayton or BB1.
    """
    sample, parameters["df"] = rank_sample(data), df
    bootstrap = Bootstrap(sample, method, statistic, [bandwidth], n_resamples)
    copula = fit_to_test(sample, family, flip, fit, statistic, parameters)
    drawn = bootstrap.run(copula, fit, rng, workers, progress)
    (statistics,), (pvalue,) = drawn.statistics, drawn.pvalues.tolist()
    names = "theta", *(each.name for each in copula.model.free)
    test = GoodnessOfFit(
        statistic=float(statistics[0]),
        pvalue=pvalue,
        copula=copula,
        bandwidth=bootstrap.bandwidths_of_data[0] or None,
        null_distribution=statistics[1:],
        resampled_parameters=dict(zip(names, drawn.vectors, strict=True)),
        n_at_limit=drawn.n_at_limit,
        notes=(*fit_notes(sample, copula, fit), *_test_notes(copula, bootstrap, parameters)),
    )
    if statistic != COMBINED:
        return test
    (combined,) = drawn.combined
    departures = dict(zip(DEPARTURES, combined.departures.tolist(), strict=True))
    why = reason(sample, copula, departures, drawn.taus[1:]) if test.rejected else ""
    return replace(test, departures=departures, parts=combined.parts, reason=why)


def fit_to_test(
    sample: RankedSample,
    family: str,
    flip: str | None,
    fit: str,
    statistic: str,
    parameters: Mapping[str, Given],
) -> Copula:
    """The data's fit. Its model's free parameters are fitted again in each resample.

    The combined test frees Student's fitted `df` too. With it held, its level was 2.5% for 5%.
    """
    if statistic != COMBINED:
        return fit_copula(sample, family, fit=fit, flip=flip, **parameters)
    model = model_to_fit(family, flip, fit, **parameters)
    return Fitter(model, sample.x, sample.y, fit).copula(sample)


def _test_notes(copula: Copula, bootstrap: Bootstrap, parameters: Mapping[str, Given]) -> list[str]:
    held = copula.model.held_values.items()
    notes = [
        each.held_note.format(value=x) for each, x in held if parameters.get(each.name) == "fit"
    ]
    rests_on_smoothing = bootstrap.estimator.rule and bootstrap.statistic != COMBINED
    if copula.family in ("normal", "student") and rests_on_smoothing:
        notes.append(
            "For the normal and Student families, the paper found that smoothing often lowers "
            "the test's power. Try the estimator E as well."
        )
    return notes
