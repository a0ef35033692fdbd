"""Bandwidth: move h, and watch each estimate and its distances follow."""

from typing import Any

from dash import ClientsideFunction, Input, Output, clientside_callback, dcc, html
from dash.development.base_component import Component

from kcopula_app.datasets import Dataset
from kcopula_app.features.bandwidth.costs import cost_of_curves, cost_of_live
from kcopula_app.features.bandwidth.curve_cards import curve_cards
from kcopula_app.features.bandwidth.estimator_menu import (
    METHOD,
    connect_estimator_menu,
    estimator_menu,
)
from kcopula_app.features.bandwidth.ladder_route import serve_ladders
from kcopula_app.features.bandwidth.live_cards import IN_USE, live_cards
from kcopula_app.features.bandwidth.sliders import BANDWIDTH_NAMES, BANDWIDTH_SETTINGS, sliders
from kcopula_app.features.bandwidth.smoothing import N_FRESH, SLICES, estimator_options, smoothings
from kcopula_app.features.compare.costs import cost_of_python
from kcopula_app.features.compare.reference import (
    chosen_reference,
    reference_control,
    reference_notices,
    reference_setting,
)
from kcopula_app.settings.declarations import Choice, Number, Settings
from kcopula_app.settings.family_settings import shape_names
from kcopula_app.ui.best_family import shows_the_wait, unless_waiting
from kcopula_app.ui.components import Chart, advanced, python_block, workspace
from kcopula_app.ui.copula_settings import FIT_NAMES, FIT_SETTINGS
from kcopula_app.ui.page import Onward, Opened, Page
from kcopula_core.kernel.pseudo_observations import MARGINS, MAX_MARGIN_BANDWIDTH
from kcopula_core.kernel.weights import DEFAULT_ALPHA

VIEWS = {
    "density": "Density",
    "contours": "Contours",
    "differences": "Difference",
    "samples": "Samples",
}

page = Page(
    __name__,
    "/bandwidth",
    "Bandwidth",
    "What does the bandwidth do?",
    [
        *FIT_SETTINGS,
        reference_setting("true"),
        METHOD,
        Choice("view", "Show", VIEWS, "density", buttons=True),
        Number(
            "draw",
            "The draw of samples",
            1,
            2**32 - 1,
            1,
            whole=True,
            recorded=True,
            shown_if={"view": ["samples"]},
        ),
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
            hint="SE, Beta, TLL and Inverse keep their own.",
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
    lead="Drag the slider to change the bandwidth.",
    onward=Onward("See corner bias", "/lab", {"lab-lesson": "corner"}),
    first_defaults=lambda _query, _data: {"method": "ll,lls", "view": "differences"},
)
connect_estimator_menu(page)
serve_ladders(page)
FIXED_ALONG_A_CURVE = (*FIT_NAMES, "reference", "method", "alpha", "margins", "margin_bandwidth")


@page.view("live", cost=unless_waiting(cost_of_live))
@shows_the_wait
def live(data: Dataset, settings: Settings) -> list[Any]:
    with data.as_owner():
        reference = chosen_reference(data, settings)
        cards = live_cards(smoothings(data, reference, settings))
        return [*reference_notices(data, settings), *cards]


@page.view("curves", uses=FIXED_ALONG_A_CURVE, cost=cost_of_curves)
def curves(data: Dataset, settings: Settings) -> list[Chart]:
    return curve_cards(data, chosen_reference(data, settings), settings)


@page.view("python", uses=[*FIXED_ALONG_A_CURVE, *sorted(BANDWIDTH_NAMES)], cost=cost_of_python)
def python(data: Dataset, settings: Settings) -> Component:
    return python_block(chosen_reference(data, settings).to_python(estimator_options(settings)))


clientside_callback(
    ClientsideFunction("sliders", "follow"),
    Output(page.id("sliders"), "data"),
    Input(IN_USE, "data", allow_optional=True),
    *page.inputs(*sorted(BANDWIDTH_NAMES)).values(),
)
clientside_callback(
    ClientsideFunction("sliders", "drawSamples"),
    Output(page.holder("view"), "value"),
    Output(page.holder("draw"), "value"),
    Input(page.id("fresh"), "n_clicks"),
    *page.states("view", "draw").values(),
    prevent_initial_call=True,
)


def _of_the_fit(opened: Opened, *names: str) -> Component:
    """The style sheet hides these while nothing is fitted."""
    return html.Div(opened.controls(*names), className="fields of-the-fit")


@page.register_page
def layout(opened: Opened) -> Component:
    controls = [
        *sliders(opened),
        *opened.controls("view"),
        html.Button(f"Draw {N_FRESH} samples", id=page.id("fresh"), className="button"),
        opened.secondary(
            estimator_menu(opened),
            reference_control(opened),
            _of_the_fit(opened, *shape_names()),
            *opened.controls("slice"),
            advanced(
                *opened.controls("alpha", "margins", "margin_bandwidth"), _of_the_fit(opened, "fit")
            ),
        ),
        dcc.Store(page.id("sliders")),
    ]
    return workspace(controls, [live.slot(570), curves.slot(380), python.slot()])
