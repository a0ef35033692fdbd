"""The ways in which a cell says that it has no value: by a word, or by a code such as -9999."""

import re
from collections.abc import Iterable

import numpy as np

from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import quoted
from kcopula_core.tables.evidence import FEWEST_ALIKE
from kcopula_core.types import Floats

_MISSING_WORD = re.compile(
    r"""[$€£]?\s*[-–—−.*?_/:…]*|[-+]?nan|<?na>?|nat|\#?n[./]?[avd]\.?|null|none|nil|missing|\\n
    |no\s?data|not\savailable|unknown|k\.a\.|s/d|\#[¡¿]?[\w/]+[!?]|\#{3,}|\#н/д|\#n/a\s.*
    |(?-i:MM|\.[a-z]|:\s[a-z])  # NOAA's buoys, Stata and Eurostat""",
    re.VERBOSE | re.IGNORECASE,
)
_NINES = [
    float(f"{sign}{'9' * digits}.{fraction}")
    for sign in "+-"
    for digits in range(2, 11)
    for fraction in ("0", "9", "99", "999", "9999")
]
_CODES = {
    *_NINES, -9, -9.9, -9.99, -777, -888, -998, -6999, -7777, -7999, -8888, -9998, 8888,
    -32767, -32768, 32767, 65535,
}  # fmt: skip
_FILL_VALUE = 1e20  # models fill their gaps with 1e20, 1e30, 9.97e36 or -3.4e38
_LONGEST_WORD = 19  # characters; a longer cell is a remark
_STANDS_OUT = 1.5  # times the largest value. A pressure of 999 beside 1010 to 1015 is no code.
_REPEATED_GAP = 3  # a code that repeats need only lie a third of the values' range beyond them
_LONGEST_TAIL = 5  # times the largest value; no real count jumps further
_APART = 10  # a code that lies a tenth of the values' range beyond them is worth a warning


def is_missing_word(text: str) -> bool:
    return len(text) <= _LONGEST_WORD and _MISSING_WORD.fullmatch(text.strip()) is not None


def parse_codes(text: str) -> tuple[float, ...] | None:
    """Codes as a user types them: "-9999, 99", "none", or nothing to have them found."""
    words = re.findall(r"[^\s,;]+", text.lower().replace("−", "-"))
    if words in ([], ["auto"]):
        return None
    try:
        return () if words == ["none"] else tuple(float(word) for word in words)
    except ValueError:
        raise InputError(
            f"The missing codes are {quoted(text)}. Give numbers such as -9999, 99.9, or 'none'."
        ) from None


def parse_words(text: str) -> tuple[str, ...] | None:
    """Words for zero as a user types them, such as "no rain, T".

    A comma between digits, as in <0,1, or between double quotes is part of its word.
    """
    words = re.findall(r'\s*"[^"]*"|(?:[^,;]|(?<=[0-9]),(?=[0-9]))+', text)
    return tuple(filter(None, (word.strip().strip("'\"“”") for word in words))) or None


def spell_words(words: Iterable[str]) -> str:
    """The text that `parse_words` reads as these words."""
    return ", ".join(word if parse_words(word) == (word,) else f'"{word}"' for word in words)


def find_missing_codes(values: Floats) -> tuple[float, ...]:
    """The customary codes that lie far outside the column's other values."""
    ordinary = values[~np.isnan(values)]
    counts: dict[float, int] = {}
    for extreme in (np.min, np.max):
        while ordinary.size and is_code(code := float(extreme(ordinary))):
            if sum(abs(each) >= _FILL_VALUE for each in counts) >= FEWEST_ALIKE:
                return ()  # many different huge numbers are measurements, not fill values
            counts[code] = int(np.count_nonzero(ordinary == code))
            ordinary = ordinary[ordinary != code]
    if ordinary.size < FEWEST_ALIKE:  # -999 throughout is a dead gauge, but 99 and 999 are prices
        return tuple(counts) if len(counts) == 1 and max(counts.values()) >= FEWEST_ALIKE else ()
    low, high = float(ordinary.min()), float(ordinary.max())
    found = []
    for code in sorted(counts, key=abs):
        if _is_far(code, counts[code], low, high) and not _ends_tail(code, counts[code], ordinary):
            found.append(code)
        else:
            low, high = min(low, code), max(high, code)
    return tuple(found)


def find_doubtful_code(values: Floats) -> float | None:
    """A code that is not far enough out to be dropped, but stands apart all the same.

    -1 is one only beside values that are never negative and pass 10, unlike a score or a rating.
    """
    values = values[~np.isnan(values)]
    for code in (float(values.min()), float(values.max())) if values.size else ():
        if not (is_code(code) or code == -1):
            continue
        others = values[values != code]
        if others.size < FEWEST_ALIKE:
            continue
        count, low, high = values.size - others.size, float(others.min()), float(others.max())
        gap = max(code - high, low - code)
        is_apart = (low >= 0 and high > 10) if code == -1 else gap > max(1, (high - low) / _APART)
        if (count >= FEWEST_ALIKE and is_apart) or _is_far(code, count, low, high):
            return code
    return None


def is_code(value: float) -> bool:
    return value in _CODES or abs(value) >= _FILL_VALUE


def _ends_tail(code: float, count: int, ordinary: Floats) -> bool:
    """Whether a rare 99 or 999 could be the largest of skewed counts, such as days of drought.

    With an upper quartile of 20 and a largest value of 60, a factor of 3, a step to 99 is credible:
    it is only a factor of 1.65 more.
    """
    high = float(ordinary.max())
    is_near = 0 < high < code < _LONGEST_TAIL * high
    if count >= FEWEST_ALIKE or not is_near or code % 1 or np.any(ordinary % 1):
        return False
    return bool(code / high < high / np.quantile(ordinary[ordinary > 0], 0.75))


def _is_far(code: float, count: int, low: float, high: float) -> bool:
    """Whether a code that occurs `count` times lies far outside the values from low to high.

    -99 or less always does, beside values that are never negative. A rare -9 never does: it may be
    a temperature. Other codes must leave a gap as wide as the values' range. A third of that will
    do for a code that repeats, since real extremes seldom repeat exactly.
    """
    if code <= -99 and low >= 0:
        return True
    if abs(code) < 10 and count < FEWEST_ALIKE:
        return False
    gap = max(code - high, low - code)
    stands_out = abs(code) >= _STANDS_OUT * max(abs(low), abs(high)) or code < 0 <= low
    return stands_out and gap > (high - low) / (_REPEATED_GAP if count >= FEWEST_ALIKE else 1)
