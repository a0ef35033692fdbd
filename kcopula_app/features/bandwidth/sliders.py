"""A bandwidth slider for each estimator, with its automatic value marked and a reset.

The setting is the text box, which holds "auto" until the slider is moved. So a link or new data
get their own automatic value. Dash does not see the slider move:
assets/features/bandwidth/sliders.js builds it, and fills in the box when it is released.
"""

from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from kcopula_app.features.bandwidth.smoothing import Smoothing
from kcopula_app.settings.declarations import Number
from kcopula_app.ui.charts.template import STYLES, nice_limit
from kcopula_app.ui.components.controls import attributes
from kcopula_app.ui.page import Opened
from kcopula_core.kernel.bandwidth import RULES
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.types import Floats

SMOOTHED = {key: one.max_bandwidth for key, one in ESTIMATORS.items() if one.max_bandwidth}
SMALLEST_BANDWIDTH = 0.0001
N_STOPS = 401
_BELOW_AUTOMATIC = 30
_UNSEEN = 0.002  # a narrower kernel hardly shows on the grid, and is slow for a large sample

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


def slider_stops(one: Smoothing) -> Floats:
    """Bandwidths of three digits, even in their logarithm, from spiky to the widest allowed."""
    automatic = one.noisy_below()
    low = max(automatic / _BELOW_AUTOMATIC, min(_UNSEEN, automatic / 4), SMALLEST_BANDWIDTH)
    spaced = np.geomspace(nice_limit(low), SMOOTHED[one.method], N_STOPS)
    return np.unique([float(f"{h:.3g}") for h in spaced])


def sliders(opened: Opened) -> list[Component]:
    return [_with_slider(opened, method) for method in SMOOTHED]


def _with_slider(opened: Opened, method: str) -> Component:
    page, name = opened.page, f"bandwidth_{method}"
    label = attributes(aria_label=f"Reset {ESTIMATORS[method].label} to its automatic bandwidth")
    reset = page.preset("Reset", {name: "auto"}, className="button small", **label)
    field: Any = opened.controls(name)[0]
    field.children += [reset, html.Div(id=page.id(f"slider_{method}"), className="slider")]
    field.className += " bandwidth"
    field.style = {"--handle": STYLES[method].colour}
    return field
