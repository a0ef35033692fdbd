"""The Apply page's controls for its question.

The browser's half, assets/features/apply/question_boxes.js, records what is typed. The server only
says how to show that in the present unit.
"""

import json
from contextlib import suppress
from typing import Any

from dash import ClientsideFunction, Input, Output, callback, clientside_callback, dcc, html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import DATASET, Dataset
from kcopula_app.features.apply import question
from kcopula_app.features.apply.costs import cost_of_thresholds
from kcopula_app.features.apply.question import QUESTION_NAMES, UNITS
from kcopula_app.features.apply.threshold_text import shortened
from kcopula_app.settings.declarations import Settings, as_text
from kcopula_app.ui.components import field
from kcopula_app.ui.components.controls import attributes
from kcopula_app.ui.page import Opened, Page
from kcopula_app.ui.views import BROWSER
from kcopula_core import InputError
from kcopula_core.marginals import Empirical
from kcopula_core.risk.rates import events_a_year
from kcopula_core.series.origins import AXES

_DIGITS = 6

# A label, the question, and the events a year to take where neither dates nor the user give any.
_PRESETS: dict[str, tuple[str, tuple[float, str, str], float | str]] = {
    "flood": ("Joint flood", (100, "period", "upper"), 1),
    "crash": ("Joint crash", (0.05, "quantile", "lower"), question.AUTO),
}


def connect_boxes(page: Page) -> None:
    converted, shown = page.id("converted"), page.id("boxes")

    @callback(
        output=Output(converted, "data"),
        inputs={
            "raw": page.inputs(*QUESTION_NAMES),
            "reference": Input(DATASET, "data"),
            "_browser": Input(BROWSER, "data"),
        },
        prevent_initial_call=True,
    )
    def convert(raw: dict[str, Any], reference: object, _browser: object) -> dict[str, Any]:
        return _how_to_show(page, raw, reference)

    # Dash would hold back the drawing for as long as one of its inputs awaits the server.
    clientside_callback(
        ClientsideFunction("question", "receive"),
        Input(converted, "data"),
        prevent_initial_call=True,
    )
    clientside_callback(
        ClientsideFunction("question", "draw"),
        *(Output(page.id(axis), "value") for axis in AXES),
        Input(shown, "data"),
        *page.inputs(*QUESTION_NAMES).values(),
        *(Input(page.id(axis), "value") for axis in AXES),
    )


def presets(page: Page) -> Component:
    buttons = []
    for key, (label, (amount, unit, tail), rate) in _PRESETS.items():
        changes: Settings = {"unit": unit, "tail": tail}
        for axis in AXES:
            changes |= question.given(axis, amount, unit, tail)
        values = {page.holder(name): as_text(value) for name, value in changes.items()}
        action = attributes(
            data_action="ask", data_preset=json.dumps({"values": values}), data_rate=as_text(rate)
        )
        buttons.append(html.Button(label, id=page.id(key), className="button", **action))
    return html.Div(buttons, className="side-by-side")


def threshold_boxes(opened: Opened) -> list[Component]:
    page = opened.page
    raw = {name: as_text(opened.settings[name]) for name in QUESTION_NAMES}
    shown = _how_to_show(page, raw, opened.reference)
    fields = [
        field(
            box["labels"][raw["unit"]],
            dcc.Input(box["text"], type="text", debounce=True, id=page.id(axis)),
            hint="",
        )
        for axis, box in shown["boxes"].items()
    ]
    return [*fields, dcc.Store(page.id("boxes"), data=shown), dcc.Store(page.id("converted"))]


def rate_box(opened: Opened) -> Component:
    setting, page = opened.page.settings["events_per_year"], opened.page
    control = setting.control(page.id(setting.name), opened.settings[setting.name])
    return field(setting.label, control, hint="", is_changed=opened.is_changed(setting.name))


def _how_to_show(page: Page, raw: dict[str, Any], reference: object) -> dict[str, Any]:
    """Whatever cannot be converted is left blank: the answer's place says what is wrong."""
    data = None
    with suppress(InputError, OSError):
        outline = datasets.outline(reference)
        data = outline.load_for(cost_of_thresholds(outline))
    boxes = {}
    for position, axis in enumerate(AXES):
        column = data.columns[position] if data else axis
        text, placeholder = "", ""
        if data:
            with suppress(InputError):
                text, placeholder = in_present_unit(data, page.check(raw), position)
        labels = {unit: question.threshold_label(column, unit) for unit in UNITS}
        boxes[axis] = {"text": text, "placeholder": placeholder, "labels": labels}
    return {
        "question": {name: raw[name] for name in QUESTION_NAMES},
        "boxes": boxes,
        "hasDates": bool(data and (data.rate or data.why_undated)),
        "rateHint": _rate_hint(data),
    }


def in_present_unit(data: Dataset, settings: Settings, axis: int) -> tuple[str, str]:
    """A threshold's text for its box, or else the reason why it has none in this unit."""
    limit = question.asked_threshold(data, settings, axis)
    if settings["unit"] == "quantile":
        return as_text(_rounded_level(limit.level)), ""
    if settings["unit"] == "period":
        is_known = question.rate_in_use(data, settings).is_known
        return (as_text(_rounded(limit.period)), "") if is_known else ("", "Needs events a year")
    by = question.marginal_in_use(data, settings, axis)
    if limit.value is not None and by and not isinstance(by, Empirical):
        return as_text(_rounded(limit.value)), ""
    if limit.value is not None:
        return as_text(shortened(limit.value, data.sample.marginals[axis].values)), ""
    tied = limit.observed
    return "", "Beyond the data" if tied is None else f"Inside the tie at {tied:,.6g}"


def _rate_hint(data: Dataset | None) -> str:
    if data and data.rate:
        return f"“auto” takes {events_a_year(data.rate.per_year)}, from the dates."
    if data and data.why_undated:
        return "The dates could not be read, so “auto” has no rate."
    return "No dates give it. For return periods, type 1 for annual maxima, 252 for trading days."


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


def _rounded_level(level: float) -> float:
    """Near 1, the digits that matter are those of what is left."""
    return _rounded(level) if level < 0.5 else round(1 - _rounded(1 - level), 15)
