"""How many rows make a year, which turns a chance per row into a return period."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kcopula_core.types import Floats, Integers

Times = NDArray[np.datetime64]

_HOUR, _DAY = 3600, 86_400
_YEAR = 365.25 * _DAY
_MONTH = _YEAR / 12
_STEP_NAMES = {
    _HOUR: "hourly",
    _DAY: "daily",
    7 * _DAY: "weekly",
    _MONTH: "monthly",
    3 * _MONTH: "quarterly",
}
_UNITS = {"month": _MONTH, "day": _DAY, "hour": _HOUR, "minute": 60, "second": 1}

# A record with gaps still takes its usual step this often. A list of wet days seldom does.
_USUAL = 2 / 3
_JITTER = 0.05  # of a step, as from a logger's clock
_SELDOM = 0.05  # of the busiest weekday, hour or month
_FEWEST_CYCLES = 3  # before a gap that recurs is taken for a pattern


@dataclass(frozen=True)
class Rate:
    """`basis` says what in the dates gives it, as in "daily rows"."""

    per_year: float
    basis: str


ANNUAL = Rate(1.0, "at most one row a year")


def rate_of(times: Times, record: Times | None = None) -> Rate | None:
    """The rate of rows at these times, or None if the times cannot tell.

    `record` has the times of the incomplete rows too, which show a step that gaps would hide.
    """
    known = np.sort(times[~np.isnat(times)])
    if 2 * known.size < times.size or known[0] == known[-1]:
        return None
    if _is_annual(known):
        return ANNUAL
    distinct, copies = np.unique(known, return_counts=True)
    step, share = _usual_step(distinct)
    if share < _USUAL and record is not None:
        record_step, record_share = _usual_step(np.unique(record[~np.isnat(record)]))
        share = record_share if record_step == step else share
    years = (_seconds(known[-1]) - _seconds(known[0])) / _YEAR
    at_a_time = int(np.median(copies))
    if share >= _USUAL and np.mean(copies == at_a_time) >= _USUAL:
        if _skips_a_season(distinct, step):
            years = np.ceil(years)
        elif not _keeps_working_hours(distinct, step):
            return Rate(at_a_time * _YEAR / step, _describe_step(step, at_a_time))
    elif known.size > distinct.size:
        years += _resolution(distinct) / _YEAR  # rows dated 1990 to 1999 fill ten years
    return Rate(float(times.size / years), f"{times.size:,} rows in {years:.3g} years")


def _is_annual(times: Times) -> bool:
    """Whether no year holds two of the sorted times, for some month that starts the year."""
    months = _count(times, "M")
    if times.size > (months[-1] - months[0]) // 12 + 2:
        return False
    return any(np.diff((months - first) // 12).all() for first in range(12))


def _usual_step(times: Times) -> tuple[float, float]:
    """The commonest step between distinct times, in seconds, and the share of steps like it."""
    steps = np.diff(_seconds(times))
    # Monthly maxima fall on any day, and daily readings at any hour.
    for unit, length in ("M", _MONTH), ("D", _DAY):
        if (counted := np.diff(_count(times, unit))).all():
            steps = counted * length
            break
    lengths, counts = np.unique(steps, return_counts=True)
    step = float(lengths[counts.argmax()])
    return step, float(np.mean(np.abs(steps - step) <= _JITTER * step))


def _keeps_working_hours(times: Times, step: float) -> bool:
    """Nights and weekends without rows, as in a market, are no gaps: they recur every year."""
    hours, days = _count(times, "h"), _count(times, "D")
    return _skips(hours, 24, _DAY / step) or _skips(days, 7, 7 * _DAY / step)


def _skips_a_season(times: Times, step: float) -> bool:
    return _skips(_count(times, "M"), 12, _YEAR / step)


def _skips(ticks: Integers, length: int, rows_a_cycle: float) -> bool:
    """Whether some part of a cycle of `length` ticks has no rows, in cycle after cycle."""
    if np.unique(ticks // length).size < _FEWEST_CYCLES:
        return False
    counts = np.bincount(ticks % length)
    return bool(np.sum(counts > _SELDOM * counts.max()) < min(length, int(rows_a_cycle)))


def _resolution(times: Times) -> float:
    """The length of the period that each time names: a year, a month, a day or none."""
    for unit, length in ("Y", _YEAR), ("M", _MONTH), ("D", _DAY):
        if np.all(times.astype(f"datetime64[{unit}]") == times):
            return length
    return 0.0


def _describe_step(step: float, at_a_time: int) -> str:
    if at_a_time == 1 and step in _STEP_NAMES:
        return f"{_STEP_NAMES[step]} rows"
    unit = next((name for name, length in _UNITS.items() if step % length == 0), "second")
    count = step / _UNITS[unit]
    rows = "a row" if at_a_time == 1 else f"{at_a_time:,} rows"
    return f"{rows} every {unit if count == 1 else f'{count:,.6g} {unit}s'}"


def _count(times: Times, unit: str) -> Integers:
    """Whole hours, days or months since 1970."""
    return times.astype(f"datetime64[{unit}]").astype(np.int64)


def _seconds(times: Times) -> Floats:
    return times.astype("datetime64[ms]").astype(np.int64) / 1000
