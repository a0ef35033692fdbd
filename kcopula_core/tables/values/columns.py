"""What each column is for, and which two make the default pair."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from kcopula_core.tables.cells import CellList
from kcopula_core.tables.values import names
from kcopula_core.tables.values.dates import SECONDS_A_DAY, is_sorted, month_number, possible_dates
from kcopula_core.tables.values.durations import (
    holds_durations,
    match_duration,
    may_be_times_of_day,
    read_durations,
)
from kcopula_core.tables.values.labels import is_interleaved, is_stacked
from kcopula_core.tables.values.missing import find_missing_codes
from kcopula_core.tables.values.names import DATE_PARTS, is_named_for_time, name_words
from kcopula_core.tables.values.numbers import rough_numbers
from kcopula_core.tables.values.survey import Sort, sorts_of
from kcopula_core.tables.values.zeros import zero_cells
from kcopula_core.types import Floats, Mask

_MONTH_AND_YEAR = re.compile(r"[0-9]{1,2}\.[12][0-9]{3}")
_YEAR_AND_PERIOD = re.compile(r"(?:1[89]|20)[0-9]{2}:(?:0[1-9]|1[0-2])")  # a month or a quarter
DATE_KINDS = ("date", "date number", "year")  # those that can date a row, the best first

_PRICE_NAMES = (
    "adj close", "adjusted close", "close", "close last", "last", "px last", "price", "schluss",
    "schlusskurs", "zuletzt", "dernier", "clôture", "cierre", "último", "ultimo", "zamkniecie",
)  # fmt: skip
_USABLE = ("number", "counter", "id")
_FEWEST_VALUES = 4  # for more than a flag
_FEW_VALUES = 12
_FIRST_ROWS = 400  # of a sample, which follow each other in the file


@dataclass(frozen=True)
class Column:
    """`kind` is "number" for a measurement. The others are: counter, id, year, quarter, month,
    day, day of year, hour, minute, date number, date, time, text, constant and empty."""

    name: str
    kind: str
    filled: float  # the share of rows with a value
    is_sorted: bool = False
    is_coarse: bool = False  # with two or three values, as a quality flag has
    lacks_time: bool = False  # for dates: they name a day, but no time of it
    is_whole: bool = False
    n_distinct: int = 0  # how many different numbers its sample has
    is_count: bool = False  # small whole numbers, or a few values that recur
    may_be_flag: bool = False  # two or three whole numbers, and not named as a count
    is_worded: bool = False  # mostly a word, such as "no rain"
    is_clock: bool = False  # like 10:20, with nothing of its own to say if it is a time of day
    is_doubtful: bool = False  # written like durations, as angles are too, but not named as such


def describe(
    name: str, cells: CellList, earlier: Sequence[Column], zeros: Sequence[str] | None = None
) -> Column:
    """From a sample of the column's cells, which starts with its first rows."""
    sorts, is_zero = sorts_of(cells), zero_cells(cells, zeros)
    if are_durations := holds_durations(cells):
        is_duration = np.array([match_duration(text) is not None for text in cells.examples])
        sorts[is_duration[cells.shapes]] = Sort.CLOCK
    counts = np.bincount(sorts[~is_zero], minlength=len(Sort))
    sort = Sort(Sort.NUMBER + int(counts[Sort.NUMBER :].argmax()))
    filled = counts[sort] / max(1, len(cells))
    is_worded = counts[sort] + is_zero.sum() <= counts[Sort.TEXT]
    has_few_words = sort != Sort.DATE and _are_few_words(cells, sorts == Sort.TEXT)
    if not counts[sort] or (is_worded and not has_few_words):
        return _describe_words(name, cells) if counts[Sort.TEXT] else Column(name, "empty", 0.0)
    if sort == Sort.DATE or (
        is_named_for_time(name) and all(map(_MONTH_AND_YEAR.fullmatch, cells.examples))
    ):
        return _describe_dates(name, cells, filled)
    if sort == Sort.CLOCK or are_durations:
        column = _describe_clock(name, cells, is_zero, filled)
    else:
        column = _describe_numbers(name, cells, is_zero, earlier)
    if is_worded and (column.kind != "number" or column.n_distinct < _FEWEST_VALUES):
        return _describe_words(name, cells)
    return replace(column, is_worded=True) if is_worded else column


