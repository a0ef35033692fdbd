"""The test's p-value against the bandwidth, and whether its verdict depends on h."""

import math
from typing import Any

import pandas as pd

from kcopula_app.ui import text
from kcopula_app.ui.charts.template import INK, MUTED, PALETTE, STYLES, dots, line, plain_figure
from kcopula_app.ui.components import Chart
from kcopula_core import Analysis
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.testing.bootstrap import SIGNIFICANCE

_ERRORS = 2  # Monte Carlo errors, within which a p-value may lie on either side of the level
_P_TICKS = [1e-6, 1e-5, 1e-4, 0.001, 0.01, SIGNIFICANCE, 0.2, 1]
_H_TICKS = [step * 10.0**power for power in range(-3, 2) for step in (1, 2, 5)]


def pvalue_chart(analysis: Analysis, curve: pd.DataFrame) -> Chart:
    label, method = analysis.family_fit.label, analysis.options.method
    return Chart(
        "pvalues",
        f"The p-value of {label}, by {ESTIMATORS[method].label}",
        _figure(curve, method),
        f"{describe_curve(curve, label)} Bars reach two Monte Carlo errors.",
        curve,
        height=280,
    )


def describe_curve(curve: pd.DataFrame, label: str) -> str:
    pvalues, rejects = curve["pvalue"], curve["pvalue"] <= SIGNIFICANCE
    if rejects.nunique() == 1:
        ends = list(dict.fromkeys(map(text.pvalue, (pvalues.min(), pvalues.max()))))
        outcome = "rejected at every" if rejects.all() else "not rejected at any"
        return (
            f"The verdict does not depend on h: {label} is {outcome} h tried from "
            f"{_span(curve['bandwidth'])}, with p {'from' if ends[1:] else '='} "
            f"{' to '.join(ends)}."
        )
    runs = curve["bandwidth"][rejects].groupby((~rejects).cumsum()[rejects])
    where = text.listing(_span(run) for _, run in runs)
    found = f"The verdict depends on h: {label} is rejected at h = {where}, and not at the others."
    turned = curve[rejects != rejects[curve["in_use"]].iloc[0]]
    if ((turned["pvalue"] - SIGNIFICANCE).abs() < _ERRORS * turned["pvalue_error"]).all():
        found += " It turns only narrowly, as it might with another seed."
    return f"{found} An h that is chosen for its p-value makes the test unsound."


def _span(bandwidths: pd.Series) -> str:
    ends = dict.fromkeys(text.number(h, 2) for h in (bandwidths.min(), bandwidths.max()))
    return " to ".join(ends)


def _figure(curve: pd.DataFrame, method: str) -> dict[str, Any]:
    colour, used = STYLES[method].colour, curve[curve["in_use"]]
    hover = {"hovertemplate": "h %{x:.3g}: p %{y:.3g}<extra></extra>"}
    errors = {"array": (_ERRORS * curve["pvalue_error"]).tolist(), "thickness": 1, "width": 0}
    traces = [
        dots(
            curve["bandwidth"].tolist(),
            curve["pvalue"].tolist(),
            {"color": colour, "size": 6},
            mode="lines+markers",
            line=line(method),
            error_y=errors | {"color": MUTED},
            showlegend=False,
            **hover,
        ),
        dots(
            used["bandwidth"].tolist(),
            used["pvalue"].tolist(),
            {"symbol": "circle-open", "size": 15, "color": INK, "line": {"width": 2}},
            name="The h in use",
            cliponaxis=False,
            **hover,
        ),
    ]
    lowest = min(curve["pvalue"].min(), SIGNIFICANCE) / 3
    rejects = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": lowest, "y1": SIGNIFICANCE}
    tint = {"fillcolor": PALETTE[1], "opacity": 0.1, "line": {"width": 0}, "layer": "below"}
    corner = {"xref": "paper", "yref": "paper", "x": 1, "y": 0, "showarrow": False}
    return plain_figure(
        traces,
        xaxis=_log_axis("Bandwidth h", _H_TICKS),
        yaxis=_log_axis("p-value", _P_TICKS) | {"range": [math.log10(lowest), 0.1]},
        shapes=[rejects | tint],
        annotations=[{"text": f"Rejected at {text.percent(SIGNIFICANCE)}", **corner}],
        showlegend=True,
    )


def _log_axis(title: str, ticks: list[float]) -> dict[str, Any]:
    labels = [f"{tick:g}" for tick in ticks]
    return {"type": "log", "title": {"text": title}, "tickvals": ticks, "ticktext": labels}
