"""Corner bias: the mean error of the estimators, and the kernels that cause it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from kcopula_core.families import Copula
from kcopula_core.kernel.estimators import ESTIMATORS, usual_bandwidth
from kcopula_core.studies import arguments
from kcopula_core.studies.plans import Plan, Study, joined, stacked
from kcopula_core.studies.samples import untied
from kcopula_core.studies.untied import plan_grid_errors
from kcopula_core.types import Floats

CORNER_METHODS = ("plain", "ll", "lls")
_CORNERS = ((0, 0), (1, 1), (0, 1), (1, 0))
_NEAR_A_CORNER = 0.01
_MAP_LEVELS = 51
_ZOOM_IN_BANDWIDTHS = 3
_CORNER_LEVELS = 11
_KERNEL_CELLS = 800


def steepest_corner(truth: Copula) -> tuple[int, int]:
    """The corner (u, v) where the density is highest; of equal ones, the first."""
    densities = truth.pdf(*np.abs(np.array(_CORNERS).T - _NEAR_A_CORNER))
    return _CORNERS[int(np.argmax(densities >= densities.max() * (1 - 1e-6)))]


@Study
def mean_error(
    family: str,
    tau: float,
    n: int = 150,
    *,
    flip: str | None = None,
    methods: Sequence[str] = CORNER_METHODS,
    zoom: bool = False,
    n_samples: int = 500,
    **parameters: float | None,
) -> Plan:
    """Each estimator's bias on a 51 x 51 grid, with its automatic bandwidth.

    Parameters
    ----------
    family : str
        The key of the family that the samples come from.
    tau : float
        Its Kendall's tau.
    n : int
        The number of pairs in a sample.
    flip : {"x", "y", "both"}, optional
        Its flip.
    methods : list of str
        The estimators.
    zoom : bool
        Whether the grid covers only three of LL's bandwidths from the corner where the copula's
        density is highest, and not the whole square.
    n_samples : int
        The number of samples.
    rng : int, Generator or None
        The seed. One seed gives one result, whatever the workers.
    workers : int or callable
        A number of threads, or a function like `map`, which may use other processes.
    progress : callable, optional
        Called as `progress(done, total)`. An exception from it cancels the study.
    **parameters : float
        The family's parameters beyond theta, such as Student's `df`, as in `copula`.

    Returns
    -------
    DataFrame
        Columns: estimator, u, v, bias and its standard error.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> errors = kc.mean_error("clayton", 0.75, zoom=True, n_samples=50, rng=1)
    >>> errors.groupby("estimator").bias.min().round(3).to_dict()
    {'ll': -0.018, 'lls': -0.01, 'plain': -0.018}
    """
    truth, n = arguments.true_copula(family, tau, flip, parameters), arguments.check_size(n)
    width = min(_ZOOM_IN_BANDWIDTHS * usual_bandwidth("ll", truth.tau, n), 0.5) if zoom else 1
    return _plan_grid(truth, n, methods, width, _MAP_LEVELS, n_samples)


@Study
def corner_bias(
    family: str,
    tau: float,
    n: int | Sequence[int] = (50, 150, 500, 1_500, 5_000, 15_000),
    *,
    flip: str | None = None,
    methods: Sequence[str] = CORNER_METHODS,
    n_samples: int = 500,
    **parameters: float | None,
) -> Plan:
    """sqrt(n) times each estimator's corner bias, which Theorems 1 and 2 need to vanish.

    The corner is the one where the density is highest. The bias is the largest in size on the
    diagonal, within one of LL's bandwidths of it.

    Parameters
    ----------
    family : str
        The key of the family that the samples come from.
    tau : float
        Its Kendall's tau.
    n : int or list of int
        The number of pairs in a sample, or several.
    flip : {"x", "y", "both"}, optional
        Its flip.
    methods : list of str
        The estimators.
    n_samples : int
        The number of samples.
    rng : int, Generator or None
        The seed. One seed gives one result, whatever the workers.
    workers : int or callable
        A number of threads, or a function like `map`, which may use other processes.
    progress : callable, optional
        Called as `progress(done, total)`. An exception from it cancels the study.
    **parameters : float
        The family's parameters beyond theta, such as Student's `df`, as in `copula`.

    Returns
    -------
    DataFrame
        Columns: n, estimator, u, v, bias, scaled_bias (sqrt(n) times its size) and that figure's
        standard error.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> table = kc.corner_bias("clayton", 0.75, [50, 500], methods=["ll"], n_samples=50, rng=1)
    >>> table.scaled_bias.round(2).tolist()
    [0.22, 0.24]
    """
    truth = arguments.true_copula(family, tau, flip, parameters)

    def plan(n: int) -> Plan:
        width = usual_bandwidth("ll", truth.tau, n)
        grid = _plan_grid(truth, n, methods, width, _CORNER_LEVELS, n_samples)
        return joined([grid], lambda tables: _largest(diagonal(tables[0], truth), n))

    return joined(
        [plan(size) for size in arguments.one_or_more(n, arguments.check_size, "sizes")], stacked
    )


def diagonal(errors: pd.DataFrame, truth: Copula) -> pd.DataFrame:
    """The rows of a `mean_error` table on the diagonal through the steepest corner."""
    u, v = steepest_corner(truth)
    return errors[np.isclose(errors.u, errors.v if u == v else 1 - errors.v)]


def edge_kernels(u: float, tau: float, n: int, low: float, high: float) -> pd.DataFrame:
    """The kernels at u, with their automatic bandwidths, at positions from `low` to `high`.

    Columns: estimator, half_width, position, the weight w(u; position), and the kernel, which is
    the rate at which that weight falls.
    """
    edges = np.linspace(low, high, _KERNEL_CELLS + 1)
    tables = []
    for method in CORNER_METHODS:
        h, point = usual_bandwidth(method, tau, n), np.array([u])
        axis = ESTIMATORS[method].axis(untied(edges.size), edges, None)
        weights = axis.block_weights(point, h)[0]
        columns = {
            "estimator": method,
            "half_width": axis.half_widths(point, h)[0],
            "position": (edges[:-1] + edges[1:]) / 2,
            "weight": (weights[:-1] + weights[1:]) / 2,
            "kernel": -np.diff(weights) / np.diff(edges),
        }
        tables.append(pd.DataFrame(columns))
    return stacked(tables)


def _plan_grid(
    truth: Copula, n: int, methods: Sequence[str], width: float, n_levels: int, n_samples: int
) -> Plan:
    methods = arguments.one_or_more(methods, arguments.check_rank_based, "estimators")
    n_samples = arguments.check_samples(n_samples)
    steps = width * np.arange(n_levels) / (n_levels - 1)
    u, v = (np.round(1 - steps[::-1] if end else steps, 12) for end in steepest_corner(truth))

    def tabulate(bias: Floats, variance: Floats) -> pd.DataFrame:
        rows = pd.MultiIndex.from_product([methods, u, v], names=["estimator", "u", "v"])
        columns = {"bias": bias.ravel(), "error": np.sqrt(variance.ravel() / n_samples)}
        return pd.DataFrame(columns, rows).reset_index()

    estimates = [(method, "auto") for method in methods]
    return plan_grid_errors(truth, n, n_samples, estimates, (u, v), tabulate)


def _largest(errors: pd.DataFrame, n: int) -> pd.DataFrame:
    worst = errors.loc[errors.bias.abs().groupby(errors.estimator, sort=False).idxmax()]
    scaled = worst.assign(n=n, scaled_bias=n**0.5 * worst.bias.abs(), error=n**0.5 * worst.error)
    return scaled[["n", "estimator", "u", "v", "bias", "scaled_bias", "error"]]
