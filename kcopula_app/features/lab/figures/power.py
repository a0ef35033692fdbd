"""Rejection rates of the goodness-of-fit test, with their Monte Carlo errors."""

from typing import Any

import pandas as pd

from kcopula_app.features.lab.figures.projected import (
    LEGEND,
    axis,
    curve,
    error_bars,
    label,
    rule,
    size_axis,
    tint,
)
from kcopula_app.ui.charts.template import INK, STYLES, plain_figure
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.estimators import ESTIMATORS

_GAP = 0.7  # between statistics, in bars
_BESIDE = (
    ("paper_percent", "The paper's figure", "diamond", 0.27),
    ("bootstrap_percent", "Full bootstrap", "circle-open", -0.27),
)


def rate_bars(rates: pd.DataFrame, top: float, level: float | None = None) -> dict[str, Any]:
    """A bar for each test, grouped by statistic, with the figures that are known beside ours."""
    places = pd.Series(range(len(rates)), rates.index) + _GAP * rates.statistic.factorize()[0]
    colours = [STYLES[method].colour for method in rates.estimator]
    bars = {
        "type": "bar",
        "x": list(places),
        "y": list(rates.rejection_percent),
        "marker": {
            "color": [tint(colour, 0.55) for colour in colours],
            "line": {"color": colours, "width": 1.5},
        },
        "width": 0.85,
        "error_y": error_bars(rates.error, INK),
        "hovertemplate": "%{y:.1f}%<extra></extra>",
        "showlegend": False,
    }
    markers = [
        {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": list(places + shift),
            "y": list(rates[column]),
            "marker": {"symbol": symbol, "size": 9, "color": INK, "line": {"width": 1.5}},
            "hovertemplate": "%{y:.1f}%",
            "cliponaxis": False,
        }
        for column, name, symbol, shift in _BESIDE
        if column in rates and rates[column].notna().any()
    ]
    below = {"yref": "paper", "yanchor": "top", "yshift": -34}  # clear of labels that have turned
    names = [ESTIMATORS[method].label for method in rates.estimator]
    return plain_figure(
        [bars, *markers],
        xaxis=axis("", tickvals=list(places), ticktext=names, ticks="", tickfont={"size": 11}),
        yaxis=_percent_axis(top),
        annotations=[
            label(f"<b>{STATISTICS[key].label}</b>", middle, 0, INK, **below)
            for key, middle in places.groupby(rates.statistic).mean().items()
        ],
        shapes=[] if level is None else [rule(y=level)],
        margin={"b": 58},
        legend=LEGEND,
        showlegend=True,
    )


def rates_by_size(rates: pd.DataFrame, level: float) -> dict[str, Any]:
    traces = [
        curve(method, rows.n, rows.rejection_percent, rows.error)
        for method, rows in rates.groupby("estimator", sort=False)
    ]
    return plain_figure(
        traces,
        xaxis=size_axis(rates.n),
        yaxis=_percent_axis(100),
        shapes=[rule(y=level)],
        annotations=[label(f"{level:g}%", 0, level, xref="paper", yanchor="bottom")],
        legend=LEGEND,
        showlegend=True,
    )


def _percent_axis(top: float) -> dict[str, Any]:
    return axis("Samples rejected", range=[0, 1.03 * top], ticksuffix="%")
