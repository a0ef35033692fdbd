"""The button that saves a page's report."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import Input, State, dcc, html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import DATASET, Dataset
from kcopula_app.features.apply.advice import page_answer
from kcopula_app.features.apply.best import with_named_family
from kcopula_app.features.test.bootstrap_jobs import RANKING, TEST, Request, known_ranking
from kcopula_app.report.contents import Findings, report
from kcopula_app.server.jobs import Job
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui.bootstrap_settings import ranking_arguments, single_arguments
from kcopula_app.ui.downloads import export_button, export_callback, file_name
from kcopula_app.ui.page import Page
from kcopula_core import goodness_of_fit, rank_families

_QUICK_SECONDS = 2  # anything dearer belongs in the queue, and is reported only once it has run


def report_button(page: Page) -> Component:
    """Call it once the page has its settings. Thresholds among them add the joint risk."""
    button_id, file_id = page.id("report-button"), page.id("report-file")

    @export_callback(
        button_id,
        file_id,
        _clicks=Input(button_id, "n_clicks"),
        raw=page.states(),
        reference=State(DATASET, "data"),
    )
    def save(_clicks: object, raw: dict[str, object], reference: object) -> dict[str, Any]:
        data = datasets.load(reference)
        written = report(gather(data, page.check(raw)))
        return dcc.send_string(written, file_name(f"report {data.name}", "html"), type="text/html")

    return html.Div(
        [export_button("Download report", button_id), dcc.Download(file_id)],
        className="report-button",
    )


def gather(data: Dataset, settings: Settings) -> Findings:
    """The results for these settings that have been run, or that take only a moment."""
    every = Request(data.reference, ranking_arguments(settings))
    ranking = known_ranking(data, settings)
    if ranking is None:
        ranking = _if_quick(RANKING, rank_families, every)
    settings = with_named_family(settings, ranking, data.sample.n)
    single = Request(data.reference, single_arguments(settings))
    outcome = TEST.outcome(single)
    test = outcome.result if outcome else _if_quick(TEST, goodness_of_fit, single)
    findings = Findings(data, single.arguments, test, every.arguments, ranking)
    if "tail" not in settings:
        return findings
    charts = {name: settings[name] for name in ("event", "axes")}
    return replace(findings, answer=page_answer(data, settings, ranking), charts=charts)


def _if_quick(job: Job, compute: Callable[..., Any], request: Request) -> Any:
    if job.cost(request) > _QUICK_SECONDS:
        return None
    return compute(request.data.sample, **request.arguments)
