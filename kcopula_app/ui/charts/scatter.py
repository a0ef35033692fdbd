"""The pairs as points: in their own units, and as ranks."""

from typing import Any

import numpy as np

from kcopula_app.ui.charts.paper import full_titles, on_paper
from kcopula_app.ui.charts.template import (
    ACCENT,
    MUTED,
    dots,
    plain_figure,
    quantile_axes,
    shortened,
    thin,
)
from kcopula_app.ui.text import plotly_text
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.types import Floats

TAIL = 0.1  # the side of the corner squares

_LONGEST_TITLE = 44
_SKEW_FOR_LOG = 30  # the largest value over the median


def log_axes(sample: RankedSample) -> list[bool]:
    """Whether each column is so skewed that its points would crowd into one corner."""
    columns = (marginal.values for marginal in sample.marginals)
    return [bool(x[0] > 0 and x[-1] / _SKEW_FOR_LOG > x[len(x) // 2]) for x in columns]


def values_figure(sample: RankedSample, names: tuple[str, str]) -> dict[str, Any]:
    x, y = (shortened(name, _LONGEST_TITLE) for name in names)
    hover = f"{x}: %{{x:,.6~g}}<br>{y}: %{{y:,.6~g}}"
    axes = [
        {"title": {"text": title}, **({"type": "log", "dtick": 1} if is_log else {})}
        for title, is_log in zip((x, y), log_axes(sample), strict=True)
    ]
    meta = on_paper(full_titles(xaxis=plotly_text(names[0]), yaxis=plotly_text(names[1])))
    return plain_figure([_points(sample.values, hover)], xaxis=axes[0], yaxis=axes[1], meta=meta)


def ranks_figure(sample: RankedSample, names: tuple[str, str]) -> dict[str, Any]:
    low, high = (0, TAIL), (1 - TAIL, 1)
    corners = [(low, low), (high, high)] if sample.tau >= 0 else [(low, high), (high, low)]
    outline = {"color": MUTED, "width": 1, "dash": "dot"}
    squares = [
        {"type": "rect", "x0": u[0], "x1": u[1], "y0": v[0], "y1": v[1], "line": outline}
        for u, v in corners
    ]
    points = _points(sample.pseudo_observations, "u %{x:.3f}, v %{y:.3f}")
    return plain_figure([points | {"cliponaxis": False}], **quantile_axes(names), shapes=squares)


def _points(pairs: Floats, hover: str) -> dict[str, Any]:
    x, y = pairs[thin(len(pairs))].T
    size, opacity = (
        np.interp(np.log10(len(x)), [2, 3.5], ends) for ends in ([7, 3.5], [0.7, 0.35])
    )
    marker = {"color": ACCENT, "size": float(size), "opacity": float(opacity)}
    return dots(x.tolist(), y.tolist(), marker, hovertemplate=f"{hover}<extra></extra>")
