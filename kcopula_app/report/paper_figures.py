"""The paper's Figures 1 and 2 as HTML files that need no network."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from dash import html

from kcopula_app.features.lab.figures.boxplots import BOX_NOTE, by_bandwidth, by_estimator
from kcopula_app.report.document import html_document
from kcopula_app.ui import text
from kcopula_app.ui.components import Chart
from kcopula_core import __version__
from kcopula_core.families import FAMILIES
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.samples.simulation import PAPER_MODELS
from kcopula_core.studies.accuracy import summarise


def figure1_html(errors: pd.DataFrame) -> str:
    return _document(
        "Figure 1: the estimators' distances from the true copula",
        "A dashed line is a mean. Bandwidths follow the paper's rules.",
        errors,
        lambda summary, _rows: by_estimator(summary),
    )


def figure2_html(errors: pd.DataFrame) -> str:
    return _document(
        "Figure 2: LL's distances from the true copula, by bandwidth",
        "The box on top shows the bandwidths that the rule selected.",
        errors,
        lambda summary, rows: by_bandwidth(summary, summarise(rows, "bandwidth")),
    )


def _document(
    title: str,
    note: str,
    errors: pd.DataFrame,
    draw: Callable[[pd.DataFrame, pd.DataFrame], dict[str, Any]],
) -> str:
    charts = []
    for name, (family, tau, n) in PAPER_MODELS.items():
        rows, model = errors[errors.model == name], f"{FAMILIES[family].label}, tau {tau}, n = {n}."
        for key in ("ks", "cm"):
            summary, heading = summarise(rows, key), f"{name}: {STATISTICS[key].label}"
            figure = draw(summary, rows)
            charts.append(Chart(f"{family}-{key}", heading, figure, model, summary, half=True))
    caption = (
        f"After Omelka, Gijbels and Veraverbeke (2009), computed afresh by kcopula {__version__} "
        f"from {text.count(errors['sample'].nunique())} samples a model. {BOX_NOTE} The level "
        f"dotted line is E's median. {note}"
    )
    return html_document(title, [html.P(caption), *charts])
