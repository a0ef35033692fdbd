"""Parts of the lab's figures, which must be read from the back of a room."""

from typing import Any

import pandas as pd
from plotly.colors import hex_to_rgb

from kcopula_app.ui.charts.template import INK, MUTED, STYLES, joined, line, plain_figure
from kcopula_core.kernel.estimators import ESTIMATORS

LINE_WIDTH = 3.2
LEGEND = {"font": {"size": 14}, "itemwidth": 40}
_HOVER = "%{x:,.5~r}: %{y:.3r}"


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "font": {"size": 14, "color": INK}},
        "tickfont": {"size": 13},
        "exponentformat": "none",
        **options,
    }


def curves(table: pd.DataFrame, x: str, y: str, **layout: Any) -> dict[str, Any]:
    """A figure of the column `y` against the column `x`, with a line for each estimator."""
    traces = []
    for method, rows in table.groupby("estimator", sort=False):
        style, name = {**line(method), "width": LINE_WIDTH}, ESTIMATORS[method].label
        traces.append(joined(list(rows[x]), list(rows[y]), style, name=name, hovertemplate=_HOVER))
    return plain_figure(traces, legend=LEGEND, **layout)


def curves_by_size(table: pd.DataFrame, y: str, **layout: Any) -> dict[str, Any]:
    """`curves` against n, with markers and with bars of two standard errors."""
    xaxis = axis("Number of pairs n", type="log", tickvals=sorted(set(table.n)), tickformat=",")
    figure = curves(table, "n", y, xaxis=xaxis, **layout)
    groups = table.groupby("estimator", sort=False)
    for trace, (method, rows) in zip(figure["data"], groups, strict=True):
        marker = {"symbol": STYLES[method].marker, "size": 10}
        bars = error_bars(rows.error, STYLES[method].colour)
        trace.update(mode="lines+markers", marker=marker, error_y=bars)
    return figure


def error_bars(errors: pd.Series, colour: str) -> dict[str, Any]:
    return {"array": list(2 * errors), "color": colour, "thickness": 1.5, "width": 4}


def rule(*, x: float | None = None, y: float | None = None) -> dict[str, Any]:
    """A line right across a figure, vertical at `x` or horizontal at `y`."""
    at = {"x0": x, "x1": x, "yref": "paper"} if y is None else {"y0": y, "y1": y, "xref": "paper"}
    style = {"color": MUTED, "width": 1.4, "dash": "dot"}
    return {"type": "line", "line": style, "x0": 0, "x1": 1, "y0": 0, "y1": 1, **at}


def label(text: str, x: float, y: float, colour: str = MUTED, **place: Any) -> dict[str, Any]:
    font = {"size": 14, "color": colour}
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": font, **place}


def tint(colour: str, opacity: float = 0.22) -> str:
    return "rgba({}, {}, {}, {})".format(*hex_to_rgb(colour), opacity)
