"""How many rows make a year, which turns a chance per row into a return period.

rows                                            events a year
at most one in each year or water year          1
at a regular step, whatever the gaps            a year / the step: daily 365.25, monthly 12
at a regular step, in one season of each year   the rows / the seasons
on trading days, or at irregular times          the rows / the years that they span
undated                                         unknown
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from kcopula_core.support.runs import runs
from kcopula_core.types import Floats, Integers, Mask

Times = NDArray[np.datetime64]

DAYS_A_YEAR = 365.25

_HOUR, _DAY = 3600, 86_400  # in seconds, as all lengths of time here are
_YEAR = DAYS_A_YEAR * _DAY
_MONTH = _YEAR / 12
_STEP_NAMES = {
    _HOUR: "hourly",
    _DAY: "daily",
    7 * _DAY: "weekly",
    _MONTH: "monthly",
    3 * _MONTH: "quarterly",
}
_UNITS = {"month": _MONTH, "day": _DAY, "hour": _HOUR, "minute": 60, "second": 1}

# The share of steps that have the usual length in a regular record with gaps. A list of events,
# such as wet days, has fewer, and its rate is its rows divided by its years.
_USUAL = 2 / 3
_JITTER = 0.05  # of a step, as from a logger's clock
_SELDOM = 0.05  # of the busiest weekday, hour or month: one with fewer rows counts as closed
_FEWEST_CYCLES = 3  # before a gap that recurs is taken for a pattern
_SECOND_STEP = 0.1  # of the time or the rows; less than this hardly moves the rate
_FEWEST_REPEATS = 10  # of a second step, for it to be no run of gaps
_MONTH_STRAY = 4 * _DAY  # how far a step between months written as 1950.083 may be from a month
_MONTH_DRIFT = _DAY / 5  # and how far their mean may be; steps of 30 days are 0.44 days short
PAUSE = 1.5  # steps; a longer gap has lost at least one row
_LONGEST_HOLIDAY = 0.5  # years; a longer pause in trading days is a gap in the record


@dataclass(frozen=True)
class Rate:
    """The rows in a year. `basis` says what in the dates gives that, as in "daily rows".

    `is_regular` is false for rows at irregular times, of which a whole year may have few.
    """

    per_year: float
    basis: str
    is_regular: bool = field(default=True, compare=False, repr=False)


@dataclass(frozen=True, eq=False)
class Dating:
    """When a pair's rows were observed, from which `Pair.rate` is worked out if it is asked for."""

    times: Times | None = None
    known_rate: Rate | None = None
    record: Times | None = None  # the times of the incomplete rows too
    why_undated: str | None = None  # if there are dates, and they could not be read


def annual(times: Times) -> Rate:
    """One event a year, with a doubt in its basis if most of the years have no row."""
    basis = "at most one row a year"
    years = _count(times[~np.isnat(times)], "Y")
    if years.size and 2 * times.size < (span := int(np.ptp(years)) + 1):
        basis += (
            f", but only {times.size:,} in {span:,} years: if the others had no event, "
            f"the rate is {times.size / span:.2g}"
        )
    return Rate(1.0, basis)


def rate_of(times: Times, record: Times | None = None) -> Rate | None:
    """The rate of rows at these times, or None if the times cannot tell.

    `record` has the times of the incomplete rows too, which show a step that gaps would hide.
    """
    known = np.sort(times[~np.isnat(times)], kind="stable")  # which is quick on sorted times
    if not known.size or 2 * known.size < times.size or known[0] == known[-1]:
        return None
    if _is_annual(known):
        return annual(known)
    distinct, copies = _distinct(known)
    step, at_a_time = _regular_step(distinct, record), int(np.median(copies))
    years = (_seconds(known[-1]) - _seconds(known[0])) / _YEAR
    if step is None or np.mean(copies == at_a_time) < _USUAL:
        if known.size > distinct.size:  # several rows a year, dated 1990 to 1999, fill ten years
            years += _resolution(distinct) / _YEAR
        return _over_years(times.size, years, is_regular=False)
    if seasons := _count_seasons(distinct, step):
        return Rate(times.size / seasons, f"{times.size:,} rows in {seasons:,} seasons")
    if _keeps_working_hours(distinct, step):
        pauses = np.diff(_seconds(distinct)) / _YEAR
        gaps = pauses[pauses > _LONGEST_HOLIDAY].sum()
        return _over_years(times.size, years - gaps, is_regular=True)
    return Rate(at_a_time * _YEAR / step, _describe_step(step, at_a_time))


def _over_years(n_rows: int, years: float, is_regular: bool) -> Rate:
    return Rate(float(n_rows / years), f"{n_rows:,} rows in {years:.3g} years", is_regular)


