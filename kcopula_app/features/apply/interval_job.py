"""The slow part of every interval: in the request if it is quick, and otherwise as a job."""

from dataclasses import replace

from dash.development.base_component import Component

from kcopula_app.datasets import Dataset, Identity, Outline
from kcopula_app.features.apply.asking import DEPENDENCE, apply_options
from kcopula_app.features.test.bootstrap_jobs import Request, job_on_data
from kcopula_app.server.jobs import Run
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui.bootstrap_settings import TEST_SETTINGS
from kcopula_app.ui.copula_settings import BEST_FIT_SETTINGS
from kcopula_app.ui.costs import cost_of_plausible
from kcopula_app.ui.wait import Wait
from kcopula_core.analysis import Analysis, supply
from kcopula_core.answers.grounds import Plausible

_QUICK_SECONDS = 1.5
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
    said = "It needs every copula that the data leave open, once for all four questions."
    return _wait.card("Finding the interval", said, data, settings)


_wait = Wait(INTERVAL, "Find the interval", _SETTINGS, interval_request)