def settle_clocks(columns: Sequence[Column]) -> tuple[Column, ...]:
    """Cells like 10:20 are the time of day if a date lacks one, and otherwise lengths of time."""
    needs_time = [c.kind in ("day", "day of year") or c.lacks_time for c in columns]
    has_time = any(column.kind == "time" and not column.is_clock for column in columns)
    is_dated = any(column.kind in ("date", "day", "day of year") for column in columns)
    settled = list(columns)
    for position, column in enumerate(columns):
        if column.is_clock:
            is_beside = any(needs_time[max(0, position - 1) : position + 2])
            is_time = is_beside or column.is_sorted or (any(needs_time) and not has_time)
            is_time |= is_dated and bool(names.TIME_OF_NAME.fullmatch(name_words(column.name)))
            settled[position] = replace(column, kind="time" if is_time else "number")
            has_time |= is_time
    return tuple(settled)


def measurements(columns: Sequence[Column]) -> list[int]:
    """The columns that may be paired unasked. A flag beside one series is not among them."""
    numbers = [i for i, column in enumerate(columns) if column.kind == "number"]
    others = [i for i in numbers if not columns[i].may_be_flag]
    return others if len(others) == 1 and not columns[others[0]].is_count else numbers


def default_columns(columns: Sequence[Column], prices_first: bool = False) -> list[int]:
    """The columns that could be paired, the likeliest first: well-filled measurements."""
    # Two sure measurements come before what may or may not be durations.
    has_two = sum(not columns[i].is_doubtful for i in measurements(columns)) > 1

    def rank(position: int) -> tuple[int, bool, bool, int]:
        column = columns[position]
        words = name_words(column.name)
        is_price = prices_first and words in _PRICE_NAMES
        price_rank = _PRICE_NAMES.index(words) if is_price else len(_PRICE_NAMES)
        is_flag = column.is_coarse or column.may_be_flag
        is_poor = column.filled < 0.1 or is_flag or column.is_worded
        is_poor |= has_two and column.is_doubtful
        return _USABLE.index(column.kind), is_poor, is_flag, price_rank

    return sorted((i for i, column in enumerate(columns) if column.kind in _USABLE), key=rank)


def _describe_words(name: str, cells: CellList) -> Column:
    if all(map(month_number, cells.examples)):
        return Column(name, "month", 1.0)
    if all(re.fullmatch("Q[1-4]", text) for text in cells.examples):
        return Column(name, "quarter", 1.0)
    return Column(name, "text", 0.0)


def _are_few_words(cells: CellList, is_word: Mask) -> bool:
    counts = np.sort(np.bincount(cells.shapes[is_word]))
    return bool(counts[-3:].sum() >= 0.9 * counts.sum())


def _describe_dates(name: str, cells: CellList, filled: float) -> Column:
    readings = possible_dates(cells)
    # SET01, SET02 and so on are labels, though Set is September in Italian.
    stems = {re.sub("[0-9]{2}$", "", text) for text in cells.examples if text}
    if len(stems) == 1 and stems.pop().isalpha():
        return Column(name, "text", 0.0)
    times = readings[0]
    days = np.unique(times.astype("datetime64[s]").astype("datetime64[D]"))
    are_periods = days.size > 3 and np.all(days.astype("datetime64[M]") == days)
    lacks_time = not np.any(times % SECONDS_A_DAY) and not are_periods
    return Column(name, "date", filled, any(map(is_sorted, readings)), lacks_time=lacks_time)


