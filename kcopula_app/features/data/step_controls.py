"""The side bar's controls for the step. They show only for a daily, hourly or similar record."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from kcopula_app.datasets.form import Form
from kcopula_app.datasets.steps import BY, LEAD, LOW, NONE, SETTINGS, STEP, THRESHOLD
from kcopula_app.features.data.control_fields import Props, control_id, setting_field
from kcopula_app.settings.declarations import menu_options
from kcopula_app.ui import text
from kcopula_app.ui.components import secondary
from kcopula_core import Pair
from kcopula_core.series.record import is_record
from kcopula_core.series.steps import NEITHER, PEAKS

_PANEL, _DETAILS = "data-steps", "data-step-details"


def panel(step: Form) -> Component:
    menu, *others = (setting_field(s, step[s.name], hidden=not s.applies(step)) for s in SETTINGS)
    details: Any = secondary(*others, id=_DETAILS, title="Change how they are taken")
    details.hidden = not LEAD.applies(step)
    return html.Div([menu, details], id=_PANEL, className="fields", hidden=step[STEP.name] == NONE)


def props(step: Form, rows: Pair | None) -> Props:
    """A step that was refused stays in view whatever the rows, so that it can be undone."""
    is_shown = step[STEP.name] != NONE or bool(rows and is_record(rows))
    drawn: Props = {_PANEL: {"hidden": not is_shown}, _DETAILS: {"hidden": not LEAD.applies(step)}}
    for setting in SETTINGS:
        drawn[control_id(setting.name)] = {"value": step[setting.name]}
        drawn[f"{control_id(setting.name)}-field"] = {"hidden": not setting.applies(step)}
    x, y = text.short_names(rows.names) if rows else "xy"
    leads = {"x": x, "y": y} | ({} if step[STEP.name] == PEAKS else {NEITHER: "Neither"})
    lows = {NONE: "Both high", "both": "Both low", "x": f"Low {x}, high {y}"}
    drawn[control_id(LEAD.name)]["options"] = menu_options(leads)
    drawn[control_id(LOW.name)]["options"] = menu_options(lows | {"y": f"High {x}, low {y}"})
    lead = y if step[LEAD.name] == "y" else x
    units = {"quantile": f"Quantile of {lead}", "threshold": f"Value of {lead}"}
    label = units.get(step[BY.name], "Events a year")
    return drawn | {f"{control_id(THRESHOLD.name)}-label": {"children": label}}
