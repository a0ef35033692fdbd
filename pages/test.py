"""Test: does this family fit, and which fits best?"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import Dataset
from kcopula_app.features.data.costs import cost_of_warnings
from kcopula_app.features.data.summary_cards import folded_warnings
from kcopula_app.features.test import result_cards as parts
from kcopula_app.features.test.bootstrap_jobs import (
    CURVE,
    RANKING,
    TEST,
    Request,
    panel_inputs,
)
from kcopula_app.features.test.costs import cost_of_best, cost_of_map
from kcopula_app.features.test.departure_chart import departure_chart
from kcopula_app.features.test.family_card import family_card
from kcopula_app.features.test.pvalue_chart import pvalue_chart
from kcopula_app.features.test.ranking_cards import ranking_card, ranking_so_far, ranking_verdict
from kcopula_app.report.download import report_button
from kcopula_app.settings.declarations import Settings
from kcopula_app.settings.family_settings import settings_for, shape_names
from kcopula_app.ui import components
from kcopula_app.ui.best_family import shows_the_wait, unless_waiting
from kcopula_app.ui.bootstrap_settings import (
    CANDIDATE_NAMES,
    RANKING_NAMES,
    SINGLE_NAMES,
    TEST_SETTINGS,
)
from kcopula_app.ui.components.cards import Fold
from kcopula_app.ui.components.controls import attributes
from kcopula_app.ui.copula_settings import FIT_NAMES, FIT_SETTINGS
from kcopula_app.ui.costs import ranked_models
from kcopula_app.ui.job_panel import JobPanel
from kcopula_app.ui.page import Onward, Opened, Page
from kcopula_app.ui.page_analysis import analysis_of, fits_for, unfitted_analysis
from kcopula_app.ui.view_costs import cost_of_naming
from kcopula_core import GoodnessOfFit
from kcopula_core.analysis import BEST, Analysis, Question, supply
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.testing.choice import choice_text, is_at_peaks

_CHART_HEIGHT = 250

page = Page(
    __name__,
    "/test",
    "Test",
    "Does this family fit, and which fits best?",
    [*FIT_SETTINGS, *TEST_SETTINGS],
    onward=Onward("Find the joint risk", "/apply"),
)
page.actions.append(report_button(page))


def show_test(test: GoodnessOfFit, request: Request, _finished: bool) -> Component:
    analysis = supply(request.analysis_to_show(), test=test)
    verdict = parts.verdict_card(analysis, half=True, folds_fits=bool(test.departures))
    histogram = replace(parts.histogram(analysis), half=not test.departures, height=_CHART_HEIGHT)
    if not test.departures:
        return components.cards(verdict, histogram)
    departures = replace(departure_chart(analysis), half=True, height=_CHART_HEIGHT)
    return components.cards(
        verdict, departures, Fold("resamples-fold", "How p was counted", [histogram])
    )


def show_curve(curve: pd.DataFrame, request: Request, _finished: bool) -> Component:
    return components.cards(pvalue_chart(request.analysis_to_show(), curve))


def show_ranking(table: pd.DataFrame, request: Request, finished: bool, *shape: Any) -> Component:
    chosen = page.check(dict(zip(shape_names(), shape, strict=True)))
    if chosen["family"] == BEST and is_at_peaks(table):
        chosen = settings_for(request.options.naming(*table.iloc[0][["family", "flip"]]))

    def choose(row: Mapping[str, Any]) -> Component:
        changes = settings_for(request.options.naming(row["family"], row["flip"]))
        pressed = attributes(aria_pressed=str(changes.items() <= chosen.items()).lower())
        return page.preset(row["label"], changes, "test-run", className="choice", **pressed)

    card = ranking_card(table, request.options.statistic, "Choose a family, for every page", choose)
    if not finished:
        n_rows = len(ranked_models(datasets.outline(request.reference), request.options))
        return components.cards(ranking_so_far(table, n_rows), card)
    analysis = supply(request.analysis(), ranking=table)
    return components.cards(ranking_verdict(analysis), card)


single = JobPanel(
    TEST,
    label="Run test",
    render=show_test,
    automatic="on open",
    **panel_inputs(page, SINGLE_NAMES),
)
curve = JobPanel(
    CURVE, label="Vary the bandwidth", render=show_curve, **panel_inputs(page, SINGLE_NAMES)
)
ranking = JobPanel(
    RANKING,
    label="Test every family",
    render=show_ranking,
    view=list(page.inputs(*shape_names()).values()),
    **panel_inputs(page, RANKING_NAMES),
)


@page.view("best", uses=[*FIT_NAMES, *CANDIDATE_NAMES], cost=unless_waiting(cost_of_best))
@shows_the_wait
def best(data: Dataset, settings: Settings) -> Component:
    is_chosen = settings["family"] != BEST
    choice = None if is_chosen else choice_text(fits_for(data, settings).at_hand(data))
    return family_card(analysis_of(data, settings), choice)


@page.view(
    "map", uses=[*FIT_NAMES, "test_fit", *CANDIDATE_NAMES, "method", "bandwidth"], cost=cost_of_map
)
def miss_map(data: Dataset, settings: Settings) -> Any:
    return parts.miss_map(analysis_of(data, settings))


@page.view("cautions", uses=[], cost=cost_of_warnings)
def cautions(data: Dataset, _settings: Settings) -> Component | None:
    return folded_warnings(data)


@page.view("python", cost=cost_of_naming)
def python(data: Dataset, settings: Settings) -> Component:
    by_h = [Question(Analysis.pvalue_curve)] if ESTIMATORS[settings["method"]].max_bandwidth else []
    script = unfitted_analysis(data, settings).to_python("test", "ranking", *by_h)
    return components.python_block(script)


@page.register_page
def layout(opened: Opened) -> Component:
    controls = [
        *opened.controls(*shape_names()),
        opened.secondary(
            *opened.controls("method", "bandwidth", "statistic"),
            html.Div(opened.controls("n_resamples", "seed"), className="side-by-side"),
            components.advanced(*opened.controls("fit", "test_fit", *CANDIDATE_NAMES)),
        ),
        single.controls(),
    ]
    untested = components.empty_state(
        "The result will appear here",
        "“Run test” draws samples from the fit, and counts how many lie as far from their own fit "
        "as the data do.",
    )
    which_family = html.H2("How do the other families fare?")
    strip = html.Section([which_family, ranking.controls()], className="card job-strip")
    where = components.fold(
        "Where does it miss?", miss_map.slot(480), id="map-fold", is_open=opened.has_first_defaults
    )
    about_h = html.P("Repeat the test from a narrow kernel to a wide one.", className="muted")
    by_bandwidth = components.fold(
        "Does the verdict depend on the bandwidth?",
        html.Div([about_h, curve.controls(), curve.output()], className="job-strip"),
        id="curve-fold",
    )
    content = [
        cautions.slot(),
        best.slot(100),
        single.output(untested),
        html.Div([strip, ranking.output()]),
        where,
        by_bandwidth,
        python.slot(),
    ]
    return components.workspace(controls, content)
