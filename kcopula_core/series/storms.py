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
        self.heights, self._separation = wanted.upward(wanted.leading), round(separation_days * DAY)

    def peaks(self, level: float) -> Integers:
        rows = np.flatnonzero(self.heights > level)
        if not rows.size:
            return rows
        breaks = np.flatnonzero(np.diff(self.wanted.record.ticks[rows]) > self._separation) + 1
        return rows[first_largest(self.heights[rows], np.r_[0, breaks], np.r_[breaks, rows.size])]

    def counts(self, lowest: float = -np.inf) -> tuple[Floats, Integers]:
        """Each observed value from `lowest` up, with the number of events above it.

        A row starts an event if it is above the level and no row just before it is. So it counts
        for the levels from the largest of those rows up to its own value.
        """
        rows = np.flatnonzero(self.heights >= lowest)
        heights = self.heights[rows]
        series = pd.Series(heights, self.wanted.record.ticks[rows].view("timedelta64[us]"))
        just_before = series.rolling(pd.Timedelta(self._separation, "us"), closed="left").max()
        before = just_before.fillna(-np.inf).to_numpy()
        levels, rises = np.unique(heights), heights > before
        begun, ended = (
            np.searchsorted(np.sort(a[rises]), levels, "right") for a in (before, heights)
        )
        return levels, begun - ended

    def in_units(self, level: float) -> float:
        return float(self.wanted.sign(self.wanted.leading) * level) + 0.0  # never -0

    def beyond(self, level: float) -> str:
        side = "below" if self.wanted.is_low(self.wanted.leading) else "above"
        return f"{side} {self.in_units(level):,.12g}"


def nearest_level(levels: Floats, counts: Integers, aim: float) -> float:
    """Coming down, the first level with `aim` events, or the one above it if that is nearer.

    Lower levels have the same count again, as events merge, but those are no extremes.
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
