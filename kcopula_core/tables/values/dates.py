"""Dates and times as people write them. The order of day and month is never guessed."""

import re
import unicodedata
from collections.abc import Callable, Mapping

import numpy as np

from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import quoted
from kcopula_core.tables.cells import ZERO, CellList, byte_span
from kcopula_core.tables.evidence import PLAUSIBLE_YEARS, POSSIBLE_YEARS
from kcopula_core.tables.read_options import DATE_ORDERS, UnclearInputError
from kcopula_core.types import Floats, Indices

SECONDS_A_DAY = 86_400
PARTS = ("year", "month", "day", "hour", "minute")

# In English, German, French, Spanish, Italian, Portuguese, Dutch, Swedish, Polish and Russian.
_MONTHS = (
    "january januari janner janvier enero gennaio janeiro styczen stycznia январь января",
    "february februari fevrier febrero febbraio fevereiro luty lutego февраль февраля",
    "march marz mrz mars marzo marco maart mrt marzec marca марта",
    "aprile avril abril kwiecien kwietnia апрель апреля",
    "mayo maio maggio mei maja маи мая",
    "june junio juin giugno junho czerwiec czerwca июнь июня",
    "july julio juillet luglio julho lipiec lipca июль июля",
    "augustus augusti aout agosto sierpien sierpnia августа",
    "september septembre septiembre settembre setembro wrzesien wrzesnia сентябрь сентября",
    "october oktober octobre octubre ottobre outubro pazdziernika октябрь октября",
    "november novembre noviembre novembro listopada ноябрь ноября",
    "december dezember decembre diciembre dicembre dezembro grudzien grudnia декабрь декабря",
)
_MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_NAME = r"(?P<name>[^\W\d_]{3,12})\.?"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_TIME = (
    r"(?:[T\s_,:-]+(?P<hour>[0-9]{1,2})(?::?(?P<minute>[0-9]{2}))?(?::?(?P<second>[0-9]{2}))?"
    r"(?:[.,](?P<fraction>[0-9]{1,9}))?\s?(?P<half>[ap]\.?\s?m\.?)?\s?(?:[a-z]{1,4})?"
    r"(?:(?P<zone>[-+])(?P<zone_hour>[0-9]{2}):?(?P<zone_minute>[0-9]{2})?)?)?"
)
_PATTERNS = [
    re.compile(rf"(?:[a-z]{{3,9}},?\s)??{day}{_TIME}", re.IGNORECASE)
    for day in (
        rf"(?P<year>[0-9]{{4}})[-/.年년]\s?(?P<month>[0-9]{{1,2}})[-/.月월]\s?{_DAY}[日일.]?",
        rf"(?P<day>[0-9]{{1,2}})\.\s?(?P<month>[0-9]{{1,2}})\.\s?{_YEAR}",
        rf"(?P<former>[0-9]{{1,2}})[-/](?P<latter>[0-9]{{1,2}})[-/]{_YEAR}",
        rf"{_DAY}(?: de |[-/.\s]*){_NAME}(?: de |[-/,\s]*){_YEAR}",
        rf"{_NAME}[-/\s]{_DAY}[-/,\s]+{_YEAR}",
        rf"(?P<year>[0-9]{{4}})[-/._\s]?{_NAME}(?:[-/._\s]?{_DAY})?",
        rf"{_NAME}(?:[-/_\s]|, ?)?(?P<year>[0-9]{{4}})",
        rf"{_NAME}(?:\s?['’](?P<year>[0-9]{{2}})|[-/_\s]?(?P<year_or_day>[0-9]{{2}}))",
        r"(?P<year>[0-9]{4})(?:[-/_]|[-:\s]?M)(?P<month>[0-9]{1,2})(?:D(?P<day>[0-9]{2}))?",
        r"(?P<year>[0-9]{4})[年년]\s?(?P<month>[0-9]{1,2})[月월]",
        r"(?P<year>[12][0-9]{3})[-/][12][0-9]{3}",
        r"(?P<month>[0-9]{1,2})[-/.](?P<year>[0-9]{4})",
        r"(?P<year>[0-9]{4})[-:._\s]?Q(?P<quarter>[0-9])",
        r"Q(?P<quarter>[0-9])[-/_\s]?(?P<year>[0-9]{4})",
        r"(?P<quarter>[0-9])Q[-\s]?(?P<year>[0-9]{4})",
        r"(?P<year>[0-9]{4})(?P<month>[0-9]{2})(?P<day>[0-9]{2})(?=[T\s_])",
    )
]
TIME_OF_DAY = re.compile(
    r"(?P<hour>[0-9]{1,2})[:h](?P<minute>[0-9]{2})"
    r"(?::(?P<second>[0-9]{2})(?:[.,](?P<fraction>[0-9]{1,9}))?)?\s?(?P<half>[ap]m)?",
    re.IGNORECASE,
)
_LONGEST_DATE = 50  # characters
_LONGEST_MONTH = 20  # characters; the rest of a cell need not be normalised
_SERIAL_DAYS = (10_000, 80_000)  # 1927 to 2119, as a spreadsheet counts its days
_SERIAL_OF_1970 = 25_569
_MILLISECONDS_FROM = 1e11  # Unix time; as seconds, this would be the year 5138
_CENTURY_TURNS = 50  # a year of two digits is 1950 to 2049


