"""Fitting theta and one more parameter, to all the samples of a batch at once.

Each value of the second parameter implies a theta: the one that matches tau, or the likeliest.
That leaves a search in one variable. Both parameters are handled as their arcsinh, which is even
near 0 and logarithmic far from it. Those two coordinates are called z and w.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebval2d, chebvander
from scipy.optimize.elementwise import find_minimum, find_root

from kcopula_core.families import MAX_FITTED_TAU, Model
from kcopula_core.fitting.likelihood import Likelihood, nearest_peaks
from kcopula_core.fitting.tie_correction import mean_shift
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.types import Floats, Integers, Mask

_TAU_NODES = (32, 18)  # in z and in w
_SHIFT_NODES = (12, 6)  # fewer, since each is a simulation
_FIRST_TRIES = 9
_TAU_SLACK = 1e-4  # a fit that misses tau by more is at its limit
_PENALTY = 1e3  # in log-likelihood, for each pair and each unit of tau that is missed


class TauSurface:
    """A model's tau over z and w, as a Chebyshev series, so that it needs no closed form.

    Given the ties `x` and `y`, it is the mean tau-b of samples that have those ties.
    """

    def __init__(self, model: Model, x: TieBlocks | None = None, y: TieBlocks | None = None):
        self.model = model
        self._series = model.sign * _tau_series(replace(model, flip=None))
        self.z_ends, self.w_ends = np.arcsinh(_box(model))
        if x and y:
            shifts = partial(np.apply_along_axis, partial(mean_shift, model, x, y), -1)
            self._series[tuple(map(slice, _SHIFT_NODES))] += _series(model, shifts, _SHIFT_NODES)

    def __call__(self, z: Floats, w: Floats) -> Floats:
        z, w = np.broadcast_arrays(z, w)
        unit = np.interp(z, self.z_ends, (-1, 1)), np.interp(w, self.w_ends, (-1, 1))
        return np.asarray(chebval2d(*unit, self._series))

    def solve(self, taus: Floats, w: Floats, padding: float = 0) -> Floats:
        """The z nearest to each tau. `padding` is a share of the reach to avoid at each end."""
        low, high = np.sort(self(self.z_ends[:, None], w), axis=0)
        taus = np.clip(taus, low + padding * (high - low), high - padding * (high - low))
        return find_root(lambda z, w, taus: self(z, w) - taus, self.z_ends, args=(w, taus)).x


def fit_both(surface: TauSurface, likelihood: Likelihood, match_tau: bool) -> tuple[Floats, Mask]:
    """Each sample's vector, and whether its tau is at an end of the family's range."""
    model, batch = surface.model, likelihood.batch
    taus = np.clip(batch.taus, -MAX_FITTED_TAU, MAX_FITTED_TAU)

    def point(angles: Floats, rows: Integers) -> tuple[Floats, Floats]:
        # Any angle gives a valid w, so that an end of its range is a peak like any other.
        w = np.empty(len(batch))
        w[rows] = np.interp(np.sin(angles) ** 2, (0, 1), surface.w_ends)
        if match_tau:
            return surface.solve(taus[rows], w[rows]), w[rows]

        def totals(z: Floats, rows: Integers) -> Floats:
            return np.stack([likelihood(model, each, rows) for each in _vectors(model, z, w[rows])])

        starts = surface.solve(taus[rows], w[rows], padding=0.1)
        return nearest_peaks(totals, starts, surface.z_ends, rows), w[rows]

    def misfit(angles: Floats, rows: Integers) -> Floats:
        z, w = point(angles, rows)
        # Not every w can reach a tau. The penalty leads the search back to those that can.
        penalty = _PENALTY * batch.x.n * np.abs(surface(z, w) - taus[rows]) if match_tau else 0
        return penalty - np.fmax(likelihood(model, _vectors(model, z, w), rows), -1e100)

    rows, (tries, step) = likelihood.rows, np.linspace(0, np.pi / 2, _FIRST_TRIES, retstep=True)
    first = tries[np.argmin([misfit(np.full(rows.size, each), rows) for each in tries], axis=0)]
    bracket = first - step, first, first + step
    search = find_minimum(misfit, bracket, args=(rows,), tolerances={"xatol": 2e-5})
    z, w = point(np.where(search.success, search.x, first), rows)
    reached, (low, high) = surface(z, w), model.tau_range
    if match_tau:
        return _vectors(model, z, w), np.abs(reached - batch.taus) > _TAU_SLACK
    return _vectors(model, z, w), np.minimum(reached - low, high - reached) < _TAU_SLACK


def _box(model: Model) -> Floats:
    """The ends of the search: a row for theta, and one for the second parameter."""
    return np.array([model.formulas.searched_thetas, model.free[0].fitted_range])


def _vectors(model: Model, z: Floats, w: Floats) -> Floats:
    return np.clip(np.sinh(np.stack(np.broadcast_arrays(z, w), axis=-1)), *_box(model).T)


@lru_cache(maxsize=32)
def _tau_series(model: Model) -> Floats:
    return _series(model, model.taus, _TAU_NODES)


def _series(model: Model, function: Callable[[Floats], Floats], sizes: tuple[int, int]) -> Floats:
    """The Chebyshev coefficients of a function of vectors, from its values at these many nodes."""
    nodes = [chebpts2(size) for size in sizes]
    z, w = map(np.interp, nodes, [(-1, 1)] * 2, np.arcsinh(_box(model)))
    from_z, from_w = (np.linalg.inv(chebvander(each, each.size - 1)) for each in nodes)
    return from_z @ function(_vectors(model, z[:, None], w)) @ from_w.T
