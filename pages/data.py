"""Data: upload a table, pick an example or simulate, and see the pairs."""

from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, dcc, html
from dash.development.base_component import Component

from kcopula_app.datasets import DATASET, Dataset
from kcopula_app.features.data import changes, costs, side_bar, summary_cards
from kcopula_app.features.data.choices import choices_for
from kcopula_app.server.failures import explain
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui.components import python_block, workspace
from kcopula_app.ui.page import Opened, Page
from kcopula_app.ui.shell import DATA_ANSWER, DATA_REQUEST
from kcopula_app.ui.view_costs import no_work

page = Page(
    __name__,
    "/",
    "Data",
    "How do two variables move together?",
    lead="Their copula says how, whatever their units.",
)


@page.view("main", cost=costs.cost_of_overview, table_cost=costs.cost_of_table)
def main(data: Dataset, _settings: Settings) -> list[Any]:
    return summary_cards.overview(data)


@page.view("python", cost=no_work)
def python(data: Dataset, _settings: Settings) -> Component:
    return python_block(summary_cards.python_lines(data))


@callback(
    Output(DATA_ANSWER, "data"),
    Input(DATA_REQUEST, "data"),
    State(DATASET, "data"),
    prevent_initial_call=True,
)
def change(request: dict[str, Any], current: object) -> dict[str, Any]:
    try:
        answer = changes.answer(request, current)
    except Exception as error:
        answer = {"failure": explain(error)}
    return answer | {"ticket": request.get("ticket"), "before": current}


clientside_callback(
    ClientsideFunction("data", "noteControls"),
    Output("data-noted", "data"),  # without one, Dash would not call this when the page opens
    Input(page.id("declaration"), "data"),
    *(Input(control_id, "value") for control_id in side_bar.IDS),
)
clientside_callback(
    ClientsideFunction("data", "receive"),
    Input(DATA_ANSWER, "data"),
    Input(DATA_REQUEST, "data"),
    State(DATASET, "data"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("data", "nextSeed"),
    Output("data-seed", "value"),
    Input("data-new-sample", "n_clicks"),
    State("data-seed", "value"),
    prevent_initial_call=True,
)


@page.register_page
def layout(opened: Opened) -> Component:
    content = [
        html.Div(id="data-message", className="stack"),
        main.slot(600),
        html.Div(id="data-previews", className="stack"),
        python.slot(),
        side_bar.privacy_card(),
        dcc.Store("data-noted"),
    ]
    return workspace(side_bar.side_bar(choices_for(opened.reference)), content)
