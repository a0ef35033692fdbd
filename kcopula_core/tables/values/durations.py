"""Lengths of time, such as 26:05, 1 day, 2:03:04, 2h 30m and PT5H, as numbers of hours."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from kcopula_core.support.phrases import quoted
from kcopula_core.tables.cells import CellList
from kcopula_core.tables.evidence import NEARLY_ALL
from kcopula_core.tables.values.dates import TIME_OF_DAY, read_fields
from kcopula_core.tables.values.numbers import Numbers, numbers_from, spelling
from kcopula_core.types import Floats, Mask

_SECONDS = {"weeks": 604_800, "days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}
_UNITS = {
    "weeks": "w|wks?|weeks?",
    "days": "d|days?|tagen?|tag|jours?|d[ií]as?",
    "hours": r"h|hrs?|hours?|std\.?|stunden?|heures?|horas?",
    "minutes": r"m|mn|mins?\.?|minute[ns]?|minutos?",
    "seconds": r"s|se[ck]s?\.?|seconde?s?|sekunden?|segundos?",
}


def _amount(part: str) -> str:
    return rf"(?P<{part}>[0-9]{{1,9}})(?:[.,](?P<{part}_fraction>[0-9]{{1,9}}))?"


_SIGN = r"(?P<sign>[-+−])?"
_CLOCK = (
    r"(?P<hours>[0-9]{1,6}):(?P<minutes>[0-9]{2})"
    r"(?::(?P<seconds>[0-9]{2})(?:[.,](?P<seconds_fraction>[0-9]{1,9}))?)?"
)
_PATTERNS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_SIGN}(?:(?P<days>[0-9]{{1,5}})[.:](?=[0-9]+:..:))?{_CLOCK}(?:\s?(?:{_UNITS['hours']}))?",
        rf"{_SIGN}(?P<days>[0-9]{{1,3}})[- ](?=[0-9]{{2}}:..:){_CLOCK}",  # as databases write them
        # Python and pandas write -1 hour as "-1 day, 23:00:00": only the days are negative.
        rf"(?P<days_sign>[-+−])?(?P<days>[0-9]{{1,6}})\s?(?:{_UNITS['days']}),?\s*{_SIGN}{_CLOCK}",
        rf"{_SIGN}(?P<minutes>[0-9]{{1,4}}):(?P<seconds>[0-9]{{2}})[.,](?P<seconds_fraction>[0-9]{{1,9}})",
        rf"{_SIGN}P(?=[-T]?[0-9])(?:{_amount('weeks')}W)?(?:(?P<days_sign>-)?{_amount('days')}D)?"
        rf"(?:T(?:{_amount('hours')}H)?(?:{_amount('minutes')}M)?(?:{_amount('seconds')}S)?)?",
        rf"{_SIGN}(?=[0-9])(?!(?-i:[0-9.,]+\s?[A-Z])$)"  # 3D is a label, and 5M five million
        + "".join(rf"(?:{_amount(part)}\s?(?:{unit}),?\s*)?" for part, unit in _UNITS.items()),
        rf"{_SIGN}(?P<hours>[0-9]{{1,4}})\s?h\s?(?P<minutes>[0-9]{{2}})",
    )
]
_MINUTES_AND_SECONDS = re.compile(
    r"(?<![:a-z])(?<!hh[_ ])m(?:m|in)?[:_ ]s(?:s|e[ck])\b|(?<![:a-z])m(?:m|in)?:s\b"
    r"|[(\[]min(?:s|ute[ns]?|\.)?[)\]]",
    re.IGNORECASE,
)
_WITH_SPACES = re.compile(rb"(?<=[0-9]) (?:days?,? (?=[-+]?[0-9]+:[0-9]{2})|h [0-9]{1,2} min\b)")
_LONGEST_DURATION = 60  # characters


def match_duration(text: str) -> re.Match[str] | None:
    if len(text) <= _LONGEST_DURATION:
        return next(filter(None, (pattern.fullmatch(text) for pattern in _PATTERNS)), None)
    return None


def holds_durations(cells: CellList) -> bool:
    """Whether most of the numbers are lengths of time that must be converted to hours.

    A column in one unit, as 5 min and 12 min are, is read as plain numbers instead. So is one in
    which nearly all end in m, which then means metres.
    """
    units: Counter[str | None] = Counter()
    bare = 0
    for text, count in zip(cells.examples, cells.counts.tolist(), strict=True):
        spelled = spelling(text)
        if match_duration(text):
            units[spelled.unit if spelled else None] += count
        elif spelled and text != "0":
            bare += count
    are_metres = units["m"] > NEARLY_ALL * units.total()
    return units.total() > bare and (None in units or len(units) > 1) and not are_metres


def held_together(content: bytes, sample: bytes) -> bytes:
    """Text in which 1 days 02:30:00 has no-break spaces, to stay one cell when split at spaces."""
    if not _WITH_SPACES.search(sample):  # searching a long file would be slow
        return content
    return _WITH_SPACES.sub(lambda part: part[0].replace(b" ", "\xa0".encode()), content)


def read_durations(cells: CellList, name: str, aliases: Sequence[str] = ()) -> Numbers:
    """`aliases` are the column's cells in the header, one of which may give its unit."""
    fields = read_fields(cells, match_duration)
    is_short = cells.matching(lambda text: re.fullmatch("[-+−]?[0-9]+:..", text))  # as 26:05
    has_colon = cells.matching(lambda text: ":" in text)
    seconds = _seconds(fields)
    past_59 = np.fmax(fields.get("minutes", 0.0), fields.get("seconds", 0.0)) > 59
    seconds[~cells.matching(match_duration) | (has_colon & past_59)] = np.nan
    seconds[cells.matching(lambda text: text == "0")] = 0.0
    if _counts_minutes([name, *aliases], seconds, is_short, has_colon):
        seconds[is_short] /= 60
    hours = seconds / 3600 + 0.0
    # The note's example shows whether 26:05 was taken for hours or for minutes.
    telling = np.flatnonzero(np.abs(hours) > 0)
    telling = np.concatenate([telling[is_short[telling]][:1], telling[:1]])
    example = "".join(f": {cells.text(row)} is {hours[row]:.4g}" for row in telling[:1])
    note = f"In {quoted(name)}, lengths of time were read as hours{example}."
    return numbers_from(hours, cells, "point", (note,))


