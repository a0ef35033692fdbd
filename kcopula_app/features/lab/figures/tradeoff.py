"""Squared bias, variance and their sum against the bandwidth."""

from typing import Any

import pandas as pd

from kcopula_app.features.lab.figures.projected import LEGEND, LINE_WIDTH, axis, label, rule
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import ACCENT, INK, plain_figure

_BIAS_COLOUR = "#b5222d"
_CURVES = {
    "mse": ("Their sum", INK, "circle"),
    "variance": ("Variance", ACCENT, "triangle-down"),
    "squared_bias": ("Squared bias", _BIAS_COLOUR, "triangle-up"),
}
_TICKS = {"tickvals": [0, 0.5, 1, 1.5], "ticktext": ["0", "50%", "<b>E</b>", "150%"]}
_TOP = 1.6  # the squared bias grows as h^4, and would flatten all else


def tradeoff(rows: pd.DataFrame, rule_choice: float) -> dict[str, Any]:
    """One region of `bias_and_variance`, in shares of the empirical copula's squared error."""
    unit = rows.mse.iloc[0]
    traces = []
    for column, (name, colour, symbol) in reversed(_CURVES.items()):
        width = LINE_WIDTH + (column == "mse")
        style = {
            "line": {"color": colour, "width": width},
            "marker": {"symbol": symbol, "size": 10},
        }
        traces.append(_trace(name, rows.bandwidth, rows[column] / unit, "lines+markers", **style))
    expansions = (
        ("Squared bias by (11)", rows.asymptotic_bias**2, _BIAS_COLOUR, "dash"),
        ("Variance by (12)", rows.asymptotic_variance, ACCENT, "dashdot"),
    )
    traces += [
        _trace(name, rows.bandwidth, values / unit, "lines", line={"color": colour, "dash": dash})
        for name, values, colour, dash in expansions
        if values.count() > 1  # they always hold at h = 0, and one point makes no line
    ]
    choice = f"Rule: {text.number(rule_choice, 2)}"
    best = rows.loc[rows.mse.idxmin()]
    arrow = {
        "showarrow": True,
        "arrowhead": 2,
        "ax": 0,
        "ay": -34,
        "standoff": 7,
        "bgcolor": "#fff",
    }
    widest = min([rows.bandwidth.max(), *(1.3 * rows.bandwidth[rows.squared_bias > _TOP * unit])])
    least = "Least tried" if best.bandwidth == rows.bandwidth.max() else "Least"
    notes = [
        label(f"<b>{least}</b>", best.bandwidth, best.mse / unit, INK, **arrow),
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


def _trace(name: str, x: pd.Series, y: pd.Series, mode: str, **style: Any) -> dict[str, Any]:
    hover = "h = %{x}: %{y:.0%}"
    points = {"x": list(x), "y": list(y)}
    return {
        "type": "scatter",
        "name": name,
        "mode": mode,
        "hovertemplate": hover,
        **points,
        **style,
    }
