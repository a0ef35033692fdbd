"""The parametric bootstrap test of a copula family (Section 4 of the paper)."""

import math
from dataclasses import dataclass, field

import numpy as np

from kcopula_core.families import Copula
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
EQUAL_WITHIN = 1e-8  # small samples repeat a statistic, up to rounding


@dataclass(frozen=True, eq=False)
class GoodnessOfFit:
    """The result of `goodness_of_fit`."""

    statistic: float
    pvalue: float
    copula: Copula
    bandwidth: float | None
    null_distribution: Floats = field(repr=False)
    resampled_thetas: Floats = field(repr=False)
    n_at_limit: int = field(repr=False)  # resamples fitted at an end of the family's range
    notes: tuple[str, ...] = field(repr=False)

    @property
    def rejected(self) -> bool:
        """Whether the p-value is at most 0.05."""
        return self.pvalue <= SIGNIFICANCE

    @property
    def pvalue_error(self) -> float:
        """The Monte Carlo standard error of the p-value."""
        return math.sqrt(self.pvalue * (1 - self.pvalue) / self.null_distribution.size)

    def theta_interval(self, level: float = 0.95) -> tuple[float, float]:
        """The percentile interval of the resamples' refitted thetas."""
        tail = (1 - check_number(level, "The level", 0, 1)) / 2
        low, high = np.quantile(self.resampled_thetas, [tail, 1 - tail])
        return float(low), float(high)


def goodness_of_fit(
    data: Data,
    family: str,
    *,
    method: str = "lls",
    statistic: str = "cm",
    bandwidth: Bandwidth = "auto",
    fit: str = "tau",
    flip: str | None = None,
    n_resamples: int = 999,
    rng: Seed = None,
    workers: int = 1,
    progress: Progress | None = None,
    **parameters: float | str | None,
) -> GoodnessOfFit:
    """Test whether the data come from a family, by the distance of an estimate from the fit.

    Each resample is drawn from the fit, given the data's ties, and then treated as the data
    were: it is refitted, and a bandwidth rule chooses again. One seed gives one result, whatever
    the number of `workers`. `progress(done, total)` is called between batches of resamples, and
    an exception that it raises cancels the test.
    """
    estimator = find_estimator(method)
    check_choice(statistic, STATISTICS, "statistic")
    n_resamples = check_resamples(n_resamples)
    sample = rank_sample(data)
    x, y = sample.x, sample.y
    h = float(estimator.bandwidths(sample.batch.taus, sample.n, bandwidth)[0])
    smoother = fastest_smoother(estimator.smoother(x, y), h)
    copula = fit_copula(sample, family, fit=fit, flip=flip, **parameters)
    fitter, distances = Fitter(copula.model, x, y, fit), BatchDistances(copula.model, x, y)

    def measure(batch: Batch, thetas: Floats) -> Floats:
        bandwidths = estimator.bandwidths(batch.taus, sample.n, bandwidth)
        return distances.measure(batch, thetas, [(smoother, bandwidths)], [statistic])[0, 0]

    def resample(size: int, generator: np.random.Generator) -> Floats:
        batch = draw_batch(copula.model, copula.theta, x, y, size, generator)
        thetas, at_limit = fitter.thetas(batch)
        return np.stack((measure(batch, thetas), thetas, at_limit))

    observed = float(measure(sample.batch, np.array([copula.theta]))[0])
    null, thetas, at_limit = np.hstack(
        map_batches(resample, n_resamples, sample.n, rng, workers, progress)
    )
    return GoodnessOfFit(
        statistic=observed,
        pvalue=float(p_values(count_as_far(null, observed), n_resamples)),
        copula=copula,
        bandwidth=h or None,
        null_distribution=null,
        resampled_thetas=thetas,
        n_at_limit=int(at_limit.sum()),
        notes=(
            *fit_notes(sample, copula, fit),
            *_test_notes(copula, estimator, parameters.get("df")),
        ),
    )


def count_as_far(null: Floats, observed: Floats | float) -> Integers:
    """How many resampled statistics, along the last axis, are at least the observed one."""
    return (null >= np.expand_dims(observed, -1) * (1 - EQUAL_WITHIN)).sum(axis=-1)


def p_values(as_far: Integers | Floats, n_resamples: int) -> Floats:
    """Step 4 of Section 4, which counts the data as one more resample."""
    return (1 + as_far) / (n_resamples + 1)


def _test_notes(copula: Copula, estimator: Estimator, df: float | str | None) -> list[str]:
    notes = []
    if df == "fit":
        notes.append(
            f"The degrees of freedom were fitted to the data ({copula.df:.3g}) and held fixed in "
            "the resamples, so the p-value does not allow for their uncertainty."
        )
    if copula.family in ("normal", "student") and estimator.rule:
        notes.append(
            "For the normal and Student families, the paper found that smoothing often lowers "
            "the test's power. Try the estimator E as well."
        )
    return notes