def _describe_clock(name: str, cells: CellList, is_zero: Mask, filled: float) -> Column:
    if all(map(_YEAR_AND_PERIOD.fullmatch, cells.examples)):
        return Column(name, "text", 0.0)
    if not holds_durations(cells):  # 4:00 PM
        return Column(name, "time", filled)
    hours = np.where(is_zero, 0.0, read_durations(cells, name).values)
    hours = hours[~np.isnan(hours)]
    words, n_distinct = name_words(name), np.unique(hours).size
    column = Column(
        name, "number", hours.size / len(cells), is_sorted(hours), n_distinct=n_distinct
    )
    column = replace(column, is_doubtful=not names.DURATION_NAME.fullmatch(words))
    if names.PLACE_NAME.fullmatch(words):  # degrees, minutes and seconds
        return Column(name, "text", 0.0)
    if column.is_doubtful and may_be_times_of_day(cells, hours):
        is_clock = not names.CLOCK_NAME.fullmatch(words) and not _runs_round_the_clock(hours)
        return replace(column, kind="time", is_clock=is_clock and n_distinct > 1)
    if n_distinct < 2:
        return replace(column, kind="constant" if n_distinct else "empty")
    if (
        column.is_doubtful and n_distinct < _FEWEST_VALUES <= hours.size / 2
    ):  # a time zone, or a step
        return replace(column, may_be_flag=True)
    return replace(column, kind="counter") if _counts_up(words, hours) else column


def _runs_round_the_clock(hours: Floats) -> bool:
    """Whether the readings mostly advance by one step, past midnight too."""
    steps = np.round(np.diff(hours[:50]) % 24, 6)
    return steps.size > 3 and np.unique(steps, return_counts=True)[1].max() > 0.8 * steps.size


def _describe_numbers(
    name: str, cells: CellList, is_zero: Mask, earlier: Sequence[Column]
) -> Column:
    values = np.where(is_zero, 0.0, rough_numbers(cells))
    values = values[~np.isnan(values) & ~np.isin(values, find_missing_codes(values))]
    padded = all(re.match("0[0-9]{3}", text) for text in cells.examples if text)
    kind = _kind_of_numbers(name_words(name), values, {column.kind for column in earlier})
    n_distinct, is_whole = np.unique(values).size, bool(values.size) and not np.any(values % 1)
    recur = n_distinct < _FEWEST_VALUES <= len(cells) / 2 and n_distinct < values.size
    are_small = is_whole and 0 <= values.min() <= 2 and values.max() <= 100
    return Column(
        name,
        "id" if padded else kind,
        len(values) / len(cells),
        is_sorted(values),
        is_coarse=values.size >= 20 and n_distinct < _FEWEST_VALUES,
        is_whole=is_whole,
        n_distinct=n_distinct,
        is_count=are_small or n_distinct <= min(_FEW_VALUES, values.size / 2),
        may_be_flag=is_whole and recur and not names.is_named_as_count(name),
    )


def _kind_of_numbers(words: str, values: Floats, earlier: set[str]) -> str:
    if not values.size:
        return "empty"
    low, high = values.min(), values.max()
    whole = not np.any(values % 1)
    # "mm" is a minute after an hour, a month after a year, and otherwise rainfall.
    if words == "mm" and "year" in earlier:
        words = "minute" if "hour" in earlier else "month"
    # With no names, a month and a day are known by how they count on after a year.
    if re.fullmatch("column [0-9]+", words) and "year" in earlier and values.size > 12:
        part, usual = ("day", (1,)) if "month" in earlier else ("month", (0, 1))
        words = part if low == 1 and np.isin(np.diff(values[:50]), usual).mean() > 0.85 else words
    for part, (pattern, first, last) in DATE_PARTS.items():
        named = re.fullmatch(pattern, words) and part not in earlier
        if named and whole and first <= low and high <= last:
            return part
    if low == high:
        return "constant"
    ordered = is_sorted(values)
    if names.DATE_NAME.fullmatch(words) and (ordered or (whole and low > 10_000)):
        return "date number"
    if words in ("year", "decimal year") and ordered and not whole and 1000 < low < high < 2200:
        return "date number"
    is_serial = ordered and low > 15_000 and high < 60_000  # as spreadsheets count 1941 to 2064
    if is_serial and names.MOMENT_NAME.fullmatch(words):
        return "date number"
    if (names.TIME_NAME.fullmatch(words) or words == "ts") and ordered and low > 1e8:  # Unix time
        return "date number"
    if words == "column 1" and whole and ordered and 6e8 < low < high < 2.2e9:  # 1989 to 2039
        return "date number"
    if whole and low >= 18_000_101 and high <= 21_001_231 and np.all(values % 10_000 <= 1231):
        return "date number"
    if whole and ordered and low >= 180_001 and high <= 210_012 and np.all(values % 100 <= 12):
        return "date number"
    if whole and low >= 1800 and high <= 2100 and "year" not in earlier:
        counts_on = values.size > 10 and np.mean(np.diff(values[:50]) == 1) > 0.8  # for each site
        if ordered or counts_on:
            return "year"
    if names.PLACE_NAME.fullmatch(words) or (whole and _are_ids(words, values, earlier)):
        return "id"
    return "counter" if _counts_up(words, values) else "number"


