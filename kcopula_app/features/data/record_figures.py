"""A record against time, and its events against the threshold."""

from typing import Any

import numpy as np
import pandas as pd

from kcopula_app.ui.charts.paper import full_titles, on_paper
from kcopula_app.ui.charts.template import (
    ACCENT,
    INK,
    PALETTE,
    dots,
    joined,
    plain_figure,
    shortened,
)
from kcopula_app.ui.text import plotly_text, with_units
from kcopula_core import Pair
from kcopula_core.series.events import first_largest
from kcopula_core.series.origins import AXES, Events, is_low
from kcopula_core.series.rate import Times
from kcopula_core.types import Floats, Integers

MOST_ROWS = 20_000  # that are drawn one by one
STRETCHES = 2_000
MOST_MARKS = 2_000

_MARKED = PALETTE[1]
_GAP_SHARE, _GAP_STEPS = 0.005, 10  # a pause breaks the line if it is longer than both
_LONGEST_TITLE = 18
_PAPER_HEIGHT = 320
_PANELS = {"yaxis": [0.54, 1], "yaxis2": [0, 0.46]}
_TAU_VARIANCE = 0.437  # of atanh(tau), times n - 4, for normal data with moderate dependence


def over_time(record: Pair, taken: Pair) -> dict[str, Any]:
    """One panel for each column, with what the step took from it."""
    assert record.times is not None
    rows = np.flatnonzero(~np.isnat(record.times))
    rows = rows[np.argsort(record.times[rows], kind="stable")]
    times, traces, shapes = _milliseconds(record.times[rows]), [], []
    for column, panel in enumerate(("y", "y2")):
        name = plotly_text(with_units(record)[column])
        hover = {"hovertemplate": f"%{{x}}<br>{name}: %{{y:,.6~g}}<extra></extra>", "yaxis": panel}
        line = outline(times, record.values[rows, column])
        traces.append(joined(*line, {"color": ACCENT, "width": 1, "simplify": False}, **hover))
        if events := taken.events:
            ring = {"color": _MARKED, "symbol": "circle-open", "size": 8, "line": {"width": 2}}
            traces.append(dots(*_marks(taken, events, column), ring, cliponaxis=False, **hover))
            if events.threshold is not None and events.lead == AXES[column]:
                shapes.append(_rule("x domain", 0, 1, panel, events.threshold, events.threshold))
        if fits := taken.volatility:
            for side in (-2, 2):
                edge = outline(times, fits.mean[column] + side * fits.history[:, column])
                style = {"color": _MARKED, "width": 1.5}
                traces.append(joined(*edge, style, yaxis=panel, hoverinfo="skip"))
    titles = (shortened(name, _LONGEST_TITLE) for name in with_units(record))
    x, y = map(plotly_text, with_units(record))
    meta = on_paper(full_titles(yaxis=x, yaxis2=y), columns=2, height=_PAPER_HEIGHT)
    return _two_panels(traces, {"type": "date"}, *titles, shapes=shapes, meta=meta)


def outline(times: Floats, values: Floats) -> tuple[list[float], list[float]]:
    """The line through sorted rows, broken at gaps. Of many, it keeps each stretch's extremes."""
    pauses = np.diff(times)
    gaps = np.flatnonzero(pauses > max(_GAP_SHARE * np.ptp(times), _GAP_STEPS * np.median(pauses)))
    rows: Integers = np.arange(times.size)
    if times.size > MOST_ROWS:
        edges = np.searchsorted(times, np.linspace(times[0], times[-1], STRETCHES, endpoint=False))
        bounds = np.union1d(edges, [times.size])
        extremes = [first_largest(signed, bounds[:-1], bounds[1:]) for signed in (values, -values)]
        rows = np.unique(np.concatenate([*extremes, gaps, gaps + 1, [0, times.size - 1]]))
    breaks = np.searchsorted(rows, gaps, side="right")
    x, y = (np.insert(each[rows], breaks, np.nan).tolist() for each in (times, values))
    return x, y


def against_threshold(table: pd.DataFrame, in_use: float, lead: str) -> dict[str, Any]:
    """`table` is that of `by_threshold`."""
    x, counts = table["threshold"].tolist(), table["events"].to_numpy()
    centre = np.arctanh(np.clip(table["tau"].to_numpy(), -0.999, 0.999))
    reach = 1.96 * np.sqrt(_TAU_VARIANCE / np.maximum(counts - 4, 0.1))
    band = {"hoverinfo": "skip", "fillcolor": "rgba(27, 94, 155, 0.14)"}
    line, hover = {"color": ACCENT, "width": 2}, "Threshold %{x:,.4~g}<br>"
    traces = [
        joined(x, np.tanh(centre - reach).tolist(), {"width": 0}, **band),
        joined(x, np.tanh(centre + reach).tolist(), {"width": 0}, fill="tonexty", **band),
        joined(x, table["tau"].tolist(), line, hovertemplate=hover + "tau %{y:.3f}<extra></extra>"),
        joined(
            x,
            counts.tolist(),
            line,
            yaxis="y2",
            hovertemplate=hover + "%{y:,} events<extra></extra>",
        ),
    ]
    across = {"title": {"text": f"Threshold of {plotly_text(lead)}"}}
    shapes = [_rule("x", in_use, in_use, "paper", 0, 1)]
    figure = _two_panels(traces, across, "Kendall's tau", "Events", shapes=shapes)
    figure["layout"]["yaxis2"]["rangemode"] = "tozero"
    return figure


def _marks(taken: Pair, events: Events, column: int) -> tuple[list[float], list[float]]:
    lead = int(events.lead == "y")
    sign = 1 if is_low(events.low, lead) else -1
    rows = np.sort(np.argsort(sign * taken.values[:, lead], kind="stable")[:MOST_MARKS])
    return _milliseconds(events.times[rows, column]).tolist(), taken.values[rows, column].tolist()


def _two_panels(
    traces: list[dict[str, Any]], across: dict[str, Any], *titles: str, **layout: Any
) -> dict[str, Any]:
    for (axis, domain), title in zip(_PANELS.items(), titles, strict=True):
        layout[axis] = {"domain": domain, "title": {"text": title}}
    return plain_figure(traces, xaxis=across | {"anchor": "y2"}, showlegend=False, **layout)


def _rule(xref: str, x0: float, x1: float, yref: str, y0: float, y1: float) -> dict[str, Any]:
    ends = {"xref": xref, "x0": x0, "x1": x1, "yref": yref, "y0": y0, "y1": y1}
    return {"type": "line", "line": {"color": INK, "width": 1.2, "dash": "dash"}, **ends}


def _milliseconds(times: Times) -> Floats:
    return times.astype("datetime64[ms]").astype(np.int64).astype(np.float64)
