"""Bandwidth: move h, and watch each estimate and its distances follow."""

from typing import Any

from dash import ClientsideFunction, Input, Output, State, clientside_callback
from dash.development.base_component import Component

from kcopula_app.datasets import Dataset
from kcopula_app.features.bandwidth.bandwidth_cards import (
    CURVES,
    IN_USE,
    SLICES,
    curve_cards,
    estimator_options,
    live_cards,
)
from kcopula_app.features.bandwidth.sliders import BANDWIDTH_SETTINGS, connect_sliders, sliders
from kcopula_app.features.compare.reference import (
    chosen_reference,
    reference_control,
    reference_setting,
)
from kcopula_app.settings.declarations import Choice, Choices, Number, Settings
from kcopula_app.settings.family_settings import shape_names
from kcopula_app.ui.components import Chart, advanced, python_block, secondary, workspace
from kcopula_app.ui.copula_settings import FIT_NAMES, FIT_SETTINGS, limit_notices
from kcopula_app.ui.page import Opened, Page
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.kernel.pseudo_observations import MARGINS, MAX_MARGIN_BANDWIDTH
from kcopula_core.kernel.weights import DEFAULT_ALPHA

LABELS = {key: estimator.label for key, estimator in ESTIMATORS.items()}

page = Page(
    __name__,
    "/bandwidth",
    "Bandwidth",
    "What does the bandwidth do?",
    [
        *FIT_SETTINGS,
        reference_setting("true"),
        Choices("method", "Estimators", LABELS, ("ll", "lls"), help="estimators"),
        *BANDWIDTH_SETTINGS,
        Choice("slice", "Slice", {key: name for key, (name, _, _) in SLICES.items()}, "diagonal"),
        Number(
            "alpha",
            "Shrink exponent alpha",
            0,
            1,
            DEFAULT_ALPHA,
            step=0.05,
            help="shrinking",
            hint="For LLS and MRS. At 0 they are LL and MR.",
        ),
        Choice(
            "margins",
            "Margins",
            MARGINS,
            "ranks",
            help="margins",
            hint="SE, Beta and Inverse keep their own.",
        ),
        Number(
            "margin_bandwidth",
            "Bandwidth of the margins",
            0.001,
            MAX_MARGIN_BANDWIDTH,
            "auto",
            words=("auto",),
            hint="In standard deviations, or “auto”.",
            shown_if={"margins": ["kernel"]},
        ),
    ],
    lead="A small h follows the noise, and a large h flattens the shape. Drag a slider.",
)
connect_sliders(page)
FIXED_ALONG_A_CURVE = (*FIT_NAMES, "reference", "method", "alpha", "margins", "margin_bandwidth")


@page.view("live")
def live(data: Dataset, settings: Settings) -> list[Any]:
    reference = chosen_reference(data, settings)
    return [*limit_notices(data, reference.copula), *live_cards(data, reference, settings)]


@page.view("curves", uses=FIXED_ALONG_A_CURVE)
def curves(data: Dataset, settings: Settings) -> list[Chart]:
    return curve_cards(data, chosen_reference(data, settings), settings)


@page.view("python")
def python(data: Dataset, settings: Settings) -> Component:
    return python_block(chosen_reference(data, settings).to_python(estimator_options(settings)))


for chart in CURVES.values():
    clientside_callback(
        ClientsideFunction("sliders", "mark"),
        Output(f"{chart}-graph", "figure"),
        Input(IN_USE, "data", allow_optional=True),
        State(f"{chart}-graph", "figure"),
    )


@page.register_page
def layout(opened: Opened) -> Component:
    controls = [
        *sliders(opened),
        secondary(
            *opened.controls("method", "slice"),
            reference_control(opened),
            *opened.controls(*shape_names()),
            advanced(*opened.controls("alpha", "margins", "margin_bandwidth", "fit")),
        ),
    ]
    return workspace(controls, [live.slot(470), curves.slot(380), python.slot()])
