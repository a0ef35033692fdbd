"""What a report is expected to take."""

from kcopula_app.datasets import Outline
from kcopula_app.datasets.loading_costs import Growth
from kcopula_app.features.apply.asking import apply_options
from kcopula_app.features.apply.costs import cost_of_answer
from kcopula_app.features.compare.costs import cost_of_band, cost_of_misses
from kcopula_app.features.test.bootstrap_jobs import RANKING, TEST, Request, request_of
from kcopula_app.server.jobs import Cost, Job
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui import view_costs as parts
from kcopula_app.ui.bootstrap_settings import RANKING_NAMES, SINGLE_NAMES
from kcopula_core.analysis import TLL

_QUICK_SECONDS = 2  # anything dearer belongs in the queue, and is reported only once it has run
_DOCUMENT = Growth(0.3, 120, 0.15, 70)


def is_run_for_the_report(job: Job, request: Request) -> bool:
    return job.cost(request).seconds <= _QUICK_SECONDS


def cost_of_report(data: Outline, settings: Settings) -> Cost:
    is_apply = "tail" in settings
    options = apply_options(settings) if is_apply else parts.expected_options(data, settings)
    cost = parts.cost_of_fit(data, options) + parts.cost_of_grid(data, options.method)
    cost += cost_of_misses(data, options) + cost_of_band(data, options) + _DOCUMENT.at(data.n)
    for job, names in (RANKING, RANKING_NAMES), (TEST, SINGLE_NAMES):
        chosen = parts.expected_settings(data, {name: settings[name] for name in names})
        request = request_of(data, chosen)
        if is_run_for_the_report(job, request) and not job.outcome(request):
            cost += job.cost(request)
    if options.family == TLL:
        cost += parts.cost_of_grid(data, TLL)
    return cost + cost_of_answer(data, settings, options) if is_apply else cost
