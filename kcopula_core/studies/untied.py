"""The engine's estimates and distances for samples without ties, and roughly what they cost."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from kcopula_core.families import Copula, Model
from kcopula_core.kernel.batch_distances import BatchDistances
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.effort import Smoothing, density_seconds, drawing_seconds
from kcopula_core.kernel.engine.exact import ExactSmoother
from kcopula_core.kernel.engine.lattice import Smoother, fastest_smoother
from kcopula_core.kernel.estimators import ESTIMATORS, Bandwidth, usual_bandwidth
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
        mean, mean_square = measured[0][0].swapaxes(0, 1) / n_samples
        return tabulate(mean, np.maximum(mean_square - mean**2, 0) * n_samples / (n_samples - 1))

    measure = partial(_error_moments, estimates, *grid)
    seconds = drawing_seconds(truth.model, n) + sum(
        _effort(each, truth, n).exact_grid_seconds(grid[0].size) + fit_seconds(each, truth, n)
        for each in estimates
    )
    return Plan([Simulation(measure, truth, n, n_samples, seconds, is_summed=True)], from_moments)


def _error_moments(estimates: Sequence[Estimate], u: Floats, v: Floats, samples: Samples) -> Floats:
    """The sums over the samples of the error and of its square, (estimates, 2, u, v)."""
    batch, true_cdf, sums = samples.ranks(), samples.copula.cdf(u[:, None], v), []
    for method, bandwidth in estimates:
        bandwidths = ESTIMATORS[method].bandwidths_of(batch, bandwidth)
        errors = _grid_smoother(method, samples.n).on_grid(batch, bandwidths, u, v)
        errors -= true_cdf
        sums.append((errors.sum(axis=0), np.einsum("sij,sij->ij", errors, errors)))
    return np.array(sums)


def fit_seconds(estimate: Estimate, truth: Copula, n: int) -> float:
    """The processor time of fitting a density, for an estimator that does so."""
    method, bandwidth = estimate
    by_rule = isinstance(bandwidth, str)
    return density_seconds(n, truth.tau, by_rule) if ESTIMATORS[method].is_slow else 0


def distance_seconds(estimate: Estimate, truth: Copula, n: int, statistics: Sequence[str]) -> float:
    """The processor time of one estimate's distances."""
    places = {STATISTICS[key].on_grid for key in statistics}
    return sum(map(_effort(estimate, truth, n).seconds, places))


def _effort(estimate: Estimate, truth: Copula, n: int) -> Smoothing:
    method, bandwidth = estimate
    return Smoothing(ESTIMATORS[method], n, usual_bandwidth(method, truth.tau, n, bandwidth))


@lru_cache(maxsize=64)
def _fastest_smoother(method: str, n: int, bandwidth: float) -> Smoother:
    return fastest_smoother(_exact_smoother(method, n), bandwidth)
