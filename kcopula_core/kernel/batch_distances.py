"""The distances of a batch of resamples, each from its own fitted copula."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from kcopula_core.families import Model
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.engine.lattice import Smoother
from kcopula_core.kernel.grid import GRID
from kcopula_core.samples.batch import Batch
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.caching import cached_property
from kcopula_core.support.interpolation import SmoothCurve
from kcopula_core.types import Floats

_GRIDS_AT_ONCE = 8  # so few stay in the processor's cache


class BatchDistances:
    """The distances of many samples with the same ties, each to its own member of a family."""

    def __init__(self, model: Model, x: TieBlocks, y: TieBlocks) -> None:
        self._model, self._x, self._y = model, x, y

    def measure(
        self,
        batch: Batch,
        vectors: Floats,
        estimators: Sequence[tuple[Smoother, Floats]],
        statistics: Sequence[str],
    ) -> Floats:
        """An array of (estimators, statistics, samples). Each estimator comes with bandwidths."""
        results = np.empty((len(estimators), len(statistics), len(batch)))
        for on_grid in {STATISTICS[key].on_grid for key in statistics}:
            step = _GRIDS_AT_ONCE if on_grid else len(batch)
            for samples in (slice(start, start + step) for start in range(0, len(batch), step)):
                part = batch.part(samples)
                fitted = self._fitted_cdfs(part, vectors[samples], on_grid)
                for row, (smoother, bandwidths) in zip(results, estimators, strict=True):
                    if on_grid:
                        gaps = smoother.on_grid(part, bandwidths[samples], GRID, GRID)
                    else:
                        gaps = smoother.at_sample(part, bandwidths[samples])
                    gaps -= fitted
                    gaps = gaps.reshape(len(part), -1)
                    for values, key in zip(row, statistics, strict=True):
                        if (statistic := STATISTICS[key]).on_grid == on_grid:
                            values[samples] = statistic.of_gaps(gaps, self._x.n)
        return results

    def _fitted_cdfs(self, batch: Batch, vectors: Floats, on_grid: bool) -> Floats:
        if on_grid and self._model.free:  # tau alone does not fix such a copula
            return self._model.cdf(GRID[:, None], GRID, vectors[:, None, None])
        if on_grid:
            return _grids_by_tau(self._model)(self._model.taus(vectors))
        return self._rank_cdf(*batch.block_indices, vectors)

    @cached_property
    def _rank_cdf(self) -> Callable[..., Floats]:
        return self._model.rank_cdf(self._x.levels, self._y.levels)


@lru_cache(maxsize=16)
def _grids_by_tau(model: Model) -> Callable[[Floats], Floats]:
    def grids(taus: Floats) -> Floats:
        return model.cdf(GRID[:, None], GRID, model.vectors_at(taus)[:, None, None])

    low, high = model.tau_range
    if low == high:
        only = grids(np.array([low]))
        return lambda taus: only
    return SmoothCurve(grids, low, high, 1e-10)
