"""Parts of the lab's figures, which must be read from the back of a room."""

from typing import Any

import pandas as pd
from plotly.colors import hex_to_rgb

from kcopula_app.ui.charts.template import INK, MUTED, STYLES, line
from kcopula_core.kernel.estimators import ESTIMATORS

LINE_WIDTH = 3.2
LEGEND = {"font": {"size": 14}, "itemwidth": 40}


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "font": {"size": 14, "color": INK}},
        "tickfont": {"size": 13},
        "exponentformat": "none",
        **options,
    }


def size_axis(sizes: pd.Series) -> dict[str, Any]:
    return axis("Number of pairs n", type="log", tickvals=sorted(set(sizes)), tickformat=",")


def curve(method: str, x: pd.Series, y: pd.Series, errors: pd.Series | None = None) -> dict:
    """An estimator's line. With standard `errors`, it gets markers and bars of two of them."""
    trace = {
        "type": "scatter",
        "mode": "lines",
        "name": ESTIMATORS[method].label,
        "x": list(x),
        "y": list(y),
        "line": {**line(method), "width": LINE_WIDTH},
        "hovertemplate": "%{x:,.5~r}: %{y:.3r}",
    }
    if errors is None:
        return trace
    marker = {"symbol": STYLES[method].marker, "size": 10}
    bars = error_bars(errors, STYLES[method].colour)
    return {**trace, "mode": "lines+markers", "marker": marker, "error_y": bars}


def error_bars(errors: pd.Series, colour: str) -> dict[str, Any]:
    return {"array": list(2 * errors), "color": colour, "thickness": 1.5, "width": 4}


def rule(*, x: float | None = None, y: float | None = None) -> dict[str, Any]:
    """A line right across a figure, upright at `x` or level at `y`."""
    place = (
        {"x0": x, "x1": x, "yref": "paper"} if y is None else {"y0": y, "y1": y, "xref": "paper"}
    )
    style = {"color": MUTED, "width": 1.4, "dash": "dot"}
    return {"type": "line", "line": style, "x0": 0, "x1": 1, "y0": 0, "y1": 1, **place}


def label(text: str, x: float, y: float, colour: str = MUTED, **place: Any) -> dict[str, Any]:
    font = {"size": 14, "color": colour}
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": font, **place}


def tint(colour: str, opacity: float = 0.22) -> str:
    return "rgba({}, {}, {}, {})".format(*hex_to_rgb(colour), opacity)
