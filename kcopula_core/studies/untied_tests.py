"""The tests of one null family on simulated samples, which have no ties."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from kcopula_core.families import Copula, Model
from kcopula_core.kernel.effort import cdf_seconds, drawing_seconds
from kcopula_core.samples.batch import Batch, draw_batch
from kcopula_core.studies.samples import Samples
from kcopula_core.studies.untied import distance_seconds, distances_to, smoothing
from kcopula_core.support.parallel import map_batches
from kcopula_core.testing.combined import Moments, combine, products_against
from kcopula_core.testing.pvalues import count_as_far
from kcopula_core.testing.statistics import COMBINED, distance_key
from kcopula_core.types import Floats


class Measured(NamedTuple):
    """The last axis of each is that of the samples."""

    values: Floats  # (estimators, statistics, samples), with CM in place of the combined one
    moments: Floats  # with no rows unless a test is combined
    taus: Floats

    @classmethod
    def join(cls, runs: list[Self]) -> Self:
        return cls(*(np.concatenate(parts, axis=-1) for parts in zip(*runs, strict=True)))

    def sample(self, index: int) -> "Measured":
        return Measured(*(part[..., index : index + 1] for part in self))


@dataclass(frozen=True)
class Tests:
    """The tests of one null family by each of some estimators and statistics."""

    null: Model
    methods: tuple[str, ...]
    statistics: tuple[str, ...]

    def measure(self, batch: Batch, source: Copula) -> Measured:
        smoothings = [smoothing(method, "auto", batch, source) for method in self.methods]
        distances, keys = distances_to(self.null, batch.x.n), map(distance_key, self.statistics)
        vectors = self.null.vectors_at(self.fitted_taus(batch.taus))
        values = distances.measure(batch, vectors, smoothings, list(keys))
        moments = np.empty((0, len(batch)))
        if self.has_combined:  # the sign of tau only renames the moments, and leaves M as it is
            moments = Moments(batch.x, batch.y, tau=0)(batch)
        return Measured(values, moments, batch.taus)

    def observe(self, samples: Samples) -> Measured:
        return self.measure(samples.ranks(), samples.copula)

    def fitted_taus(self, taus: Floats) -> Floats:
        return np.clip(taus, *self.null.tau_range)

    def bootstrap(self, resamples: range, samples: Samples) -> Floats:
        """For each test and sample, how many of these resamples of its fit lie as far out."""
        batch = samples.ranks()
        observed = self.measure(batch, samples.copula)

        def resample(vector: Floats, size: int, generator: np.random.Generator) -> Measured:
            drawn = draw_batch(self.null, vector, batch.x, batch.y, size, generator)
            return self.measure(drawn, self.null.fit_tau(samples.copula.tau))

        vectors = self.null.vectors_at(self.fitted_taus(batch.taus))
        as_far = np.empty(observed.values.shape)
        for index, generator in enumerate(samples.generators(resamples.start)):
            batches = map_batches(
                partial(resample, vectors[index]), len(resamples), samples.n, generator
            )
            values, moments, taus = Measured.join([observed.sample(index), *batches])
            for cms in self._combined_rows(values):
                cms[:] = combine(cms, moments, taus).statistics
            as_far[..., index] = count_as_far(values[..., 1:], values[..., 0])
        return as_far

    def null_values(self, null: Measured) -> Floats:
        """The statistics of samples that serve as a table of critical values."""
        values = null.values.copy()
        for cms in self._combined_rows(values):
            cms[:] = np.exp(combine(cms, null.moments, null.taus).statistics)
        return values

    def values_against(self, null: Measured, samples: Measured) -> Floats:
        """Those of other samples. A combined one is 1 over the product of its two p-values."""
        values = samples.values.copy()
        for cms, null_cms in zip(*map(self._combined_rows, (values, null.values)), strict=True):
            cms[:] = 1 / products_against((null_cms, *null[1:]), (cms, *samples[1:]))
        return values

    def seconds(self, source: Copula, n: int) -> float:
        """For one sample."""
        keys = list(map(distance_key, self.statistics))
        estimates = sum(distance_seconds((each, "auto"), source, n, keys) for each in self.methods)
        drawing = max(drawing_seconds(model, n) for model in (source.model, self.null))
        return drawing + cdf_seconds(self.null) * n + estimates

    @property
    def bytes(self) -> float:
        """Of what `observe` gives for one sample, and of the copy that joins it to the others."""
        return 2 * 8 * (len(self.methods) * len(self.statistics) + 1 + 4 * self.has_combined)

    @property
    def has_combined(self) -> bool:
        return COMBINED in self.statistics

    def _combined_rows(self, values: Floats) -> list[Floats]:
        """Views of the combined test's values, one for each estimator."""
        return list(values[:, self.statistics.index(COMBINED)]) if self.has_combined else []
