"""The single test and the ranking as background jobs."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import pandas as pd
from dash import Input

from kcopula_app import datasets
from kcopula_app.datasets import DATASET, Dataset
from kcopula_app.features.test.result_text import Arguments
from kcopula_app.server.jobs import Job, Run
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui.bootstrap_settings import ranking_arguments
from kcopula_app.ui.page import Page
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.testing.bootstrap import GoodnessOfFit, goodness_of_fit
from kcopula_core.testing.ranking import candidate_models, rank_families, ranking_table

# Rough processor seconds, which only decide the queue's lane and what starts unasked.
_SECONDS_A_PAIR = 3e-7
_SECONDS_A_PAIR_BY_LIKELIHOOD = 4e-7
_SECONDS_A_PAIR_BY_BETA = 4e-6
_SECONDS_A_GRID = 2e-4


@dataclass(frozen=True)
class Request:
    """A library call on the data that `reference` names."""

    reference: dict[str, Any]
    arguments: Arguments

    @property
    def data(self) -> Dataset:
        return datasets.load(self.reference)


def panel_inputs(
    page: Page, names: tuple[str, ...], arguments: Callable[[Settings], Arguments]
) -> dict[str, Any]:
    """The `inputs` and `read` of a job panel that follows the data and these settings."""

    def read(raw: dict[str, object], reference: object) -> Request:
        return Request(datasets.load(reference).reference, arguments(page.check(raw)))

    inputs = {"raw": page.inputs(*names), "reference": Input(DATASET, "data")}
    return {"inputs": inputs, "read": read}


def run_test(request: Request, run: Run) -> GoodnessOfFit:
    return goodness_of_fit(request.data.sample, **request.arguments, progress=run.progress)


def run_ranking(request: Request, run: Run) -> pd.DataFrame:
    rows = []

    def publish(row: dict[str, Any], _test: GoodnessOfFit) -> None:
        rows.append(row)
        run.publish(ranking_table(rows))

    sample = request.data.sample
    return rank_families(sample, **request.arguments, progress=run.progress, on_row=publish)


def known_ranking(data: Dataset, settings: Settings) -> pd.DataFrame | None:
    """The ranking for these data and settings, if either page has finished it."""
    outcome = RANKING.outcome(Request(data.reference, ranking_arguments(settings)))
    return outcome.result if outcome else None


def _test_seconds(request: Request) -> float:
    arguments = request.arguments
    a_pair = _SECONDS_A_PAIR_BY_BETA if arguments["method"] == "beta" else _SECONDS_A_PAIR
    a_pair += _SECONDS_A_PAIR_BY_LIKELIHOOD * (arguments["fit"] == "mpl")
    grid = _SECONDS_A_GRID * STATISTICS[arguments["statistic"]].on_grid
    return arguments["n_resamples"] * (a_pair * request.data.sample.n + grid)


def _ranking_seconds(request: Request) -> float:
    return len(candidate_models(request.data.sample)) * _test_seconds(request)


TEST = Job("test", work=run_test, cost=_test_seconds, data=attrgetter("reference"))
RANKING = Job("ranking", work=run_ranking, cost=_ranking_seconds, data=attrgetter("reference"))
