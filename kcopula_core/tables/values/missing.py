"""The ways in which a cell says that it has no value: by a word, or by a code such as -9999."""

import re
from collections.abc import Iterable

import numpy as np

from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import quoted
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
_FILL_VALUE = 1e20  # grids and models fill their gaps with 1e20, 1e30, 9.97e36 or -3.4e38


def is_missing_word(text: str) -> bool:
    return len(text) < 20 and _MISSING_WORD.fullmatch(text.strip()) is not None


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
    """Words for zero as a user types them: "no rain, T". The comma of <0,1 separates nothing.

    Nor does one between double quotes.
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
            if sum(abs(each) >= _FILL_VALUE for each in counts) > 2:
                return ()  # a column of huge numbers
            counts[code] = int(np.count_nonzero(ordinary == code))
            ordinary = ordinary[ordinary != code]
    if ordinary.size < 3:  # a gauge that never worked, or else prices such as 99 and 999
        return tuple(counts) if len(counts) == 1 and max(counts.values()) >= 3 else ()
    low, high = float(ordinary.min()), float(ordinary.max())
    found = []
    for code in sorted(counts, key=abs):
        if _is_far(code, counts[code], low, high) and not _ends_tail(code, counts[code], ordinary):
            found.append(code)
        else:
            low, high = min(low, code), max(high, code)
    return tuple(found)


def find_doubtful_code(values: Floats) -> float | None:
    """A code that is not far enough out to be dropped, but stands apart all the same."""
    values = values[~np.isnan(values)]
    for code in (float(values.min()), float(values.max())) if values.size else ():
        if not (is_code(code) or code == -1):
            continue
        others = values[values != code]
        if others.size < 3:
            continue
        count, low, high = values.size - others.size, float(others.min()), float(others.max())
        gap = max(code - high, low - code)
        is_apart = (low >= 0 and high > 10) if code == -1 else gap > max(1, (high - low) / 10)
        if (count >= 3 and is_apart) or _is_far(code, count, low, high):
            return code
    return None


def is_code(value: float) -> bool:
    return value in _CODES or abs(value) >= _FILL_VALUE


def _ends_tail(code: float, count: int, ordinary: Floats) -> bool:
    """Whether a rare 99 or 999 could be the largest of skewed counts, such as days of drought.

    It could if, as a ratio, it is no further above the largest than that is above the quartile.
    """
    high = float(ordinary.max())
    if count >= 3 or not 0 < high < code < 5 * high or code % 1 or np.any(ordinary % 1):
        return False
    return bool(code / high < high / np.quantile(ordinary[ordinary > 0], 0.75))


def _is_far(code: float, count: int, low: float, high: float) -> bool:
    if code <= -99 and low >= 0:
        return True
    if abs(code) < 10 and count < 3:
        return False
    gap = max(code - high, low - code)
    # A pressure of 999 below readings of 1010 to 1015 is far by their range, but not by its size.
    stands_out = abs(code) >= 1.5 * max(abs(low), abs(high)) or code < 0 <= low
    # Real extremes do not repeat exactly, so a repeated code need not lie as far out.
    return stands_out and gap > (high - low) / (3 if count >= 3 else 1)
