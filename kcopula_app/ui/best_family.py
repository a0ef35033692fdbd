"""What a page says of "Whichever fits best": the family that it stands for, or the wait for it."""

import functools
import math
from collections.abc import Callable
from typing import Any

import pandas as pd
from dash import Input, dcc, html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import NO_WORK, Dataset, Outline
from kcopula_app.server.jobs import Cost
from kcopula_app.settings.declarations import Settings, as_text, check_settings
from kcopula_app.ui import text
from kcopula_app.ui.bootstrap_settings import CANDIDATE_SETTINGS
from kcopula_app.ui.components import explained
from kcopula_app.ui.job_panel import JobPanel
from kcopula_app.ui.page_analysis import fits_for
from kcopula_app.ui.remembered_fits import FITS_JOB, Fits, UnfittedError
from kcopula_core.analysis import BEST
from kcopula_core.testing.choice import choice_text

Draw = Callable[[Dataset, Settings], Any]
Estimate = Callable[[Outline, Settings], Cost]

_WANTED = "fits-wanted"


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
    raw = {one.name: as_text(settings.get(one.name, one.initial)) for one in CANDIDATE_SETTINGS}
    said = (
        f"Every family is fitted to the {text.count(data.sample.n)} pairs, once for all pages. "
        "To go on without waiting, choose a family."
    )
    return html.Section(
        [
            html.Div([html.H2("Finding the best family"), html.P(said, className="muted")]),
            _panel.controls(),
            _panel.output(),
            dcc.Store(_WANTED, data={"reference": data.reference, "raw": raw}),
        ],
        className="card job-strip",
    )


def _read(wanted: object) -> Fits:
    asked = wanted if isinstance(wanted, dict) else {}
    settings = check_settings(CANDIDATE_SETTINGS, asked.get("raw"))
    return fits_for(datasets.outline(asked.get("reference")), settings)


def _hand_to_the_views(table: pd.DataFrame, fits: Fits, _finished: bool) -> None:
    """A job's result outlasts the cache in which the views look."""
    fits.keep(datasets.outline(fits.reference), table)


_panel = JobPanel(
    FITS_JOB,
    label="Fit every family",
    inputs=[Input(_WANTED, "data")],
    read=_read,
    render=_hand_to_the_views,
    automatic="always",
    automatic_seconds=math.inf,
)
_panel.redraw_views_when_done()
