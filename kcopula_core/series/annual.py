"""A step from a record to its most extreme event in each year.

With x as the lead and a window of w days, a year that has at least 80% of its rows gives

    t* = the first time in that year at which x is largest
    the event = (x(t*), the largest y(t) with |t - t*| <= w)

The window is that of events.py. Without a lead, the event is the year's largest x and largest y.
"""

import calendar

import numpy as np

from kcopula_core.series.events import Extremes, as_pair, first_largest
from kcopula_core.series.gaps import missing_days
from kcopula_core.series.pair import Pair
from kcopula_core.series.rate import DAYS_A_YEAR, Rate, Times
from kcopula_core.series.record import DAY, Record, record_of
from kcopula_core.support.checks import FEWEST_PAIRS, check_count
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, first_few, quoted
from kcopula_core.support.python_source import python_call
from kcopula_core.support.runs import runs
from kcopula_core.types import Floats, Integers, Mask

_COMPLETE = 0.8  # of a year's rows
_ROUNDING = 1e-9  # so that 292 days of 365 are 80%


def annual_maxima(
    pair: Pair,
    *,
    lead: str | None = "x",
    window_days: float = 0,
    first_month: int = 1,
    low: str | None = None,
) -> Pair:
    """Take one event from each year of a daily or hourly record.

    A year with under 80% of its rows is left out, and a note names it.

    Parameters
    ----------
    pair : Pair
        A dated record, with its rows in any order.
    lead : {"x", "y", None}
        The variable whose largest value picks each year's event; the first, if that is tied.
        With None, each variable gives its own maximum, and x's dates the event.
    window_days : float
        The other variable takes its largest value within this many days either side, ends included.
    first_month : int
        The month in which a year starts, such as 10 for a water year from October.
    low : {"x", "y", "both"}, optional
        The variables whose smallest values are wanted, as for a drought.

    Returns
    -------
    Pair
        The events, oldest first, with their `times`, one event a year, and `events`.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> events = kc.annual_maxima(kc.simulate_record(40, rng=1), window_days=1, first_month=10)
    >>> events.events.title, events.events_per_year
    ('39 annual maxima of Rain, with Sea level', 1.0)
    """
    first_month = check_count(first_month, "The first month", 1, 12)
    record = record_of(pair)
    wanted = Extremes.checked(record, lead, low, window_days)
    edges = _year_edges(record.times, first_month)
    bounds = np.searchsorted(record.times, edges)  # each year's first row
    shares = _shares_covered(record, edges, bounds)
    is_kept = (shares > _COMPLETE - _ROUNDING) & (np.diff(bounds) > 0)
    _check_enough_years(is_kept)
    starts, stops = bounds[:-1][is_kept], bounds[1:][is_kept]
    if wanted.lead:
        rows = wanted.rows_at(first_largest(wanted.upward(wanted.leading), starts, stops))
    else:
        rows = np.column_stack([first_largest(wanted.upward(i), starts, stops) for i in (0, 1)])
    notes = [_rule(wanted, first_month, len(rows)), *_about_years(record, first_month)]
    if not is_kept.all():
        notes.append(_left_out(edges[:-1][~is_kept], shares[~is_kept], first_month))
    call = python_call(
        "kc.annual_maxima",
        "data",
        *([] if wanted.lead else ["lead=None"]),
        lead=wanted.lead,
        window_days=wanted.window_days or None,
        first_month=None if first_month == 1 else first_month,
        low=wanted.low,
    )
    rate = Rate(1.0, "one event from each year")
    return as_pair(wanted, rows, rate, title=_title(wanted, len(rows)), notes=notes, call=call)


def _year_edges(times: Times, first_month: int) -> Times:
    """The day on which each year of the record starts, and that after the last year ends."""
    first, last = (times[[0, -1]].astype("datetime64[M]").astype(np.int64) - first_month + 1) // 12
    months = 12 * np.arange(first, last + 2) + first_month - 1
    return months.astype("datetime64[M]").astype("datetime64[D]")


