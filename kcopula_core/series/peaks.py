"""A step from a record to the peaks of its separate events beyond a threshold.

Values strictly above the threshold belong to one event while each is at most the separation after
the last (storms.py). An event's peak is its largest value, and events.py adds the other variable.

    events a year = the number of events / the years that the rows fill
"""

import numpy as np
import pandas as pd
from scipy import stats

from kcopula_core.series.events import MOST_DAYS, Extremes, as_pair, days
from kcopula_core.series.origins import Events
from kcopula_core.series.pair import Pair
from kcopula_core.series.persistence import automatic_separation
from kcopula_core.series.rate import Rate
from kcopula_core.series.record import record_of
from kcopula_core.series.storms import Storms, nearest_level
from kcopula_core.support.checks import FEWEST_PAIRS, check_number, check_rate
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, quoted
from kcopula_core.support.python_source import python_call

# The automatic threshold gives this many events a year, or more if the record is short.
_USUAL_RATE, _ENOUGH_EVENTS = 3, 50
_LOWEST_AUTOMATIC = 0.75  # a quantile; below it, values are no extremes
_HEAP = 0.02  # of the rows at one extreme value, such as dry days
# `by_threshold` tries 30 thresholds. They give from 10 events to 4 times as many as are usual.
_THRESHOLDS_TRIED, _FEWEST_FOR_TAU, _TIMES_AS_MANY = 30, 10, 4


def peaks_over_threshold(
    pair: Pair,
    *,
    lead: str = "x",
    threshold: float | None = None,
    quantile: float | None = None,
    events_per_year: float | None = None,
    separation_days: float | None = None,
    window_days: float = 0,
    low: str | None = None,
) -> Pair:
    """Take the peak of each event in which one variable passes a threshold.

    Give at most one of `threshold`, `quantile` and `events_per_year`. With none, the threshold
    gives 3 events a year, or 50 events if that is more and the record has as many.

    Parameters
    ----------
    pair : Pair
        A dated record, with its rows in any order.
    lead : {"x", "y"}
        The variable whose values strictly above the threshold make the events. Its largest value
        dates each; the first, if that is tied.
    threshold : float, optional
        The threshold, in the lead's units.
    quantile : float, optional
        The threshold, as a quantile of all the lead's values: 0.98, or 0.02 for low ones.
    events_per_year : float, optional
        The threshold that comes nearest to this many events a year.
    separation_days : float, optional
        Values belong to one event while each is at most this long after the last. By default it
        is the time in which the lead forgets its past, from 3 to 30 days for daily or hourly rows.
    window_days : float
        The other variable takes its largest value within this many days of the peak, ends included.
    low : {"x", "y", "both"}, optional
        The variables whose smallest values are wanted, as for a drought or a crash. A low lead's
        events lie strictly below the threshold.

    Returns
    -------
    Pair
        The events, oldest first, with their `times`, their `events_per_year`, and `events`.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> storms = kc.peaks_over_threshold(kc.simulate_record(40, rng=1), events_per_year=2)
    >>> storms.n, round(storms.events_per_year, 1)
    (80, 2.0)
    """
    if lead is None:
        raise InputError("Peaks need a lead variable to pass the threshold. Choose x or y.")
    record = record_of(pair)
    wanted = Extremes.checked(record, lead, low, window_days)
    if separation_days is None:
        separation = automatic_separation(record, wanted.leading)
    else:
        separation = check_number(separation_days, "The separation, in days,", 0, MOST_DAYS)
    storms = Storms(wanted, separation)
    asked = {"threshold": threshold, "quantile": quantile, "events_per_year": events_per_year}
    level, origin = _level(storms, **asked)
    peaks = storms.peaks(level)
    _check_count(storms, level, len(peaks), is_given=(threshold, quantile) != (None, None))
    # A quantile's own digits would crowd the title.
    beyond = storms.beyond(level if quantile is None else float(f"{level:.6g}"))
    count, name, other = len(peaks), wanted.name(wanted.leading), wanted.name(1 - wanted.leading)
    kind = "lows" if wanted.is_low(wanted.leading) else "peaks"
    basis = f"{count:,} events in {record.years:.3g} years"
    rate = Rate(count / record.years, basis, is_regular=False)
    note = (
        f"The events are {count:,} {kind} of {quoted(name)} {beyond}{origin}. Such "
        f"values belong to one event while each is at most {days(separation)} after the last."
    )
    call = python_call(
        "kc.peaks_over_threshold",
        "data",
        lead=lead,
        **{key: None if value is None else float(value) for key, value in asked.items()},
        separation_days=separation,
        window_days=wanted.window_days or None,
        low=wanted.low,
    )
    return as_pair(
        wanted,
        wanted.rows_at(peaks),
        rate,
        title=f"{count:,} {kind} of {name} {beyond}, with {other}",
        notes=[note],
        call=call,
        threshold=storms.in_units(level),
        separation_days=separation,
    )


