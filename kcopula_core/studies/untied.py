"""The engine's estimates and distances for samples without ties, and roughly what they cost."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from kcopula_core.families import Copula, Model
from kcopula_core.kernel.batch_distances import BatchDistances
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.engine.exact import MAX_EXACT_PAIRS, ExactSmoother
from kcopula_core.kernel.engine.lattice import Smoother, fastest_smoother
from kcopula_core.kernel.estimators import ESTIMATORS, Bandwidth
from kcopula_core.samples.batch import Batch
from kcopula_core.studies.samples import untied
from kcopula_core.types import Floats


@lru_cache(maxsize=64)
def exact_smoother(method: str, n: int) -> ExactSmoother:
    return ESTIMATORS[method].smoother(untied(n), untied(n))


@lru_cache(maxsize=32)
def distances_to(model: Model, n: int) -> BatchDistances:
    return BatchDistances(model, untied(n), untied(n))


def usual_bandwidth(method: str, tau: float, n: int, bandwidth: Bandwidth = "auto") -> float:
    """What a sample with exactly this tau would get; 0 for an estimator with no bandwidth."""
    return float(ESTIMATORS[method].bandwidths(np.array([tau]), n, bandwidth)[0])


def smoothing(
    method: str, bandwidth: Bandwidth, batch: Batch, truth: Copula
) -> tuple[Smoother, Floats]:
    """An estimator for a batch of samples from `truth`, and each sample's bandwidth."""
    n = batch.x.n
    smoother = _fastest_smoother(method, n, usual_bandwidth(method, truth.tau, n, bandwidth))
    return smoother, ESTIMATORS[method].bandwidths(batch.taus, n, bandwidth)


def error_moments(
    method: str, bandwidth: Bandwidth, batch: Batch, u: Floats, v: Floats, true_cdf: Floats
) -> Floats:
    """The sums over a batch of the error and of its square, (2, u, v). `u` and `v` ascend."""
    n = batch.x.n
    bandwidths = ESTIMATORS[method].bandwidths(batch.taus, n, bandwidth)
    errors = exact_smoother(method, n).on_grid(batch, bandwidths, u, v)
    errors -= true_cdf
    return np.stack((errors.sum(axis=0), np.einsum("sij,sij->ij", errors, errors)))


def mean_and_variance(moments: Sequence[Floats], n_samples: int) -> tuple[Floats, Floats]:
    """From each batch's `error_moments`, stacked along a first axis of estimates."""
    mean, mean_square = np.sum(moments, axis=0).swapaxes(0, 1) / n_samples
    return mean, np.maximum(mean_square - mean**2, 0) * n_samples / (n_samples - 1)


def grid_seconds(n: int, n_levels: int = 101) -> float:
    """One estimate on a square grid."""
    return 1e-5 + n_levels * (8e-7 + 1.5e-9 * n) + 2e-8 * n


def distance_seconds(n: int, statistics: Sequence[str]) -> float:
    """One estimate's distances."""
    at_sample = 5e-6 + 2e-9 * n * min(n, MAX_EXACT_PAIRS) ** (2 / 3)
    on_grid = {STATISTICS[key].on_grid for key in statistics}
    return grid_seconds(n) * (True in on_grid) + at_sample * (False in on_grid)


@lru_cache(maxsize=64)
def _fastest_smoother(method: str, n: int, bandwidth: float) -> Smoother:
    return fastest_smoother(exact_smoother(method, n), bandwidth)
