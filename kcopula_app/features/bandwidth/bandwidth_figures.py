"""The Bandwidth page's line charts: distances against h, and gaps along a slice."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kcopula_app.ui.charts.panels import Trace
from kcopula_app.ui.charts.paper import full_titles, on_paper
from kcopula_app.ui.charts.template import (
    FIT_COLOUR,
    STYLES,
    joined,
    line,
    plain_figure,
    quantile_titles,
    short_quantile_titles,
    typed,
)
from kcopula_core.analysis import Measured
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.kernel.grid import GRID
from kcopula_core.types import Floats

Curve = dict[str, Floats]  # "h", and each statistic at those bandwidths

_ROOM_ABOVE_THE_BEST = 2.2
_LOG_TICKS = [step * 10.0**power for power in range(-4, 1) for step in (1, 2, 5)]
# A fixed frame saves Plotly a second pass on every step of a slider.
_FRAME = {"margin": {"l": 72, "r": 10, "t": 28, "b": 42}, "hovermode": "closest"}
_STILL = {"automargin": False, "fixedrange": True}


def distance_curves(
    curves: Mapping[str, Curve], key: str, label: str, flat_lines: Mapping[str, float]
) -> dict[str, Any]:
    """One statistic against h, and flat lines at the heights in `flat_lines`.

    Each curve has an upright line, which assets/features/bandwidth/stage.js moves to the
    bandwidth in use.
    """
    low = min(curve["h"][0] for curve in curves.values())
    high = max(curve["h"][-1] for curve in curves.values())
    # A far too wide kernel would flatten the part of the curves that matters.
    best = max(*flat_lines.values(), *(curve[key].min() for curve in curves.values()))
    highest = max(*flat_lines.values(), *(curve[key].max() for curve in curves.values()))
    top = min(_ROOM_ABOVE_THE_BEST * best, 1.1 * highest)

    hover = f"h %{{x:.3g}}<br>{label} %{{y:.4g}}"
    traces = [_line(method, curve["h"], curve[key], hover) for method, curve in curves.items()]
    traces += [
        _line(method, np.array([low, high]), np.full(2, height), f"{label} %{{y:.4g}}")
        for method, height in flat_lines.items()
    ]
    upright = {"type": "line", "x0": low, "x1": low, "yref": "paper", "y0": 0, "y1": 1}
    marks = [upright | {"name": key, "line": {**line(key), "width": 1.3}} for key in curves]
    across = {
        "title": {"text": "Bandwidth h"},
        "type": "log",
        "range": [np.log10(low) - 0.02, np.log10(high) + 0.02],
        "tickvals": _LOG_TICKS,
        "ticktext": [f"{tick:g}" for tick in _LOG_TICKS],
    }
    up = {"title": {"text": label}, "range": [0, top], "exponentformat": "none"}
    return plain_figure(
        traces, xaxis={**across, **_STILL}, yaxis={**up, **_STILL}, shapes=marks, **_FRAME
    )


def follows_slider(estimate: Measured, layer: str) -> dict[str, Any]:
    """Marks a trace whose values are a layer of the ladder, for the browser to paint in a drag."""
    return {"meta": {"method": estimate.method, "h": estimate.bandwidth, "layer": layer}}


def slice_line(estimate: Measured, gaps: Floats, layer: str) -> Trace:
    trace = _line(estimate.method, GRID, gaps, "u %{x:.2f}<br>%{y:+.4f}")
    return trace | follows_slider(estimate, layer)


def mean_line(estimate: Measured, gaps: Floats) -> Trace:
    style = {"color": STYLES[estimate.method].colour, "width": 4}
    return slice_line(estimate, gaps, "mean") | {"name": f"{estimate.label}, mean", "line": style}


def faint_lines(estimate: Measured, bundle: Floats) -> Trace:
    """A line for each row, as one trace. A missing value breaks it between the rows."""
    x, y = (
        np.pad(rows, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
        for rows in np.broadcast_arrays(GRID, bundle)
    )
    style = {"color": STYLES[estimate.method].colour, "width": 1}
    trace = joined(typed(x), typed(y), style, showlegend=False, opacity=0.45, hoverinfo="skip")
    return trace | follows_slider(estimate, "bundle")


def along_slice(
    traces: list[Trace], limit: float, names: tuple[str, str], title: str, zero: str = ""
) -> dict[str, Any]:
    """Gaps along a line, on a scale from -limit to limit. `zero` names the line of no gap."""
    across = {"title": {"text": short_quantile_titles(names)[0]}, "range": [0, 1]}
    up = {
        "title": {"text": title},
        "range": [-limit, limit],
        "exponentformat": "none",
        "zeroline": True,
        "zerolinecolor": FIT_COLOUR,
    }
    if zero:
        style = {"color": FIT_COLOUR, "width": 2}
        traces = [*traces, joined([0, 1], [0, 0], style, name=zero, hoverinfo="skip")]
    meta = on_paper(full_titles(xaxis=quantile_titles(names)[0]))
    return plain_figure(traces, xaxis=across | _STILL, yaxis=up | _STILL, meta=meta, **_FRAME)


def _line(method: str, x: Floats, y: Floats, hover: str) -> dict[str, Any]:
    named = {"name": ESTIMATORS[method].label, "hovertemplate": hover, "showlegend": True}
    return joined(typed(x), typed(y), line(method), **named)
