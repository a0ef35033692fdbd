"""The copula's tau from the tau-b of tied data.

Ties shift tau-b by an amount that more data do not reduce: with 60% zeros in both columns,
Clayton's 0.5 reads as 0.39. The shift is simulated once for a family and a pattern of ties.
"""

from collections.abc import Callable
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from scipy.interpolate import PchipInterpolator

from kcopula_core.families import Model
from kcopula_core.samples.batch import Batch, draw_batch
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.types import Floats

Correction = TypeVar("Correction")

_SEED = 2009  # fixed, so that a fit is the same on every call
_PAIRS = 40_000  # at each tau; they give tau to about 0.001, or 0.002 under the heaviest ties
_TAU_STEP = 0.07
_FLAT_SLOPE = 0.25


class TieCorrection:
    """For a model in which only theta is free."""

    def __init__(self, model: Model, x: TieBlocks, y: TieBlocks) -> None:
        low, high = model.tau_range
        knots = np.linspace(low, high, max(8, round((high - low) / _TAU_STEP) + 1))
        if low <= 0 <= high:
            knots[np.abs(knots).argmin()] = 0.0
        shifts = np.array([mean_shift(model, x, y, each) for each in model.vectors_at(knots)])
        # Independent columns have a mean tau-b of exactly 0, so the shift there is pure noise.
        # The other knots use the same random numbers, so they share that noise, less as tau grows.
        shifts -= shifts[knots == 0].sum() * (1 - np.abs(knots))
        self._taus = np.union1d(np.linspace(low, high, 1001), knots)
        expected = self._taus + PchipInterpolator(knots, shifts)(self._taus)
        self._expected = np.maximum.accumulate(expected)

    def __call__(self, tau_b: Floats) -> Floats:
        """A tau-b beyond the family's reach stays beyond it, so that the fit sets `at_limit`."""
        within = np.clip(tau_b, self._expected[0], self._expected[-1])
        return np.interp(within, self._expected, self._taus) + (tau_b - within)

    def is_flat_at(self, tau: float) -> bool:
        """Whether tau-b says little here, because the ties look the same over a range of tau."""
        ends = np.clip([tau - _TAU_STEP, tau + _TAU_STEP], self._taus[0], self._taus[-1])
        rise = np.diff(np.interp(ends, self._taus, self._expected))
        return bool(rise[0] < _FLAT_SLOPE * (ends[1] - ends[0]))


_known: WeakKeyDictionary[TieBlocks, WeakKeyDictionary[TieBlocks, dict]] = WeakKeyDictionary()


def remembered(
    build: Callable[..., Correction], model: Model, x: TieBlocks, y: TieBlocks
) -> Correction:
    """`build(model, x, y)`, which is slow, kept for as long as the data are."""
    by_model = _known.setdefault(x, WeakKeyDictionary()).setdefault(y, {})
    if model not in by_model:
        by_model[model] = build(model, x, y)
    return by_model[model]


def mean_shift(model: Model, x: TieBlocks, y: TieBlocks, vector: Floats) -> float:
    """What these ties add to tau-b. The same random numbers at every vector keep it smooth."""
    tied = draw_batch(model, vector, x, y, -(-_PAIRS // x.n), np.random.default_rng(_SEED))
    untied = TieBlocks.untied(x.n)
    return float(np.mean(tied.taus - Batch(tied.permutations, untied, untied).taus))
