"""Several squares in one figure, a panel for each estimate, in rows that suit the screen."""

import math
from typing import Any, NamedTuple

from kcopula_app.ui.charts.template import INK, plain_figure, unit_axis

Trace = dict[str, Any]

PAIR = 2  # so many scenes are drawn large
_MOST_IN_ONE_ROW = 4
_LARGEST_SIDE = 330
_LARGEST_SCENE = 680
_SIDE_BY_SIDE, _STACKED = 2.0, 0.52  # width over height
_SMALL_SCENE_ROW = 1.1  # its height with its title, in panel widths
_FRAME_HEIGHT = 70
_COLOUR_BAR_HEIGHT = 44
_FONT = {"size": 13, "color": INK}
_TITLE = {"showarrow": False, "xanchor": "center", "yanchor": "bottom", "font": _FONT}


class Panel(NamedTuple):
    title: str
    traces: list[Trace]


class Panels(NamedTuple):
    """A figure, with the shape and the greatest height that leave its squares no slack."""

    figure: dict[str, Any]
    aspect: float
    height: int


def squares(
    panels: list[Panel],
    narrow: bool,
    axis: dict[str, Any] | None = None,
    titles: tuple[str, str] = ("u", "v"),
    **layout: Any,
) -> Panels:
    """Panels with square axes: those of the unit square, unless `axis` changes them."""
    rows, columns = _shape(len(panels), narrow)
    traces, annotations = [], []
    for index, panel in enumerate(panels):
        number = str(index + 1) if index else ""
        x, y = f"x{number}", f"y{number}"
        across, up = _domain(index, rows, columns)
        lowest, leftmost = index + columns >= len(panels), index % columns == 0
        layout[f"xaxis{number}"] = _axis(axis, titles[0], lowest, domain=across, anchor=y)
        layout[f"yaxis{number}"] = _axis(
            axis, titles[1], leftmost, domain=up, anchor=x, scaleanchor=x
        )
        traces += [{**trace, "xaxis": x, "yaxis": y} for trace in panel.traces]
        place = {"x": 0.5, "y": 1, "xref": f"{x} domain", "yref": f"{y} domain"}
        annotations.append({**_TITLE, "text": panel.title, **place})
    margin = {"l": 44, "r": 8, "t": 24, "b": 46}
    if "coloraxis" in layout and narrow:
        _put_colour_bar_below(layout, margin, 0.28 / rows)
    figure = plain_figure(
        traces, annotations=annotations, margin=margin, showlegend=False, **layout
    )
    return _sized(figure, rows, columns, narrow)


def scenes(
    panels: list[Panel], layouts: list[dict[str, Any]], narrow: bool, **layout: Any
) -> Panels:
    """Panels in three dimensions, each with its scene's layout. assets/ui/panels.js turns them all.

    A pair is drawn large: side by side, or on a phone one above the other.
    """
    is_pair = len(panels) == PAIR
    rows, columns = (2, 1) if is_pair and narrow else _shape(len(panels), narrow)
    traces, annotations = [], []
    for index, (panel, scene) in enumerate(zip(panels, layouts, strict=True)):
        name = f"scene{index + 1}" if index else "scene"
        across, up = _domain(index, rows, columns, gap=0.01, title=0.1 if is_pair else 0.25)
        layout[name] = {**scene, "domain": {"x": across, "y": up}}
        traces += [{**trace, "scene": name} for trace in panel.traces]
        place = {"x": sum(across) / 2, "y": up[1], "xref": "paper", "yref": "paper"}
        annotations.append({**_TITLE, "text": panel.title, **place})
    margin = {"l": 0, "r": 0, "t": 24 if is_pair else 40, "b": 0}
    if "coloraxis" in layout and narrow:
        _put_colour_bar_below(layout, margin, 0)
    elif "coloraxis" in layout:
        layout["coloraxis"]["colorbar"].update(x=1, len=0.7)
    figure = plain_figure(traces, annotations=annotations, margin=margin, **layout)
    if is_pair:
        return Panels(figure, _STACKED if narrow else _SIDE_BY_SIDE, rows * _LARGEST_SCENE)
    return Panels(figure, columns / (rows * _SMALL_SCENE_ROW), rows * _LARGEST_SIDE + _FRAME_HEIGHT)


def _put_colour_bar_below(layout: dict[str, Any], margin: dict[str, int], drop: float) -> None:
    margin["b"] += _COLOUR_BAR_HEIGHT
    # Plotly throws if a redraw changes a bar's `yref`, so place it by y and keep the default.
    layout["coloraxis"]["colorbar"].update(orientation="h", y=-drop, yanchor="top")


def _shape(count: int, narrow: bool) -> tuple[int, int]:
    if narrow:
        columns = min(count, 2)
    else:
        columns = count if count <= _MOST_IN_ONE_ROW else math.ceil(count / 2)
    return math.ceil(count / columns), columns


def _domain(
    index: int, rows: int, columns: int, gap: float = 0.1, title: float = 0.1
) -> tuple[list[float], list[float]]:
    """A panel's share of the figure. `gap`, and a `title` between rows, are in panel sides."""
    row, column = divmod(index, columns)
    row_gap = gap + title
    width, height = 1 / (columns + gap * (columns - 1)), 1 / (rows + row_gap * (rows - 1))
    left, top = column * width * (1 + gap), 1 - row * height * (1 + row_gap)
    return [left, min(1, left + width)], [max(0, top - height), top]


def _axis(changes: dict[str, Any] | None, title: str, outer: bool, **place: Any) -> dict[str, Any]:
    return {
        **unit_axis(title if outer else None),
        **(changes or {}),
        **place,
        "showticklabels": outer,
        "ticks": "outside" if outer else "",
        "automargin": False,
        "fixedrange": True,
    }


def _sized(figure: dict[str, Any], rows: int, columns: int, narrow: bool) -> Panels:
    padding_rows, padding_columns = (0.7, 0.4) if narrow else (0.25, 0.5)
    aspect = (columns + padding_columns) / (rows * 1.05 + padding_rows)
    return Panels(figure, aspect, rows * _LARGEST_SIDE + _FRAME_HEIGHT)
