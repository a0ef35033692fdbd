"""The chart of each answer, and that of a marginal against its data."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from kcopula_app.features.apply.answer_text import Figure, key_to_sum, sum_in_words
from kcopula_app.features.apply.risk_figures import (
    observed_dots,
    padded_range,
    period_axis,
    rows_on_paper,
    star,
)
from kcopula_app.ui.charts.paper import full_titles, on_paper
from kcopula_app.ui.charts.scatter import log_axes
from kcopula_app.ui.charts.template import (
    ACCENT,
    FRAME,
    INK,
    MUTED,
    PALETTE,
    dots,
    joined,
    plain_figure,
)
from kcopula_app.ui.text import plotly_text, with_units
from kcopula_core import Analysis, Marginal, Pair
from kcopula_core.answers import Conditional, DesignEvent, Total
from kcopula_core.risk.side_by_side import Bracketed

Trace = dict[str, Any]

_WASH = "rgba(27, 94, 155, 0.14)"
_MOST_RANKS = 300


def design(event: DesignEvent, analysis: Analysis) -> Trace:
    curve = event.curve
    traces = [
        observed_dots(analysis.pair.values),
        joined(curve.x.tolist(), curve.y.tolist(), _solid(), name=f"{event.period:,.10g} years"),
    ]
    ends = [[event.x.value], [event.y.value]]
    if not event.doubt:
        bars = {"error_x": _error_bar(event.x), "error_y": _error_bar(event.y)}
        traces.append(star(event.x.value, event.y.value, "Design event") | bars)
        ends = [list(event.x), list(event.y)]
    return plain_figure(traces, **_value_axes(analysis, (0, 1), ends))


def fan(answer: Conditional, analysis: Analysis) -> Trace:
    order, table = (0, 1) if answer.given == "x" else (1, 0), answer.fan
    given, asked = table["given"].tolist(), f"{answer.quantile:g}"
    traces = [
        *_band(given, table["0.05"], table["0.95"], "Middle 90%"),
        *_band(given, table["0.25"], table["0.75"], None),
        observed_dots(analysis.pair.values[:, order]),
        joined(given, table["0.5"].tolist(), _solid(), name="Median"),
    ]
    if asked != "0.5":
        style = {"color": PALETTE[1], "width": 2, "dash": "dash"}
        traces.append(joined(given, table[asked].tolist(), style, name=f"{asked} quantile"))
    found = Bracketed(answer.value, answer.low, answer.high)
    if not answer.doubt:
        traces.append(star(answer.at, answer.value, "Answer") | {"error_y": _error_bar(found)})
    ends = [[answer.at], [answer.value] if answer.doubt else list(found)]
    return plain_figure(traces, **_value_axes(analysis, order, ends))


def tail_of_sum(total: Total, pair: Pair) -> Trace:
    curve, chance, title = total.curve, 1 - total.level, sum_in_words(total, pair)
    chances, grey = curve["chance"].tolist(), {"size": 6, "color": MUTED, "opacity": 0.6}
    apart = {"color": PALETTE[1], "width": 2, "dash": "dash"}
    traces = [
        dots(curve["observed"].tolist(), chances, grey, name="Observed"),
        joined(curve["sum"].tolist(), chances, _solid(), name="Fitted"),
        joined(curve["independent"].tolist(), chances, apart, name="If independent"),
    ]
    if not total.doubt:
        bar = {"error_x": _error_bar(total.quantile)}
        traces.append(star(total.quantile.value, chance, "Value at risk") | bar)
    side = "above" if total.tail == "upper" else "below"
    ticks = 10.0 ** np.arange(math.floor(math.log10(chances[-1])), 0)
    yaxis = {
        "type": "log",
        "tickvals": ticks.tolist(),
        "ticktext": [f"{100 * t:g}%" for t in ticks],
    }
    return plain_figure(
        traces,
        xaxis={"title": {"text": plotly_text(title)}},
        yaxis={**yaxis, "title": {"text": f"Chance of going {side}"}},
        meta=on_paper(full_titles(xaxis=plotly_text(title + key_to_sum(pair)))),
    )


def parts(table: pd.DataFrame, figure: Figure) -> Trace:
    """A bar for the whole interval, and one for each of its sources."""
    rows = table[[f"{figure.column}{end}" for end in ("_low", "", "_high")]].to_numpy()
    labels = [f"<b>{table['label'].iloc[0]}</b>", *table["label"].iloc[1:]]
    marker = {"size": 9, "symbol": ["line-ns-open", "circle", "line-ns-open"]}
    traces = [
        dots(row.tolist(), [label] * 3, marker, mode="lines+markers")
        | {"line": {"color": MUTED if place else INK, "width": 2}}
        | {"text": list(map(figure.write, row)), "hovertemplate": "%{text}<extra></extra>"}
        for place, (label, row) in enumerate(zip(labels, rows, strict=True))
    ]
    title = plotly_text(figure.label)
    xaxis = {"title": {"text": title}}
    if figure.column in ("both", "both_period"):
        xaxis = period_axis(title, rows.min() / 1.2, rows.max() * 1.2)
    yaxis = {"type": "category", "range": [len(labels) - 0.5, -0.5], "ticks": "", "dtick": 1}
    return plain_figure(
        traces, xaxis=xaxis, yaxis=yaxis, showlegend=False, meta=rows_on_paper(labels)
    )


def return_levels(
    table: pd.DataFrame, marginal: Marginal, upper: bool, rate: float, titles: tuple[str, str]
) -> Trace:
    n, periods = marginal.values.size, table["period"].tolist()
    ranks = np.unique(np.geomspace(1, n, _MOST_RANKS).round().astype(int))  # from the extreme
    values, seen = marginal.values[n - ranks if upper else ranks - 1], (n + 1) / (rate * ranks)
    traces = [
        *_band(periods, table["low"], table["high"], "95% band"),
        joined(periods, table["value"].tolist(), _solid(), name=marginal.label),
        dots(seen.tolist(), values.tolist(), {"size": 5, "color": INK}, name="Observed"),
    ]
    # A wide band must not squash the data into a corner.
    low, high = min(values.min(), table["value"].min()), max(values.max(), table["value"].max())
    room = (high - low) / 2
    shown = (
        max(low - room, min(table["low"].min(), low)),
        min(high + room, max(table["high"].max(), high)),
    )
    return plain_figure(
        traces,
        xaxis=period_axis(titles[0], seen[-1], max(periods[-1], 1.2 * seen[0])),
        yaxis={"title": {"text": plotly_text(titles[1])}, "range": padded_range(shown)},
    )


def _solid() -> Trace:
    return {"color": ACCENT, "width": 2.2}


def _band(across: list[float], low: pd.Series, high: pd.Series, name: str | None) -> list[Trace]:
    edge = {"width": 0}
    lower = joined(across, low.tolist(), edge, showlegend=False, hoverinfo="skip")
    fill = {"fill": "tonexty", "fillcolor": _WASH, "showlegend": bool(name), "hoverinfo": "skip"}
    return [lower, joined(across, high.tolist(), edge, name=name, **fill)]


def _error_bar(found: Bracketed) -> Trace:
    ends = {"array": [found.high - found.value], "arrayminus": [found.value - found.low]}
    return {"type": "data", "symmetric": False, "color": INK, "thickness": 1.2, **ends}


def _value_axes(analysis: Analysis, order: Sequence[int], ends: Sequence[list[float]]) -> Trace:
    """They hold the data and these values. A dotted box shows how far the record reaches."""
    layout: Trace = {}
    box = {"type": "rect", "line": {"color": FRAME, "width": 1, "dash": "dot"}, "layer": "below"}
    for letter, column, more in zip("xy", order, ends, strict=True):
        record = analysis.marginals[column].values[[0, -1]].tolist()
        on_logs = log_axes(analysis.sample)[column]
        axis: Trace = {"type": "log", "dtick": 1} if on_logs else {}
        axis["range"] = padded_range([*record, *more], on_logs)
        layout[f"{letter}axis"] = axis | {
            "title": {"text": plotly_text(with_units(analysis.pair)[column])}
        }
        box |= {f"{letter}0": record[0], f"{letter}1": record[1]}
    return layout | {"shapes": [box]}
