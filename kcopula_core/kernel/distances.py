"""The distances of an estimate from a copula: KS and CM of (22), and Q of Section 3.1."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from kcopula_core.families import Copula
from kcopula_core.kernel.estimate import KernelCopula
from kcopula_core.kernel.grid import GRID
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats


@dataclass(frozen=True)
class Statistic:
    key: str
    label: str
    name: str
    on_grid: bool  # else at the sample's pseudo-observations
    of_gaps: Callable[[Floats, int], Floats]  # from C_n - C, a row a sample, and n


def _largest(gaps: Floats, n: int) -> Floats:
    return np.maximum(gaps.max(axis=1), -gaps.min(axis=1))


def _sum_of_squares(gaps: Floats, n: int) -> Floats:
    return np.einsum("ij,ij->i", gaps, gaps)


def _scaled_mean_square(gaps: Floats, n: int) -> Floats:
    return n * _sum_of_squares(gaps, n) / gaps.shape[1]


STATISTICS = {
    statistic.key: statistic
    for statistic in (
        Statistic("ks", "KS", "Kolmogorov–Smirnov", True, _largest),
        Statistic("cm", "CM", "Cramér–von Mises", False, _sum_of_squares),
        Statistic("q", "Q", "integrated squared difference", True, _scaled_mean_square),
    )
}


@dataclass(frozen=True)
class Distances:
    ks: float
    cm: float
    q: float


def distances(estimate: KernelCopula, copula: Copula) -> Distances:
    """How far an estimate lies from a parametric copula."""
    if not isinstance(estimate, KernelCopula) or not isinstance(copula, Copula):
        raise InputError(
            "distances compares an estimate with a parametric copula. Give the result of "
            "kernel_copula first, and that of copula or fit_copula second."
        )
    on_grid = estimate.cdf_grid() - copula_grid(copula)
    at_sample = estimate.cdf_at_sample() - _copula_at_sample(estimate.sample, copula)
    found = {}
    for key, statistic in STATISTICS.items():
        gaps = on_grid if statistic.on_grid else at_sample
        found[key] = float(statistic.of_gaps(gaps.reshape(1, -1), estimate.n)[0])
    return Distances(**found)


@lru_cache(maxsize=64)
def copula_grid(copula: Copula) -> Floats:
    return copula.cdf(GRID[:, None], GRID)


# While a slider moves, the sample and the copula stay the same.
_latest_at_sample: WeakKeyDictionary[RankedSample, tuple[Copula, Floats]] = WeakKeyDictionary()


def _copula_at_sample(sample: RankedSample, copula: Copula) -> Floats:
    latest = _latest_at_sample.get(sample)
    if latest is None or latest[0] != copula:
        x_blocks, y_blocks = sample.batch.block_indices
        values = copula.cdf(sample.x.levels[x_blocks], sample.y.levels[y_blocks])
        latest = _latest_at_sample[sample] = copula, values
    return latest[1]