def _regular_step(times: Times, record: Times | None) -> float | None:
    """The step that most of the distinct times keep, or that most of the `record` keeps."""
    step, share = _usual_step(times)
    if share < _USUAL and record is not None:
        record_step, record_share = _usual_step(np.unique(record[~np.isnat(record)]))
        share = record_share if record_step == step else share
    return step if share >= _USUAL else None


def _is_annual(times: Times) -> bool:
    """Whether no year holds two of the sorted times, for some month that starts the year."""
    if times.size > np.ptp(_count(times[[0, -1]], "M")) // 12 + 2:
        return False
    months = _count(times, "M")
    return any(np.diff((months - first) // 12).all() for first in range(12))


def _usual_step(times: Times) -> tuple[float, float]:
    """The commonest step between distinct times, in seconds, and the share of steps like it."""
    steps = np.diff(_seconds(times))
    # With one row a month or a day, count whole months or days: a monthly maximum has any date.
    for unit, length in ("M", _MONTH), ("D", _DAY):
        has_room = np.ptp(_count(times[[0, -1]], unit)) >= steps.size
        if has_room and (counted := np.diff(_count(times, unit))).all():
            steps = counted * length
            break
    is_near = np.abs(steps - _MONTH) < _MONTH_STRAY
    if is_near.any() and abs(steps[is_near].mean() - _MONTH) < _MONTH_DRIFT:
        steps = np.where(is_near, _MONTH, steps)
    lengths, counts = np.unique(steps, return_counts=True)
    step = float(lengths[counts.argmax()])
    is_usual = np.abs(steps - step) <= _JITTER * step
    return step, 0.0 if _has_a_second_step(steps, is_usual) else float(is_usual.mean())


def _has_a_second_step(steps: Floats, is_usual: Mask) -> bool:
    """Whether the record changes its step, as when a daily gauge turns hourly.

    Gaps have any length, but a second step comes four or more times in a row.
    """
    repeats = np.abs(np.diff(steps)) <= _JITTER * steps[1:]
    in_a_run = repeats[:-2] & repeats[1:-1] & repeats[2:] & ~is_usual[3:]
    other = steps[3:][in_a_run]
    is_long = other.sum() > _SECOND_STEP * steps[is_usual].sum()
    return other.size >= _FEWEST_REPEATS and bool(is_long or other.size > _SECOND_STEP * steps.size)


def _keeps_working_hours(times: Times, step: float) -> bool:
    """Nights and weekends without rows, as in a market, are no gaps: they recur every year."""
    hours, days = _count(times, "h"), _count(times, "D")
    return _skips(hours, 24, _DAY / step) or _skips(days, 7, 7 * _DAY / step)


def _count_seasons(times: Times, step: float) -> int:
    """The years that have rows, if some months have none in year after year. Otherwise 0."""
    if np.diff(_seconds(times)).max() <= PAUSE * step:
        return 0
    days, rows_a_day = _distinct(times.astype("datetime64[D]"))  # months are slow to count
    months = np.repeat(_count(days, "M"), rows_a_day)
    is_busy = _busy_parts(months, 12)
    if is_busy.sum() >= min(12, int(_YEAR / step)):
        return 0
    # A winter spans two calendar years, so the year starts after the longest pause.
    busy = np.flatnonzero(is_busy)
    first = busy[np.diff(busy, prepend=busy[-1] - 12).argmax()]
    seasons, within = np.divmod(months[is_busy[months % 12]] - first, 12)
    months_of = [set(np.unique(within[seasons == season])) for season in np.unique(seasons)]
    # Two seasons are too few to show a pattern, unless they have just the same months.
    are_twins = len(months_of) == 2 and months_of[0] == months_of[1]
    return len(months_of) if are_twins or len(months_of) >= _FEWEST_CYCLES else 0


def _skips(ticks: Integers, length: int, rows_a_cycle: float) -> bool:
    """Whether the same hours of each day, or days of each week, have no rows.

    `ticks` are the rows' hours or days since 1970, and a cycle has `length` of them.
    """
    if np.count_nonzero(np.diff(ticks // length)) + 1 < _FEWEST_CYCLES:
        return False
    return bool(_busy_parts(ticks, length).sum() < min(length, int(rows_a_cycle)))


def _busy_parts(ticks: Integers, length: int) -> Mask:
    """Which hours of the day, days of the week or months of the year have rows."""
    counts = np.bincount(ticks % length, minlength=length)
    return counts > _SELDOM * counts.max()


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


def _distinct(times: Times) -> tuple[Times, Integers]:
    """The distinct ones among sorted times, and how often each occurs."""
    starts, copies = runs(times)
    return times[starts], copies


def _count(times: Times, unit: str) -> Integers:
    """Whole hours, days or months since 1970."""
    return times.astype(f"datetime64[{unit}]").view(np.int64)


def _seconds(times: Times) -> Floats:
    return times.astype("datetime64[ms]").view(np.int64) / 1000
