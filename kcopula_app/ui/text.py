"""Numbers, and users' own words, as pages and charts show them."""

import math

from kcopula_core.series.pair import Pair
from kcopula_core.support.phrases import listing as listing  # pages call it as text.listing
from kcopula_core.testing.bootstrap import SIGNIFICANCE

MISSING = "–"
_NEAR_AN_EDGE = 0.25
_LONGEST_NAME = 16

# Plotly reads tags and entities, fills in %{...} and takes $...$ for mathematics.
_PLOTLY_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;", "$": "&#36;"}
)


def plotly_text(text: str) -> str:
    """Text that Plotly shows as it is, in a title, a legend or a hover template."""
    return text.translate(_PLOTLY_ESCAPES)


def with_units(pair: Pair) -> tuple[str, str]:
    """The columns' names as an axis in their own units has them."""
    named = zip(pair.names, pair.units, strict=True)
    x, y = (f"{name} ({unit})" if unit else name for name, unit in named)
    return x, y


def short_names(columns: tuple[str, str]) -> tuple[str, str]:
    """The columns' names for a heading, or x and y if they are too long or the same."""
    fit_in = columns[0] != columns[1] and max(map(len, columns)) <= _LONGEST_NAME
    return columns if fit_in else ("x", "y")


def number(value: float | None, digits: int = 4) -> str:
    """A number to so many significant digits. Digits before the point are never dropped."""
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    scientific = f"{value:.{digits - 1}e}"
    mantissa, exponent = scientific.split("e")
    if not -5 <= int(exponent) < 12:
        return f"{mantissa}e{int(exponent)}".replace("-", "−")
    return fixed(value, max(0, digits - 1 - int(exponent)))


def fixed(value: float | None, places: int = 3) -> str:
    """A number to so many decimal places."""
    if value is None or math.isnan(value):
        return MISSING
    return f"{value:z,.{places}f}".replace("-", "−")


def signed(value: float, places: int = 3) -> str:
    return ("+" if round(value, places) > 0 else "") + fixed(value, places)


def count(value: float) -> str:
    return fixed(value, 0)


def percent(share: float, places: int = 0) -> str:
    return MISSING if math.isnan(share) else f"{fixed(100 * share, places)}%"


def share(value: float) -> str:
    """A whole percentage for a sentence, which is 0% only for none and 100% only for all."""
    shown = percent(value)
    if 0 < value < 1:
        return {"0%": "under 1%", "100%": "over 99%"}.get(shown, shown)
    return shown


def pvalue(value: float) -> str:
    """Three decimal places, or as many more as keep it from reading as zero or as significant."""
    if 0 < value < 0.001:
        return number(value, 1)
    places = 3
    while round(value, places) <= SIGNIFICANCE < value:
        places += 1
    return fixed(value, places)


def sentences(*parts: str) -> str:
    """The parts that are not empty, joined by spaces."""
    return " ".join(filter(None, parts))


def end_of_range(index: int, n_tried: int) -> str:
    """A remark for the best bandwidth if it is the first or last tried, and so no optimum."""
    return {0: " (the narrowest tried)", n_tried - 1: " (the widest tried)"}.get(index, "")


def place(u: float, v: float) -> str:
    """Where a point lies in the unit square, in words."""
    to_side, to_end = min(u, 1 - u), min(v, 1 - v)
    across, up = _sides(u, v)
    if max(to_side, to_end) <= _NEAR_AN_EDGE:
        return f"near {corner(u, v)}"
    if min(to_side, to_end) <= _NEAR_AN_EDGE:
        return f"near the {across if to_side < to_end else up} edge"
    if math.hypot(u - 0.5, v - 0.5) < min(to_side, to_end):
        return "near the centre"
    return f"in the {up} {across} quarter"


def corner(u: float, v: float) -> str:
    """The corner of the unit square that is nearest to a point."""
    across, up = _sides(u, v)
    return f"the {up} {across} corner"


def _sides(u: float, v: float) -> tuple[str, str]:
    return "left" if u < 0.5 else "right", "lower" if v < 0.5 else "upper"
