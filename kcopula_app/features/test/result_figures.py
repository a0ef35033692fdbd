"""A test's two figures: the resampled statistics, and the map of where the copula misses."""

import math
from typing import Any

import numpy as np
import pandas as pd

from kcopula_app.ui.charts.template import (
    INK,
    PALETTE,
    difference_heatmap,
    dots,
    nice_limit,
    plain_figure,
    quantile_axes,
)
from kcopula_app.ui.text import number
from kcopula_core.testing.pvalues import EQUAL_WITHIN
from kcopula_core.types import Floats

_BINS = 40
_NEARER_COLOUR, _FARTHER_COLOUR = "#9fb4c8", PALETTE[1]
_LONGEST_AXIS = 2.5  # times the largest resample; any longer, and the histogram is one bar


def count_bars(null: Floats, observed: float) -> pd.DataFrame:
    largest = float(null.max()) or 1.0
    width = largest / _BINS
    # One edge falls on the observed value, so that no bar holds resamples from both sides of it.
    start = observed - width * math.ceil(observed / width) if observed <= largest + width else 0.0
    # Those that equal it up to rounding go in the bar beyond it, as they count in the p-value.
    is_equal = np.isclose(null, observed, rtol=EQUAL_WITHIN, atol=0)
    placed = np.where(is_equal, observed + width / 2, null)
    n_bars = max(_BINS + 1, math.ceil((placed.max() - start) / width))
    counts, edges = np.histogram(placed, start + width * np.arange(n_bars + 1))
    return pd.DataFrame({"from": edges[:-1], "to": edges[1:], "resamples": counts})


def histogram(counted: pd.DataFrame, observed: float, label: str) -> dict[str, Any]:
    middles, largest = (counted["from"] + counted["to"]) / 2, counted["to"].max()
    bars = {
        "type": "bar",
        "x": middles.tolist(),
        "y": counted["resamples"].tolist(),
        "marker": {"color": [_FARTHER_COLOUR if x > observed else _NEARER_COLOUR for x in middles]},
        "hovertemplate": "%{y} near %{x:.3g}<extra></extra>",
    }
    on_axis = observed <= _LONGEST_AXIS * largest
    end = 1.05 * (max(largest, observed) if on_axis else largest)
    at = observed if on_axis else end
    rule = {"type": "line", "x0": at, "x1": at, "y0": 0, "y1": 1, "yref": "paper"}
    caption = {
        "text": f"<b>The data: {number(observed)}</b>" + ("" if on_axis else ", off the scale →"),
        "x": at,
        "y": 1,
        "yref": "paper",
        "xanchor": "right" if at > end / 2 else "left",
        "yanchor": "bottom",
        "showarrow": False,
    }
    return plain_figure(
        [bars],
        xaxis={"title": {"text": f"{label} statistic"}, "range": [0, end], "showgrid": False},
        yaxis={"title": {"text": "Resamples"}},
        shapes=[{**rule, "line": {"color": INK, "width": 2}}] if on_axis else [],
        annotations=[caption],
        margin={"t": 22},
        bargap=0.08,
    )


def miss_map(gaps: Floats, worst: tuple[float, float], columns: tuple[str, str]) -> dict[str, Any]:
    marker = {"symbol": "x", "size": 12, "color": INK, "line": {"color": "#fff", "width": 1}}
    cross = dots([worst[0]], [worst[1]], marker, cliponaxis=False, hoverinfo="skip")
    heatmap = difference_heatmap(gaps, nice_limit(float(np.abs(gaps).max())))
    heatmap["colorbar"] |= {"orientation": "h", "y": 1.01, "yanchor": "bottom", "nticks": 5}
    return plain_figure([heatmap, cross], **quantile_axes(columns), showlegend=False)
