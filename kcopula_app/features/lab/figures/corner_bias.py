"""The mean error of the estimators near a corner, and their kernels near an edge."""

from typing import Any

import pandas as pd

from kcopula_app.features.lab.figures.projected import (
    axis,
    curves,
    curves_by_size,
    label,
    rule,
    tint,
)
from kcopula_app.ui import text
from kcopula_app.ui.charts.panels import Panel, Panels, squares
from kcopula_app.ui.charts.template import DIVERGING, MUTED, colour_bar, difference_heatmap
from kcopula_core.kernel.estimators import ESTIMATORS


def bias_maps(errors: pd.DataFrame, limit: float, narrow: bool) -> Panels:
    panels, titles = [], []
    for method, rows in errors.groupby("estimator", sort=False):
        grid = rows.pivot(index="u", columns="v", values="bias")
        heatmap = difference_heatmap(grid.to_numpy(), limit, grid.index, grid.columns)
        worst = text.number(rows.bias[rows.bias.abs().idxmax()], 2)
        titles.append(f"<b>{ESTIMATORS[method].label}</b>, worst {worst}")
        title = titles[-1].replace(", worst", "") if narrow else titles[-1]
        panels.append(Panel(title, [{**heatmap, "coloraxis": "coloraxis", "zsmooth": "best"}]))
    scale = {"colorscale": DIVERGING, "cmin": -limit, "cmax": limit}
    maps = squares(panels, narrow, coloraxis={**scale, "colorbar": colour_bar("Mean error")})
    for name, options in maps.figure["layout"].items():
        if name.startswith(("xaxis", "yaxis")):
            levels = errors.u if name.startswith("x") else errors.v
            options.update(range=[levels.min(), levels.max()], tickvals=None, nticks=4)
    for index, shown in enumerate(maps.figure["layout"]["annotations"]):
        shown["font"] = {"size": 12 if narrow else 15}
        maps.figure["layout"]["meta"]["paper"]["changes"][f"annotations.{index}.text"] = titles[
            index
        ]
    return maps


def diagonal_bias(errors: pd.DataFrame) -> dict[str, Any]:
    xaxis, yaxis = axis("u, along the diagonal"), axis("Mean error")
    return curves(errors, "u", "bias", xaxis=xaxis, yaxis=yaxis, shapes=[rule(y=0)])


def bias_growth(growth: pd.DataFrame) -> dict[str, Any]:
    return curves_by_size(growth, "scaled_bias", yaxis=axis("√n × corner bias", rangemode="tozero"))


def kernels_at(kernels: pd.DataFrame, u: float, h: float) -> dict[str, Any]:
    """The axes depend only on `h`, the unshrunk bandwidth, so they hold still while u moves."""
    low, high = kernels.position.min(), kernels.position.max()
    outside = {"type": "rect", "x0": low, "x1": 0, "y0": 0, "y1": 1, "yref": "paper"}
    top = {"yref": "paper", "yanchor": "top"}
    figure = curves(
        kernels,
        "position",
        "kernel",
        xaxis=axis("Position of an observation", range=[low, high]),
        yaxis=axis("Kernel", range=[-1.2 / h, 4 / h]),
        shapes=[{**outside, "fillcolor": tint(MUTED, 0.13), "line": {"width": 0}}, rule(x=u)],
        annotations=[
            label("Outside<br>the square", low / 2, 1, **top),
            label("u", u, 0, yref="paper", yanchor="bottom", xanchor="left"),
        ],
    )
    for trace in figure["data"]:
        trace.update(fill="tozeroy", fillcolor=tint(trace["line"]["color"], 0.1))
    return figure
