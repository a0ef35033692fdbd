"""The pseudo-likelihood: a copula's density at the average ranks divided by n + 1."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from kcopula_core.families import Copula, Model, copula_model
from kcopula_core.families.level import Level, TakenLevel
from kcopula_core.samples.batch import Batch
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.types import Floats

FITTED_DF_RANGE = (1.0, 100.0)

_STENCIL = 1e-4
_START_MARGIN = 0.02
_OVERSHOOT = 1e-3  # of the first bracket, so that an end is reached in a few steps
_LARGE_TIE = 0.02  # of the sample
_LONGEST_STEP = 0.5
_MAX_ITERATIONS = 60


def likelihood_levels(batch: Batch) -> tuple[Floats, Floats]:
    """Average ranks over n + 1. Highest ranks would bias theta downward on tied data."""
    x_ranks, y_ranks = batch.average_ranks
    return x_ranks / (batch.x.n + 1), y_ranks / (batch.y.n + 1)


def log_likelihood(copula: Copula, u: Floats, v: Floats) -> float:
    """The sum of the log density over one sample."""
    return _total(copula, *_shared_levels(u, v))


def censored_log_likelihood(copula: Copula, sample: RankedSample) -> float:
    """As `log_likelihood`, but a pair in a large tie has the mean density over its block of ranks.

    At average ranks a large tie is a spike on the diagonal, which favours whichever family has
    the sharpest ridge there, whatever the data's own copula.
    """
    x, y, n = sample.x, sample.y, sample.n
    x_blocks, y_blocks = (each[0].astype(np.int64) for each in sample.batch.block_indices)
    tied = np.maximum(x.sizes[x_blocks], y.sizes[y_blocks]) >= max(2, _LARGE_TIE * n)
    u, v = (levels[0, ~tied] for levels in likelihood_levels(sample.batch))
    cells, counts = np.unique(x_blocks[tied] * n + y_blocks[tied], return_counts=True)
    sides = np.array([[0], [1]])
    u_ends, v_ends = x.edges[cells // n + sides] / n, y.edges[cells % n + sides] / n
    masses = np.diff(np.diff(copula.cdf(u_ends[:, None], v_ends), axis=0), axis=1).ravel()
    areas = (u_ends[1] - u_ends[0]) * (v_ends[1] - v_ends[0])
    densities = np.maximum(masses, np.finfo(float).eps) / areas  # less is lost to rounding
    return log_likelihood(copula, u, v) + float(counts @ np.log(densities))


def maximise_likelihood(model: Model, u: Floats, v: Floats, start_taus: Floats) -> Floats:
    """The best theta for each row of u and v, within the model's fitted range."""
    return model.theta_from_tau(_best_taus(model, *_shared_levels(u, v), start_taus))


def fit_degrees_of_freedom(u: Floats, v: Floats, flip: str | None, tau: float | None) -> Copula:
    """The Student copula that fits one sample best, at the given tau or else at the best one."""
    x, y = _shared_levels(u.reshape(1, -1), v.reshape(1, -1))
    start = np.array([np.mean(np.sign(u - 0.5) * np.sign(v - 0.5))])  # Blomqvist's beta is tau
    fits: dict[Copula, float] = {}

    def misfit(inverse_df: float) -> float:
        model = copula_model("student", flip, df=1 / inverse_df)
        if tau is None:
            start[:] = _best_taus(model, x, y, start)
            fit = replace(model.fit_tau(start.item()), at_limit=start.item() in model.tau_range)
        else:
            fit = model.fit_tau(tau)
        fits[fit] = _total(fit, x, y)
        return -fits[fit]

    # The likelihood is nearly a parabola in 1/df. The search never tries the ends themselves.
    ends = 1 / FITTED_DF_RANGE[1], 1 / FITTED_DF_RANGE[0]
    found = minimize_scalar(misfit, bounds=ends, method="bounded", options={"xatol": 1e-4}).x
    misfit(min(ends, key=lambda end: abs(end - found)))
    return max(fits, key=fits.__getitem__)


def _shared_levels(u: Floats, v: Floats) -> tuple[TakenLevel, TakenLevel]:
    """Ranks repeat across margins and resamples, so each distinct one is transformed once."""
    distinct, index = np.unique(np.stack([u, v]), return_inverse=True)
    levels = Level.of(distinct)
    return levels.take(index[0]), levels.take(index[1])


def _total(copula: Copula, u: Level, v: Level) -> float:
    return float(copula.model.log_pdf(u, v, copula.theta).sum())


def _best_taus(model: Model, u: TakenLevel, v: TakenLevel, start_taus: Floats) -> Floats:
    """The peak nearest each start, or an end of the range, which can be a peak of its own."""
    least, most = model.tau_range
    if least == most:
        return np.full(len(start_taus), least)
    taus = np.stack(np.broadcast_arrays(_nearest_peaks(model, u, v, start_taus), least, most))
    return taus[_totals(model, u, v, taus).argmax(axis=0), np.arange(len(start_taus))]


def _totals(model: Model, u: Level, v: Level, taus: Floats) -> Floats:
    """The log-likelihood at each row of `taus`, which has a column for each sample."""
    thetas = model.theta_from_tau(taus)
    return np.stack([model.log_pdf(u, v, row[:, None]).sum(axis=1) for row in thetas])


def _nearest_peaks(model: Model, u: TakenLevel, v: TakenLevel, start_taus: Floats) -> Floats:
    """Newton's method in arctanh(tau), for all rows at once, within a shrinking bracket."""
    least, most = model.tau_range
    ends = np.arctanh(model.tau_range)
    # A start at an end could stay on that end's own peak.
    best = np.arctanh(np.clip(start_taus, least + _START_MARGIN, most - _START_MARGIN))
    low, high = np.full(best.size, ends[0] - _OVERSHOOT), np.full(best.size, ends[1] + _OVERSHOOT)
    rows = np.arange(best.size)
    for _ in range(_MAX_ITERATIONS):
        here = best[rows]
        slope, curvature = _derivatives(model, u, v, here, ends)
        rising = slope >= 0
        low[rows[rising]], high[rows[~rising]] = here[rising], here[~rising]
        step = np.where(rising, _LONGEST_STEP, -_LONGEST_STEP)
        np.divide(slope, -curvature, out=step, where=np.abs(slope) < -curvature * _LONGEST_STEP)
        room = 0.75 * (high - low)[rows]
        best[rows] = np.clip(here + np.clip(step, -room, room), *ends)
        moving = np.flatnonzero(np.abs(best[rows] - here) > _STENCIL / 2)
        if not moving.size:
            break
        if moving.size < rows.size:
            rows, u, v = rows[moving], u.rows(moving), v.rows(moving)
    return np.select([best == ends[0], best == ends[1]], [least, most], np.tanh(best))


def _derivatives(
    model: Model, u: Level, v: Level, at: Floats, ends: Floats
) -> tuple[Floats, Floats]:
    """The slope and curvature of a parabola through three close points within the range."""
    centre = np.clip(at, ends[0] + _STENCIL, ends[1] - _STENCIL)
    stencil = np.tanh(centre + _STENCIL * np.array([[-1], [0], [1]]))
    left, middle, right = _totals(model, u, v, stencil)
    curvature = (left - 2 * middle + right) / _STENCIL**2
    return (right - left) / (2 * _STENCIL) + curvature * (at - centre), curvature
