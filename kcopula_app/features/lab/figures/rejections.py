"""Rejection rates of the goodness-of-fit test, with their Monte Carlo errors."""

from typing import Any

import pandas as pd

from kcopula_app.features.lab.figures.projected import (
    LEGEND,
    axis,
    curves_by_size,
    error_bars,
    label,
    rule,
    tint,
)
from kcopula_app.ui.charts.paper import on_paper
from kcopula_app.ui.charts.template import INK, STYLES, dots, plain_figure
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.testing.statistics import TEST_STATISTICS

_GAP = 0.7  # between statistics, in bars
_MOST_IN_A_COLUMN = 8  # bars
_BESIDE = (
    ("paper_percent", "The paper's figure", "diamond", 0.27),
    ("bootstrap_percent", "Full bootstrap", "circle-open", -0.27),
)


def rate_bars(rates: pd.DataFrame, top: float, mark: float | None = None) -> dict[str, Any]:
    """A bar for each test, grouped by statistic. Markers show any other figures for its rate."""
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
    marker = {"size": 9, "color": INK, "line": {"width": 1.5}}
    style = {"hovertemplate": "%{y:.1f}%", "cliponaxis": False}
    markers = [
        dots(list(places + shift), list(rates[column]), marker | {"symbol": symbol}, name=name)
        for column, name, symbol, shift in _BESIDE
        if column in rates and rates[column].notna().any()
    ]
    below = {"yref": "paper", "yanchor": "top", "yshift": -34}  # below slanted tick labels too
    names = [ESTIMATORS[method].label for method in rates.estimator]
    return plain_figure(
        [bars, *({**each, **style} for each in markers)],
        xaxis=axis("", tickvals=list(places), ticktext=names, ticks="", tickfont={"size": 11}),
        yaxis=_percent_axis(top),
        annotations=[
            label(f"<b>{TEST_STATISTICS[key].label}</b>", middle, 0, INK, **below)
            for key, middle in places.groupby(rates.statistic).mean().items()
        ],
        shapes=[] if mark is None else [rule(y=mark)],
        margin={"b": 58},
        meta=on_paper({"margin.b": 58}, columns=1 if len(rates) <= _MOST_IN_A_COLUMN else 2),
        legend=LEGEND,
        showlegend=True,
    )


def rates_by_size(rates: pd.DataFrame, mark: float) -> dict[str, Any]:
    caption = label(f"{mark:g}%", 0, mark, xref="paper", yanchor="bottom")
    layout = {"yaxis": _percent_axis(100), "shapes": [rule(y=mark)], "annotations": [caption]}
    return curves_by_size(rates, "rejection_percent", showlegend=True, **layout)


def _percent_axis(top: float) -> dict[str, Any]:
    return axis("Samples rejected", range=[0, 1.03 * top], ticksuffix="%")
