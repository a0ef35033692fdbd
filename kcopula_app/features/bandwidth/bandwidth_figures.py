"""What a bandwidth does to one sample: distances against h, and a slice of the differences."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kcopula_app.ui.charts.template import FIT_COLOUR, joined, line, plain_figure, typed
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

    Each curve has an upright line, which assets/features/bandwidth/sliders.js shows at the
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
    upright = {"type": "line", "visible": False, "yref": "paper", "y0": 0, "y1": 1}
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


def slice_lines(gaps: Mapping[str, Floats], limit: float, title: str) -> dict[str, Any]:
    """Each estimate's gap to the reference along a line, on a scale from -limit to limit."""
    traces = [_line(method, GRID, gap, "u %{x:.2f}<br>%{y:+.4f}") for method, gap in gaps.items()]
    across = {"title": {"text": "u"}, "range": [0, 1]}
    up = {
        "title": {"text": title},
        "range": [-limit, limit],
        "exponentformat": "none",
        "zeroline": True,
        "zerolinecolor": FIT_COLOUR,
    }
    return plain_figure(traces, xaxis={**across, **_STILL}, yaxis={**up, **_STILL}, **_FRAME)


def _line(method: str, x: Floats, y: Floats, hover: str) -> dict[str, Any]:
    named = {"name": ESTIMATORS[method].label, "hovertemplate": hover, "showlegend": True}
    return joined(typed(x), typed(y), line(method), **named)
