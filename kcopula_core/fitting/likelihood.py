"""The pseudo-likelihood, a copula's density at the average ranks over n + 1, and its peaks."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from kcopula_core.families import Copula, Model
from kcopula_core.families.level import Level
from kcopula_core.samples.batch import Batch
from kcopula_core.types import Floats, Integers

Totals = Callable[[Floats, Integers], Floats]  # of points and rows: a log-likelihood at each point

_STENCIL = 1e-4  # the spacing of the three points that give the slope and the curvature
_START_PADDING = 0.02
_OVERSHOOT = 1e-3  # the first bracket passes the range by this, so that a search can reach an end
_LARGE_TIE = 0.02  # as a share of the sample
_LONGEST_STEP = 0.5
_MAX_ITERATIONS = 60


class Likelihood:
    """The log-likelihood of each sample in a batch. Tied values take their average rank.

    If `censored`, a pair in a large tie has the mean density over its rectangle of ranks. At
    average ranks such a tie is a spike on the diagonal, which favours whichever copula has the
    sharpest ridge there, whatever the data's own.
    """

    def __init__(self, batch: Batch, censored: bool = False) -> None:
        x, y, n = batch.x, batch.y, batch.x.n
        self.batch, self.rows = batch, np.arange(len(batch))
        # Ranks repeat across columns and resamples, so each distinct one is transformed once.
        ranks, index = np.unique(np.stack(batch.average_ranks), return_inverse=True)
        levels = Level.of(ranks / (n + 1))
        self._u, self._v = levels.take(index[0]), levels.take(index[1])
        self._censored = censored and (x.has_ties or y.has_ties)
        if self._censored:
            x_blocks, y_blocks = batch.block_indices
            self._tied = np.maximum(x.sizes[x_blocks], y.sizes[y_blocks]) >= max(2, _LARGE_TIE * n)
            shape, sides = (len(batch), n, n), np.array([[0], [1]])
            pairs = self._tied.nonzero()[0], x_blocks[self._tied], y_blocks[self._tied]
            cells, self._counts = np.unique(np.ravel_multi_index(pairs, shape), return_counts=True)
            self._cell_rows, x_cells, y_cells = np.unravel_index(cells, shape)
            self._edges = np.stack([x.edges[x_cells + sides], y.edges[y_cells + sides]]) / n

    def __call__(self, model: Model, vectors: Floats, rows: Integers) -> Floats:
        """Each of these rows, which ascend, at its own vector."""
        u, v = (x if rows.size == self.rows.size else x.rows(rows) for x in (self._u, self._v))
        logs = model.log_pdf(u, v, vectors[:, None])
        if not self._censored:
            return logs.sum(axis=1)
        cells = np.isin(self._cell_rows, rows)
        places = rows.searchsorted(self._cell_rows[cells])
        u_ends, v_ends = self._edges[..., cells]
        corners = model.cdf(u_ends[:, None], v_ends, vectors[places])
        masses = np.diff(np.diff(corners, axis=0), axis=1).ravel()
        areas = (u_ends[1] - u_ends[0]) * (v_ends[1] - v_ends[0])
        densities = np.maximum(masses, np.finfo(float).eps) / areas  # less is lost to rounding
        tied = np.bincount(places, self._counts[cells] * np.log(densities), rows.size)
        return np.where(self._tied[rows], 0, logs).sum(axis=1) + tied

    def of(self, copula: Copula) -> float:
        """For a batch of one sample."""
        return float(self(copula.model, copula.vector[None], self.rows)[0])


def likeliest_taus(model: Model, likelihood: Likelihood, start_taus: Floats) -> Floats:
    """With only theta free: the peak nearest each start, or an end of the range if it is higher."""
    (least, most), rows = model.tau_range, likelihood.rows
    if least == most:
        return np.full(rows.size, least)

    def totals(taus: Floats, rows: Integers) -> Floats:
        return np.stack([likelihood(model, vectors, rows) for vectors in model.vectors_at(taus)])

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
