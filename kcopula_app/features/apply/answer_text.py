"""The four answers in words, for the page, the report and the command line. No Dash here."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from kcopula_app.features.apply import chance_text
from kcopula_app.features.apply.threshold_text import describe_thresholds, plain
from kcopula_app.ui import text
from kcopula_core.answers import KINDS, Answer, Conditional, DesignEvent, JointChance, Total
from kcopula_core.risk.side_by_side import Bracketed
from kcopula_core.series.pair import Pair

CANNOT_ANSWER = "The data cannot answer this"


class Figure(NamedTuple):
    """`column` names it in the answer's table, if it is there."""

    label: str
    column: str | None
    found: Bracketed
    write: Callable[[float], str]

    @property
    def span(self) -> str:
        return f"{self.write(self.found.low)} to {self.write(self.found.high)}"


class Wording(NamedTuple):
    """The headline holds the first `n_leading` of the figures."""

    topic: str
    headline: str
    meaning: str
    figures: list[Figure]
    n_leading: int = 1


def wording(answer: Answer, pair: Pair) -> Wording:
    """Where the data cannot answer, it holds no estimate: only ranges, to two digits."""
    match answer:
        case JointChance():
            said = _joint(answer)
        case DesignEvent():
            said = _design(answer, pair)
        case Conditional():
            said = _conditional(answer, pair)
        case Total():
            said = _total(answer, pair)
    if not answer.doubt:
        return said
    guide = "; ".join(f"{one.label}: {_rough_span(one)}" for one in said.figures[: said.n_leading])
    is_a_range = all(one.found.low < one.found.high for one in said.figures[: said.n_leading])
    # A marginal that stops with the record gives a narrow range, which would only mislead.
    is_a_guide = is_a_range and answer.is_range_a_guide
    meaning = text.sentences(answer.doubt, f"As a guide only. {guide}." * is_a_guide)
    return said._replace(headline=CANNOT_ANSWER, meaning=meaning, figures=[], n_leading=0)


def _rounded(value: float, digits: int) -> str:
    """Even before the point, more digits would be false precision."""
    return text.number(float(f"{value:.{digits}g}"), digits)


def _digits(found: Bracketed, fewest: int) -> int:
    """As many more as a narrow interval needs, as for a pressure of 1,012.45."""
    width, size = found.high - found.low, abs(found.value)
    ratio = size / width if 0 < width < math.inf and 0 < size < math.inf else 1
    return min(max(fewest, math.ceil(math.log10(ratio)) + 2), 12)


def _as_fine_as(found: Bracketed) -> str:
    return _rounded(found.value, _digits(found, 3))


def _value(label: str, column: str | None, found: Bracketed) -> Figure:
    return Figure(label, column, found, partial(text.number, digits=_digits(found, 4)))


def _rough_span(figure: Figure) -> str:
    ends = [float(f"{end:.2g}") for end in figure.found[1:]]
    if figure.write is chance_text.chance:
        return " to ".join(f"{text.number(100 * end, 2)}%" for end in ends)
    return " to ".join(text.number(end, 2) for end in ends) if ends[0] < ends[1] else figure.span


def _joint(risk: JointChance) -> Wording:
    in_years = risk.in_years
    left_out = ("either", "x_given_y") if in_years else ()
    figures = [
        Figure(heading, name, getattr(risk, name), write)
        for name, (heading, write) in chance_text.quantities(risk.names, in_years).items()
        if name not in left_out
    ]
    row = {"both": risk.both.value, "both_period": risk.both_period.value}
    x, y = describe_thresholds(risk)
    return Wording(
        "How often both are passed",
        f"By {risk.copula.label}, both are passed {chance_text.how_often(row, in_years)}",
        f"That is {x}, and {y}. {risk.rate.statement if in_years else chance_text.NO_RATE}",
        figures,
    )


def _design(event: DesignEvent, pair: Pair) -> Wording:
    (x, y), years = text.short_names(pair.names), f"{event.period:,.10g}"
    named_x, named_y = text.with_units(pair)
    low = "" if event.tail == "upper" else " (downwards)"
    return Wording(
        f"The {years}-year design event",
        f"The {years}-year design event is {x} {_as_fine_as(event.x)} "
        f"with {y} {_as_fine_as(event.y)}",
        f"It is the likeliest pair of values for which {KINDS[event.kind]}{low} once in {years} "
        f"years. {event.rate.statement}",
        [_value(named_x, "x", event.x), _value(named_y, "y", event.y)],
        n_leading=2,
    )


def _conditional(answer: Conditional, pair: Pair) -> Wording:
    known, other = text.short_names(pair.names)[:: 1 if answer.given == "x" else -1]
    found, at = Bracketed(answer.value, answer.low, answer.high), plain(answer.at)
    in_full = text.with_units(pair)[answer.given == "x"]  # a label also names a chart's axis
    figures = [_value(f"{answer.quantile:.10g} quantile of {in_full}", "quantile", found)]
    median, is_median = (
        _value(f"Median of {in_full}", "median", answer.median),
        answer.quantile == 0.5,
    )
    half = f"In half of them it stays under {_as_fine_as(answer.median)}."
    return Wording(
        f"{other}, given {known} of {at}",
        f"When {known} is {at}, {other} stays under {_as_fine_as(found)} "
        f"in {100 * answer.quantile:.8g}% of events",
        "That is its median." if is_median else half,
        [median] if is_median else [*figures, median],
    )


def _summed(pair: Pair) -> tuple[str, str]:
    """After the filter, the sum is of the returns themselves."""
    x, y = (name.removeprefix("filtered ") if pair.volatility else name for name in pair.names)
    return x, y


def sum_in_words(total: Total, pair: Pair) -> str:
    terms = (
        f"{'−' if weight < 0 else '+'} {abs(weight):.10g} × {name}"
        for weight, name in zip(total.weights, text.short_names(_summed(pair)), strict=True)
        if weight
    )
    return " ".join(terms).removeprefix("+ ")


def key_to_sum(pair: Pair) -> str:
    """What follows `sum_in_words`, where that has x and y in place of long names."""
    x, y = _summed(pair)
    return "" if text.short_names((x, y)) == (x, y) else f", where x is {x} and y is {y}"


def _total(total: Total, pair: Pair) -> Wording:
    side, chance = "above" if total.tail == "upper" else "below", f"{100 * (1 - total.level):.4g}%"
    subject = "Tomorrow's sum of returns" if pair.volatility else "The sum"
    level, has_mean = f"{100 * total.level:.8g}%", math.isfinite(total.mean_beyond.value)
    figures = [_value(f"{level} value at risk", "quantile", total.quantile)]
    apart = [_value("Value at risk, if independent", None, total.independent_quantile)]
    mean = ", and has no mean beyond it"
    if has_mean:
        figures += [_value(f"{level} expected shortfall", "mean_beyond", total.mean_beyond)]
        apart += [_value("Shortfall, if independent", None, total.independent_mean_beyond)]
        mean = "" if total.why_no_mean else f", and then averages {_as_fine_as(total.mean_beyond)}"
    named = key_to_sum(pair)
    return Wording(
        f"How bad {sum_in_words(total, pair)} can get",
        f"{subject} goes {side} {_as_fine_as(total.quantile)} with chance {chance}{mean}",
        f"The sum is {sum_in_words(total, pair)}{named}. Its quantile is the value at risk, and "
        f"the mean {side} that is the expected shortfall.",
        figures + apart,
    )