def _shares_covered(record: Record, edges: Times, bounds: Integers) -> Floats:
    """Each year's rows over those that it should have, or its days outside gaps over all its days.

    The second is for rows with no single step. In a list of storms, few rows mean a calm year, and
    leaving it out would bias the maxima upward.
    """
    n_days = np.diff(edges).astype(np.float64)
    if record.rate.is_regular:
        return np.diff(bounds) / (record.rate.per_year * n_days / DAYS_A_YEAR)
    return np.diff(_days_watched(record.times, edges)) / n_days


def _days_watched(times: Times, edges: Times) -> Floats:
    """A clock that runs with the record and stops during its gaps, read at each of the edges."""
    row_days, edge_days = ((each - edges[0]) / np.timedelta64(1, "D") for each in (times, edges))
    clock = row_days - np.r_[0, np.cumsum(missing_days(row_days))]
    step = np.diff(clock).mean()  # the first and last rows each stand for a step beyond themselves
    row_days, clock = (np.r_[days[0] - step, days, days[-1] + step] for days in (row_days, clock))
    return np.interp(edge_days, row_days, clock)


def _check_enough_years(is_kept: Mask) -> None:
    if (count := int(is_kept.sum())) < FEWEST_PAIRS:
        other_start = ", another first month" if is_kept.size >= FEWEST_PAIRS else ""
        raise InputError(
            f"The record is too short for annual maxima: it has {counted(count, 'year')} with "
            f"{_COMPLETE:.0%} of the rows, and at least {FEWEST_PAIRS} are needed. "
            f"Use a longer record{other_start}, or peaks over a threshold."
        )


def _title(wanted: Extremes, count: int) -> str:
    x, y = ("minima" if wanted.is_low(column) else "maxima" for column in (0, 1))
    if wanted.lead is None:
        second = "" if x == y else f"{y} of "
        return f"{count:,} annual {x} of {wanted.name(0)} and {second}{wanted.name(1)}"
    lead = wanted.leading
    return f"{count:,} annual {(x, y)[lead]} of {wanted.name(lead)}, with {wanted.name(1 - lead)}"


def _rule(wanted: Extremes, first_month: int, count: int) -> str:
    years = f"each of {count:,} calendar years"
    if first_month > 1:
        years = f"each of {count:,} years that start in {calendar.month_name[first_month]}"
    x, y = (f"the {wanted.superlative(axis)} {quoted(wanted.name(axis))}" for axis in (0, 1))
    if wanted.lead:
        return f"The events are {(x, y)[wanted.leading]} in {years}."
    unused = " Without a lead, the window is not used." if wanted.window_days else ""
    return (
        f"The events are {x} and {y} in {years}. The two need not coincide, so a joint extreme "
        f"means one year, and not one day.{unused}"
    )


def _about_years(record: Record, first_month: int) -> list[str]:
    notes = []
    if not record.rate.is_regular:
        notes.append("The rows keep no single step, so a year was judged by its long gaps alone.")
    starts_at_midnight = record.times[0] == record.times[0].astype("datetime64[D]")
    if not starts_at_midnight or record.ticks[1] % DAY:  # the rows have times of day
        notes.append("If the times came with a zone, the dates and the years are those of UTC.")
    days = record.times.astype("datetime64[D]")
    months = days[runs(days)[0]].astype("datetime64[M]").astype(np.int64)
    has_rows = np.bincount(months % 12, minlength=12) > 0
    season_starts = np.flatnonzero(has_rows & ~np.roll(has_rows, 1))  # months, from 0
    spans_new_year = has_rows[first_month - 1] and has_rows[first_month - 2]
    if spans_new_year and season_starts.size == 1:
        notes.append(
            "The rows cover one season, and each year splits it. To keep it whole, start the year "
            f"in {calendar.month_name[season_starts[0] + 1]}."
        )
    return notes


def _left_out(starts: Times, shares: Floats, first_month: int) -> str:
    years = starts.astype("datetime64[Y]").astype(np.int64) + 1970
    named = [
        f"{year}{'' if first_month == 1 else f'/{(year + 1) % 100:02}'} "
        f"({int(100 * share + _ROUNDING) if share < _COMPLETE else 0}%)"
        for year, share in zip(years, shares, strict=True)
    ]
    return (
        f"{counted(len(named), 'year')} left out, with under {_COMPLETE:.0%} of the rows: "
        f"{first_few(named, 10)}."
    )
