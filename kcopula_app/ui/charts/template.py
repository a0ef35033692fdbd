"""The look that all figures share: one template, and one style for each estimator."""

import base64
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kcopula_app.ui.charts.paper import full_titles, on_paper
from kcopula_app.ui.gaps import ROUNDING
from kcopula_app.ui.text import count, plotly_text, short_names
from kcopula_core.kernel.grid import GRID
from kcopula_core.types import Floats, Integers

INK = "#1c2733"
MUTED = "#566372"
RULE = "#e6eaef"
FRAME = "#b8c2cd"
ACCENT = "#1b5e9b"
FIT_COLOUR = INK
FONT = '-apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'

# Okabe and Ito's colours, without their yellow, which is faint on a projector, and two of Tol's.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#882255")
DIVERGING = [[0, "#1f5fa6"], [0.25, "#8dbbdc"], [0.5, "#fff"], [0.75, "#f3a582"], [1, "#b5222d"]]
SEQUENTIAL = [[0, "#f4f8fb"], [0.35, "#a9cde4"], [0.7, "#4489bf"], [1, "#123f73"]]

MOST_POINTS = 4000
_LONGEST_BESIDE_A_SQUARE = 28


@dataclass(frozen=True)
class Style:
    colour: str
    dash: str
    marker: str


STYLES = {
    "e": Style("#6b7480", "dot", "circle-open"),
    "se": Style("#cc79a7", "dashdot", "triangle-down"),
    "ll": Style("#d55e00", "dash", "square"),
    "lls": Style("#0072b2", "solid", "circle"),
    "mr": Style("#e69f00", "longdash", "diamond"),
    "mrs": Style("#56b4e9", "longdashdot", "triangle-up"),
    "t": Style("#009e73", "5px,2px", "star"),
    "beta": Style("#332288", "2px,5px", "cross"),
    "tll": Style("#5c3a00", "9px,2px,2px,2px", "hexagon"),
    "plain": Style("#882255", "12px,3px,3px,3px,3px,3px", "x"),
    "inverse": Style("#999933", "2px,2px,6px,2px", "square-open"),
}

_AXIS = {
    "automargin": True,
    "gridcolor": RULE,
    "linecolor": FRAME,
    "showline": True,
    "ticks": "outside",
    "ticklen": 4,
    "tickcolor": FRAME,
    "tickfont": {"size": 12, "color": MUTED},
    "title": {"standoff": 8, "font": {"size": 13, "color": MUTED}},
    "zeroline": False,
}
TEMPLATE: dict[str, Any] = {
    "layout": {
        "font": {"family": FONT, "size": 13, "color": INK},
        "paper_bgcolor": "#fff",
        "plot_bgcolor": "#fff",
        "colorway": PALETTE,
        "colorscale": {"diverging": DIVERGING, "sequential": SEQUENTIAL},
        "margin": {"l": 48, "r": 12, "t": 12, "b": 44},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
        "hoverlabel": {"bgcolor": "#fff", "bordercolor": FRAME, "font": {"color": INK}},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
}


def plain_figure(traces: list[dict[str, Any]], **layout: Any) -> dict[str, Any]:
    """A figure as a dict. Plotly's own class validates it, which is too slow for a slider."""
    return {"data": traces, "layout": {"template": TEMPLATE, **layout}}


def dots(x: Any, y: Any, marker: dict[str, Any], **more: Any) -> dict[str, Any]:
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": marker, **more}


def joined(x: Any, y: Any, style: dict[str, Any], **more: Any) -> dict[str, Any]:
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": style, **more}


def line(method: str) -> dict[str, Any]:
    return {"color": STYLES[method].colour, "dash": STYLES[method].dash, "width": 2.2}


def unit_axis(title: str | None = None) -> dict[str, Any]:
    return {
        "range": [0, 1],
        "tickvals": [0, 0.5, 1],
        "constrain": "domain",
        "mirror": True,
        "showgrid": False,
        "title": {"text": title},
    }


def shortened(name: str, longest: int) -> str:
    """A column's name for an axis on the screen. It keeps its end, where the units stand."""
    half = longest // 2
    return plotly_text(name if len(name) <= longest else f"{name[:half]}…{name[1 - half :]}")


def quantile_titles(columns: tuple[str, str]) -> tuple[str, str]:
    """In full, as they stand on paper."""
    x, y = map(plotly_text, columns)
    return f"u, the quantile of {x}", f"v, the quantile of {y}"


def short_quantile_titles(columns: tuple[str, str]) -> tuple[str, str]:
    """They fit on one line beside a square on a phone."""
    if short_names(columns) == columns:
        return quantile_titles(columns)
    x, y = (shortened(name, _LONGEST_BESIDE_A_SQUARE) for name in columns)
    return f"u, of {x}", f"v, of {y}"


def quantile_axes(columns: tuple[str, str]) -> dict[str, Any]:
    """The axes of a unit square, which say what u and v are."""
    (across, up), (x, y) = short_quantile_titles(columns), quantile_titles(columns)
    return {
        "xaxis": unit_axis(across),
        "yaxis": {**unit_axis(up), "scaleanchor": "x"},
        "meta": on_paper(full_titles(xaxis=x, yaxis=y)),
    }


def sequential_from(start: float) -> list[list[Any]]:
    """`SEQUENTIAL` squeezed in above `start`, which leaves room for negative values."""
    stops: list[Any] = SEQUENTIAL
    return [[1 - (1 - at) * (1 - start), colour] for at, colour in stops]


def colour_bar(title: str = "") -> dict[str, Any]:
    return {
        "title": {"text": title, "side": "right", "font": {"size": 12, "color": MUTED}},
        "thickness": 12,
        "outlinewidth": 0,
        "tickfont": {"size": 12, "color": MUTED},
        "exponentformat": "none",
    }


def difference_heatmap(
    grid: Floats, limit: float, u: Floats = GRID, v: Floats = GRID
) -> dict[str, Any]:
    """Differences, with u as their first index, on a scale from -limit to limit."""
    return {
        "type": "heatmap",
        "x": typed(u),
        "y": typed(v),
        "z": typed(grid.T),
        "zmin": -limit,
        "zmax": limit,
        "colorscale": DIVERGING,
        "colorbar": colour_bar(),
        "hovertemplate": "u %{x:.2f}, v %{y:.2f}<br>%{z:+.4f}<extra></extra>",
    }


def nice_limit(value: float) -> float:
    """The next round number that is at least the value, or 1 where there is nothing to show."""
    if value < ROUNDING:
        return 1.0
    exponent = math.floor(math.log10(value))
    steps = (float(f"{step}e{exponent}") for step in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10))
    return next(step for step in steps if step >= value)


def typed(values: ArrayLike) -> dict[str, str]:
    """An array as Plotly's 32-bit typed array, a third of the size of a list of numbers."""
    array = np.ascontiguousarray(values, dtype="<f4")
    return {
        "dtype": "f4",
        "bdata": base64.b64encode(array.data).decode(),
        "shape": ",".join(map(str, array.shape)),
    }


def thin(n: int, limit: int = MOST_POINTS) -> Integers:
    """Which of n points to draw: all of them, or the same random choice every time."""
    if n <= limit:
        return np.arange(n)
    return np.sort(np.random.default_rng(0).choice(n, limit, replace=False))


def thinning_note(n: int, limit: int = MOST_POINTS) -> str:
    if n <= limit:
        return ""
    return f"A random {count(limit)} of the {count(n)} pairs are drawn; the numbers use them all."
