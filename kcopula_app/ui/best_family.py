"""What a page says of "Whichever fits best": the family that it stands for, or the wait for it."""

import functools
from collections.abc import Callable
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import NO_WORK, Dataset, Outline
from kcopula_app.server.jobs import Cost
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui import text
from kcopula_app.ui.bootstrap_settings import CANDIDATE_SETTINGS
from kcopula_app.ui.components import explained
from kcopula_app.ui.page_analysis import fits_for
from kcopula_app.ui.remembered_fits import FITS_JOB, Fits, UnfittedError
from kcopula_app.ui.wait import Wait
from kcopula_core.analysis import BEST
from kcopula_core.testing.choice import choice_text

Draw = Callable[[Dataset, Settings], Any]
Estimate = Callable[[Outline, Settings], Cost]


def best_family_note(data: Dataset, settings: Settings) -> Component | None:
    if settings["family"] != BEST:
        return None
    return html.P(explained(choice_text(fits_for(data, settings).at_hand(data))), id="best-family")


def shows_the_wait(draw: Draw) -> Draw:
    """For one view of a page. While the fits run as a job, it holds that job's panel."""

    @functools.wraps(draw)
    def draw_or_wait(data: Dataset, settings: Settings) -> Any:
        try:
            return draw(data, settings)
        except UnfittedError:
            return _waiting_card(data, settings)

    return draw_or_wait


def unless_waiting(estimate: Estimate) -> Estimate:
    """The cost of a view that `shows_the_wait`."""

    def cost(data: Outline, settings: Settings) -> Cost:
        try:
            return estimate(data, settings)
        except UnfittedError:
            return NO_WORK

    return cost


def _waiting_card(data: Dataset, settings: Settings) -> Component:
    said = (
        f"Every family is fitted to the {text.count(data.sample.n)} pairs, once for all pages. "
        "To go on without waiting, choose a family."
    )
    return _wait.card("Finding the best family", said, data, settings)


def _hand_to_the_views(table: pd.DataFrame, fits: Fits) -> None:
    """A job's result outlasts the cache in which the views look."""
    fits.keep(datasets.outline(fits.reference), table)


_wait = Wait(FITS_JOB, "Fit every family", CANDIDATE_SETTINGS, fits_for, _hand_to_the_views)
