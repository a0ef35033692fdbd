"""Squared bias, variance and their sum against the bandwidth."""

from typing import Any

import pandas as pd

from kcopula_app.features.lab.figures.projected import LEGEND, LINE_WIDTH, axis, label, rule
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import ACCENT, INK, joined, plain_figure

_BIAS_COLOUR = "#b5222d"
_CURVES = {
    "squared_bias": ("Squared bias", _BIAS_COLOUR, "triangle-up"),
    "variance": ("Variance", ACCENT, "triangle-down"),
    "mse": ("Their sum", INK, "circle"),
}
_TICKS = {"tickvals": [0, 0.5, 1, 1.5], "ticktext": ["0", "50%", "<b>E</b>", "150%"]}
_HOVER = "h = %{x}: %{y:.0%}"
_ARROW = {"showarrow": True, "arrowhead": 2, "ax": 0, "ay": -34, "standoff": 7}
_TOP = 1.6  # the axis is cut here, or the squared bias, which grows as h^4, would flatten all else


def tradeoff(rows: pd.DataFrame, rule_choice: float) -> dict[str, Any]:
    """One region of `bias_and_variance`, in shares of the empirical copula's squared error."""
    unit = rows.mse.iloc[0]

    def trace(name: str, errors: pd.Series, line: dict[str, Any], **more: Any) -> dict[str, Any]:
        shares = list(errors / unit)
        return joined(list(rows.bandwidth), shares, line, name=name, hovertemplate=_HOVER, **more)

    traces = []
    for column, (name, colour, symbol) in _CURVES.items():
        line = {"color": colour, "width": LINE_WIDTH + (column == "mse")}
        marker = {"symbol": symbol, "size": 10}
        traces.append(trace(name, rows[column], line, mode="lines+markers", marker=marker))
    expansions = (
        ("Squared bias by (11)", rows.asymptotic_bias**2, _BIAS_COLOUR, "dash"),
        ("Variance by (12)", rows.asymptotic_variance, ACCENT, "dashdot"),
    )
    traces += [
        trace(name, values, {"color": colour, "dash": dash})
        for name, values, colour, dash in expansions
        if values.count() > 1  # they always hold at h = 0, and one point makes no line
    ]
    choice = f"Rule: {text.number(rule_choice, 2)}"
    best = rows.loc[rows.mse.idxmin()]
    widest = min([rows.bandwidth.max(), *(1.3 * rows.bandwidth[rows.squared_bias > _TOP * unit])])
    least = "Least tried" if best.bandwidth == rows.bandwidth.max() else "Least"
    notes = [
        label(f"<b>{least}</b>", best.bandwidth, best.mse / unit, INK, bgcolor="#fff", **_ARROW),
        label(choice, rule_choice, 1, yref="paper", yanchor="top", xanchor="right", xshift=-3),
    ]
    return plain_figure(
        traces,
        xaxis=axis("Bandwidth h", range=[0, 1.02 * max(widest, rule_choice)]),
        yaxis=axis("Error, as a share of E's", range=[0, _TOP], **_TICKS),
        shapes=[rule(x=rule_choice), rule(y=1)],
        annotations=notes,
        legend=LEGEND,
    )
