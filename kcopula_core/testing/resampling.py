"""The parametric bootstrap: draw from the fit, and treat each resample as the data were treated."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kcopula_core.families import Copula
from kcopula_core.fitting.fitter import Fitter
from kcopula_core.kernel.batch_distances import BatchDistances
from kcopula_core.kernel.engine.lattice import fastest_smoother
from kcopula_core.kernel.estimators import Bandwidth, find_estimator
from kcopula_core.samples.batch import Batch, draw_batch
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.support.checks import check_choice, check_resamples
from kcopula_core.support.parallel import map_batches
from kcopula_core.testing.combined import Combined, Moments, combine
from kcopula_core.testing.pvalues import count_as_far, p_values
from kcopula_core.testing.statistics import COMBINED, TEST_STATISTICS, distance_key
from kcopula_core.types import Floats, Progress, Seed


@dataclass(frozen=True)
class Resampled:
    """`statistics` and `taus` have the data first along their last axis, and then the resamples."""

    statistics: Floats  # a row for each bandwidth
    taus: Floats
    vectors: Floats  # the resamples' refitted parameters, a row for each
    n_at_limit: int
    combined: list[Combined]  # for each bandwidth, in the combined test

    @property
    def pvalues(self) -> Floats:
        observed, null = self.statistics[:, 0], self.statistics[:, 1:]
        return p_values(count_as_far(null, observed), null.shape[1])


class Bootstrap:
    """A test at each of some bandwidths, on the same resamples. Making one checks its arguments."""

    def __init__(
        self,
        sample: RankedSample,
        method: str,
        statistic: str,
        bandwidths: Sequence[Bandwidth],
        n_resamples: int,
    ) -> None:
        self.estimator = find_estimator(method)
        self.statistic = check_choice(statistic, TEST_STATISTICS, "statistic")
        self._sample, self._bandwidths = sample, bandwidths
        self._n_resamples = check_resamples(n_resamples)
        self._exact = self.estimator.smoother(sample.x, sample.y)
        self.bandwidths_of_data = [float(h[0]) for h in self._bandwidths_of(sample.batch)]

    def run(
        self, copula: Copula, fit: str, rng: Seed, workers: int, progress: Progress | None
    ) -> Resampled:
        sample, model, is_combined = self._sample, copula.model, self.statistic == COMBINED
        x, y, distance = sample.x, sample.y, [distance_key(self.statistic)]
        smoothers = [fastest_smoother(self._exact, h) for h in self.bandwidths_of_data]
        fitter = Fitter(model, x, y, fit, start=copula.vector)
        distances = BatchDistances(model, x, y)
        moments = Moments(x, y, sample.tau) if is_combined else lambda b: np.empty((0, len(b)))

        def measure(batch: Batch, vectors: Floats) -> tuple[Floats, ...]:
            estimates = list(zip(smoothers, self._bandwidths_of(batch), strict=True))
            gaps = distances.measure(batch, vectors, estimates, distance)[:, 0]
            return gaps, moments(batch), batch.taus, vectors.T

        def resample(size: int, generator: np.random.Generator) -> tuple[tuple[Floats, ...], int]:
            batch = draw_batch(model, copula.vector, x, y, size, generator)
            vectors, at_limit = fitter.vectors(batch)
            return measure(batch, vectors), int(at_limit.sum())

        observed = measure(sample.batch, copula.vector[None])
        batches = map_batches(resample, self._n_resamples, sample.n, rng, workers, progress)
        measured, at_limit = zip(*batches, strict=True)
        gaps, all_moments, taus, vectors = map(np.hstack, zip(observed, *measured, strict=True))
        combined = [combine(cms, all_moments, taus) for cms in gaps] if is_combined else []
        statistics = np.stack([each.statistics for each in combined]) if is_combined else gaps
        return Resampled(statistics, taus, vectors[:, 1:], sum(at_limit), combined)

    def _bandwidths_of(self, batch: Batch) -> list[Floats]:
        return [self.estimator.bandwidths(batch.taus, batch.x.n, h) for h in self._bandwidths]
