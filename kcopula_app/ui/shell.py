"""What surrounds every page: the menu, the current data, and notices about the server."""

import dash
from dash import ClientsideFunction, Input, State, clientside_callback, dcc, html
from dash.development.base_component import Component

from kcopula_app.datasets import DATASET
from kcopula_app.ui.components import notice, page_link
from kcopula_app.ui.components.controls import attributes
from kcopula_app.ui.page import REMEMBERED
from kcopula_app.ui.views import BROWSER
from kcopula_core import __version__

# Dash hands these to a page's layout, beside the address's own values.
ROUTING_INPUTS = {DATASET: State(DATASET, "data"), REMEMBERED: State(REMEMBERED, "data")}

# These are in the shell so that a change on the Data page is applied even if the user leaves it.
DATA_REQUEST, DATA_ANSWER = "data-request", "data-answer"
STEP_NOTES = "step-notes"

HEALTH_ROUTE = "/health"  # Cloud Run keeps /healthz for itself, and answers it with a 404

MENU = {
    "/": "Data",
    "/compare": "Compare",
    "/bandwidth": "Bandwidth",
    "/test": "Test",
    "/apply": "Apply",
    "/lab": "Lab",
    "/method": "Method",
}

_OUTAGES = {
    "server": "The server does not answer. This page will carry on when it is back.",
    "store": "The server cannot use its store, so uploads and jobs must wait. "
    "This page will carry on when it is back.",
}
_UNAPPLIED = (
    "Your last change on the Data page has not been applied yet. It will be when the server "
    "answers. Until then, the header names the data in use."
)


def layout() -> Component:
    outages = [
        html.Div(notice(message, "error"), id=f"{part}-outage", hidden=True)
        for part, message in _OUTAGES.items()
    ]
    unapplied = html.Div(notice(_UNAPPLIED, "error"), id="unapplied-change", hidden=True)
    # assets/ui/deferred.js fills it, while a request has become a job.
    work = html.Div(
        [html.Span(role="status"), html.Progress(title="Progress")], id="deferred-work", hidden=True
    )
    notices = html.Div(
        [*outages, unapplied, html.Div(id="app-notice", role="alert"), work],
        className="app-notices",
    )
    return html.Div(
        [
            _header(),
            html.Main(
                [notices, html.Div(id=STEP_NOTES), dash.page_container], id="main", tabIndex=-1
            ),
            html.Footer(
                f"kcopula {__version__} · after Omelka, Gijbels and Veraverbeke (2009), "
                "“Improved kernel estimation of copulas”"
            ),
            dcc.Store(DATASET, storage_type="session"),
            dcc.Store(REMEMBERED, storage_type="session"),
            dcc.Store(BROWSER),
            dcc.Store(DATA_REQUEST),
            dcc.Store(DATA_ANSWER),
        ],
        id="shell",
        **attributes(data_health=dash.get_relative_path(HEALTH_ROUTE), data_router=_router_id()),
    )


def _router_id() -> str:
    """The component whose `pathname` makes Dash load a page. Its id is Dash's to choose."""
    routers = (part for part in dash.page_container.children if isinstance(part, dcc.Location))
    return next((getattr(router, "id", "") for router in routers), "")


def _header() -> Component:
    icon = html.Img(src=dash.get_asset_url("icon.svg"), alt="")
    return html.Header(
        [
            html.Button("Skip to the page", className="skip", **attributes(data_action="skip")),
            page_link([icon, "kcopula"], "/", className="brand"),
            html.Nav(
                [page_link(name, path) for path, name in MENU.items()],
                **attributes(aria_label="Pages"),
            ),
            page_link("Loading the data…", "/", id="current-data", title="Change the data"),
            html.Button(
                "Copy link",
                id="copy-link",
                className="button",
                **attributes(data_action="copy-link"),
            ),
            html.Div(id="toast", role="status"),
        ]
    )


clientside_callback(ClientsideFunction("tabs", "noteData"), Input(DATASET, "data"))
