"""The fit "mpl" of theta alone, and the fit of a parameter that is then held, such as df."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from kcopula_core.families import Copula, Model
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.samples.batch import Batch
from kcopula_core.types import Floats, Integers

Totals = Callable[[Floats, Integers], Floats]  # of points and rows: a log-likelihood at each point

_STENCIL = 1e-4  # the spacing of the three points that give the slope and the curvature
_START_PADDING = 0.02
_OVERSHOOT = 1e-3  # the first bracket passes the range by this, so that a search can reach an end
_LONGEST_STEP = 0.5
_MAX_ITERATIONS = 60


def likeliest_taus(model: Model, likelihood: Likelihood, start_taus: Floats) -> Floats:
    """With only theta free: the peak nearest each start, or an end of the range if it is higher."""
    (least, most), rows = model.tau_range, likelihood.rows
    if least == most:
        return np.full(rows.size, least)

    def totals(taus: Floats, rows: Integers) -> Floats:
        vectors = model.vectors_at(taus.ravel())
        return likelihood(model, vectors, np.tile(rows, len(taus))).reshape(taus.shape)

    # An end can be a small peak of its own, which a search that started there would not leave.
    starts = np.arctanh(np.clip(start_taus, least + _START_PADDING, most - _START_PADDING))
    ends = np.arctanh(model.tau_range)
    peaks = nearest_peaks(lambda z, rows: totals(np.tanh(z), rows), starts, ends, rows)
    peaks = np.select([peaks == ends[0], peaks == ends[1]], [least, most], np.tanh(peaks))
    taus = np.stack(np.broadcast_arrays(peaks, least, most))
    return taus[totals(taus, rows).argmax(axis=0), rows]


def fit_held_parameter(model: Model, sample: Batch, tau: float | None) -> Copula:
    """The likeliest copula for one sample, at the given tau or else at the best one.

    The model's free parameter is held in the result. Its reciprocal is searched, in which
    Student's likelihood is nearly a parabola.
    """
    likelihood, fits = Likelihood(sample), {}
    x_sides, y_sides = np.sign(np.array(sample.average_ranks) - (sample.x.n + 1) / 2)
    start = np.mean(x_sides * y_sides, axis=1)  # Blomqvist's beta, which is near tau

    def misfit(reciprocal: float) -> float:
        held = model.holding([float(1 / reciprocal)])
        if tau is None:
            start[:] = likeliest_taus(held, likelihood, start)
            fitted = replace(held.fit_tau(start.item()), at_limit=start.item() in held.tau_range)
        else:
            fitted = held.fit_tau(tau)
        fits[fitted] = likelihood.of(fitted)
        return -fits[fitted]

    ends = [1 / end for end in reversed(model.free[0].fitted_range)]
    found = minimize_scalar(misfit, bounds=ends, method="bounded", options={"xatol": 1e-4}).x
    misfit(min(ends, key=lambda end: abs(end - found)))  # the search never tries an end itself
    return max(fits, key=fits.__getitem__)


def nearest_peaks(totals: Totals, starts: Floats, ends: Floats, rows: Integers) -> Floats:
    """Newton's method for all rows at once, each within a bracket that shrinks around its peak."""
    best, moving = starts.copy(), np.arange(rows.size)
    low, high = np.full(best.size, ends[0] - _OVERSHOOT), np.full(best.size, ends[1] + _OVERSHOOT)
    for _ in range(_MAX_ITERATIONS):
        here = best[moving]
        centre = np.clip(here, ends[0] + _STENCIL, ends[1] - _STENCIL)
        left, middle, right = totals(centre + _STENCIL * np.array([[-1], [0], [1]]), rows[moving])
        curvature = (left - 2 * middle + right) / _STENCIL**2
        slope = (right - left) / (2 * _STENCIL) + curvature * (here - centre)
        rising = slope >= 0
        low[moving[rising]], high[moving[~rising]] = here[rising], here[~rising]
        step = np.where(rising, _LONGEST_STEP, -_LONGEST_STEP)
        np.divide(slope, -curvature, out=step, where=np.abs(slope) < -curvature * _LONGEST_STEP)
        longest = 0.75 * (high - low)[moving]
        best[moving] = np.clip(here + np.clip(step, -longest, longest), *ends)
        moving = moving[np.abs(best[moving] - here) > _STENCIL / 2]
        if not moving.size:
            break
    return best
