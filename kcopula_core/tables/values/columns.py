"""What each column is for, and which two make the default pair."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from kcopula_core.support.checks import FEWEST_PAIRS
from kcopula_core.tables.cells import CellList
from kcopula_core.tables.evidence import (
    FEWEST_ALIKE,
    FIRST_STEPS,
    MAJORITY,
    MOST,
    NEARLY_ALL,
    PLAUSIBLE_YEARS,
    POSSIBLE_YEARS,
)
from kcopula_core.tables.values import durations, names
from kcopula_core.tables.values.dates import SECONDS_A_DAY, is_sorted, month_number, possible_dates
from kcopula_core.tables.values.missing import find_missing_codes
from kcopula_core.tables.values.names import DATE_PARTS, is_named_for_time, name_words
from kcopula_core.tables.values.numbers import rough_numbers
from kcopula_core.tables.values.survey import Sort, sorts_of
from kcopula_core.tables.values.zeros import Words, zero_cells
from kcopula_core.types import Floats, Integers, Mask

_MONTH_AND_YEAR = re.compile(r"[0-9]{1,2}\.[12][0-9]{3}")
_YEAR_AND_PERIOD = re.compile(r"(?:1[89]|20)[0-9]{2}:(?:0[1-9]|1[0-2])")  # a month or a quarter
DATE_KINDS = ("date", "date number", "year")  # those that can date a row, the best first

_PRICE_NAMES = (
    "adj close", "adjusted close", "close", "close last", "last", "px last", "price", "schluss",
    "schlusskurs", "zuletzt", "dernier", "clôture", "cierre", "último", "ultimo", "zamkniecie",
)  # fmt: skip
_USABLE = ("number", "counter", "id")
_FEWEST_VALUES = 4  # different ones; a column with fewer may be a quality flag
_FEW_VALUES = 12  # different ones, as a count or a set of codes has
_FEW_WORDS = 3  # that may stand for numbers in one column, as "dry", "T" and "n/r" do
_ENOUGH_ROWS = 20  # for having few different values to be no accident
_SPARSE = 0.1  # of the rows; a column that fills fewer is a last resort
_FIRST_ROWS = 400  # of a sample, which follow each other in the file
_SAMPLED_FROM = 500  # values; with this many, they may be only a sample of their column
_FEWEST_RISING = 6  # values; six counts are in rising order by chance once in 720 times
_FEWEST_STEPS = 10  # for counting on with gaps to be no accident
_MONTHS_COUNT_ON = 0.85  # of the steps: months restart at 1 in 12 (0.92), less a few gaps
_EVEN = 0.01  # of a step, which allows for rounding, as in 0.333, 0.667, 1.000
_SERIAL_DAYS = (15_000, 60_000)  # 1941 to 2064, as a spreadsheet counts its days
_UNIX_TIMES = (6e8, 2.2e9)  # 1989 to 2039, for a column with no name to say so
EARLIEST_UNIX_TIME = 1e8  # 1973. Smaller numbers under a name such as "time" only count the rows.


@dataclass(frozen=True)
class Column:
    """What a column holds, as far as a sample of its rows shows.

    `kind` is "number" for a measurement. The others are: counter, id, year, quarter, month, day,
    day of year, hour, minute, date number, date, time, text, constant and empty.
    """

    name: str
    kind: str
    filled: float  # the share of rows with a value
    is_sorted: bool = False
    is_coarse: bool = False  # with two or three values, as a quality flag has
    lacks_time: bool = False  # for dates: they name a day, but no time of it
    is_whole: bool = False
    n_distinct: int = 0  # different numbers in its sample
    is_count: bool = False  # small whole numbers, or a few values that recur
    may_be_flag: bool = False  # two or three whole numbers, and not named as a count
    is_worded: bool = False  # mostly a word, such as "no rain"
    is_clock: bool = False  # like 10:20: a time of day or a duration, see `settle_clocks`
    is_doubtful: bool = False  # like 52:13:10, but not named as a duration, so maybe an angle

    @property
    def can_date(self) -> bool:
        return self.kind in DATE_KINDS


def describe(name: str, cells: CellList, earlier: Sequence[Column], zeros: Words) -> Column:
    """From a sample of the cells that starts with the first rows, and the columns to its left."""
    sorts, is_zero = sorts_of(cells), zero_cells(cells, zeros)
    if are_durations := durations.holds_durations(cells):
        sorts[cells.matching(durations.match_duration)] = Sort.CLOCK
    counts = np.bincount(sorts[~is_zero], minlength=len(Sort))
    sort = Sort(Sort.NUMBER + int(counts[Sort.NUMBER :].argmax()))
    filled = counts[sort] / max(1, len(cells))
    is_worded = counts[sort] + is_zero.sum() <= counts[Sort.TEXT]
    has_few_words = sort != Sort.DATE and _are_few_words(cells, sorts == Sort.TEXT)
    if not counts[sort] or (is_worded and not has_few_words):
        return _describe_words(name, cells) if counts[Sort.TEXT] else Column(name, "empty", 0.0)
    are_months = is_named_for_time(name) and all(map(_MONTH_AND_YEAR.fullmatch, cells.examples))
    if sort == Sort.DATE or are_months:
        return _describe_dates(name, cells, filled)
    if sort == Sort.CLOCK or are_durations:
        column = _describe_clock(name, cells, is_zero, filled)
    else:
        column = _describe_numbers(name, cells, is_zero, {each.kind for each in earlier})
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
    """The columns that may be paired without being asked for.

    A quality flag beside a single series is left out, so that such a file asks for a second one.
    """
    numbers = [i for i, column in enumerate(columns) if column.kind == "number"]
    others = [i for i in numbers if not columns[i].may_be_flag]
    return others if len(others) == 1 and not columns[others[0]].is_count else numbers


def default_columns(columns: Sequence[Column], prices_first: bool = False) -> list[int]:
    """The columns that could be paired, the likeliest first: well-filled measurements."""
    # A column that may be an angle ranks lower only if two sure measurements remain.
    has_two = sum(not columns[i].is_doubtful for i in measurements(columns)) > 1

    def rank(position: int) -> tuple[int, bool, bool, int]:
        column = columns[position]
        words = name_words(column.name)
        is_price = prices_first and words in _PRICE_NAMES
        price_rank = _PRICE_NAMES.index(words) if is_price else len(_PRICE_NAMES)
        is_flag = column.is_coarse or column.may_be_flag
        is_poor = column.filled < _SPARSE or is_flag or column.is_worded
        is_poor |= has_two and column.is_doubtful
        return _USABLE.index(column.kind), is_poor, is_flag, price_rank

    return sorted((i for i, column in enumerate(columns) if column.kind in _USABLE), key=rank)


def is_stacked(codes: Integers) -> bool:
    """Whether the rows of each label stand together, as in A A A B B B."""
    return bool(np.all(np.diff(codes) >= 0))


def is_interleaved(codes: Integers) -> bool:
    """Whether the labels take turns, as in A B C A B C, though some may miss theirs."""
    return bool(np.mean(np.diff(codes) % (codes.max() + 1) == 1) > NEARLY_ALL)


def _describe_words(name: str, cells: CellList) -> Column:
    if all(map(month_number, cells.examples)):
        return Column(name, "month", 1.0)
    if all(re.fullmatch("Q[1-4]", text) for text in cells.examples):
        return Column(name, "quarter", 1.0)
    return Column(name, "text", 0.0)


def _are_few_words(cells: CellList, is_word: Mask) -> bool:
    """Whether the words among the numbers are nearly all the same few, such as "dry" and "T"."""
    counts = np.sort(np.bincount(cells.shapes[is_word]))
    return bool(counts[-_FEW_WORDS:].sum() >= NEARLY_ALL * counts.sum())


def _describe_dates(name: str, cells: CellList, filled: float) -> Column:
    readings = possible_dates(cells)
    # SET01, SET02 and so on are labels, though Set is September in Italian.
    stems = {re.sub("[0-9]{2}$", "", text) for text in cells.examples if text}
    if len(stems) == 1 and stems.pop().isalpha():
        return Column(name, "text", 0.0)
    times = readings[0]
    days = np.unique(times.astype("datetime64[s]").astype("datetime64[D]"))
    are_months = days.size > FEWEST_ALIKE and np.all(days.astype("datetime64[M]") == days)
    lacks_time = not np.any(times % SECONDS_A_DAY) and not are_months
    return Column(name, "date", filled, any(map(is_sorted, readings)), lacks_time=lacks_time)


def _describe_clock(name: str, cells: CellList, is_zero: Mask, filled: float) -> Column:
    if all(map(_YEAR_AND_PERIOD.fullmatch, cells.examples)):
        return Column(name, "text", 0.0)
    if not durations.holds_durations(cells):  # such as 4:00 PM, which can only be a time of day
        return Column(name, "time", filled)
    hours = np.where(is_zero, 0.0, durations.read_durations(cells, name).values)
    hours = hours[~np.isnan(hours)]
    words, n_distinct = name_words(name), np.unique(hours).size
    column = Column(name, "number", hours.size / len(cells), is_sorted(hours))
    is_doubtful = not names.DURATION_NAME.fullmatch(words)
    column = replace(column, n_distinct=n_distinct, is_doubtful=is_doubtful)
    if names.PLACE_NAME.fullmatch(words):  # degrees, minutes and seconds
        return Column(name, "text", 0.0)
    if is_doubtful and durations.may_be_times_of_day(cells, hours):
        is_clock = not names.CLOCK_NAME.fullmatch(words) and not _runs_round_the_clock(hours)
        return replace(column, kind="time", is_clock=is_clock and n_distinct > 1)
    if n_distinct < 2:
        return replace(column, kind="constant" if n_distinct else "empty")
    if is_doubtful and n_distinct < _FEWEST_VALUES <= hours.size / 2:
        return replace(column, may_be_flag=True)  # such as a time zone, or a logger's interval
    return replace(column, kind="counter") if _counts_up(words, hours) else column


def _runs_round_the_clock(hours: Floats) -> bool:
    """Whether the readings mostly advance by one step, past midnight too."""
    steps = np.round(np.diff(hours[:FIRST_STEPS]) % 24, 6)
    counts = np.unique(steps, return_counts=True)[1]
    return steps.size > FEWEST_ALIKE and counts.max() > MOST * steps.size


def _describe_numbers(name: str, cells: CellList, is_zero: Mask, earlier: set[str]) -> Column:
    values = np.where(is_zero, 0.0, rough_numbers(cells))
    values = values[~np.isnan(values) & ~np.isin(values, find_missing_codes(values))]
    padded = all(re.match("0[0-9]{3}", text) for text in cells.examples if text)  # as 00123 is
    kind = _kind_of_numbers(name_words(name), values, earlier)
    n_distinct, is_whole = np.unique(values).size, bool(values.size) and not np.any(values % 1)
    recur = n_distinct < _FEWEST_VALUES <= len(cells) / 2 and n_distinct < values.size
    are_small = is_whole and 0 <= values.min() <= 2 and values.max() <= 100  # as counts are
    return Column(
        name,
        "id" if padded else kind,
        len(values) / len(cells),
        is_sorted(values),
        is_coarse=values.size >= _ENOUGH_ROWS and n_distinct < _FEWEST_VALUES,
        is_whole=is_whole,
        n_distinct=n_distinct,
        is_count=are_small or n_distinct <= min(_FEW_VALUES, values.size / 2),
        may_be_flag=is_whole and recur and not names.is_named_as_count(name),
    )


def _kind_of_numbers(words: str, values: Floats, earlier: set[str]) -> str:
    """From the words of the column's name, its values, and the kinds of the columns to its left."""
    if not values.size:
        return "empty"
    low, high = values.min(), values.max()
    whole = not np.any(values % 1)
    # "mm" is a minute after an hour, a month after a year, and otherwise rainfall.
    if words == "mm" and "year" in earlier:
        words = "minute" if "hour" in earlier else "month"
    # With no names, a month and a day are known by counting on after a year, for over 12 rows.
    if re.fullmatch("column [0-9]+", words) and "year" in earlier and values.size > 12:
        part, usual = ("day", (1,)) if "month" in earlier else ("month", (0, 1))
        counts_on = np.isin(np.diff(values[:FIRST_STEPS]), usual).mean() > _MONTHS_COUNT_ON
        words = part if low == 1 and counts_on else words
    for part, (pattern, first, last) in DATE_PARTS.items():
        named = re.fullmatch(pattern, words) and part not in earlier
        if named and whole and first <= low and high <= last:
            return part
    if low == high:
        return "constant"
    if _are_date_numbers(words, values, whole):
        return "date number"
    if whole and PLAUSIBLE_YEARS[0] <= low < high <= PLAUSIBLE_YEARS[1] and "year" not in earlier:
        counts_on = np.mean(np.diff(values[:FIRST_STEPS]) == 1) > MOST  # anew for each site
        if is_sorted(values) or (values.size > _FEWEST_STEPS and counts_on):
            return "year"
    if names.PLACE_NAME.fullmatch(words) or (whole and _are_ids(words, values, earlier)):
        return "id"
    return "counter" if _counts_up(words, values) else "number"


