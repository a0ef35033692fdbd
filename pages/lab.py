"""Lab: four lessons on what happens over many samples."""

from typing import Any

from dash import ClientsideFunction, Input, Output, clientside_callback, dcc, html
from dash.development.base_component import Component

from kcopula_app.features.lab import corner_lesson, lessons
from kcopula_app.features.lab.lesson import Tables
from kcopula_app.features.lab.truth import MODEL_SETTINGS
from kcopula_app.settings.declarations import Settings
from kcopula_app.settings.family_settings import shape_names
from kcopula_app.ui import components
from kcopula_app.ui.job_panel import JobPanel
from kcopula_app.ui.page import Onward, Opened, Page
from kcopula_app.ui.view_costs import CARDS, no_work
from kcopula_app.ui.views import BROWSER

page = Page(
    __name__,
    "/lab",
    "Lab",
    "What happens over many samples?",
    lessons.declared_settings(),
    lead="Simulations, not your data.",
    onward=Onward("Read the formulas", "/method"),
    uses_data=False,
)

MAIN = (
    *("zoom", *shape_names(), "tau", *shape_names("true_"), "true_tau", *shape_names("null_")),
    *("n", "method", "margins", "with_tll", "critical_values"),
)
ADVANCED = [name for name in page.settings if name not in (*MAIN, "lesson", "point")]
SIMULATED = [name for name in page.settings if name not in ("zoom", "point")]


def draw(tables: Tables, settings: Settings, _finished: bool, zoom: object, narrow: object) -> Any:
    view = {**page.check({"zoom": zoom}), "narrow": narrow is True}
    return components.cards(
        *lessons.LESSONS[settings["lesson"]].cards(tables, {**settings, **view})
    )


panel = JobPanel(
    lessons.LAB,
    label="Run",
    inputs={"raw": page.inputs(*SIMULATED)},
    read=page.check,
    render=draw,
    view=[Input(page.id("zoom"), "value"), Input(page.id("narrow"), "data")],
    automatic="always",
)
clientside_callback(
    ClientsideFunction("pages", "narrow"), Output(page.id("narrow"), "data"), Input(BROWSER, "data")
)


@page.view("introduction", uses=["lesson"], cost=no_work)
def introduction(settings: Settings) -> Component:
    lesson = lessons.LESSONS[settings["lesson"]]
    said = html.P(components.explained(lesson.introduction))
    return html.Section([html.H2(lesson.question), said], className="card lesson")


@page.view("presets", uses=["lesson"], cost=no_work)
def presets(settings: Settings) -> Component:
    buttons = [
        # Only a short study starts by itself, so the button for the paper's sizes presses Run too.
        page.preset(label, changes, page.id("run") if label == lessons.PAPER_SIZES else None)
        for label, changes in lessons.buttons(lessons.LESSONS[settings["lesson"]]).items()
    ]
    return html.Div(buttons, className="side-by-side")


@page.view(
    "kernel-view",
    uses=["lesson", "point", *(each.name for each in MODEL_SETTINGS)],
    cost=lambda _settings: CARDS,
)
def kernels(settings: Settings) -> components.Chart | None:
    is_shown = settings["lesson"] == corner_lesson.LESSON.key
    return corner_lesson.kernel_chart(settings) if is_shown else None


@page.view("python", uses=SIMULATED, cost=no_work)
def python(settings: Settings) -> Component:
    return components.python_block(lessons.python_lines(settings))


@page.register_page
def layout(opened: Opened) -> list[Component]:
    controls = [
        panel.controls(),
        opened.secondary(
            presets.slot(),
            *opened.controls(*MAIN),
            components.advanced(*opened.controls(*ADVANCED)),
        ),
    ]
    waiting = components.empty_state(
        "The answer will appear here",
        "A short study starts by itself. For a longer one, press Run.",
    )
    kernel_box = html.Div([*opened.controls("point"), kernels.slot()], className="kernel-box")
    return [
        html.Div(opened.controls("lesson"), className="tabs"),
        introduction.slot(84),
        components.workspace(controls, [panel.output(waiting), kernel_box, python.slot()]),
        dcc.Store(page.id("narrow")),
    ]
