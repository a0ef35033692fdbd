"""Labelled controls, and the side bar that holds them."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import dash
from dash import dcc, html
from dash.development.base_component import Component


def attributes(**named: str) -> dict[str, Any]:
    """ARIA and data attributes, whose names hold hyphens: `**attributes(aria_label="...")`."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def page_link(text: Any, path: str, **props: Any) -> Component:
    """A link to another page, which also works under a URL prefix."""
    return dcc.Link(text, href=dash.get_relative_path(path), **props)


def preset_button(
    label: Any, values: Mapping[str, object], then_press: str | None = None, **props: Any
) -> Component:
    """A button that gives controls, by id, new values, and may then press another button.

    The browser does it alone: Dash drops a callback whose button is redrawn while it runs.
    """
    preset = json.dumps({"values": values, "press": then_press})
    action = attributes(data_action="preset", data_preset=preset)
    return html.Button(label, **{"className": "button", **props}, **action)


def field(
    label: str, control: Any, help: str | None = None, hint: str | None = None, hidden: bool = False
) -> Component:
    """A control under its label. `help` is the anchor on /method that explains it."""
    heading = [html.Label(label, id=f"{control.id}-label", htmlFor=control.id)]
    mark = html.Span("?", **attributes(aria_hidden="true"))
    explanation = [mark, html.Span("Explanation", className="unseen")]
    link = help and page_link(explanation, f"/method#{help}", className="help", title=label)
    return html.Div(
        [
            html.Div([*heading, link], className="field-heading"),
            control,
            None if hint is None else html.P(hint, id=f"{control.id}-hint", className="hint"),
        ],
        id=f"{control.id}-field",
        className="field",
        hidden=hidden,
    )


def advanced(*children: Any, title: str = "Advanced options") -> Component:
    return html.Details(
        [html.Summary(title), html.Div(list(children), className="fields")], className="advanced"
    )


def secondary(*children: Any) -> Component:
    """Settings that a phone folds away, so that the main chart is on its first screen."""
    toggle = attributes(data_action="unfold", aria_expanded="false")
    return html.Div(
        [html.Button("More settings", **toggle), html.Div(list(children), className="fields")],
        className="secondary",
    )


def workspace(controls: Sequence[Any], content: Sequence[Any]) -> Component:
    """The usual page: settings at the side and cards beside them."""
    side_bar = html.Section(
        list(controls), className="side-bar fields", **attributes(aria_label="Settings")
    )
    return html.Div([side_bar, html.Div(list(content), className="stack")], className="workspace")
