"""What a page says in place of a result, or beside one."""

from collections.abc import Iterable
from typing import Any

from dash import html
from dash.development.base_component import Component

from kcopula_app.datasets import ExpiredError
from kcopula_app.server.failures import explain
from kcopula_app.ui.components.controls import attributes, page_link

# A sign for each kind, so that colour never carries the meaning alone.
_SIGNS = {"info": "i", "good": "✓", "warning": "!", "error": "×", "stale": "↻"}


def notice(children: Any, kind: str = "info") -> Component:
    sign = html.Span(_SIGNS[kind], className="sign", **attributes(aria_hidden="true"))
    return html.Div(
        [sign, html.Div(children)],
        className=f"notice {kind}",
        role="alert" if kind == "error" else "note",
    )


def notice_with_buttons(said: Component, buttons: Iterable[Component], kind: str) -> Component:
    return notice(html.Div([said, *buttons], className="advice"), kind)


def empty_state(title: str, text: Any) -> Component:
    return html.Div([html.H2(title), html.P(text)], className="empty-state")


def failure_notice(error: Exception) -> Component:
    """Why something could not be drawn, in words that hold no traceback."""
    if isinstance(error, ExpiredError):
        return notice([f"{error} ", page_link("Go to the Data page", "/")], "stale")
    return notice(explain(error), "error")
