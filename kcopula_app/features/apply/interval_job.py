"""The slow part of every interval: in the request if it is quick, and otherwise as a job."""

import math
from dataclasses import replace

from dash import Input, dcc, html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import Dataset, Identity, Outline
from kcopula_app.features.apply.asking import DEPENDENCE, apply_options
from kcopula_app.features.test.bootstrap_jobs import Request, job_on_data
from kcopula_app.server.jobs import Run
from kcopula_app.settings.declarations import Settings, as_text, check_settings
from kcopula_app.ui.bootstrap_settings import TEST_SETTINGS
from kcopula_app.ui.copula_settings import BEST_FIT_SETTINGS
from kcopula_app.ui.costs import cost_of_plausible
from kcopula_app.ui.job_panel import JobPanel
from kcopula_core.analysis import Analysis, supply
from kcopula_core.answers.grounds import Plausible

_QUICK_SECONDS = 1.5
_WANTED = "interval-wanted"
# Neither the question nor the marginals matter, so one run serves them all.
_SETTINGS = (*BEST_FIT_SETTINGS, *TEST_SETTINGS, replace(DEPENDENCE, shown_if={}))


def run_plausible(request: Request, run: Run) -> Plausible:
    return request.analysis(progress=run.progress).plausible


INTERVAL = job_on_data("interval", run_plausible, cost_of_plausible)


def interval_request(data: Identity, settings: Settings) -> Request:
    return Request(
        data.reference, apply_options({one.name: settings[one.name] for one in _SETTINGS})
    )


def is_quick(data: Outline, settings: Settings) -> bool:
    """Whether the request finds the interval itself."""
    options = interval_request(data, settings).options
    return cost_of_plausible(data, options).seconds <= _QUICK_SECONDS


def has_interval(analysis: Analysis, data: Dataset, settings: Settings) -> bool:
    """If not, the analysis is left to give its estimates alone."""
    if is_quick(Outline.of(data), settings):
        return True
    outcome = INTERVAL.outcome(interval_request(data, settings))
    supply(analysis, plausible=outcome.result if outcome else Plausible())
    return outcome is not None


def waiting_card(data: Dataset, settings: Settings) -> Component:
    raw = {one.name: as_text(settings[one.name]) for one in _SETTINGS}
    said = "It needs every copula that the data leave open, once for all four questions."
    return html.Section(
        [
            html.Div([html.H2("Finding the interval"), html.P(said, className="muted")]),
            _panel.controls(),
            _panel.output(),
            dcc.Store(_WANTED, data={"reference": data.reference, "raw": raw}),
        ],
        className="card job-strip",
    )


def _read(wanted: object) -> Request:
    asked = wanted if isinstance(wanted, dict) else {}
    settings = check_settings(_SETTINGS, asked.get("raw"))
    return interval_request(datasets.outline(asked.get("reference")), settings)


_panel = JobPanel(
    INTERVAL,
    label="Find the interval",
    inputs=[Input(_WANTED, "data")],
    read=_read,
    render=lambda *_: None,
    automatic="always",
    automatic_seconds=math.inf,
)
_panel.redraw_views_when_done()
