"""The button that saves a page's report."""

from typing import Any

from dash import Input, State, dcc, html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import DATASET, Dataset
from kcopula_app.features.apply.asking import apply_options, page_question
from kcopula_app.features.apply.interval_job import has_interval
from kcopula_app.features.apply.question import BY_FAMILY, page_answer
from kcopula_app.features.test.bootstrap_jobs import CURVE, RANKING, TEST, Request, request_for
from kcopula_app.report.contents import report
from kcopula_app.report.costs import cost_of_report, is_run_for_the_report
from kcopula_app.server.jobs import Job, checkpoint
from kcopula_app.settings.declarations import Settings
from kcopula_app.settings.family_settings import settings_for
from kcopula_app.ui.bootstrap_settings import RANKING_NAMES, SINGLE_NAMES
from kcopula_app.ui.downloads import export_button, export_callback, file_name
from kcopula_app.ui.page import Page
from kcopula_app.ui.page_analysis import analysis_of, page_analysis
from kcopula_core import InputError
from kcopula_core.analysis import BEST, TLL, Analysis, supply, with_best_family
from kcopula_core.testing.ranking import LIKELIHOOD


def report_button(page: Page) -> Component:
    """Call it once the page has its settings. A question among them adds its answer."""
    button_id, file_id = page.id("report-button"), page.id("report-file")

    @export_callback(
        button_id,
        file_id,
        _clicks=Input(button_id, "n_clicks"),
        raw=page.states(),
        reference=State(DATASET, "data"),
    )
    def save(_clicks: object, raw: dict[str, object], reference: object) -> dict[str, Any]:
        outline, settings = datasets.outline(reference), page.check(raw)
        data = outline.load_for(cost_of_report(outline, settings))
        written = page_report(data, settings)
        return dcc.send_string(written, file_name(f"report {data.name}", "html"), type="text/html")

    return html.Div(
        [export_button("Download report", button_id), dcc.Download(file_id)],
        className="report-button",
    )


def page_report(data: Dataset, settings: Settings) -> str:
    """With the results for these settings that have been run, or that take only a moment."""
    is_apply = "tail" in settings
    analysis = (
        page_analysis(data, apply_options(settings)) if is_apply else analysis_of(data, settings)
    )
    if (
        is_apply
        and settings["question"] != BY_FAMILY
        and not has_interval(analysis, data, settings)
    ):
        raise InputError("The answer has no interval yet. Download the report when it has.")
    if analysis.options.family == TLL:  # the tests beside it are those of the best family
        settings = settings | {"family": BEST}
    _supply_if_quick(analysis, RANKING, request_for(data, settings, RANKING_NAMES))
    if analysis.options.chooses_family and settings["fit"] != LIKELIHOOD:
        settings = settings | settings_for(with_best_family(analysis))
    _supply_if_quick(analysis, TEST, single := request_for(data, settings, SINGLE_NAMES))
    if not is_apply:
        by_bandwidth = CURVE.outcome(single)
        return report(data.name, analysis, curve=by_bandwidth.result if by_bandwidth else None)
    question = page_question(data, settings, analysis)
    charts = {name: settings[name] for name in ("event", "axes")}
    return report(data.name, analysis, [(question, page_answer(question, analysis))], **charts)


def _supply_if_quick(analysis: Analysis, job: Job, request: Request) -> None:
    """Each job has the name of the result that it computes."""
    if outcome := job.outcome(request):
        supply(analysis, **{job.name: outcome.result})
    elif is_run_for_the_report(job, request):
        supply(analysis, **{job.name: getattr(request.analysis(progress=checkpoint), job.name)})
