"""Joint return periods: each copula's interval, and curves over the data."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from kcopula_app.features.apply.chance_text import period
from kcopula_app.ui.charts.paper import on_paper
from kcopula_app.ui.charts.scatter import log_axes
from kcopula_app.ui.charts.template import (
    INK,
    MUTED,
    PALETTE,
    STYLES,
    dots,
    joined,
    plain_figure,
    thin,
)
from kcopula_app.ui.text import plotly_text, with_units
from kcopula_core import Analysis
from kcopula_core.types import Floats

_PAPER_ROW = 18
_DASHES = ("dot", "dash", "dashdot", "solid")
_BAR_HOVER = "%{y}: %{text}<extra></extra>"
_PERIOD_TITLES = {True: "return period in years", False: "passed by one row in"}  # by `in_years`


def intervals(
    labels: list[str], table: pd.DataFrame, name: str, kernel_method: str | None, in_years: bool
) -> dict[str, Any]:
    """A row for each copula, the chosen one first. With a `kernel_method`, the last is its."""
    periods = table[[f"{name}_low", name, f"{name}_high"]].to_numpy()
    finite = periods[np.isfinite(periods)]
    low, high = (finite.min() / 1.3, finite.max() * 1.3) if finite.size else (1, 10)
    names = [f"<b>{labels[0]}</b>", *labels[1:]]
    traces = []
    for position, (label, row) in enumerate(zip(names, periods, strict=True)):
        colour, symbol = (MUTED if position else INK), "circle"
        if kernel_method and position == len(names) - 1:
            colour, symbol = STYLES[kernel_method].colour, "diamond"
        # An arrow at the edge stands for an interval that has no end.
        symbols = ["line-ns-open", symbol, "line-ns-open"]
        marker = {"size": 10, "symbol": np.where(np.isinf(row), "triangle-right", symbols).tolist()}
        bar = dots(np.minimum(row, high).tolist(), [label] * 3, marker, mode="lines+markers")
        hover = {"text": [period(length, in_years) for length in row], "hovertemplate": _BAR_HOVER}
        traces.append({**bar, **hover, "line": {"color": colour, "width": 2}, "cliponaxis": False})
    return plain_figure(
        traces,
        xaxis=period_axis(_PERIOD_TITLES[in_years].capitalize(), low, high),
        yaxis={"type": "category", "range": [len(names) - 0.5, -0.5], "ticks": ""},
        showlegend=False,
        meta=rows_on_paper(labels),
    )


def rows_on_paper(labels: Sequence[str]) -> dict[str, Any]:
    """The `meta` of a figure with a bar for each label."""
    return on_paper(height=_PAPER_ROW * (len(labels) + 1))


def curves(
    table: pd.DataFrame,
    pairs: Floats,
    marked: Sequence[float | None],
    analysis: Analysis,
    on_periods: bool,
    in_years: bool,
) -> dict[str, Any]:
    """`pairs` and `marked` are in the data's units, or else each variable's return period."""
    x, y = ("x_period", "y_period") if on_periods else ("x", "y")
    traces = [observed_dots(pairs)]
    for index, (length, curve) in enumerate(table.groupby("period")):
        name = f"{length:,.10g} yr" if in_years else f"1 in {length:,.10g}"
        style = {"color": PALETTE[index], "dash": _DASHES[index], "width": 2}
        traces.append(joined(curve[x].tolist(), curve[y].tolist(), style, name=name))
    if None not in marked:
        traces.append(star(marked[0], marked[1], "Your thresholds") | {"showlegend": False})

    axes, titles = {}, analysis.pair.names if on_periods else with_units(analysis.pair)
    for position, axis in enumerate(("xaxis", "yaxis")):
        title = plotly_text(titles[position])
        scale = {"type": "log", "dtick": 1} if log_axes(analysis.sample)[position] else {}
        axes[axis] = {"title": {"text": title}, **scale}
        if not on_periods:  # the arms of a curve run on without end
            at_corners = table.groupby("period")[(x, y)[position]].apply(
                lambda c: c.iloc[len(c) // 2]
            )
            held = [*np.quantile(pairs[:, position], [0, 1]), *at_corners, marked[position]]
            axes[axis]["range"] = padded_range(np.array(held, dtype=float), bool(scale))
        else:
            longest = max(pairs[:, position].max(), marked[position] or 0, table["period"].max())
            shortest = pairs[:, position].min()
            axes[axis] = period_axis(f"{title}: {_PERIOD_TITLES[in_years]}", shortest, 3 * longest)
    return plain_figure(traces, **axes)


def observed_dots(pairs: Floats) -> dict[str, Any]:
    across, up = pairs[thin(len(pairs))].T.tolist()
    marker = {"size": 5 if len(across) < 500 else 3, "color": MUTED, "opacity": 0.5}
    return dots(across, up, marker, name="Observed", showlegend=False)


def star(x: float | None, y: float | None, name: str) -> dict[str, Any]:
    marker = {"symbol": "star", "size": 15, "color": INK, "line": {"color": "#fff", "width": 1}}
    return dots([x], [y], marker, name=name)


def padded_range(values: ArrayLike, on_logs: bool = False) -> list[float]:
    """That of an axis which holds those of the values that it can."""
    held = np.asarray(values, dtype=float)
    held = np.log10(held[held > 0]) if on_logs else held[np.isfinite(held)]
    return [float(held.min() - 0.05 * np.ptp(held)), float(held.max() + 0.08 * np.ptp(held))]


def period_axis(title: str, low: float, high: float) -> dict[str, Any]:
    decades = math.log10(high / low)
    axis = {"type": "log", "title": {"text": title}, "range": [math.log10(low), math.log10(high)]}
    if decades > 5:
        return {**axis, "exponentformat": "power"}
    steps = (1,) if decades > 2.2 else (1, 2, 5) if decades > 0.8 else (1, 1.5, 2, 3, 4, 5, 7)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ticks = [step * 10.0**power for power in powers for step in steps]
    return {**axis, "tickvals": ticks, "ticktext": [f"{tick:,.10g}" for tick in ticks]}
