"""Kendall's tau over both of a model's parameters, and the curves along which it is constant."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from kcopula_core.families import MAX_FITTED_TAU, Model
from kcopula_core.fitting.expected_tau import tie_shifts
from kcopula_core.fitting.search_box import search_box
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.compiled import compiled, inlined
from kcopula_core.types import Floats

_TAU_NODES = (36, 28)  # in theta and in the second parameter
_SHIFT_NODES = (16, 10)  # fewer, since each costs a grid of the cdf
_COSTLY_SHIFT_NODES = (16, 3)  # for Student, whose shift changes slowly with 1 / df
_ROUNDING = 1e-9  # of the series
_MOST_STEPS = 60


class TauSurface:
    """A model's tau over its search box, as a Chebyshev series, so that it needs no closed form.

    Given the ties `x` and `y`, it is the mean tau-b of samples that have those ties.

    A curve of constant tau is followed *along* one parameter, and solved for the one *across*.
    That is the second wherever tau rises with it, because BB7's tau can fall with theta. Both
    are measured from -1 to 1, and the series holds the tau of the unflipped copula.
    """

    def __init__(self, model: Model, x: TieBlocks | None = None, y: TieBlocks | None = None):
        self._sign, self._box = model.sign, search_box(model)
        plain, self._along_theta = _tau_series(replace(model, flip=None))
        series = plain.copy()
        if x and y:
            nodes = _COSTLY_SHIFT_NODES if model.formulas.has_costly_cdf else _SHIFT_NODES
            shifts = _series(model, partial(tie_shifts, model, x, y), nodes)
            series[tuple(map(slice, nodes))] += model.sign * shifts
        both = np.stack([series, plain])
        self._series = np.ascontiguousarray(both if self._along_theta else both.swapaxes(1, 2))

    def ends(self, taus: Floats) -> Floats:
        """Where each tau's curve starts and stops, along it: (2, taus)."""
        sides = np.array([1.0, -1.0]).repeat(taus.size)
        if not self._along_theta:
            return -sides.reshape(2, -1)
        turned = np.ascontiguousarray(self._series.swapaxes(1, 2))
        return _solve(turned, sides, np.tile(self._sign * taus, 2))[0].reshape(2, -1)

    def on_curves(self, taus: Floats, along: Floats) -> tuple[Floats, Floats]:
        """The vectors nearest to these taus, and by how much they miss them."""
        across, misses = _solve(self._series, along, self._sign * taus)
        units = np.stack((along, across) if self._along_theta else (across, along), axis=-1)
        return self._box.vectors(self._box.at_shares((units + 1) / 2)), misses


@lru_cache(maxsize=32)
def _tau_series(model: Model) -> tuple[Floats, bool]:
    """The series, and whether tau rises with the second parameter."""
    taus = model.taus(_nodes(model, _TAU_NODES))
    rises = np.diff(taus, axis=1)
    never_falls, does_rise = rises.min() > -_ROUNDING, rises.max() - 1e-3 > -_ROUNDING
    return _series(model, lambda _: taus, _TAU_NODES), never_falls and does_rise


def _nodes(model: Model, sizes: tuple[int, int]) -> Floats:
    box = search_box(model)
    units = np.stack(np.meshgrid(*map(chebpts2, sizes), indexing="ij"), axis=-1)
    return box.vectors(box.at_shares((units + 1) / 2))


def _series(model: Model, function: Callable[[Floats], Floats], sizes: tuple[int, int]) -> Floats:
    """The Chebyshev coefficients of a function of vectors, from its values at these many nodes."""
    first, second = (np.linalg.inv(chebvander(chebpts2(size), size - 1)) for size in sizes)
    return first @ function(_nodes(model, sizes)) @ second.T


@compiled
def _solve(series: Floats, along: Floats, taus: Floats) -> tuple[Floats, Floats]:
    """The place across that comes nearest to each tau, and by how much it misses.

    `series[0]` is the tau to match. `series[1]` is the copula's own, which must not pass the cap.
    """
    across, misses = np.empty(along.size), np.empty(along.size)
    line = np.empty(series.shape[2])
    for each in range(along.size):
        _cut(series[1], along[each], line)
        cap = _root(line, MAX_FITTED_TAU, 1.0)
        _cut(series[0], along[each], line)
        across[each] = _root(line, taus[each], cap)
        misses[each] = abs(_value_and_slope(line, across[each])[0] - taus[each])
    return across, misses


@inlined
def _cut(series: Floats, along: float, line: Floats) -> None:
    """Fill `line` with the series across, at one place along."""
    line[:] = 0.0
    previous, current = along, 1.0
    for row in range(series.shape[0]):
        for term in range(line.size):
            line[term] += current * series[row, term]
        previous, current = current, 2 * along * current - previous


@inlined
def _root(line: Floats, target: float, high: float) -> float:
    """Newton's method within a bracket, or the end of the range from -1 that is nearest."""
    low = -1.0
    if _value_and_slope(line, high)[0] < target + _ROUNDING:
        return high
    if _value_and_slope(line, low)[0] > target - _ROUNDING:
        return low
    x = (low + high) / 2
    for _ in range(_MOST_STEPS):
        value, slope = _value_and_slope(line, x)
        if abs(value - target) < 1e-14:
            break
        low, high = (x, high) if value < target else (low, x)
        stepped = x - (value - target) / max(slope, 1e-100)
        x = stepped if low < stepped < high else (low + high) / 2
    return x


@inlined
def _value_and_slope(line: Floats, x: float) -> tuple[float, float]:
    value = slope = 0.0
    before, first_kind = x, 1.0  # T(k - 1) and T(k), whose slope is k U(k - 1)
    earlier, second_kind = -1.0, 0.0  # U(k - 2) and U(k - 1)
    for term in range(line.size):
        value += line[term] * first_kind
        slope += line[term] * term * second_kind
        before, first_kind = first_kind, 2 * x * first_kind - before
        earlier, second_kind = second_kind, 2 * x * second_kind - earlier
    return value, slope
