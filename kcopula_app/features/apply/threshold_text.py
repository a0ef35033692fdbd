"""A threshold in words, in which its value and its chance agree. Nothing here imports Dash."""

import math
from decimal import ROUND_CEILING, Context

from kcopula_app.features.apply import chance_text
from kcopula_app.features.apply.answer import Answer
from kcopula_app.settings import typed_numbers
from kcopula_app.ui import text
from kcopula_core.risk.thresholds import level_of, rows_split, value_at, value_below
from kcopula_core.types import Floats

_SAME_CHANCE = 0.05  # relative: ranks are whole, so a quantile seldom meets a value exactly


def describe_thresholds(found: Answer) -> list[str]:
    columns = found.data.columns
    is_short = text.short_names(columns) == columns
    names = columns if is_short else (f"x, {columns[0]},", f"y, {columns[1]},")
    side = "above" if found.arguments["tail"] == "upper" else "at or below"
    return [f"{name} {side} {_level(found, axis)}" for axis, name in enumerate(names)]


def shortened(value: float, column: Floats) -> float:
    """A value, rounded up to as few digits as leave the same observations above it."""
    above = column[column > value]
    fewest = max(4, len(f"{abs(value):.0f}"))
    for digits in range(fewest, 16) if above.size else ():
        rounded = float(Context(digits, ROUND_CEILING).create_decimal(repr(value)))
        if rounded < above[0]:
            return rounded
    return value


def chance_of_value(found: Answer, axis: int, value: float) -> float:
    level = level_of(found.data.sample, axis, value)
    return 1 - level if found.arguments["tail"] == "upper" else level


def written(found: Answer, axis: int, value: float) -> str:
    """An observed value, which asks the same question if it is typed again."""
    return _plain(shortened(value, found.data.sample.sorted_columns[axis]))


def _level(found: Answer, axis: int) -> str:
    sample, limit, unit = found.data.sample, found.limits[axis], found.units[axis]
    rarity = f"chance {chance_text.chance(limit.chance)}"
    often = f"{rarity}, {chance_text.frequency(limit.period)}" if found.in_years else rarity
    if unit == "value":
        return f"{_plain(found.arguments['xy'[axis]])} ({often})"
    as_asked = f"its {limit.level:.10g} quantile ({often}"
    if unit == "period":
        as_asked = f"its {limit.period:,.10g}-year level ({rarity}"
    if (value := value_at(sample, axis, limit.level)) is None:
        return f"{as_asked}, beyond the data)"
    for figure in (
        (text.number(value), written(found, axis, value)) if limit.value is not None else ()
    ):
        own = chance_of_value(found, axis, typed_numbers.number(figure))
        if math.isclose(own, limit.chance, rel_tol=_SAME_CHANCE):
            return f"{figure} ({often})"
    if tied := rows_split(sample, axis, limit.level):
        return f"{as_asked}, among the {tied:,} rows that equal {_plain(value)})"
    below = value_below(sample, axis, limit.level)
    digits = next((d for d in range(4, 17) if text.number(below, d) != text.number(value, d)), 17)
    return f"{as_asked}, between {text.number(below, digits)} and {text.number(value, digits)})"


def _plain(value: float) -> str:
    return f"{value:z,}".removesuffix(".0").replace("-", "−")
