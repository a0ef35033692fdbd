"""A threshold in words, in which its value and its chance agree. Nothing here imports Dash."""

import math
from decimal import ROUND_CEILING, Context

from kcopula_app.features.apply import chance_text
from kcopula_app.settings import typed_numbers
from kcopula_app.ui import text
from kcopula_core.answers import JointChance
from kcopula_core.marginals import Empirical
from kcopula_core.risk import JointRisk
from kcopula_core.samples.reweighting import ranks_up_to
from kcopula_core.types import Floats

Risk = JointRisk | JointChance

_SAME_CHANCE = 0.05  # relative: ranks are whole, so a quantile seldom meets a value exactly


def describe_thresholds(risk: Risk) -> list[str]:
    x, y = risk.names
    names = (x, y) if text.short_names((x, y)) == (x, y) else (f"x, {x},", f"y, {y},")
    side = "above" if risk.tail == "upper" else "at or below"
    return [f"{name} {side} {_describe(risk, axis)}" for axis, name in enumerate(names)]


def shortened(value: float, column: Floats) -> float:
    """A value, rounded up to as few digits as leave the same observations above it."""
    above = column[column > value]
    fewest = max(4, len(f"{abs(value):.0f}"))
    for digits in range(fewest, 16) if above.size else ():
        rounded = float(Context(digits, ROUND_CEILING).create_decimal(repr(value)))
        if rounded < above[0]:
            return rounded
    return value


def chance_of_value(risk: Risk, axis: int, value: float) -> float:
    marginal = risk.marginals[axis]
    return float(marginal.sf(value) if risk.tail == "upper" else marginal.cdf(value))


def written(risk: Risk, axis: int, value: float) -> str:
    """An observed value, which asks the same question if it is typed again."""
    return plain(shortened(value, risk.marginals[axis].values))


def _describe(risk: Risk, axis: int) -> str:
    """By its value where that is passed with the stated chance, and otherwise as it was asked."""
    limit, column = (risk.x, risk.y)[axis], risk.marginals[axis].values
    rarity = f"chance {chance_text.chance(limit.chance)}"
    often = f"{rarity}, {chance_text.frequency(limit.period)}" if risk.in_years else rarity
    often += ", extrapolated" * limit.is_extrapolated
    if limit.unit == "value" and limit.value is not None:
        return f"{plain(limit.value)} ({often})"
    if limit.value is not None and not isinstance(risk.marginals[axis], Empirical):
        return f"{text.number(limit.value)} ({often})"
    as_asked = f"its {limit.level:.10g} quantile ({often}"
    if limit.unit == "period":
        as_asked = f"its {limit.period:,.10g}-year level ({rarity}"
    if (value := limit.observed) is None:
        return f"{as_asked}, beyond the data)"
    figures = (text.number(value), written(risk, axis, value)) if limit.value is not None else ()
    for figure in figures:
        own = chance_of_value(risk, axis, typed_numbers.number(figure))
        if math.isclose(own, limit.chance, rel_tol=_SAME_CHANCE):
            return f"{figure} ({often})"
    if limit.n_split:
        return f"{as_asked}, among the {limit.n_split:,} rows that equal {plain(value)})"
    below = float(column[ranks_up_to(limit.level, column.size) - 1])
    digits = next((d for d in range(4, 17) if text.number(below, d) != text.number(value, d)), 17)
    return f"{as_asked}, between {text.number(below, digits)} and {text.number(value, digits)})"


def plain(value: float) -> str:
    return f"{value:z,}".removesuffix(".0").replace("-", "−")