def _are_ids(words: str, values: Floats, earlier: set[str]) -> bool:
    """Whether whole numbers name their rows, their sites or the quality of their values."""
    if names.ID_NAME.fullmatch(words):
        return True
    if names.POSSIBLE_ID_NAME.fullmatch(words) and (
        is_sorted(values) or _are_serial_numbers(values)
    ):
        return True
    if names.SERIAL_NAME.fullmatch(words) and values.size > 5 and np.all(np.diff(values) > 0):
        return True
    codes, distinct = pd.factorize(values)
    if distinct.size > values.size / 2:
        return False
    is_dated = not earlier.isdisjoint(DATE_KINDS)
    if names.FLAG_NAME.fullmatch(words) or (is_dated and names.POSSIBLE_FLAG_NAME.fullmatch(words)):
        return distinct.size <= _FEW_VALUES
    are_long = distinct.min() >= 100 and np.any(
        distinct % 5
    )  # and not round, as a dose or a limit is
    are_long &= is_dated or "number" not in earlier  # or else a group's total, beside its members
    may_be_sites = (
        are_long or names.SITE_NAME.fullmatch(words)
    ) and distinct.size <= values.size / 4
    return bool(may_be_sites) and (is_stacked(codes) or is_interleaved(codes[:_FIRST_ROWS]))


def _counts_up(words: str, values: Floats) -> bool:
    steps = np.diff(np.clip(values[:51], -1e300, 1e300))
    whole, is_time = not np.any(values % 1), names.TIME_NAME.fullmatch(words)
    if not is_sorted(values):  # it may start again for each site, or at midnight as 2300, 0, 100
        usual = np.median(steps) if is_time or names.CLOCK_NAME.fullmatch(words) else 1
        starts = values[1 : steps.size + 1][steps < 0]
        is_regular = steps.size >= 10 and usual > 0 and np.mean(steps == usual) > 0.8
        return bool(whole and is_regular and np.all(np.isin(starts, (0, 1, usual))))
    evenly = steps[0] != 0 and np.allclose(steps, steps[0], 0.01, 0)
    by_one = whole and np.mean(np.abs(steps) == 1) > 0.8
    # Row numbers keep their gaps when a table is filtered.
    with_gaps = whole and values[0] in (0, 1) and steps.min() > 0 and np.mean(steps == 1) > 0.5
    is_regular = (values.size > 3 and (evenly or by_one)) or (values.size > 10 and with_gaps)
    return bool(is_time or is_regular)


def _are_serial_numbers(values: Floats) -> bool:
    """Shuffled row numbers, or long numbers of one length."""
    low, high = values.min(), values.max()
    is_long = low >= 1000 and len(f"{low:.0f}") == len(f"{high:.0f}")
    # A long table is known by a sample, in which its row numbers are far apart.
    is_dense = values.size >= 500 or high - low < 2 * values.size
    return bool(is_long or (is_dense and np.unique(values).size == values.size))
