"""How a lead variable's values beyond a threshold fall into events, at one threshold or at all."""

from decimal import ROUND_CEILING, Context, Decimal

import numpy as np
import pandas as pd

from kcopula_core.series.events import Extremes, first_largest
from kcopula_core.series.record import DAY
from kcopula_core.types import Floats, Integers


class Storms:
    """The lead's events at any level. A level is a threshold, negated if the lead is low."""

    def __init__(self, wanted: Extremes, separation_days: float) -> None:
        self.wanted, self.separation_days = wanted, separation_days
        self.heights = wanted.upward(wanted.leading)
        self._ticks, self._separation = wanted.record.ticks, round(separation_days * DAY)

    def peaks(self, level: float) -> Integers:
        """The row of each event's peak. A pause longer than the separation ends an event."""
        above = np.flatnonzero(self.heights > level)
        if not above.size:
            return above
        pauses = np.diff(self._ticks[above])
        breaks = np.flatnonzero(pauses > self._separation) + 1
        starts, stops = np.r_[0, breaks], np.r_[breaks, above.size]
        return above[first_largest(self.heights[above], starts, stops)]

    def counts(self, lowest: float = -np.inf) -> tuple[Floats, Integers]:
        """Each observed value from `lowest` up, with `len(self.peaks(value))`, in one pass.

        Let b be the largest height within the separation before a row. That row starts an event at
        just the levels with b <= level < its height, so a level's count is the number of these
        intervals that hold it.
        """
        rows = np.flatnonzero(self.heights >= lowest)
        heights = self.heights[rows]
        series = pd.Series(heights, self._ticks[rows].view("timedelta64[us]"))
        just_before = series.rolling(pd.Timedelta(self._separation, "us"), closed="left").max()
        b = just_before.fillna(-np.inf).to_numpy()
        levels, rises = np.unique(heights), heights > b
        n_begun = np.searchsorted(np.sort(b[rises]), levels, side="right")
        n_ended = np.searchsorted(np.sort(heights[rises]), levels, side="right")
        return levels, n_begun - n_ended

    def in_units(self, level: float) -> float:
        return float(self.wanted.sign(self.wanted.leading) * level) + 0.0  # never -0

    def beyond(self, level: float) -> str:
        side = "below" if self.wanted.is_low(self.wanted.leading) else "above"
        return f"{side} {self.in_units(level):,.12g}"


def nearest_level(levels: Floats, counts: Integers, aim: float) -> float:
    """The highest level with `aim` events or more, or the one above it if its count is nearer.

    As the level falls, the count first rises, and then falls again because events merge. Only the
    first of the two levels with that count gives extremes.
    """
    at = np.flatnonzero(counts >= min(aim, counts.max()))[-1]
    if at + 1 < len(counts) and aim - counts[at + 1] < counts[at] - aim:
        at += 1
    return _roundest(levels[at], levels[at + 1]) if at + 1 < len(levels) else float(levels[at])


def _roundest(low: float, high: float) -> float:
    """The number of fewest digits from `low` to just below `high`. All give the same events."""
    exact = Decimal(str(low))
    ceilings = (float(Context(digits, ROUND_CEILING).plus(exact)) for digits in range(1, 18))
    return next((each for each in ceilings if each < high), float(low))
