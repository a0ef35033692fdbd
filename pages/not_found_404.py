"""What an unknown address shows."""

import dash
from dash import html
from dash.development.base_component import Component

from kcopula_app.ui.components import page_link


def layout(**_query: object) -> Component:
    advice = html.P(["Check the address, or ", page_link("start from the Data page", "/"), "."])
    return html.Div([html.H1("There is no such page"), advice], className="page empty-state")


dash.register_page(__name__, path="/404", title="Page not found · kcopula", layout=layout)