def _are_date_numbers(words: str, values: Floats, whole: bool) -> bool:
    """Dates as single numbers. 20240131 speaks for itself, and most others need a name."""
    low, high, ordered = values.min(), values.max(), is_sorted(values)
    if whole and low >= 1800_01_01 and high <= 2100_12_31 and np.all(values % 10_000 <= 12_31):
        return True
    if names.DATE_NAME.fullmatch(words):
        return bool(ordered or (whole and low > 10_000))  # too large for a year or a counter
    return ordered and bool(
        (whole and low >= 1800_01 and high <= 2100_12 and np.all(values % 100 <= 12))
        or (words in ("year", "decimal year") and not whole and _within(values, POSSIBLE_YEARS))
        or (names.MOMENT_NAME.fullmatch(words) and _within(values, _SERIAL_DAYS))
        or ((names.TIME_NAME.fullmatch(words) or words == "ts") and low > EARLIEST_UNIX_TIME)
        or (words == "column 1" and whole and _within(values, _UNIX_TIMES))
    )


def _within(values: Floats, bounds: tuple[float, float]) -> bool:
    return bool(bounds[0] < values.min() and values.max() < bounds[1])


def _are_ids(words: str, values: Floats, earlier: set[str]) -> bool:
    """Whether whole numbers name their rows, their sites or the quality of their values.

    With no telling name, a site's number has three digits or more, is not round as a dose or a
    limit is, and recurs in blocks or in turns. After a measurement and without dates it is not
    taken for one, since it may be a group's total, repeated beside each member.
    """
    if names.ID_NAME.fullmatch(words):
        return True
    if names.POSSIBLE_ID_NAME.fullmatch(words) and (is_sorted(values) or _are_serial(values)):
        return True
    rises = values.size >= _FEWEST_RISING and np.all(np.diff(values) > 0)
    if rises and names.SERIAL_NAME.fullmatch(words):
        return True
    codes, distinct = pd.factorize(values)
    if distinct.size > values.size / 2:
        return False
    is_dated = not earlier.isdisjoint(DATE_KINDS)
    if names.FLAG_NAME.fullmatch(words) or (is_dated and names.POSSIBLE_FLAG_NAME.fullmatch(words)):
        return distinct.size <= _FEW_VALUES
    are_long = distinct.min() >= 100 and np.any(distinct % 5)
    are_long &= is_dated or "number" not in earlier
    may_be_sites = are_long or names.SITE_NAME.fullmatch(words)
    if not may_be_sites or distinct.size > values.size / FEWEST_PAIRS:
        return False
    return is_stacked(codes) or is_interleaved(codes[:_FIRST_ROWS])


