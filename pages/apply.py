"""Apply: how likely are both extremes at once?"""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from dash import Input, State, dcc, html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import DATASET, Dataset
from kcopula_app.features.apply import advice, question, question_boxes
from kcopula_app.features.apply.risk_cards import risk_cards
from kcopula_app.features.data.summary_cards import folded_warnings
from kcopula_app.features.test.bootstrap_jobs import RANKING, Request, panel_inputs, ranked_analysis
from kcopula_app.features.test.ranking_cards import ranking_verdict
from kcopula_app.report.download import report_button
from kcopula_app.settings.declarations import Choice, Number, Settings
from kcopula_app.settings.family_settings import shape_names
from kcopula_app.ui import components
from kcopula_app.ui.best_family import shows_the_wait
from kcopula_app.ui.bootstrap_settings import RANKING_NAMES, SEED, TEST_SETTINGS
from kcopula_app.ui.copula_settings import BEST_FIT_SETTINGS, limit_notices
from kcopula_app.ui.downloads import export_button, export_callback, send_csv
from kcopula_app.ui.job_panel import JobPanel
from kcopula_app.ui.page import Opened, Page
from kcopula_app.ui.page_analysis import UnrankedError
from kcopula_core import InputError
from kcopula_core.analysis import Analysis, Question, supply
from kcopula_core.types import Floats

page = Page(
    __name__,
    "/apply",
    "Apply",
    "How likely are both extremes at once?",
    [
        *question.QUESTION_SETTINGS,
        *BEST_FIT_SETTINGS,
        *TEST_SETTINGS,
        Choice("event", "Charts show", {"both": "Both", "either": "Either"}, "both", buttons=True),
        Choice(
            "axes",
            "Axes of the curves",
            {"values": "Values", "periods": "Return periods"},
            "values",
            buttons=True,
        ),
        Number("n_scenarios", "Scenarios", 1, 1_000_000, 10_000, whole=True),
        # Apart from the test's seed, so that other scenarios leave the ranking as it is.
        replace(SEED, name="scenario_seed", label="Seed of the scenarios", shared=False),
    ],
    first_defaults=question.first_defaults,
)
report = report_button(page)
question_boxes.connect_boxes(page)
SCENARIO_NAMES = ("n_scenarios", "scenario_seed")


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


@page.view("main", uses=[name for name in page.settings if name not in ("unit", *SCENARIO_NAMES)])
@shows_the_wait
def main(data: Dataset, settings: Settings) -> list[Any]:
    analysis = ranked_analysis(data, settings)
    remedy = partial(page.preset, className="button primary")
    try:
        copula = analysis.copula
        risk = question.page_risk(question.risk_question(data, settings, analysis), analysis)
    except UnrankedError as reason:
        return [
            folded_warnings(data),
            components.empty_state("The answer will appear here", str(reason)),
        ]
    except question.UnknownRateError as reason:
        return [advice.unread_dates(data), advice.ask_for_rate(data, reason, remedy)]
    return [
        folded_warnings(data),
        advice.unread_dates(data),
        advice.other_tail(data, settings["tail"], remedy),
        *limit_notices(data, copula),
        *advice.question_advice(risk, remedy),
        advice.family_advice(analysis, risk, remedy),
        *risk_cards(analysis, risk, settings["event"], settings["axes"]),
    ]


@page.view("python", uses=[name for name in page.settings if name != "unit"])
def python(data: Dataset, settings: Settings) -> Component | None:
    analysis = ranked_analysis(data, settings)
    try:
        risk = question.risk_question(data, settings, analysis)
    except InputError:  # the answer's place says why
        return None
    return components.python_block(analysis.to_python(risk, _scenarios(settings)))


def _scenarios(settings: Settings) -> Question[Floats]:
    return Question(Analysis.scenarios, settings["n_scenarios"], rng=settings["scenario_seed"])


@export_callback(
    page.id("scenarios"),
    page.id("scenario-file"),
    _clicks=Input(page.id("scenarios"), "n_clicks"),
    raw=page.states(*shape_names(), *RANKING_NAMES, *SCENARIO_NAMES),
    reference=State(DATASET, "data"),
)
def download_scenarios(_clicks: object, raw: dict[str, Any], reference: object) -> dict[str, Any]:
    data, settings = datasets.load(reference), page.check(raw)
    analysis = ranked_analysis(data, settings)
    frame = pd.DataFrame(_scenarios(settings)(analysis), columns=list(data.columns))
    return send_csv(frame, f"scenarios {analysis.copula.label} seed {settings['scenario_seed']}")


@page.register_page
def layout(opened: Opened) -> list[Component]:
    controls = [
        question_boxes.presets(page),
        *opened.controls("tail", "unit"),
        *question_boxes.threshold_boxes(opened),
        components.secondary(
            question_boxes.rate_box(opened),
            *opened.controls(*shape_names(), "event", "axes"),
            components.advanced(*opened.controls(*RANKING_NAMES)),
        ),
    ]
    about_tests: list[Any] = [
        "Those that the data do not rule out stand beside the answer. ",
        components.page_link("See the tests", "/test"),
    ]
    families = [html.H2("Which families are plausible?"), html.P(about_tests, className="muted")]
    scenario_card = components.card(
        "Scenarios",
        html.P(
            "Simulated pairs from the fit that gives the answer, in the data's units. Each value "
            "is an observed one, so none lies beyond the data.",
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
    )
    strip = html.Section(
        [html.Div(families), survivors.controls(), survivors.output()], className="card job-strip"
    )
    return [
        components.workspace(controls, [main.slot(640), strip, scenario_card, python.slot()]),
        report,
    ]
