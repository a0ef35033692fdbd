"""The single test and the ranking as background jobs."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import pandas as pd
from dash import Input

from kcopula_app import datasets
from kcopula_app.datasets import DATASET, Dataset
from kcopula_app.server.jobs import Job, Run
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui.bootstrap_settings import RANKING_NAMES
from kcopula_app.ui.page import Page
from kcopula_app.ui.page_analysis import analysis_of, options_of
from kcopula_core import GoodnessOfFit
from kcopula_core.analysis import Analysis, Options, supply
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.testing.ranking import candidate_models

# Rough processor seconds, which only decide the queue's lane and what starts unasked.
_SECONDS_A_PAIR = 3e-7
_SECONDS_A_PAIR_BY_LIKELIHOOD = 4e-7
_SECONDS_A_PAIR_BY_BETA = 4e-6
_SECONDS_A_GRID = 2e-4


@dataclass(frozen=True)
class Request:
    """An analysis of the data that `reference` names."""

    reference: dict[str, Any]
    options: Options

    def analysis(self, **how_to_run: Any) -> Analysis:
        data = datasets.load(self.reference)
        return Analysis(data.pair, self.options, data.sample, **how_to_run)


def request_for(data: Dataset, settings: Settings, names: tuple[str, ...]) -> Request:
    """Only the named settings count, so that a change in another finds the same result again."""
    return Request(data.reference, options_of(settings, names))


def panel_inputs(page: Page, names: tuple[str, ...]) -> dict[str, Any]:
    """The `inputs` and `read` of a job panel that follows the data and these settings."""

    def read(raw: dict[str, object], reference: object) -> Request:
        return request_for(datasets.load(reference), page.check(raw), names)

    inputs = {"raw": page.inputs(*names), "reference": Input(DATASET, "data")}
    return {"inputs": inputs, "read": read}


def run_test(request: Request, run: Run) -> GoodnessOfFit:
    return request.analysis(progress=run.progress).test


def run_ranking(request: Request, run: Run) -> pd.DataFrame:
    return request.analysis(progress=run.progress, on_ranking=run.publish).ranking


def ranked_analysis(data: Dataset, settings: Settings) -> Analysis:
    """The page's analysis, with its ranking if either page has finished that."""
    analysis = analysis_of(data, settings)
    if outcome := RANKING.outcome(request_for(data, settings, RANKING_NAMES)):
        supply(analysis, ranking=outcome.result)
    return analysis


def n_ranked(analysis: Analysis) -> int:
    """The number of rows that its ranking will have."""
    return len(candidate_models(analysis.sample, analysis.options.families))


def _test_seconds(request: Request) -> float:
    options = request.options
    a_pair = _SECONDS_A_PAIR_BY_BETA if options.method == "beta" else _SECONDS_A_PAIR
    a_pair += _SECONDS_A_PAIR_BY_LIKELIHOOD * (options.fit == "mpl")
    grid = _SECONDS_A_GRID * STATISTICS[options.statistic].on_grid
    return options.n_resamples * (a_pair * request.analysis().pair.n + grid)


def _ranking_seconds(request: Request) -> float:
    return n_ranked(request.analysis()) * _test_seconds(request)


TEST = Job("test", work=run_test, cost=_test_seconds, data=attrgetter("reference"))
RANKING = Job("ranking", work=run_ranking, cost=_ranking_seconds, data=attrgetter("reference"))
