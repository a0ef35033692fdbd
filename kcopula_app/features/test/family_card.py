"""Which family is in use, and what it says of the data in plain words."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from kcopula_app.ui import text
from kcopula_app.ui.components import explained
from kcopula_core import Analysis, Copula

_TENTH = 0.1
_NEARLY_EQUAL = 1.15  # as a ratio of two chances


def family_card(analysis: Analysis, choice: str | None) -> Component:
    """`choice` says how the data chose the family, if they did."""
    copula = analysis.family_fit
    title = choice or f"What the {copula.label} family says of these data"
    named: dict[str, Any] = {"id": "best-family"} if choice else {}
    return html.Section(
        [
            html.H2(explained(title), **named),
            html.P(meaning(copula, analysis.pair.names), id="family-meaning"),
        ],
        className="card lead",
    )


def chances_in_the_tails(copula: Copula) -> tuple[float, float]:
    """That y is in the tenth that goes with x's lowest tenth, and with its highest.

    Under negative dependence, x's lowest goes with y's highest.
    """
    low, high = _TENTH, 1 - _TENTH
    if copula.tau >= 0:
        both = copula.cdf(low, low), copula.survival(high, high)
    else:
        both = low - copula.cdf(low, high), low - copula.cdf(high, low)
    return float(both[0]) / _TENTH, float(both[1]) / _TENTH


def meaning(copula: Copula, names: tuple[str, str]) -> str:
    x, y = text.short_names(names)
    at_low, at_high = chances_in_the_tails(copula)
    if max(at_low, at_high) < _NEARLY_EQUAL * _TENTH:
        return f"It says that a low or a high {x} tells next to nothing of {y}."
    if max(at_low, at_high) < _NEARLY_EQUAL * min(at_low, at_high):
        shape = "about as tightly at low values as at high ones"
    else:
        shape = f"most tightly where {x} is {'low' if at_low > at_high else 'high'}"
    way, other = "together", f"so is {y}"
    if copula.tau < 0:
        way, other = "against each other", f"{y} is in its highest"
    return (
        f"It says that the two move {way} {shape}. When {x} is in its lowest tenth, {other} "
        f"{text.percent(at_low)} of the time; at the other end, {text.percent(at_high)}."
    )
