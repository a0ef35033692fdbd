"""What the Compare page's surfaces show: which estimate, which quantity, and on which axes."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from kcopula_app.datasets import Reference
from kcopula_app.settings.declarations import Choice, Settings
from kcopula_core.diagnostics.density import AXES
from kcopula_core.kernel.estimators import ESTIMATORS, OFFERED_METHODS

ALL = "all"
_IN_SURFACES = {"view": ["surfaces"]}


class _EstimatorButtons(Choice):
    """A button has room only for the letters, so the name in words is its tooltip."""

    def control(self, control_id: str, value: str) -> Component:
        names = {key: one.full_name for key, one in ESTIMATORS.items()}
        names[ALL] = "All that are ticked"
        options: list[Any] = [
            {"label": html.Span(label, title=names[key]), "value": key}
            for key, label in self.options.items()
        ]
        return dcc.RadioItems(options, value, id=control_id, className="segmented")


SURFACE_SETTINGS = (
    _EstimatorButtons(
        "surface",
        "Estimate to draw",
        {key: ESTIMATORS[key].label for key in OFFERED_METHODS} | {ALL: "All"},
        "lls",
        shown_if=_IN_SURFACES,
    ),
    Choice(
        "quantity",
        "Height",
        {"cdf": "CDF", "difference": "Difference", "density": "Density"},
        "cdf",
        buttons=True,
        shown_if=_IN_SURFACES,
    ),
    Choice(
        "surface_axes",
        "Axes",
        {key: name.capitalize() for key, name in AXES.items()},
        "uniform",
        buttons=True,
        shown_if={**_IN_SURFACES, "quantity": ["density"]},
    ),
)
SURFACE_NAMES = tuple(setting.name for setting in SURFACE_SETTINGS)


def first_defaults(_query: Mapping[str, Any], _reference: Reference) -> Settings:
    """A `v=1` link draws every ticked estimator at once."""
    return {"surface": ALL}


def lone_surface(settings: Settings) -> str | None:
    """The estimator that is drawn alone beside the reference, if one is. It need not be ticked."""
    is_alone = settings["view"] == "surfaces" and settings["surface"] != ALL
    return settings["surface"] if is_alone else None
