"""The single test, its p-value against the bandwidth, and the ranking, as background jobs."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import pandas as pd
from dash import Input

from kcopula_app import datasets
from kcopula_app.datasets import DATASET, Dataset, Identity, Outline
from kcopula_app.server.jobs import Cost, Job, Run, checkpoint
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui.bootstrap_settings import CANDIDATE_NAMES, RANKING_NAMES
from kcopula_app.ui.costs import Size, cost_of_curve, cost_of_ranking, cost_of_test
from kcopula_app.ui.page import Page
from kcopula_app.ui.page_analysis import (
    DataAnalysis,
    options_of,
    page_analysis,
    with_best_by_likelihood,
)
from kcopula_app.ui.view_costs import CARDS, cost_of_fit
from kcopula_core import GoodnessOfFit
from kcopula_core.analysis import BEST, Analysis, Options, supply


@dataclass(frozen=True)
class Request:
    """An analysis of the data that `reference` names."""

    reference: dict[str, Any]
    options: Options

    def analysis(self, **how_to_run: Any) -> Analysis:
        return self._of(datasets.load(self.reference), **how_to_run)

    def analysis_to_show(self) -> Analysis:
        """For a request that shows a result, beside which it may name the fitted copula."""
        data = datasets.outline(self.reference)
        return self._of(
            data.load_for(CARDS + cost_of_fit(data, self.options, at_any_cost=True)),
            progress=checkpoint,
        )

    def _of(self, data: Dataset, **how_to_run: Any) -> Analysis:
        return DataAnalysis(data.pair, self.options, data.sample, data=data, **how_to_run)


def request_for(data: Dataset | Outline, settings: Settings, names: tuple[str, ...]) -> Request:
    """Only the named settings count, so that a change in another finds the same result again."""
    return request_of(data, with_best_by_likelihood(data, {name: settings[name] for name in names}))


def request_of(data: Identity, chosen: Settings) -> Request:
    if chosen.get("family", BEST) != BEST:
        chosen = {name: value for name, value in chosen.items() if name not in CANDIDATE_NAMES}
    return Request(data.reference, options_of(chosen))


def panel_inputs(page: Page, names: tuple[str, ...]) -> dict[str, Any]:
    """The `inputs` and `read` of a job panel that follows the data and these settings."""

    def read(raw: dict[str, object], reference: object) -> Request:
        return request_for(datasets.outline(reference), page.check(raw), names)

    inputs = {"raw": page.inputs(*names), "reference": Input(DATASET, "data")}
    return {"inputs": inputs, "read": read}


def run_test(request: Request, run: Run) -> GoodnessOfFit:
    return request.analysis(progress=run.progress).test


def run_curve(request: Request, run: Run) -> pd.DataFrame:
    return request.analysis(progress=run.progress).pvalue_curve()


def run_ranking(request: Request, run: Run) -> pd.DataFrame:
    return request.analysis(progress=run.progress, on_ranking=run.publish).ranking


def ranked_analysis(data: Dataset, settings: Settings, options: Options | None = None) -> Analysis:
    """The page's analysis, with its ranking if either page has finished that.

    Its "best" is the library's, which under a fit other than by likelihood needs that ranking.
    """
    analysis = page_analysis(data, options or options_of(settings))
    if (ranking := finished_ranking(data, settings)) is not None:
        supply(analysis, ranking=ranking)
    return analysis


def finished_ranking(data: Dataset | Outline, settings: Settings) -> pd.DataFrame | None:
    outcome = RANKING.outcome(request_for(data, settings, RANKING_NAMES))
    return outcome.result if outcome else None


def job_on_data(
    name: str, work: Callable[[Request, Run], Any], cost_of: Callable[[Size, Options], Cost]
) -> Job:
    def cost(request: Request) -> Cost:
        data = datasets.outline(request.reference)
        return data.with_loading(cost_of(data, request.options))

    return Job(
        name,
        work=work,
        cost=cost,
        shared=lambda request: not datasets.is_upload(request.reference),
        data=attrgetter("reference"),
    )


TEST = job_on_data("test", run_test, cost_of_test)
CURVE = job_on_data("curve", run_curve, cost_of_curve)
RANKING = job_on_data("ranking", run_ranking, cost_of_ranking)
