"""Boxplots of the distances from the true copula, as in the paper's Figures 1 and 2.

They are drawn from `summarise` tables, so their size does not grow with the number of samples.
"""

from typing import Any

import pandas as pd

from kcopula_app.features.lab.figures.projected import axis, label, rule, tint
from kcopula_app.ui.charts.template import INK, STYLES, plain_figure
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.estimators import ESTIMATORS

BOX_NOTE = "Boxes hold the middle half of the samples, and whiskers 90%."
_LOG_TICKS = [float(f"{digit}e{power}") for power in range(-5, 3) for digit in (1, 2, 3, 5)]
_NEAR_THE_END = 0.7  # of the axis; a centred caption would be cut off there
_STRIP = 0.1  # the share of the height that the selected bandwidths take


def by_estimator(summary: pd.DataFrame) -> dict[str, Any]:
    traces = [
        _boxes(rows, method, x=[ESTIMATORS[method].label], boxmean=True, mean=list(rows["mean"]))
        for method, rows in summary.groupby("estimator", sort=False)
    ]
    return plain_figure(
        traces,
        xaxis=axis("Estimator", type="category"),
        yaxis=axis(_distance_title(summary), rangemode="tozero"),
        shapes=_median_of_e(summary),
        showlegend=False,
    )


def by_bandwidth(summary: pd.DataFrame, selected: pd.DataFrame) -> dict[str, Any]:
    """E and one estimator at fixed bandwidths. A strip above shows those that its rule selected."""
    fixed, chosen = summary[summary.rule == "fixed"], selected[selected.rule == "auto"]
    method, bandwidths = fixed.estimator.iloc[0], list(fixed.bandwidth)
    width, ticks = 0.6 * bandwidths[0], bandwidths[1::2]
    traces = [
        _boxes(summary[summary.estimator == "e"], "e", x=[0], width=width),
        _boxes(fixed, method, x=bandwidths, width=width),
        _boxes(chosen, method, y=[0], yaxis="y2", orientation="h", width=0.8),
    ]
    median = chosen["median"].iloc[0]
    anchor = "right" if median > _NEAR_THE_END * bandwidths[-1] else "center"
    caption = label("Selected by the rule", median, 1, INK, yref="paper", xanchor=anchor)
    return plain_figure(
        traces,
        xaxis=axis(
            f"Fixed bandwidth h of {ESTIMATORS[method].label}",
            range=[-width, max(bandwidths[-1], median) + width],
            tickvals=[0, *ticks],
            ticktext=["E", *(f"{h:g}" for h in ticks)],
        ),
        yaxis=axis(
            _distance_title(summary), type="log", tickvals=_LOG_TICKS, domain=[0, 1 - _STRIP]
        ),
        yaxis2={"domain": [1 - _STRIP, 1], "visible": False, "range": [-1, 1], "fixedrange": True},
        shapes=[*_median_of_e(summary), rule(x=median)],
        margin={"t": 24},
        annotations=[{**caption, "yanchor": "bottom", "font": {"size": 13}}],
        showlegend=False,
    )


def _boxes(rows: pd.DataFrame, method: str, **place: Any) -> dict[str, Any]:
    names = {"lowerfence": "p5", "q1": "p25", "median": "median", "q3": "p75", "upperfence": "p95"}
    colour = STYLES[method].colour
    return {
        "type": "box",
        "name": ESTIMATORS[method].label,
        **{name: list(rows[column]) for name, column in names.items()},
        "line": {"color": colour, "width": 2},
        "fillcolor": tint(colour),
        "xhoverformat": ".3g",
        "yhoverformat": ".3g",
        **place,
    }


def _median_of_e(summary: pd.DataFrame) -> list[dict[str, Any]]:
    return [rule(y=median) for median in summary[summary.estimator == "e"]["median"]]


def _distance_title(summary: pd.DataFrame) -> str:
    return f"{STATISTICS[summary.measure.iloc[0]].label} distance from the true copula"
