"""A bandwidth slider for each estimator, with its automatic value marked and a reset.

The setting is the text box, which holds "auto" until the slider is moved. So a link or new data
get their own automatic value. assets/features/bandwidth/sliders.js keeps the box and the slider
in step.
"""

import math
from typing import Any

from dash import ClientsideFunction, Input, Output, callback, clientside_callback, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from kcopula_app import datasets
from kcopula_app.datasets import DATASET, Dataset
from kcopula_app.server.storage import StoreUnavailable
from kcopula_app.settings.declarations import Number
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import STYLES, nice_limit
from kcopula_app.ui.components.controls import attributes
from kcopula_app.ui.page import Opened, Page
from kcopula_app.ui.views import BROWSER
from kcopula_core import InputError
from kcopula_core.kernel.bandwidth import RULES
from kcopula_core.kernel.estimators import ESTIMATORS, automatic_bandwidth

SMOOTHED = {key: one.max_bandwidth for key, one in ESTIMATORS.items() if one.max_bandwidth}
SMALLEST_BANDWIDTH = 0.0001
_TIMES_AUTOMATIC = 4
_FEWEST_STEPS = 100

BANDWIDTH_SETTINGS = [
    Number(
        f"bandwidth_{method}",
        f"h for {ESTIMATORS[method].label}",
        SMALLEST_BANDWIDTH,
        largest,
        "auto",
        words=tuple(RULES),
        help="bandwidth",
        shown_if={"method": [method]},
    )
    for method, largest in SMOOTHED.items()
]
BANDWIDTH_NAMES = {setting.name for setting in BANDWIDTH_SETTINGS}


def slider_end(data: Dataset, method: str, alpha: float | None) -> float:
    """Sliders end a few times beyond the automatic value, so that large samples can use them."""
    automatic = _by_rule(data, method, "auto", alpha)
    return min(SMOOTHED[method], nice_limit(_TIMES_AUTOMATIC * automatic))


def sliders(opened: Opened) -> list[Component]:
    fields = [_with_slider(opened, method) for method in SMOOTHED]
    return [*fields, dcc.Store(opened.page.id("scales"))]


def connect_sliders(page: Page) -> None:
    @callback(
        output=Output(page.id("scales"), "data"),
        inputs={
            "raw": page.inputs("alpha"),
            "reference": Input(DATASET, "data"),
            "_browser": Input(BROWSER, "data"),
        },
    )
    def scales(raw: dict[str, Any], reference: object, _browser: object) -> dict[str, Any]:
        try:
            data, alpha = datasets.load(reference), page.check(raw)["alpha"]
        except (InputError, StoreUnavailable):
            raise PreventUpdate from None  # the page's views say what is wrong
        return {page.id(f"slider_{method}"): _scale(data, method, alpha) for method in SMOOTHED}

    for method in SMOOTHED:
        box, slider = page.id(f"bandwidth_{method}"), page.id(f"slider_{method}")
        clientside_callback(
            ClientsideFunction("sliders", "follow"),
            Output(box, "value"),
            *(Output(slider, prop) for prop in ("value", "min", "max", "step", "marks")),
            Input(box, "value"),
            Input(slider, "value"),
            Input(page.id(f"reset_{method}"), "n_clicks"),
            Input(page.id("scales"), "data"),
        )


def _with_slider(opened: Opened, method: str) -> Component:
    page = opened.page
    reset = html.Button(
        "Reset",
        id=page.id(f"reset_{method}"),
        className="button small",
        **attributes(aria_label=f"Reset {ESTIMATORS[method].label} to its automatic bandwidth"),
    )
    slider = dcc.Slider(
        0,
        SMOOTHED[method],
        value=0,
        marks=None,
        updatemode="drag",
        allow_direct_input=False,
        id=page.id(f"slider_{method}"),
    )
    field: Any = opened.controls(f"bandwidth_{method}")[0]
    field.children += [reset, slider]
    field.className += " bandwidth"
    field.style = {"--Dash-Fill-Interactive-Strong": STYLES[method].colour}
    return field


def _scale(data: Dataset, method: str, alpha: float) -> dict[str, Any]:
    end = slider_end(data, method, alpha)
    rules = {rule: _by_rule(data, method, rule, alpha) for rule in RULES}
    step = float(f"1e{math.floor(math.log10(end / _FEWEST_STEPS))}")
    marks = {rules["auto"]: f"auto {text.number(rules['auto'], 3)}", end: f"{end:g}"}
    return {"end": end, "step": max(step, SMALLEST_BANDWIDTH), "rules": rules, "marks": marks}


def _by_rule(data: Dataset, method: str, rule: str, alpha: float | None) -> float:
    bandwidth = automatic_bandwidth(method, data.sample.tau, data.sample.n, rule, alpha)
    assert bandwidth is not None
    return bandwidth
