"""The combined test's four departures, each against the band that chance keeps it in."""

from typing import Any

import pandas as pd

from kcopula_app.features.test.result_text import departure_rows
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import FRAME, MUTED, PALETTE, RULE, plain_figure
from kcopula_app.ui.components import Chart
from kcopula_core import Analysis
from kcopula_core.testing.departures import LARGE

_SMALL_COLOUR, _LARGE_COLOUR = "#7f97ae", PALETTE[1]
_LEAST_REACH = 2 * LARGE
_ROOM_FOR_A_FIGURE = 1.3
_HALF_BAND = 0.2  # of a row, whose upper part holds its words


def departure_chart(analysis: Analysis) -> Chart:
    table = departure_rows(analysis)
    return Chart(
        "departures",
        f"How the data depart from {analysis.test.copula.label}",
        _figure(table),
        _finding(table, analysis.test.rejected),
        table,
        height=230,
    )


def _finding(table: pd.DataFrame, rejected: bool) -> str:
    large = table["label"][table["large"]].str.lower().tolist()
    band = f"the grey band of chance, ±{LARGE:g}."
    if not large:
        return f"All lie within {band}"
    lie = "lie" if len(large) > 1 else "lies"
    found = f"{text.listing(large).capitalize()}, in orange, {lie} beyond {band}"
    return found if rejected else f"{found} That is not enough to reject the family."


def _figure(table: pd.DataFrame) -> dict[str, Any]:
    sizes, rows = table["standard_deviations"], range(len(table))
    reach = max(_LEAST_REACH, _ROOM_FOR_A_FIGURE * sizes.abs().max())
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": sizes.tolist(),
        "y": list(rows),
        "width": _HALF_BAND * 1.2,
        "marker": {"color": [_LARGE_COLOUR if one else _SMALL_COLOUR for one in table["large"]]},
        "text": [text.signed(size, 1) for size in sizes],
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "hovertext": table["meaning"].tolist(),
        "hovertemplate": "%{text}: %{hovertext}<extra></extra>",
    }
    shapes = []
    for row in rows:
        across = {"y0": row - _HALF_BAND, "y1": row + _HALF_BAND, "layer": "below"}
        band = {"type": "rect", "x0": -LARGE, "x1": LARGE, "fillcolor": RULE, "line": {"width": 0}}
        zero = {"type": "line", "x0": 0, "x1": 0, "line": {"color": FRAME, "width": 1}}
        shapes += [band | across, zero | across]
    title = {"text": "Standard deviations from the fit"}
    return plain_figure(
        [bars],
        xaxis={"title": title, "range": [-reach, reach], "showgrid": False, "fixedrange": True},
        yaxis={"range": [len(table) - 0.65, -0.75], "visible": False, "fixedrange": True},
        shapes=shapes,
        annotations=[_caption(row, one) for row, one in enumerate(table.to_dict("records"))],
        margin={"l": 4, "r": 4, "t": 0},
    )


def _caption(row: int, departure: dict[Any, Any]) -> dict[str, Any]:
    """A departure that chance explains means nothing, so only a large one is put into words."""
    meaning = departure["meaning"]
    caption = {"text": departure["label"], "font": {"color": MUTED}}
    if departure["large"]:
        caption = {"text": f"<b>{meaning[0].upper()}{meaning[1:]}</b>"}
    place = {"xref": "paper", "x": 0.5, "y": row - _HALF_BAND, "yanchor": "bottom"}
    return {**caption, **place, "showarrow": False}
