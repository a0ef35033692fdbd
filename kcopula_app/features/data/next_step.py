"""The one step that the Data page suggests next, which depends on what the data are."""

from dash.development.base_component import Component

from kcopula_app.datasets import Dataset
from kcopula_app.datasets.form import from_record
from kcopula_app.features.data import step_cards
from kcopula_app.ui.components.controls import onward_button
from kcopula_core.series.record import is_record
from kcopula_core.series.steps import FILTER
from kcopula_core.series.volatility import FEWEST_RETURNS


def next_steps(data: Dataset) -> list[Component]:
    """The likeliest comes first."""
    pair, family = data.pair, onward_button("Which family fits?", "/test")
    if pair.events and pair.events.tail:
        asked = {"apply-question": "design", "apply-tail": pair.events.tail}
        return [onward_button("Find the design event", "/apply", asked), family]
    if pair.volatility:
        asked = {"apply-question": "total", "apply-tail": "lower"}
        return [onward_button("Find the expected shortfall", "/apply", asked), family]
    if _are_returns(data):
        return [step_cards.step_button("Forecast tomorrow's volatility", data, FILTER), family]
    return [family]


def _are_returns(data: Dataset) -> bool:
    is_of_prices = data.kind == "upload" and from_record(data.source)["transform"] == "log-returns"
    return is_of_prices and is_record(data.pair) and data.pair.n >= FEWEST_RETURNS
