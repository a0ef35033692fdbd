"""The choice of estimators: a menu for one, and tick boxes for several.

The tick boxes hold the setting, and assets/features/bandwidth/estimator_menu.js keeps the menu in
step with them.
"""

from dash import ClientsideFunction, Input, Output, State, clientside_callback, html
from dash.development.base_component import Component

from kcopula_app.settings.declarations import Choice, Choices
from kcopula_app.ui.components import field
from kcopula_app.ui.page import Opened, Page
from kcopula_core.kernel.estimators import ESTIMATORS

_NAMES = {key: estimator.full_name for key, estimator in ESTIMATORS.items()}
_MENU = Choice("estimator", "Estimator", _NAMES, "lls", help="estimators")
METHOD = Choices("method", "Estimators", _NAMES, (_MENU.default,), help=_MENU.help)


def estimator_menu(opened: Opened) -> Component:
    page, chosen = opened.page, opened.settings["method"]
    menu = field(_MENU.label, _MENU.control(page.id(_MENU.name), chosen[0]), _MENU.help)
    labels = [html.Span("Compare several"), html.Span("Show only one")]
    switch = html.Button(labels, id=page.id("several"), className="button small")
    return html.Div(
        [menu, *opened.controls("method"), switch],
        id=page.id("estimators"),
        className="several" if len(chosen) > 1 else "one",
    )


def connect_estimator_menu(page: Page) -> None:
    controls = [(page.id(name), "value") for name in (METHOD.name, _MENU.name)]
    clientside_callback(
        ClientsideFunction("estimators", "choose"),
        *(Output(*control) for control in controls),
        Output(page.id("estimators"), "className"),
        *(Input(*control) for control in controls),
        Input(page.id("several"), "n_clicks"),
        State(page.id("estimators"), "className"),
        prevent_initial_call=True,
    )