def may_be_times_of_day(cells: CellList, hours: Floats) -> bool:
    """Whether the cells look like a clock's readings, and none passes midnight."""
    as_on_a_clock = all(map(TIME_OF_DAY.fullmatch, filter(match_duration, cells.examples)))
    return as_on_a_clock and not np.any(hours > 24)


def _seconds(fields: Mapping[str, Floats]) -> Floats:
    def field(name: str, default: float = 0.0) -> Floats:
        return np.nan_to_num(fields.get(name, default), nan=default)

    parts = {
        part: (field(part) + field(f"{part}_fraction")) * length
        for part, length in _SECONDS.items()
    }
    days = parts.pop("days") * field("days_sign", 1.0)
    has_own_sign = field("days_sign") != 0
    rest = np.sum(np.broadcast_arrays(*parts.values()), axis=0)
    sign = field("sign", 1.0)
    # To the nanosecond, so that 0.1 h and 6 min are tied.
    return np.round(np.where(has_own_sign, days + sign * rest, sign * (days + rest)), 9)


def _counts_minutes(names: list[str], seconds: Floats, is_short: Mask, has_colon: Mask) -> bool:
    """Whether 58:30 is minutes and seconds, as the name may say, or as 1:02:15 beside it shows.

    Read as hours, the short cells would be about 60 times the full ones, and otherwise about the
    same. The square root of 60 lies midway between those ratios.
    """
    if any(map(_MINUTES_AND_SECONDS.search, names)):
        return True
    short, full = (seconds[rows & (seconds > 0)] for rows in (is_short, has_colon & ~is_short))
    if not short.size or not full.size or short.max() >= 60 * 3600:
        return False
    return bool(np.median(short) > np.sqrt(60) * np.median(full))
