"""A pair as a record: its complete rows, oldest first, with one row at each time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from kcopula_core.series.gaps import missing_days
from kcopula_core.series.pair import Pair
from kcopula_core.series.rate import DAYS_A_YEAR, Rate, Times, rate_of
from kcopula_core.support.caching import cached_property
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted
from kcopula_core.types import Floats, Integers

DAY = 86_400_000_000  # in ticks, which are microseconds
_CLOCK_CHANGE = DAY // 24


@dataclass(frozen=True, eq=False)
class Record:
    """`ticks` are the times since the first row. `notes` say what it took to order the rows."""

    pair: Pair
    values: Floats
    times: Times
    ticks: Integers
    rate: Rate
    notes: tuple[str, ...]

    @cached_property
    def years(self) -> float:
        """The years that the rows fill, which leaves out the gaps.

        A regular rate ignores the gaps already. An irregular one is the rows over their whole span.
        """
        by_rate = len(self.values) / self.rate.per_year
        if self.rate.is_regular or not (missing := missing_days(self.ticks / DAY).sum()):
            return by_rate
        return min(by_rate, float(self.ticks[-1] / DAY - missing) / DAYS_A_YEAR)


def is_record(pair: Pair) -> bool:
    """Whether it is dated, with more than one row a year."""
    return pair.times is not None and pair.rate is not None and pair.rate.per_year > 1


def record_of(pair: Pair) -> Record:
    values, times, notes = rows_in_order(pair)
    if times is None:
        remedy = pair.why_undated or "Use a file with a column of dates, such as 2024-01-31."
        raise InputError(f"The rows have no dates, and events are found by their dates. {remedy}")
    rate = pair.rate if len(values) == pair.n else rate_of(times, pair.times)
    if rate is None:
        raise InputError(
            f"The record is too short: it has {counted(len(values), 'complete row')} with a date. "
            "Use a longer one."
        )
    return Record(pair, values, times, _ticks(times), rate, notes)


def rows_in_order(pair: Pair) -> tuple[Floats, Times | None, tuple[str, ...]]:
    """The complete rows and their times, oldest first, with notes on any that were left out."""
    if not isinstance(pair, Pair):
        raise InputError(
            f"This step takes a Pair, and was given a {type(pair).__name__}. "
            "Make one with read_pair, or with Pair.of(values, names, times=dates)."
        )
    values, times, notes = pair.values, pair.times, []
    is_kept = np.isfinite(values[:, 0]) & np.isfinite(values[:, 1])
    if lacking := pair.n - int(is_kept.sum()):
        notes.append(f"{counted(lacking, 'row')} left out: a value is missing or infinite.")
    if times is None:
        return values[is_kept], None, tuple(notes)
    if undated := int(np.sum(is_kept & np.isnat(times))):
        notes.append(f"{counted(undated, 'row')} left out: no date.")
    if notes:
        is_kept &= ~np.isnat(times)
        values, times = values[is_kept], times[is_kept]
    if np.any(times[1:] <= times[:-1]):
        order = np.argsort(times, kind="stable")
        values, times = values[order], times[order]
        _refuse_repeats(times)
        notes.append("The rows were put in order of date.")
    return values, times, tuple(notes)


def spelled(times: Times) -> list[str]:
    """Times as ISO text, without a time of day if none of them has one."""
    known = times[~np.isnat(times)]
    unit = next((each for each in "Dms" if np.all(known.astype(f"M8[{each}]") == known)), "us")
    texts = np.datetime_as_string(times.astype(f"M8[{unit}]")).tolist()
    return ["" if text == "NaT" else text.replace("T", " ") for text in texts]


def dated_table(pair: Pair) -> pd.DataFrame:
    """The pair's rows, after their dates if they have any."""
    table = pd.DataFrame(pair.values, columns=list(pair.names))
    if pair.times is not None:
        name = next(each for each in ("date", "time", "when") if each not in pair.names)
        table.insert(0, name, spelled(pair.times))
    return table


def _refuse_repeats(times: Times) -> None:
    if (repeats := times[1:][times[1:] == times[:-1]]).size:
        raise InputError(
            f"Dates repeat in {counted(repeats.size, 'row')}, first on {spelled(repeats[:1])[0]}, "
            "and a record has one row at each time. If the file holds several sites, keep the rows "
            "of one. If the clocks went back, write the times in UTC or with their zone. "
            "Otherwise remove the extra rows."
        )


def _ticks(times: Times) -> Integers:
    """A daily reading at 09:00 is a day after the last one, even if the clocks changed between."""
    ticks = times.astype("datetime64[us]").view(np.int64)
    ticks = ticks - ticks[0]
    if ticks[1] >= DAY - _CLOCK_CHANGE:
        whole_days = (ticks + DAY // 2) // DAY * DAY
        if np.abs(ticks - whole_days).max() <= _CLOCK_CHANGE and np.diff(whole_days).all():
            return whole_days
    return ticks
