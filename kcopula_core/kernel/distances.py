"""The distances of an estimate from a copula: KS and CM of (22), and Q of Section 3.1."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from kcopula_core.kernel.estimate import KernelCopula
from kcopula_core.kernel.grid import GRID
from kcopula_core.kernel.tll.copula import AnyCopula
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats


@dataclass(frozen=True)
class Statistic:
    key: str
    label: str
    name: str
    on_grid: bool  # if False, the gaps are taken at the sample's pseudo-observations
    of_gaps: Callable[[Floats, int], Floats]  # from n and C_n - C, with a row for each sample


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
    """Three distances between an estimate C_n and a copula C. The result of `distances`.

    Attributes
    ----------
    ks : float
        Kolmogorov–Smirnov: the largest `|C_n - C|` on the grid 0, 0.01, ..., 1 of both axes.
    cm : float
        Cramér–von Mises: the sum of (C_n - C)^2 over the sample's pseudo-observations.
    q : float
        n times the mean of (C_n - C)^2 on the grid.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> estimate = kc.kernel_copula([(1, 2), (2, 1), (3, 4), (4, 3)], "e")
    >>> round(kc.distances(estimate, kc.copula("independence")).ks, 2)  # 1 - 0.8 * 0.8
    0.36
    """

    ks: float
    cm: float
    q: float


def distances(estimate: KernelCopula, copula: AnyCopula) -> Distances:
    """How far an estimate lies from a copula.

    Parameters
    ----------
    estimate : KernelCopula
        The result of `kernel_copula`.
    copula : Copula or EstimatedCopula
        The result of `copula`, `fit_copula` or `KernelCopula.as_copula`.

    Returns
    -------
    Distances
        The statistics `ks`, `cm` and `q`.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> estimate = kc.kernel_copula(kc.simulate("clayton", 0.5, 200, rng=1))
    >>> for family in "clayton", "gumbel":
    ...     print(family, round(kc.distances(estimate, kc.copula(family, tau=0.5)).cm, 3))
    clayton 0.029
    gumbel 0.085
    """
    if not isinstance(estimate, KernelCopula) or not isinstance(copula, AnyCopula):
        raise InputError(
            "distances compares an estimate with a copula. Give the result of kernel_copula "
            "first, and that of copula, fit_copula or as_copula second."
        )
    on_grid = estimate.cdf_grid() - copula_grid(copula)
    at_sample = estimate.cdf_at_sample() - _copula_at_sample(estimate.sample, copula)
    found = {}
    for key, statistic in STATISTICS.items():
        gaps = on_grid if statistic.on_grid else at_sample
        found[key] = float(statistic.of_gaps(gaps.reshape(1, -1), estimate.n)[0])
    return Distances(**found)


@lru_cache(maxsize=64)
def copula_grid(copula: AnyCopula) -> Floats:
    return copula.cdf(GRID[:, None], GRID)


# Kept because a moving slider changes only the estimate, and not the sample or the copula.
_latest_at_sample: WeakKeyDictionary[RankedSample, tuple[AnyCopula, Floats]] = WeakKeyDictionary()


def _copula_at_sample(sample: RankedSample, copula: AnyCopula) -> Floats:
    latest = _latest_at_sample.get(sample)
    if latest is None or latest[0] != copula:
        x_blocks, y_blocks = sample.batch.block_indices
        values = copula.cdf(sample.x.levels[x_blocks], sample.y.levels[y_blocks])
        latest = _latest_at_sample[sample] = copula, values
    return latest[1]
