"""The copula's tau from the tau-b of tied data.

Ties shift tau-b by an amount that more data do not reduce: with 60% zeros in both columns,
Clayton's 0.5 reads as 0.39. The shift is simulated once for a family and a pattern of ties.
"""

from functools import cache

import numpy as np
from scipy.interpolate import PchipInterpolator

from kcopula_core.families import Model
from kcopula_core.fitting.expected_tau import FLAT_SLOPE
from kcopula_core.samples.batch import Batch, draw_batch
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.types import Floats

_SEED = 2009  # fixed, so that a fit is the same on every call
_PAIRS = 40_000  # at each tau; they give tau to about 0.001, or 0.002 under the heaviest ties
_TAU_STEP = 0.07
_NOISE = 0.01  # five times the largest error of a simulated shift


class TieCorrection:
    """For a model in which only theta is free.

    The shift is interpolated between knots of tau. A knot is simulated only when a tau-b near it
    is asked about. The interpolation is local, so no result depends on which are known.
    """

    def __init__(self, model: Model, x: TieBlocks, y: TieBlocks) -> None:
        low, high = model.tau_range
        self._knots = np.linspace(low, high, max(8, round((high - low) / _TAU_STEP) + 1))
        # Independent columns have a mean tau-b of exactly 0, so the shift there is pure noise.
        # The other knots use the same random numbers, so they share that noise, less as tau grows.
        if low <= 0 <= high:
            self._knots[np.abs(self._knots).argmin()] = 0.0
        vectors = model.vectors_at(self._knots)
        # Copies, since a cached correction must not keep the data's own blocks alive.
        ties = TieBlocks(x.edges), TieBlocks(y.edges)
        self._simulated = cache(lambda knot: mean_shift(model, *ties, vectors[knot]))
        self._noise = sum(map(self._simulated, np.flatnonzero(self._knots == 0).tolist()))
        self._fine_taus = np.union1d(np.linspace(low, high, 1001), self._knots)
        self._curve = cache(self._curve_between)

    def __call__(self, tau_b: Floats) -> Floats:
        """A tau-b beyond the family's reach stays beyond it, so that the fit sets `at_limit`."""
        taus, expected = self._curve(*self._knots_around(tau_b.min(), tau_b.max()))
        within = np.clip(tau_b, expected[0], expected[-1])
        return np.interp(within, expected, taus) + (tau_b - within)

    def is_flat_at(self, tau: float) -> bool:
        """Whether tau-b says little here, because the ties look the same over a range of tau."""
        knots = self._knots
        ends = np.clip([tau - _TAU_STEP, tau + _TAU_STEP], knots[0], knots[-1])
        first, last = knots.searchsorted(ends[0], "right") - 1, knots.searchsorted(ends[1])
        first, _ = self._knots_around(*[self._expected_at(int(first))] * 2)
        rise = np.diff(np.interp(ends, *self._curve(first, int(last))))
        return bool(rise[0] < FLAT_SLOPE * (ends[1] - ends[0]))

    def _knots_around(self, least: float, most: float) -> tuple[int, int]:
        """Two knots whose expected tau-b enclose these, or else the ends of the range."""
        first = last = int(np.abs(self._knots - (least + most) / 2).argmin())
        while last < self._knots.size - 1 and self._expected_at(last) <= most:
            last += 1
        # With this margin, no noise at the knots further down can reach the values asked about.
        floor = min(least, self._expected_at(last)) - _NOISE
        while first > 0 and self._expected_at(first) > floor:
            first -= 1
        return first, max(last, first + 1)

    def _curve_between(self, first: int, last: int) -> tuple[Floats, Floats]:
        """Taus from one knot to another, and the mean tau-b at each, which never falls."""
        used = range(self._knots.size)[max(first - 1, 0) : last + 2]
        shift = PchipInterpolator(self._knots[used], [self._shift_at(knot) for knot in used])
        taus = self._fine_taus
        taus = taus[(self._knots[first] <= taus) & (taus <= self._knots[last])]
        return taus, np.maximum.accumulate(taus + shift(taus))

    def _expected_at(self, knot: int) -> float:
        return self._knots[knot] + self._shift_at(knot)

    def _shift_at(self, knot: int) -> float:
        return self._simulated(knot) - self._noise * (1 - abs(self._knots[knot]))


def mean_shift(model: Model, x: TieBlocks, y: TieBlocks, vector: Floats) -> float:
    """What these ties add to tau-b. The same random numbers at every vector keep it smooth."""
    tied = draw_batch(model, vector, x, y, -(-_PAIRS // x.n), np.random.default_rng(_SEED))
    untied = TieBlocks.untied(x.n)
    return float(np.mean(tied.taus - Batch(tied.permutations, untied, untied).taus))
