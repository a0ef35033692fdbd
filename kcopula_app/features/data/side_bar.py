"""The side bar of the Data page."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from kcopula_app.datasets import SIMULATION, files
from kcopula_app.datasets.form import CONTROLLED, JOIN, OVERRIDES, SLOTS, SOURCE, TRANSFORM, Form
from kcopula_app.features.data import offers, step_controls
from kcopula_app.features.data.choices import EARLIER, EXAMPLE, Choices
from kcopula_app.features.data.control_fields import Props, control_id, setting_field
from kcopula_app.features.data.form_reading import Reading
from kcopula_app.server.configuration import config
from kcopula_app.settings.declarations import menu_options
from kcopula_app.settings.family_settings import shape_names
from kcopula_app.ui.components import advanced, field, secondary
from kcopula_app.ui.components.controls import attributes
from kcopula_core import InputError
from kcopula_core.samples.simulation import PAPER_MODELS
from kcopula_core.tables import Table
from kcopula_core.tables.read_options import megabytes

_SEARCH_FROM = 12  # a menu of this many columns gets a search box
_JOIN_FILE = "Join a second file on date…"


_NAMES = (SOURCE.name, EXAMPLE.name, EARLIER, *CONTROLLED, *(s.name for s in SIMULATION))
IDS = {control_id(name): name for name in _NAMES}


def name_of(control: str) -> str:
    if control not in IDS:
        raise InputError("The page is older than the server. Reload it.")
    return IDS[control]


def set_button(label: str, values: Mapping[str, object], in_use: bool = False) -> Component:
    """A button that gives some controls new values. `in_use` first returns to the data in use."""
    by_id = {control_id(name): value for name, value in values.items()}
    return _change_button(label, {"in_use": in_use, "set": by_id})


def _change_button(label: str, change: Mapping[str, object], **props: Any) -> Component:
    action = attributes(data_action="change-data", data_change=json.dumps(change))
    return html.Button(label, className="button", **props, **action)


def side_bar(choices: Choices) -> list[Component]:
    return [
        _ways_in(),
        setting_field(SOURCE, choices.source),
        _panel("file", _file_controls(choices.form)),
        _panel("example", [setting_field(EXAMPLE, choices.example)]),
        _panel("simulated", [_simulation_controls(choices.simulation)]),
        step_controls.panel(choices.step),
    ]


def privacy_card() -> Component:
    explanation = (
        "Uploaded files stay on the server, where only this browser can reach them, and never go "
        f"into a link. They are deleted after {config.idle_hours:g} hours without use."
    )
    forget = _change_button("Forget my data", {"press": "forget"}, id="data-forget")
    status = html.P(id="data-forgotten", role="status")
    return html.Div(
        [html.P(explanation, className="muted"), forget, status], className="card privacy"
    )


def props(choices: Choices, reading: Reading | None) -> Props:
    """The controls, drawn from the choices. The file is read only while it is the source."""
    values: Form = {
        SOURCE.name: choices.source,
        EXAMPLE.name: choices.example,
        **choices.simulation,
    }
    drawn: Props = {
        f"{control_id(s.name)}-field": {"hidden": not s.applies(choices.simulation)}
        for s in SIMULATION
    }
    form = (reading.form if reading else choices.form) | choices.columns
    values |= {name: form[name] for name in CONTROLLED}
    drawn |= _file_props(form, reading.tables if reading else None)
    drawn |= _offer_props(reading or Reading(form))
    for name, value in values.items():
        drawn.setdefault(control_id(name), {})["value"] = value
    return drawn


def earlier_props(labels: Mapping[str, str]) -> Props:
    options = menu_options(labels)
    menu = control_id(EARLIER)
    return {menu: {"options": options, "value": None}, f"{menu}-field": {"hidden": not options}}


def _file_props(form: Form, read_tables: list[Table] | None) -> Props:
    """The menus of columns and sheets. If a file cannot be opened, they hold only their values."""
    tables, is_joined = read_tables or [], form["file-2"] is not None
    drawn: Props = {
        "data-no-file": {"hidden": form["file"] is not None},
        "data-has-file": {"hidden": form["file"] is None},
        "data-upload-2-box": {"hidden": is_joined},
        "data-unjoin": {"hidden": not is_joined},
        "data-overrides-2": {"hidden": not is_joined},
    }
    for axis, table in zip("xy", (tables[:1], tables[1:] if is_joined else tables), strict=True):
        options = _column_options(table[0]) if table else _only(form[axis])
        drawn[f"data-{axis}"] = {"options": options, "searchable": len(options) >= _SEARCH_FROM}
        origin = f", from {table[0].name}" if table and is_joined else ""
        drawn[f"data-{axis}-label"] = {"children": f"Column {axis}{origin}"}
    for slot, read in zip(SLOTS, [*tables, None, None], strict=False):
        chosen = form["sheet" + slot]
        sheets = list(read.sheets) if read else []
        if chosen and not read and read_tables is not None:
            sheets = files.sheets_of(form["file" + slot])
        shown = {"options": list(dict.fromkeys([*sheets, *_only(chosen)]))}
        drawn[f"data-sheet{slot}"] = shown | {"placeholder": read and read.assumed.sheet}
        drawn[f"data-sheet{slot}-field"] = {"hidden": len(shown["options"]) < 2}
    return drawn


def _offer_props(reading: Reading) -> Props:
    """The controls that show only where the data call for them."""
    form, tables = reading.form, reading.tables
    rows = offers.row_menu(form, tables, reading.groups)
    is_stuck = len(tables) == 2 and reading.error is not None
    is_undated = bool(tables) and not tables[0].has_dates
    return {
        "data-where": {"options": menu_options(rows), "searchable": len(rows) >= _SEARCH_FROM},
        "data-where-field": {"hidden": len(rows) < 2},
        "data-join-field": {"hidden": not (is_stuck or form["join"] != JOIN.default)},
        "data-add-file": {"children": "Take y from a second file…" if is_undated else _JOIN_FILE},
    }


def _only(value: str | None) -> list[Any]:
    return [] if value is None else [value]


def _panel(source: str, children: Iterable[Any]) -> Component:
    """The style sheet shows only the panel of the chosen source."""
    return html.Div(list(children), className=f"fields source source-{source}")


def _upload(slot: str, children: Any, kind: str) -> Component:
    """A place to choose or drop files.

    assets/features/data/files.js checks their size, since `dcc.Upload` would drop a large one
    without a word.
    """
    limit = str(config.limits.max_bytes)
    return html.Div(
        dcc.Upload(
            children, id=f"data-upload{slot}", className=kind, className_active=f"{kind} active",
            style_active={}, multiple=not slot,
        ),
        id=f"data-upload{slot}-box",
        **attributes(data_max_bytes=limit, data_slot=slot),
    )  # fmt: skip


def _ways_in() -> Component:
    invitation = [
        html.Button("Choose a file", className="button primary"),
        html.Span("or drop one"),
        html.P(
            f"CSV, text or a workbook, up to {megabytes(config.limits.max_bytes)}", className="hint"
        ),
    ]
    cells = dcc.Textarea(id="data-cells", rows=5, wrap="off", spellCheck=False)
    use = attributes(data_action="paste")
    paste = html.Details(
        [
            html.Summary("Or paste cells"),
            field("Cells from a spreadsheet", cells, hint="Two or more columns, with their names."),
            html.Button("Use these cells", id="data-paste", className="button", **use),
        ],
        className="paste",
    )
    return html.Div([_upload("", invitation, "drop-zone"), paste])


def _file_controls(form: Form) -> list[Component]:
    columns = [field(f"Column {axis}", _open_menu(axis, form[axis])) for axis in "xy"]
    sheets = [
        field(label, _open_menu("sheet" + slot, form["sheet" + slot]), hidden=True)
        for slot, label in zip(SLOTS, ("Sheet", "Sheet of the second file"), strict=True)
    ]
    rows = field("Rows", _open_menu("where", form["where"]), hidden=True)
    join = html.Button(_JOIN_FILE, id="data-add-file", className="button")
    second = html.Div(
        [html.H3("The second file"), *_overrides(form, "-2")],
        id="data-overrides-2",
        className="fields",
        hidden=True,
    )
    others = secondary(
        setting_field(TRANSFORM, form["transform"]),
        _upload("-2", join, "join"),
        _change_button(
            "Remove the second file", {"press": "unjoin"}, id="data-unjoin", hidden=True
        ),
        field("Earlier files", _open_menu(EARLIER, None, placeholder="Go back to…"), hidden=True),
        id="data-more",
    )
    reading = advanced(*_overrides(form, ""), second, title="Reading options")
    how_to_join = setting_field(JOIN, form["join"], hidden=True)
    has_file = form["file"] is not None
    return [
        html.P(
            "Choose a file, or paste cells.", id="data-no-file", className="muted", hidden=has_file
        ),
        html.Div(
            [*sheets, *columns, rows, how_to_join, others, reading],
            id="data-has-file",
            className="fields",
            hidden=not has_file,
        ),
    ]


def _open_menu(name: str, value: str | None, **props: Any) -> Component:
    """A menu whose options come from the file."""
    props |= {"clearable": False, "searchable": False, "maxHeight": 360}
    return dcc.Dropdown(_only(value), value, id=control_id(name), **props)


def _overrides(form: Form, slot: str) -> list[Component]:
    codes, words = (
        dcc.Input(form[name + slot], type="text", debounce=True, id=control_id(name + slot))
        for name in ("missing", "zeros")
    )
    return [
        *(setting_field(setting, form[setting.name + slot], slot) for setting in OVERRIDES),
        field("Missing codes", codes, hint="Numbers such as -9999; 99.9, or “none”, or “auto”."),
        field("Words for zero", words, hint="Such as no rain, T. They are read as 0."),
    ]


def _column_options(table: Table) -> list[dict[str, str]]:
    return [
        {"value": c.name, "label": c.name if c.kind == "number" else f"{c.name} ({c.kind})"}
        for c in table.columns
    ]


def _simulation_controls(values: dict[str, str]) -> Component:
    usual = Choices().simulation
    fields = [
        setting_field(s, values[s.name], hidden=not s.applies(values), usual=usual[s.name])
        for s in SIMULATION
    ]
    presets = [
        set_button(name, {"family": m.family, "flip": "none", "tau": str(m.tau), "n": str(m.n)})
        for name, m in PAPER_MODELS.items()
    ]
    return secondary(
        *fields[: len(shape_names())],
        html.Div(fields[len(shape_names()) :], className="side-by-side"),
        html.Button("New sample", id="data-new-sample", className="button"),
        html.Div([html.Span("The paper's", className="muted"), *presets], className="presets"),
        id="data-simulation",
        title="Change the simulation",
    )
