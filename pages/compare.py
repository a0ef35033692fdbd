"""Compare: every estimate next to a parametric fit."""

from typing import Any

from dash.development.base_component import Component

from kcopula_app.datasets import Dataset
from kcopula_app.features.compare import costs, miss_cards
from kcopula_app.features.compare.comparison import compare, estimator_options
from kcopula_app.features.compare.estimate_cards import CHARTS, distance_table
from kcopula_app.features.compare.reference import (
    chosen_reference,
    reference_control,
    reference_notices,
    reference_setting,
)
from kcopula_app.features.compare.surface_settings import (
    SURFACE_NAMES,
    SURFACE_SETTINGS,
    first_defaults,
)
from kcopula_app.settings.declarations import Choice, Choices, Settings
from kcopula_app.settings.family_settings import shape_names
from kcopula_app.ui.best_family import shows_the_wait, unless_waiting
from kcopula_app.ui.components import advanced, python_block, workspace
from kcopula_app.ui.copula_settings import FIT_NAMES, FIT_SETTINGS
from kcopula_app.ui.page import Onward, Opened, Page
from kcopula_core.diagnostics.density import AXES
from kcopula_core.kernel.estimators import ESTIMATORS, OFFERED_METHODS, STANDARD_METHODS

OFFERED = {key: ESTIMATORS[key].label for key in OFFERED_METHODS}
COMPARED = (*FIT_NAMES, "reference", "method", "bandwidth", "view", "surface")

page = Page(
    __name__,
    "/compare",
    "Compare",
    "How does each estimate differ from the fit?",
    [
        *FIT_SETTINGS,
        reference_setting("fit"),
        Choice(
            "view", "Show", {key: key.capitalize() for key in CHARTS}, "differences", buttons=True
        ),
        Choice(
            "axes",
            "Axes",
            {key: name.capitalize() for key, name in AXES.items()},
            "uniform",
            buttons=True,
            shown_if={"view": ["density"]},
        ),
        *SURFACE_SETTINGS,
        Choices("method", "Estimators", OFFERED, STANDARD_METHODS, help="estimators"),
        Choice(
            "bandwidth",
            "Bandwidth rule",
            {"auto": "Automatic", "paper": "The paper's"},
            "auto",
            buttons=True,
            help="bandwidth",
            hint="The two differ only for T and SE.",
        ),
    ],
    lead="E counts the pairs; the others smooth them.",
    onward=Onward("Vary the smoothing", "/bandwidth"),
    first_defaults=first_defaults,
)


@page.view(
    "main",
    uses=[*COMPARED, "axes", "quantity", "surface_axes"],
    cost=unless_waiting(costs.cost_of_main),
)
@shows_the_wait
def main(data: Dataset, settings: Settings) -> list[Any]:
    comparison = compare(data, settings)
    return [
        *reference_notices(data, settings),
        CHARTS[settings["view"]](comparison),
        distance_table(comparison),
    ]


@page.view("python", uses=COMPARED, cost=costs.cost_of_python)
def python(data: Dataset, settings: Settings) -> Component:
    return python_block(chosen_reference(data, settings).to_python(estimator_options(settings)))


where_it_misses = miss_cards.add_to(page)


@page.register_page
def layout(opened: Opened) -> Component:
    controls = [
        *opened.controls("view", "axes", *SURFACE_NAMES),
        opened.secondary(
            *opened.controls(*shape_names()),
            reference_control(opened),
            *opened.controls("method"),
            advanced(*opened.controls("fit", "bandwidth")),
        ),
    ]
    return workspace(controls, [main.slot(600), where_it_misses(opened), python.slot()])