def match_date(text: str) -> re.Match[str] | None:
    if len(text) <= _LONGEST_DATE:
        for pattern in _PATTERNS:
            match = pattern.fullmatch(text)
            if match and (not match.groupdict().get("name") or month_number(match["name"])):
                return match
    return None


def read_dates(cells: CellList, lines: Indices, name: str, order: str | None) -> Floats:
    """Seconds since 1970, or NaN where a cell holds no date.

    Times with a zone are moved to UTC, unless all are at midnight: a daily price dated 2024-01-31
    00:00+01:00 belongs to the 31st, and not to the 30th.
    """
    fields = _date_fields(cells)
    if "year_or_day" in fields and _runs_by_day(fields["month"], fields["year_or_day"]):
        raise InputError(
            f"The dates of column {quoted(name)}, such as {cells.text(0)}, seem to lack the year. "
            "Save them with it, as in 2024-01-31."
        )
    if "former" in fields:
        former, latter = fields["former"], fields["latter"]
        if order is None and _runs_year_first(former, latter, fields["year"]):
            raise InputError(
                f"The dates of column {quoted(name)}, such as {cells.text(0)}, seem to start "
                "with the year. Write the year with four digits, or set the date order."
            )
        order = order or _day_month_order(former, latter, cells, lines, name)
    times = _compose_in_order(fields, order)
    if "zone" in fields and np.any(times % SECONDS_A_DAY > 0):
        times -= _clock_seconds(fields, "zone_") * _or(fields["zone"], 0.0)
    return times


