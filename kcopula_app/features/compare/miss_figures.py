"""The data against a copula: tail concentration, the K-plot, the chi-plot and a slice's band."""

from typing import Any

import pandas as pd

from kcopula_app.ui.charts.panels import Trace
from kcopula_app.ui.charts.paper import full_titles, on_paper
from kcopula_app.ui.charts.template import (
    ACCENT,
    FIT_COLOUR,
    MUTED,
    PALETTE,
    dots,
    joined,
    line,
    plain_figure,
    quantile_titles,
    short_quantile_titles,
    typed,
    unit_axis,
)
from kcopula_core.kernel.estimators import ESTIMATORS

_FIT_LINE = {"color": FIT_COLOUR, "width": 1.8}
_GUIDE_LINE = {"color": MUTED, "width": 1, "dash": "dot"}
_HOVER = "%{x:.3f}, %{y:.3f}"
_BAND_COLOUR = "rgba(86, 99, 114, 0.18)"


def concentration(table: pd.DataFrame, copula_label: str) -> dict[str, Any]:
    traces = []
    for index, (_, rows) in enumerate(table.groupby("tail")):
        level, outside = rows["level"], rows[rows["outside"]]
        ring = {"symbol": "diamond", "size": 7, "color": PALETTE[1]}
        tail = [
            _band(level, rows["low"], rows["high"], "95% band"),
            _line(level, rows["expected"], copula_label, {**_FIT_LINE, "dash": "dash"}),
            _line(level, rows["observed"], "Data", {"color": ACCENT, "width": 2.2}),
            {**_dots(outside["level"], outside["observed"], "Outside", ring), "showlegend": False},
        ]
        traces += [{"showlegend": index == 0, "legendgroup": one["name"], **one} for one in tail]
    return plain_figure(
        traces,
        xaxis={"title": {"text": "← lower tail · quantile · upper tail →"}, "range": [0, 1]},
        yaxis={"title": {"text": "Concentration"}, "range": [-0.02, 1.02]},
    )


def k_plot(table: pd.DataFrame, copula_label: str) -> dict[str, Any]:
    across = table["independent"]
    traces = [
        _dots(across, table["observed"], "Data", {"size": 5, "color": ACCENT, "opacity": 0.7}),
        _line(across, table["fitted"], copula_label, _FIT_LINE),
        _line(across, across, "Independent", _GUIDE_LINE),
        _line(across, table["comonotone"], "Perfect", {**_GUIDE_LINE, "dash": "dash"}),
    ]
    yaxis = {**unit_axis("Observed"), "scaleanchor": "x"}
    return plain_figure(traces, xaxis=unit_axis("Expected under independence"), yaxis=yaxis)


def chi_plot(points: pd.DataFrame, limit: float, copula_label: str) -> dict[str, Any]:
    across, size = points["distance"], 5 if len(points) < 500 else 3.5
    fitted = {"size": size, "symbol": "cross-thin-open", "color": FIT_COLOUR, "opacity": 0.6}
    traces = [
        _band([-1, 1], [-limit] * 2, [limit] * 2, "Independent"),
        _dots(across, points["observed"], "Data", {"size": size, "color": ACCENT, "opacity": 0.6}),
        _dots(across, points["fitted"], copula_label, fitted),
    ]
    return plain_figure(
        traces,
        xaxis={"title": {"text": "Lambda: distance from the centre"}, "range": [-1, 1]},
        yaxis={"title": {"text": "Chi"}},
        legend={"itemsizing": "constant"},
    )


def band(
    table: pd.DataFrame, method: str, copula_label: str, names: tuple[str, str]
) -> dict[str, Any]:
    u, label = table["u"], ESTIMATORS[method].label
    gaps = table[["estimate", "low", "high", "fit"]].sub(table["fit"], axis=0)
    traces = [
        _band(u, gaps["low"], gaps["high"], "95% band"),
        _line(u, gaps["fit"], copula_label, {**_FIT_LINE, "dash": "dash"}),
        _line(u, gaps["estimate"], label, line(method)),
    ]
    return plain_figure(
        traces,
        xaxis={"title": {"text": short_quantile_titles(names)[0]}, "range": [0, 1]},
        yaxis={"title": {"text": f"{label} minus the fit"}, "exponentformat": "none"},
        meta=on_paper(full_titles(xaxis=quantile_titles(names)[0])),
    )


def _line(x: Any, y: Any, name: str, style: dict[str, Any]) -> Trace:
    # Ties can leave a tail one quantile, and a line through one point is not drawn.
    mode = "lines" if len(x) > 1 else "markers"
    return joined(typed(x), typed(y), style, mode=mode, name=name, hovertemplate=_HOVER)


def _dots(x: Any, y: Any, name: str, style: dict[str, Any]) -> Trace:
    return dots(typed(x), typed(y), style, name=name, hovertemplate=_HOVER)


def _band(x: Any, low: Any, high: Any, name: str) -> Trace:
    style = {"width": 0 if len(x) > 1 else 12, "color": _BAND_COLOUR}
    outline = _line([*x, *list(x)[::-1]], [*low, *list(high)[::-1]], name, style)
    filled = {"fill": "toself", "fillcolor": _BAND_COLOUR, "hoverinfo": "skip"}
    return {**outline, **filled, "hovertemplate": None}