def _counts_up(words: str, values: Floats) -> bool:
    """Whether the numbers count the rows or the time, and so measure nothing.

    A counter may start again for each site, or at midnight as in 2300, 0, 100. Row numbers may have
    gaps, since they are kept when a table is filtered.
    """
    steps = np.diff(np.clip(values[: FIRST_STEPS + 1], -1e300, 1e300))  # lest they overflow
    whole, is_time = not np.any(values % 1), names.TIME_NAME.fullmatch(words)
    if not is_sorted(values):
        usual = np.median(steps) if is_time or names.CLOCK_NAME.fullmatch(words) else 1
        starts = values[1 : steps.size + 1][steps < 0]
        is_regular = steps.size >= _FEWEST_STEPS and usual > 0 and np.mean(steps == usual) > MOST
        return bool(whole and is_regular and np.all(np.isin(starts, (0, 1, usual))))
    evenly = steps[0] != 0 and np.allclose(steps, steps[0], _EVEN, 0)
    by_one = whole and np.mean(np.abs(steps) == 1) > MOST
    with_gaps = whole and values[0] in (0, 1) and steps.min() > 0 and np.mean(steps == 1) > MAJORITY
    is_regular = values.size > FEWEST_ALIKE and (evenly or by_one)
    return bool(is_time or is_regular or (values.size > _FEWEST_STEPS and with_gaps))


def _are_serial(values: Floats) -> bool:
    """Shuffled row numbers, or numbers of one length with four digits or more.

    Row numbers fill most of their range, except in the sample of a long table.
    """
    low, high = values.min(), values.max()
    is_long = low >= 1000 and len(f"{low:.0f}") == len(f"{high:.0f}")
    is_dense = values.size >= _SAMPLED_FROM or high - low < 2 * values.size
    return bool(is_long or (is_dense and np.unique(values).size == values.size))
