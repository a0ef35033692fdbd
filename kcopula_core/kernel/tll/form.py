"""TLL for ranked samples: what `KernelCopula` and the studies ask of it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from kcopula_core.kernel.grid import GRID
from kcopula_core.kernel.tll.copula import EstimatedCopula
from kcopula_core.kernel.tll.counts import Counts
from kcopula_core.kernel.tll.fit import fit
from kcopula_core.kernel.tll.local_fit import score_correlation
from kcopula_core.kernel.tll.nodes import nodes_for
from kcopula_core.kernel.tll.rule import adapted_bandwidth
from kcopula_core.samples.batch import Batch
from kcopula_core.support.caching import cached_property, cached_with_data
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats


# Both are cached because a moving slider changes only the bandwidth.
@cached_with_data
def _binned(sample: Batch) -> tuple[Counts, Counts]:
    """The sample on the rough nodes, and on the fine ones."""
    rough, fine = (nodes_for(sample.x.n, sample.taus[0], rough) for rough in (True, False))
    count = partial(Counts.of, sample.permutations[0], sample.x, sample.y)
    counts = count(fine)
    return counts if rough == fine else count(rough), counts


@cached_with_data
def _adapted_bandwidth(sample: Batch) -> float:
    rough, _ = _binned(sample)
    return adapted_bandwidth(rough, sample.x, sample.y)


def automatic_bandwidths(batch: Batch) -> Floats:
    return np.array([_adapted_bandwidth(sample) for sample in _one_by_one(batch)])


class DensityForm:
    """The estimate of one sample, as a batch of one. It is fitted when it is first used."""

    def __init__(self, sample: Batch, bandwidth: float) -> None:
        self._sample, self._bandwidth = sample, bandwidth

    @property
    def correlation(self) -> float:
        """That of the kernel, which is that of the normal scores."""
        return self._fitted[1]

    def as_copula(self) -> EstimatedCopula:
        return self._fitted[0]

    def cdf(self, u: Floats, v: Floats) -> Floats:
        return self.as_copula().cdf(u, v)

    def survival(self, u: Floats, v: Floats) -> Floats:
        return self.as_copula().survival(u, v)

    def on_grid(self, u: Floats, v: Floats) -> Floats:
        return self.cdf(u[:, None], v)

    def at_sample(self) -> Floats:
        x, y = self._sample.block_indices
        return self.cdf(self._sample.x.levels[x[0]], self._sample.y.levels[y[0]])

    def grids_of(self, batch: Batch) -> Floats:
        return DensitySmoother().on_grid(batch, np.full(len(batch), self._bandwidth), GRID, GRID)

    def weights(self, u: Floats, axis: int) -> Floats:
        raise InputError(
            "TLL fits a density, so it is not a mean of weights w(u) w(v). Use its cdf or "
            "as_copula(), or an estimator that has weights, such as T."
        )

    @cached_property
    def _fitted(self) -> tuple[EstimatedCopula, float]:
        rough, fine = _binned(self._sample)
        masses, density = fit(rough, fine, self._bandwidth)
        copula = EstimatedCopula(self._bandwidth, fine.nodes, density)
        return copula, score_correlation(masses, fine.nodes)


class DensitySmoother:
    """The estimates of many samples. They share no work, which is why the test cannot take them."""

    def on_grid(self, batch: Batch, bandwidths: Floats, u: Floats, v: Floats) -> Floats:
        samples = zip(_one_by_one(batch), bandwidths, strict=True)
        return np.stack([DensityForm(sample, h).on_grid(u, v) for sample, h in samples])


def _one_by_one(batch: Batch) -> Iterator[Batch]:
    if len(batch) == 1:
        yield batch  # itself, so that its table is found again
    else:
        yield from (batch.part(slice(index, index + 1)) for index in range(len(batch)))