def read_date_numbers(
    values: Floats, cells: CellList, lines: Indices, name: str, order: str | None
) -> Floats:
    """Seconds since 1970, from dates that are written as one number.

    The forms are tried in this order: 2024, 202401, 20240131 and on to the minute; 31012024;
    2024.01 and 2024.5; a spreadsheet's count of days; and Unix time.
    """
    known = values[~np.isnan(values)]
    if not known.size:
        return values
    low, high, whole = known.min(), known.max(), not np.any(known % 1)
    earliest, latest = POSSIBLE_YEARS
    for parts, last in enumerate(PARTS):
        scale = 100.0**parts
        if whole and earliest * scale <= low and high < latest * scale:
            names = PARTS[: parts + 1]
            fields = {part: values // (scale / 100**i) % 100 for i, part in enumerate(names)}
            times = compose(fields | {"year": values // scale})
            if last == "year" or np.isnan(times).sum() == np.isnan(values).sum():
                return times
    end_in_years = np.all((known % 10_000 > PLAUSIBLE_YEARS[0]) & (known % 10_000 < latest))
    if whole and end_in_years and low > 1_00_0000 and high < 32_00_0000:
        former, latter = values // 1e6, values // 1e4 % 100
        order = order or _day_month_order(former, latter, cells, lines, name)
        return _compose_in_order({"former": former, "latter": latter, "year": values % 1e4}, order)
    if low > earliest and high < latest:
        for scale, periods in (100, 12), (10, 4):  # 1950.01 to 1950.12, or 1950.1 to 1950.4
            period = np.round(values % 1 * scale, 6)
            if np.array_equal(np.unique(period[~np.isnan(period)]), np.arange(1, periods + 1)):
                return compose({"year": values // 1, "month": (period - 1) * 12 / periods + 1})
        return compose({"year": values // 1}) + np.round(values % 1 * 365 * SECONDS_A_DAY)
    if _SERIAL_DAYS[0] < low <= high < _SERIAL_DAYS[1]:
        return np.round((values - _SERIAL_OF_1970) * SECONDS_A_DAY)
    return values / 1000 if low > _MILLISECONDS_FROM else values


def possible_dates(cells: CellList) -> list[Floats]:
    """The dates under each order of day and month that suits the most cells."""
    fields = _date_fields(cells)
    readings = [_compose_in_order(fields, order) for order in DATE_ORDERS]
    readings = [times[~np.isnan(times)] for times in readings]
    return [times for times in readings if len(times) == max(map(len, readings))]


def is_sorted(values: Floats) -> bool:
    """Whether the values rise or fall, with ties allowed, and are not all equal."""
    return bool(np.all(values[1:] >= values[:-1]) != np.all(values[1:] <= values[:-1]))


def read_clock(cells: CellList) -> Floats:
    """Seconds since midnight, or 0 where a cell holds no time of day."""
    return np.zeros(len(cells)) + _clock_seconds(read_fields(cells, TIME_OF_DAY.fullmatch))


def compose(fields: Mapping[str, Floats]) -> Floats:
    """Seconds since 1970 from a year and any of month, day, hour, minute and second."""
    year = fields["year"]
    if np.any(year < 100):
        year = np.where(year < 100, year + np.where(year < _first_year(year), 2000, 1900), year)
    month, day = (_or(fields.get(part, 1.0), 1.0) for part in ("month", "day"))
    valid = (year >= 0) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    # The calendar is slow, so it is asked once for each month, and not for each row.
    span = np.arange(months.min(initial=0), months.max(initial=0) + 2)
    first_days = span.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    start, end = first_days[months - span[0]], first_days[months - span[0] + 1]
    seconds = (start + day - 1) * SECONDS_A_DAY + _clock_seconds(fields)
    return np.where(valid & (day <= end - start), seconds, np.nan)


def format_time(seconds: float) -> str:
    if abs(seconds) > 1e12:  # no date, but a number such as a fill value
        return f"{seconds:g}"
    return str(np.datetime64(int(seconds), "s")).removesuffix("T00:00:00").replace("T", " ")


def month_number(name: str) -> int:
    """From a month's name or its first letters; 0 for any other word."""
    letters = unicodedata.normalize("NFD", name[:_LONGEST_MONTH].rstrip(".").lower())
    return _MONTH_NUMBERS.get(re.sub("[\u0300-\u036f]", "", letters), 0)


def _first_year(years: Floats) -> int:
    """The lowest year of two digits that is in the 1900s.

    A record that runs 47, 48, 49, 50, 51 starts in 1947, and must not be split at 50.
    """
    absent = np.setdiff1d(np.arange(_CENTURY_TURNS), years)
    return int(absent[-1]) + 1 if absent.size and _CENTURY_TURNS in years else _CENTURY_TURNS


def _date_fields(cells: CellList) -> dict[str, Floats]:
    fields = read_fields(cells, match_date)
    year = fields.get("year", np.full(len(cells), np.nan))
    fields["year"] = np.fmax(year, fields.get("year_or_day", np.nan))
    if "quarter" in fields:
        fields["month"] = np.fmax(fields.get("month", np.nan), 3 * fields["quarter"] - 2)
    elif fields.keys() == {"year", "month"}:
        is_month = np.abs(fields["month"] - (year + 1) % 100) > 0
        if not is_month.any():  # in the water years 2004/05 and 2005/06, 05 and 06 are years too
            del fields["month"]
    return fields


def _compose_in_order(fields: dict[str, Floats], order: str | None) -> Floats:
    """`order` says which of the fields "former" and "latter" is the day, if there are such."""
    if "former" in fields:
        parts = ("day", "month") if order == "day-first" else ("month", "day")
        fields = fields | {
            part: np.fmax(fields.get(part, np.nan), fields[place])
            for part, place in zip(parts, ("former", "latter"), strict=True)
        }
    return compose(fields)


def read_fields(
    cells: CellList, matcher: Callable[[str], re.Match[str] | None]
) -> dict[str, Floats]:
    """The value of each named group of the matcher's patterns, in every cell, or NaN.

    Only one example of each shape is matched. The other cells have their digits in the same places.
    A sign is 1 or -1, and so are PM and AM.
    """
    fields: dict[str, Floats] = {}
    by_shape = np.split(np.argsort(cells.shapes, kind="stable"), np.cumsum(cells.counts))
    for match, rows in zip(map(matcher, cells.examples), by_shape, strict=False):
        starts = cells.starts[rows]
        for group, text in (match.groupdict() if match else {}).items():
            if match is None or text is None:
                continue
            value: Floats | float
            if group == "name":
                group, value = "month", month_number(text)
            elif group in ("half", "zone") or group.endswith("sign"):
                value = 1.0 if text[0] in "pP+" else -1.0
            else:
                first, last = byte_span(match.string, match.span(group))
                number = np.zeros(rows.size, np.int64)
                for place in range(first, last):
                    number *= 10
                    number += cells.data[place:].take(starts) - ZERO
                value = number / 10.0 ** (last - first if group.endswith("fraction") else 0)
            if np.shape(value) == (len(cells),):  # every cell has this shape
                fields[group] = np.asarray(value)
                continue
            if group not in fields:
                fields[group] = np.full(len(cells), np.nan)
            fields[group][rows] = value
    return fields


def _clock_seconds(fields: Mapping[str, Floats], prefix: str = "") -> Floats:
    hour, minute, second, fraction, half = (
        _or(fields.get(prefix + part, 0.0), 0.0)
        for part in ("hour", "minute", "second", "fraction", "half")
    )
    if np.any(half):
        hour = np.where(half == 0, hour, hour % 12 + 12 * (half > 0))
    return 3600 * hour + 60 * minute + second + fraction


def _or(values: Floats | float, default: float) -> Floats:
    """The default in place of NaN, several times as fast as `np.nan_to_num`."""
    return np.where(np.isnan(values), default, values)


def _runs_by_day(month: Floats, number: Floats) -> bool:
    """Whether Jan-15, Jan-16 and so on are in better order as days than as months of 2015, 2016."""
    readings = np.array([32 * month + number, 13 * number + month])
    as_days, as_months = np.abs(np.nansum(np.sign(np.diff(readings)), axis=1))
    return bool(as_days > as_months and not np.any(number > 31))


def _runs_year_first(former: Floats, latter: Floats, last: Floats) -> bool:
    """Whether dates such as 24-01-31 are in order with the year first, and in no other reading."""

    def in_order(year: Floats, month: Floats, day: Floats) -> bool:
        return is_sorted(compose({"year": year, "month": month, "day": day})[~np.isnan(former)])

    year_last = in_order(last, latter, former) or in_order(last, former, latter)
    return not year_last and in_order(former, latter, last)


def _day_month_order(
    former: Floats, latter: Floats, cells: CellList, lines: Indices, name: str
) -> str:
    day_first, month_first = np.flatnonzero(former > 12), np.flatnonzero(latter > 12)
    if day_first.size and month_first.size:
        one, other = day_first[0], month_first[0]
        raise UnclearInputError(
            f"Column {quoted(name)} has the day first in {cells.text(one)} (line {lines[one]}) "
            f"but second in {cells.text(other)} (line {lines[other]}). "
            "Mend the file, or set the date order to leave out the other dates.",
            "date_order",
        )
    unequal = np.flatnonzero(np.abs(former - latter) > 0)
    if day_first.size or month_first.size or not unequal.size:
        return "day-first" if day_first.size else "month-first"
    raise UnclearInputError(
        f"Does {cells.text(unequal[0])} (line {lines[unequal[0]]} of column {quoted(name)}) "
        "have the day or the month first? Set the date order: day-first or month-first.",
        "date_order",
    )
