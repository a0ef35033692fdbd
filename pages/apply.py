"""Apply: the four questions that a copula and its marginals answer."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from dash import Input, State, dcc, html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import DATASET, Dataset
from kcopula_app.features.apply import asking, costs, question, question_boxes
from kcopula_app.features.apply.answer_view import answer_view
from kcopula_app.features.test.bootstrap_jobs import RANKING, Request, panel_inputs, ranked_analysis
from kcopula_app.features.test.ranking_cards import ranking_verdict
from kcopula_app.report.download import report_button
from kcopula_app.settings.declarations import Choice, Number, Settings
from kcopula_app.settings.family_settings import shape_names
from kcopula_app.ui import components
from kcopula_app.ui.best_family import shows_the_wait, unless_waiting
from kcopula_app.ui.bootstrap_settings import RANKING_NAMES, SEED, TEST_SETTINGS
from kcopula_app.ui.copula_settings import BEST_FIT_SETTINGS
from kcopula_app.ui.downloads import export_button, export_callback, send_csv
from kcopula_app.ui.job_panel import JobPanel
from kcopula_app.ui.page import Opened, Page
from kcopula_core import InputError
from kcopula_core.analysis import Analysis, Question, supply
from kcopula_core.types import Floats

page = Page(
    __name__,
    "/apply",
    "Apply",
    "What follows for the two together?",
    [
        asking.QUESTION,
        *asking.OWN_SETTINGS,
        *asking.MARGINAL_SETTINGS,
        asking.DEPENDENCE,
        *question.QUESTION_SETTINGS,
        *BEST_FIT_SETTINGS,
        *TEST_SETTINGS,
        Choice(
            "event",
            "Charts show",
            {"both": "Both", "either": "Either"},
            "both",
            buttons=True,
            shown_if=question.WITH_THRESHOLDS,
        ),
        Choice(
            "axes",
            "Axes of the curves",
            {"values": "Values", "periods": "Return periods"},
            "values",
            buttons=True,
            shown_if=question.WITH_THRESHOLDS,
        ),
        Number("n_scenarios", "Scenarios", 1, 1_000_000, 10_000, whole=True),
        # Apart from the test's seed, so that other scenarios leave the ranking as it is.
        replace(SEED, name="scenario_seed", label="Seed of the scenarios", shared=False),
    ],
    first_defaults=question.first_defaults,
)
page.actions.append(report_button(page))
question_boxes.connect_boxes(page)
SCENARIO_NAMES = ("n_scenarios", "scenario_seed")
MODEL_NAMES = (
    *("question", "events_per_year", "dependence", *question.MARGINAL_NAMES),
    *(*shape_names(), *RANKING_NAMES),
)


def show_ranking(table: pd.DataFrame, request: Request, finished: bool) -> Component | None:
    return ranking_verdict(supply(request.analysis(), ranking=table)) if finished else None


survivors = JobPanel(
    RANKING,
    name="survivors",
    label="Test every family",
    render=show_ranking,
    automatic="always",
    **panel_inputs(page, RANKING_NAMES),
)
survivors.redraw_views_when_done()


def _analysis(data: Dataset, settings: Settings) -> Analysis:
    return ranked_analysis(data, settings, asking.apply_options(settings))


@page.view(
    "main",
    uses=[name for name in page.settings if name not in ("unit", *SCENARIO_NAMES)],
    cost=unless_waiting(costs.cost_of_main),
)
@shows_the_wait
def main(data: Dataset, settings: Settings) -> list[Any]:
    remedy = partial(page.preset, className="button primary")
    return answer_view(data, settings, _analysis(data, settings), remedy)


@page.view(
    "python", uses=[name for name in page.settings if name != "unit"], cost=costs.cost_of_thresholds
)
def python(data: Dataset, settings: Settings) -> Component | None:
    analysis = _analysis(data, settings)
    try:
        asked = asking.page_question(data, settings, analysis)
    except InputError:  # the answer's place says why
        return None
    return components.python_block(analysis.to_python(asked, _scenarios(settings)))


def _scenarios(settings: Settings) -> Question[Floats]:
    return Question(Analysis.scenarios, settings["n_scenarios"], rng=settings["scenario_seed"])


@export_callback(
    page.id("scenarios"),
    page.id("scenario-file"),
    _clicks=Input(page.id("scenarios"), "n_clicks"),
    raw=page.states(*MODEL_NAMES, *SCENARIO_NAMES),
    reference=State(DATASET, "data"),
)
def download_scenarios(_clicks: object, raw: dict[str, Any], reference: object) -> dict[str, Any]:
    outline, settings = datasets.outline(reference), page.check(raw)
    data = outline.load_for(costs.cost_of_scenarios(outline, settings))
    analysis = _analysis(data, settings)
    frame = pd.DataFrame(_scenarios(settings)(analysis), columns=list(data.columns))
    return send_csv(frame, f"scenarios {analysis.copula.label} seed {settings['scenario_seed']}")


@page.register_page
def layout(opened: Opened) -> Component:
    controls = [
        *opened.controls("question", "tail", "unit", *asking.OWN_NAMES),
        opened.shown_with(
            "unit", *question_boxes.threshold_boxes(opened), question_boxes.presets(page)
        ),
        opened.secondary(
            question_boxes.rate_box(opened),
            *opened.controls(*shape_names(), *question.MARGINAL_NAMES),
            components.advanced(
                *opened.controls("event", "axes", "dependence", *RANKING_NAMES),
                page.preset("Compare family by family", {"question": question.BY_FAMILY}),
            ),
        ),
    ]
    about_tests: list[Any] = [
        "The answer allows for those that the data do not rule out. ",
        components.page_link("See the tests", "/test"),
    ]
    families = [html.H2("Which families are plausible?"), html.P(about_tests, className="muted")]
    scenario_fold = components.fold(
        "Simulate scenarios",
        html.P(
            "Simulated pairs from the copula and the marginals, in the data's units. With fitted "
            "marginals they reach beyond the record.",
            className="sentence",
        ),
        html.Div(
            [
                *opened.controls(*SCENARIO_NAMES),
                export_button("Download scenarios", page.id("scenarios")),
            ],
            className="row boxes",
        ),
        dcc.Download(page.id("scenario-file")),
        id="scenarios-fold",
        is_open=opened.has_first_defaults or opened.is_changed(*SCENARIO_NAMES),
    )
    strip = html.Section(
        [html.Div(families), survivors.controls(), survivors.output()], className="card job-strip"
    )
    return components.workspace(controls, [main.slot(640), strip, scenario_fold, python.slot()])
