"""Bias against variance as the bandwidth grows, simulated and by the expansions (11) and (12)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from kcopula_core.families import Copula
from kcopula_core.kernel.estimators import ESTIMATORS, DensityEstimator, Estimator, usual_bandwidth
from kcopula_core.kernel.weights import KERNEL_GAIN, KERNEL_VARIANCE, shrink_factor
from kcopula_core.studies import arguments
from kcopula_core.studies.plans import Plan, Study, stacked
from kcopula_core.studies.untied import plan_grid_errors
from kcopula_core.support.checks import check_number
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats

_CELLS = 50  # on each axis
_BANDWIDTHS = 12
_STEPS_TO_THE_RULE = 5
_NEAREST_AN_EDGE = 0.001


def bandwidths_around_rule(method: str, tau: float, n: int) -> tuple[float, ...]:
    """Round, evenly spaced bandwidths, up to about two and a half times the rule's choice.

    TLL's go twice as far, as its rule does for a copula that is nearly normal.
    """
    steps = _STEPS_TO_THE_RULE / (2 if isinstance(ESTIMATORS[method], DensityEstimator) else 1)
    step = float(f"{usual_bandwidth(method, tau, n) / steps:.1g}")
    multiples = (round(step * multiple, 12) for multiple in range(1, _BANDWIDTHS + 1))
    return tuple(h for h in multiples if h <= (ESTIMATORS[method].max_bandwidth or 0))


@Study
def bias_and_variance(
    family: str,
    tau: float,
    n: int = 150,
    *,
    flip: str | None = None,
    method: str = "ll",
    bandwidths: float | Sequence[float] | None = None,
    u: float = 0.5,
    v: float = 0.5,
    n_samples: int = 500,
    **parameters: float | None,
) -> Plan:
    """An estimator's squared bias and variance at fixed bandwidths, and at 0, which is E.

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
    method : str
        The estimator.
    bandwidths : float or list of float, optional
        By default up to twelve, evenly spaced around the automatic one.
    u, v : float
        The point at which the simulation is compared with the paper's expansions.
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
        Rows of the region "square" are means under the true copula, as in the paper's (20). Those
        of the region "point" are at (u, v). Columns: region, bandwidth, squared_bias, variance and
        their sum mse; and for the point, bias and the expansions asymptotic_bias (11) and
        asymptotic_variance (12), which are NaN where they do not hold.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> table = kc.bias_and_variance("frank", 0.25, bandwidths=0.2, n_samples=50, rng=1)
    >>> unsmoothed, smoothed = table[table.region == "square"].mse
    >>> round(smoothed / unsmoothed, 2)
    0.6
    """
    truth = arguments.true_copula(family, tau, flip, parameters)
    n, n_samples = arguments.check_size(n), arguments.check_samples(n_samples)
    estimator = ESTIMATORS[arguments.check_rank_based(method)]
    if estimator.max_bandwidth is None:
        raise InputError(f"{estimator.label} has no bandwidth. Choose a kernel estimator.")
    u = check_number(u, "u", _NEAREST_AN_EDGE, 1 - _NEAREST_AN_EDGE)
    v = check_number(v, "v", _NEAREST_AN_EDGE, 1 - _NEAREST_AN_EDGE)
    fixed = arguments.one_or_more(
        bandwidths_around_rule(method, truth.tau, n) if bandwidths is None else bandwidths,
        lambda h: usual_bandwidth(method, truth.tau, n, check_number(h, "A bandwidth")),
        "bandwidths",
    )
    h = np.array([0, *fixed])
    edges = np.arange(_CELLS + 1) / _CELLS
    centres = (np.arange(_CELLS) + 0.5) / _CELLS
    u_levels, v_levels = np.union1d(centres, u), np.union1d(centres, v)

    def tabulate(bias: Floats, variance: Floats) -> pd.DataFrame:
        # The simulated bias is noisy, so its square is too large by that noise's variance.
        squared_bias = bias**2 - variance / n_samples
        masses = np.diff(np.diff(truth.cdf(edges[:, None], edges), axis=0), axis=1)
        cells = ..., u_levels.searchsorted(centres)[:, None], v_levels.searchsorted(centres)
        point = ..., u_levels.searchsorted(u), v_levels.searchsorted(v)
        means = (np.tensordot(grids[cells], masses) for grids in (squared_bias, variance))
        at_point = _rows("point", h, squared_bias[point], variance[point]).assign(
            bias=bias[point], **_expansions(truth, estimator, n, h, u, v)
        )
        return stacked([_rows("square", h, *means), at_point])

    estimates = [("e", None), *((method, each) for each in fixed)]
    return plan_grid_errors(truth, n, n_samples, estimates, (u_levels, v_levels), tabulate)


def _rows(region: str, h: Floats, squared_bias: Floats, variance: Floats) -> pd.DataFrame:
    squared_bias = np.maximum(squared_bias, 0)
    columns = {"squared_bias": squared_bias, "variance": variance, "mse": squared_bias + variance}
    return pd.DataFrame({"region": region, "bandwidth": h, **columns})


def _expansions(
    truth: Copula, estimator: Estimator, n: int, h: Floats, u: float, v: float
) -> dict[str, Floats]:
    """(11) and (12). They hold on the uniform scale, while the kernel stays inside the square."""
    point = np.array([u, v])
    to_edge = np.minimum(point, 1 - point)
    b = shrink_factor(point, estimator.exponent(None))
    c, steps = truth.cdf(u, v), 1e-3 * to_edge
    above, below = (truth.cdf(*(point + sign * np.diag(steps)).T) for sign in (1, -1))
    slopes, curvatures = (above - below) / (2 * steps), (above - 2 * c + below) / steps**2

    bias = KERNEL_VARIANCE / 2 * h**2 * (b**2 @ curvatures)
    # The variance of I(U <= u, V <= v) - C_u I(U <= u) - C_v I(V <= v).
    unsmoothed = (
        c * (1 - c)
        + slopes**2 @ (point * (1 - point))
        - 2 * c * slopes @ (1 - point)
        + 2 * slopes.prod() * (c - u * v)
    )
    variance = (unsmoothed - h * KERNEL_GAIN * (b @ (slopes * (1 - slopes)))) / n
    holds = (h <= (to_edge / b).min()) & (variance > 0) & (estimator.scale == "uniform")
    return {
        "asymptotic_bias": np.where(holds, bias, np.nan),
        "asymptotic_variance": np.where(holds, variance, np.nan),
    }