def by_threshold(pair: Pair, events: Events) -> pd.DataFrame:
    """The number of events and their tau, had these peaks of a record had other thresholds."""
    assert events.threshold is not None
    assert events.separation_days is not None
    record = record_of(pair)
    wanted = Extremes(record, events.lead, events.low, events.window_days)
    storms = Storms(wanted, events.separation_days)
    levels, counts = storms.counts()
    in_use = wanted.sign(wanted.leading) * events.threshold
    usual = max(len(events.times), _USUAL_RATE * record.years)
    most = min(counts.max(), _TIMES_AS_MANY * usual)
    aims = np.geomspace(min(_FEWEST_FOR_TAU, most), most, _THRESHOLDS_TRIED)
    rows = []
    for level in np.unique([in_use, *(nearest_level(levels, counts, aim) for aim in aims)]):
        values = wanted.values_at(wanted.rows_at(storms.peaks(level)))
        varies = len(values) >= FEWEST_PAIRS and np.ptp(values, axis=0).all()
        tau = stats.kendalltau(*values.T, method="asymptotic").statistic if varies else np.nan
        rows.append((storms.in_units(level), len(values), len(values) / record.years, tau))
    table = pd.DataFrame(rows, columns=["threshold", "events", "events_per_year", "tau"])
    return table.sort_values("threshold", ignore_index=True)


def _level(
    storms: Storms, threshold: float | None, quantile: float | None, events_per_year: float | None
) -> tuple[float, str]:
    """The level that was asked for, and a remark on how it was found."""
    wanted, years = storms.wanted, storms.wanted.record.years
    sign = wanted.sign(wanted.leading)
    if sum(each is not None for each in (threshold, quantile, events_per_year)) > 1:
        raise InputError(
            "The threshold is given in more than one way. Give it as a value, as a quantile or as "
            "a number of events a year."
        )
    if threshold is not None:
        return sign * check_number(threshold, "The threshold"), ""
    if quantile is not None:
        quantile = check_number(quantile, "The quantile", 0, 1)
        value = np.quantile(wanted.record.values[:, wanted.leading], quantile)
        return sign * float(value), f", its {quantile:.6g} quantile"
    levels, counts = storms.counts(np.quantile(storms.heights, _LOWEST_AUTOMATIC, method="lower"))
    if events_per_year is None:
        aim = min(max(_USUAL_RATE * years, _ENOUGH_EVENTS), counts.max())
        return nearest_level(levels, counts, aim), ", the automatic threshold"
    aim = years * (rate := check_rate(events_per_year))
    if counts.max() < aim:  # the extreme values alone give too few, so every value is tried
        levels, counts = storms.counts()
    if counts.max() < round(aim):
        raise InputError(
            f"No threshold gives {rate:,.6g} events a year. With a separation of "
            f"{days(storms.separation_days)}, the most is {counts.max() / years:,.3g}. "
            "Ask for fewer, or shorten the separation."
        )
    return nearest_level(levels, counts, aim), f", which comes nearest to {rate:,.6g} a year"


def _check_count(storms: Storms, level: float, count: int, is_given: bool) -> None:
    if count >= FEWEST_PAIRS:
        return
    wanted, is_low = storms.wanted, storms.wanted.is_low(storms.wanted.leading)
    name, beyond = quoted(wanted.name(wanted.leading)), storms.beyond(level)
    most = int(storms.counts()[1].max())
    if most < FEWEST_PAIRS:
        raise InputError(
            f"The record is too short: with a separation of {days(storms.separation_days)}, no "
            f"threshold gives more than {counted(most, 'event')} of {name}, and at least "
            f"{FEWEST_PAIRS} are needed. Use a longer record, or a shorter separation."
        )
    if not is_given:
        extreme = storms.heights.max()
        if (share := np.mean(storms.heights == extreme)) > _HEAP:
            raise InputError(
                f"{name} is at its {wanted.superlative(wanted.leading)}, "
                f"{storms.in_units(extreme):,.6g}, in {share:.0%} of the rows, so it has no "
                "separate peaks there. Lead by the other variable, or give a threshold."
            )
        raise InputError(
            f"The threshold that was found gives {counted(count, 'event')} of {name}, and at least "
            f"{FEWEST_PAIRS} are needed. Ask for more events a year, or shorten the separation."
        )
    is_too_mild = level < np.median(storms.heights)
    stricter, milder = ("Lower", "Raise") if is_low else ("Raise", "Lower")
    remedy = f"{stricter if is_too_mild else milder} the threshold"
    if not count:
        raise InputError(
            f"No value of {name} is {beyond}: the {wanted.superlative(wanted.leading)} is "
            f"{storms.in_units(storms.heights.max()):,.6g}. {remedy}."
        )
    merged = " Most rows pass it, so their events merge." if is_too_mild else ""
    raise InputError(
        f"{name} has {counted(count, 'event')} {beyond}, and at least {FEWEST_PAIRS} are needed."
        f"{merged} {remedy}, or shorten the separation."
    )
