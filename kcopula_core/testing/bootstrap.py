"""The parametric bootstrap test of a copula family (Section 4 of the paper)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from kcopula_core.families import Copula
from kcopula_core.families.copulas import Given
from kcopula_core.fitting.fitter import Fitter, fit_copula, fit_notes
from kcopula_core.kernel.batch_distances import BatchDistances
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.engine.lattice import fastest_smoother
from kcopula_core.kernel.estimators import Bandwidth, Estimator, find_estimator
from kcopula_core.samples.batch import Batch, draw_batch
from kcopula_core.samples.ranks import Data, rank_sample
from kcopula_core.support.checks import check_choice, check_number, check_resamples
from kcopula_core.support.parallel import map_batches
from kcopula_core.types import Floats, Integers, Progress, Seed

SIGNIFICANCE = 0.05
EQUAL_WITHIN = 1e-8  # in a small sample, a resample can repeat the data's statistic up to rounding


@dataclass(frozen=True, eq=False)
class GoodnessOfFit:
    """The result of `goodness_of_fit`.

    Attributes
    ----------
    statistic : float
        The distance of the data's estimate from the fitted copula.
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

    @property
    def rejected(self) -> bool:
        return self.pvalue <= SIGNIFICANCE

    @property
    def resampled_thetas(self) -> Floats:
        return self.resampled_parameters["theta"]

    @property
    def pvalue_error(self) -> float:
        return math.sqrt(self.pvalue * (1 - self.pvalue) / self.null_distribution.size)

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
    data's value in the resamples.

    Parameters
    ----------
    data : array_like, DataFrame or Pair
        The pairs, in two columns.
    family : str
        The family's key, such as "clayton".
    method : str
        The estimator, such as "lls" or "e".
    statistic : {"cm", "ks", "q"}
        The distance between the estimate and the fitted copula.
    bandwidth : float, "auto" or "paper"
        The estimator's bandwidth, or the rule that chooses it.
    fit : {"tau", "tau-b", "mpl"}
        By Kendall's tau corrected for ties, by tau-b uncorrected as in R, or by maximum
        pseudo-likelihood.
    flip : {"x", "y", "both"}, optional
        The variables to replace by one minus themselves.
    df : float or "fit", optional
        Student's degrees of freedom: 4 by default, or "fit" to fit them to the data.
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
    """
    estimator = find_estimator(method)
    check_choice(statistic, STATISTICS, "statistic")
    n_resamples = check_resamples(n_resamples)
    sample = rank_sample(data)
    x, y = sample.x, sample.y
    h = float(estimator.bandwidths(sample.batch.taus, sample.n, bandwidth)[0])
    smoother = fastest_smoother(estimator.smoother(x, y), h)
    parameters["df"] = df
    copula = fit_copula(sample, family, fit=fit, flip=flip, **parameters)
    fitter, distances = Fitter(copula.model, x, y, fit), BatchDistances(copula.model, x, y)

    def measure(batch: Batch, vectors: Floats) -> Floats:
        bandwidths = estimator.bandwidths(batch.taus, sample.n, bandwidth)
        return distances.measure(batch, vectors, [(smoother, bandwidths)], [statistic])[0, 0]

    def resample(size: int, generator: np.random.Generator) -> Floats:
        batch = draw_batch(copula.model, copula.vector, x, y, size, generator)
        vectors, at_limit = fitter.vectors(batch)
        return np.stack((measure(batch, vectors), at_limit, *vectors.T))

    observed = float(measure(sample.batch, copula.vector[None])[0])
    null, at_limit, *columns = np.hstack(
        map_batches(resample, n_resamples, sample.n, rng, workers, progress)
    )
    names = "theta", *(each.name for each in copula.model.free)
    return GoodnessOfFit(
        statistic=observed,
        pvalue=float(p_values(count_as_far(null, observed), n_resamples)),
        copula=copula,
        bandwidth=h or None,
        null_distribution=null,
        resampled_parameters=dict(zip(names, columns, strict=True)),
        n_at_limit=int(at_limit.sum()),
        notes=(*fit_notes(sample, copula, fit), *_test_notes(copula, estimator, parameters)),
    )


def count_as_far(null: Floats, observed: Floats | float) -> Integers:
    """How many resampled statistics, along the last axis, are at least the observed one."""
    return (null >= np.expand_dims(observed, -1) * (1 - EQUAL_WITHIN)).sum(axis=-1)


def p_values(as_far: Integers | Floats, n_resamples: int) -> Floats:
    """Step 4 of Section 4, which counts the data as one more resample."""
    return (1 + as_far) / (n_resamples + 1)


def _test_notes(copula: Copula, estimator: Estimator, parameters: Mapping[str, Given]) -> list[str]:
    held = copula.model.held_values.items()
    notes = [
        each.held_note.format(value=x) for each, x in held if parameters.get(each.name) == "fit"
    ]
    if copula.family in ("normal", "student") and estimator.rule:
        notes.append(
            "For the normal and Student families, the paper found that smoothing often lowers "
            "the test's power. Try the estimator E as well."
        )
    return notes
