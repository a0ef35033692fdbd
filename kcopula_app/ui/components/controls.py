"""Labelled controls, and the side bar that holds them."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import dash
from dash import dcc, html
from dash.development.base_component import Component

from kcopula_app.settings.declarations import Setting


def attributes(**named: str) -> dict[str, Any]:
    """ARIA and data attributes, whose names hold hyphens: `**attributes(aria_label="...")`."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def page_link(text: Any, path: str, **props: Any) -> Component:
    """A link to another page, which also works under a URL prefix."""
    return dcc.Link(text, href=dash.get_relative_path(path), **props)


def onward_button(label: str, path: str, settings: Mapping[str, str] | None = None) -> Component:
    """A button to another page, which opens with the tab's settings and these, given by id.

    A link with settings would put all the others back to their defaults.
    """
    onward = json.dumps({"path": dash.get_relative_path(path), "settings": settings or {}})
    action = attributes(data_action="go-on", data_onward=onward)
    return html.Button(label, className="button onward", **action)


def reveal_button(label: str, control_id: str) -> Component:
    """A button that opens the folds around a control, and puts the cursor in it."""
    action = attributes(data_action="reveal", data_control=control_id)
    return html.Button(label, className="button", **action)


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
    label: str,
    control: Any,
    help: str | None = None,
    hint: str | None = None,
    hidden: bool = False,
    is_changed: bool = False,
) -> Component:
    """A control under its label. `help` is the anchor on /method that explains it.

    One that `is_changed` from its default opens the `secondary` fold that it is in.
    """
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
        className="field changed" if is_changed and not hidden else "field",
        hidden=hidden,
    )


def setting_field(
    setting: Setting, control_id: str, value: Any, hidden: bool = False, usual: object = None
) -> Component:
    """`usual` is the value on a first visit, if that is not the setting's default."""
    control = setting.control(control_id, value)
    is_changed = not setting.is_initial(value) if usual is None else value != usual
    return field(setting.label, control, setting.help, setting.hint, hidden, is_changed)


def advanced(*children: Any, title: str = "Advanced options") -> Component:
    return html.Details(
        [html.Summary(title), html.Div(list(children), className="fields")], className="advanced"
    )


def secondary(*children: Any, id: str, title: str = "More settings") -> Component:
    """Settings that a first visit does not need. assets/ui/folds.js says when they show."""
    fields = html.Div(list(children), className="fields")
    return html.Details([html.Summary(title), fields], id=id, className="advanced secondary")


def workspace(controls: Sequence[Any], content: Sequence[Any]) -> Component:
    """The usual page: settings at the side and cards beside them."""
    side_bar = html.Section(
        list(controls), className="side-bar fields", **attributes(aria_label="Settings")
    )
    return html.Div([side_bar, html.Div(list(content), className="stack")], className="workspace")
