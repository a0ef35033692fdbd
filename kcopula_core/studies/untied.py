"""The engine's estimates and distances for samples without ties, and roughly what they cost."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from kcopula_core.families import Copula, Model
from kcopula_core.kernel.batch_distances import BatchDistances
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.engine.exact import MAX_EXACT_PAIRS, ExactSmoother
from kcopula_core.kernel.engine.lattice import Smoother, fastest_smoother
from kcopula_core.kernel.estimators import ESTIMATORS, Bandwidth
from kcopula_core.kernel.forms import GridSmoother
from kcopula_core.samples.batch import Batch
from kcopula_core.studies.plans import Plan, Simulation
from kcopula_core.studies.samples import Samples, untied
from kcopula_core.types import Floats

Estimate = tuple[str, Bandwidth]  # an estimator's key, and its bandwidth or rule


@lru_cache(maxsize=64)
def _exact_smoother(method: str, n: int) -> ExactSmoother:
    return ESTIMATORS[method].smoother(untied(n), untied(n))


@lru_cache(maxsize=64)
def _grid_smoother(method: str, n: int) -> GridSmoother:
    return ESTIMATORS[method].grid_smoother(untied(n), untied(n))


@lru_cache(maxsize=32)
def distances_to(model: Model, n: int) -> BatchDistances:
    return BatchDistances(model, untied(n), untied(n))


def usual_bandwidth(method: str, tau: float, n: int, bandwidth: Bandwidth = "auto") -> float:
    """What a usual sample with this tau would get; 0 for an estimator with no bandwidth."""
    return float(ESTIMATORS[method].bandwidths(np.array([tau]), n, bandwidth)[0])


def smoothing(
    method: str, bandwidth: Bandwidth, batch: Batch, truth: Copula
) -> tuple[Smoother, Floats]:
    """An estimator for a batch of samples from `truth`, and each sample's bandwidth."""
    n = batch.x.n
    smoother = _fastest_smoother(method, n, usual_bandwidth(method, truth.tau, n, bandwidth))
    return smoother, ESTIMATORS[method].bandwidths(batch.taus, n, bandwidth)


def plan_grid_errors(
    truth: Copula,
    n: int,
    n_samples: int,
    estimates: Sequence[Estimate],
    grid: tuple[Floats, Floats],
    tabulate: Callable[[Floats, Floats], pd.DataFrame],
) -> Plan:
    """`tabulate` gets the bias and the variance, each (estimates, u, v). The levels ascend."""

    def from_moments(measured: list[list[Floats]]) -> pd.DataFrame:
        mean, mean_square = np.sum(measured[0], axis=0).swapaxes(0, 1) / n_samples
        return tabulate(mean, np.maximum(mean_square - mean**2, 0) * n_samples / (n_samples - 1))

    measure = partial(_error_moments, estimates, *grid)
    seconds = sum(_grid_seconds(n, grid[0].size) + fit_seconds(each, n) for each in estimates)
    return Plan([Simulation(measure, truth, n, n_samples, seconds)], from_moments)


def _error_moments(estimates: Sequence[Estimate], u: Floats, v: Floats, samples: Samples) -> Floats:
    """The sums over the samples of the error and of its square, (estimates, 2, u, v)."""
    batch, true_cdf, sums = samples.ranks(), samples.copula.cdf(u[:, None], v), []
    for method, bandwidth in estimates:
        bandwidths = ESTIMATORS[method].bandwidths_of(batch, bandwidth)
        errors = _grid_smoother(method, samples.n).on_grid(batch, bandwidths, u, v)
        errors -= true_cdf
        sums.append((errors.sum(axis=0), np.einsum("sij,sij->ij", errors, errors)))
    return np.array(sums)


def fit_seconds(estimate: Estimate, n: int) -> float:
    """The rough processor time of fitting a density, for an estimator that does so."""
    method, bandwidth = estimate
    choosing = 0.012 if isinstance(bandwidth, str) else 0
    return (0.002 + min(2e-6 * n, 0.05) + choosing) * ESTIMATORS[method].is_slow


def _grid_seconds(n: int, n_levels: int = 101) -> float:
    """The rough processor time of one estimate on a square grid."""
    return 1e-5 + n_levels * (8e-7 + 1.5e-9 * n) + 2e-8 * n


def distance_seconds(n: int, statistics: Sequence[str]) -> float:
    """The rough processor time of one estimate's distances."""
    at_sample = 5e-6 + 2e-9 * n * min(n, MAX_EXACT_PAIRS) ** (2 / 3)
    on_grid = {STATISTICS[key].on_grid for key in statistics}
    return _grid_seconds(n) * (True in on_grid) + at_sample * (False in on_grid)


@lru_cache(maxsize=64)
def _fastest_smoother(method: str, n: int, bandwidth: float) -> Smoother:
    return fastest_smoother(_exact_smoother(method, n), bandwidth)
