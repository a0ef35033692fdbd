"""Several squares in one figure, a panel for each estimate, in rows that suit the screen."""

import math
from typing import Any, NamedTuple

from kcopula_app.ui.charts.paper import on_paper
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
_PAPER_SCENES_WIDTH = 780  # two columns, less a colour bar
_BESIDE = {"x": 1, "xpad": 14}
_BESIDE_SCENES = {"x": 1, "len": 0.7}
_STILL = {"automargin": False, "fixedrange": True}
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
    paper_titles: tuple[str, str] | None = None,
    **layout: Any,
) -> Panels:
    """Panels with square axes: those of the unit square, unless `axis` changes them.

    On paper they stand as on a wide screen, and their axes have room for longer titles.
    """
    count, shape = len(panels), _shape(len(panels), narrow)
    traces, annotations, changes = [], [], dict[str, Any]()
    for index, panel in enumerate(panels):
        number = str(index + 1) if index else ""
        x, y = f"x{number}", f"y{number}"
        anchors = {"anchor": y}, {"anchor": x, "scaleanchor": x}
        shown = _places(index, count, shape, titles)
        printed = _places(index, count, _shape(count, narrow=False), paper_titles or titles)
        for side, name in enumerate((f"xaxis{number}", f"yaxis{number}")):
            layout[name] = unit_axis() | (axis or {}) | _STILL | anchors[side] | shown[side]
            changes |= {f"{name}.{key}": value for key, value in printed[side].items()}
        traces += [{**trace, "xaxis": x, "yaxis": y} for trace in panel.traces]
        place = {"x": 0.5, "y": 1, "xref": f"{x} domain", "yref": f"{y} domain"}
        annotations.append({**_TITLE, "text": panel.title, **place})
    margin = {"l": 44, "r": 8, "t": 24, "b": 46}
    if "coloraxis" in layout:
        changes["coloraxis.colorbar"] = layout["coloraxis"]["colorbar"] | _BESIDE
        if narrow:
            _put_colour_bar_below(layout, margin, 0.28 / shape[0])
    meta = on_paper(changes, columns=min(count, 2))
    figure = plain_figure(
        traces, annotations=annotations, margin=margin, showlegend=False, meta=meta, **layout
    )
    return _sized(figure, *shape, narrow)


def scenes(
    panels: list[Panel], layouts: list[dict[str, Any]], narrow: bool, note: str, **layout: Any
) -> Panels:
    """Panels in three dimensions, each with its scene's layout. assets/ui/panels.js turns them all.

    A pair is drawn large: side by side, or on a phone one above the other. On paper, the `note`
    says what the axes are, since a scene has no room for their titles.
    """
    is_pair, wide = len(panels) == PAIR, _shape(len(panels), narrow=False)
    rows, columns = (2, 1) if is_pair and narrow else _shape(len(panels), narrow)
    traces, annotations, changes = [], [], dict[str, Any]()
    for index, (panel, scene) in enumerate(zip(panels, layouts, strict=True)):
        name = f"scene{index + 1}" if index else "scene"
        domain, title = _scene_place(index, (rows, columns), panel.title, is_pair)
        layout[name] = {**scene, "domain": domain}
        traces += [{**trace, "scene": name} for trace in panel.traces]
        annotations.append(title)
        printed = _scene_place(index, wide, panel.title, is_pair)
        changes[f"{name}.domain"], changes[f"annotations.{index}"] = printed
    margin = {"l": 0, "r": 0, "t": 24 if is_pair else 40, "b": 0}
    if "coloraxis" in layout:
        changes["coloraxis.colorbar"] = beside = layout["coloraxis"]["colorbar"] | _BESIDE_SCENES
        if narrow:
            _put_colour_bar_below(layout, margin, 0)
        else:
            layout["coloraxis"]["colorbar"] = beside
    height = round(wide[0] * _SMALL_SCENE_ROW * _PAPER_SCENES_WIDTH / max(wide[1], PAIR))
    meta = on_paper(changes, columns=2, height=height, note=note)
    figure = plain_figure(traces, annotations=annotations, margin=margin, meta=meta, **layout)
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


def _places(
    index: int, count: int, shape: tuple[int, int], titles: tuple[str, str]
) -> list[dict[str, Any]]:
    """Where a square's two axes lie. Only those on the outside have ticks and a title."""
    are_outer = index + shape[1] >= count, index % shape[1] == 0
    return [
        {
            "domain": domain,
            "title": {"text": title if is_outer else None},
            "showticklabels": is_outer,
            "ticks": "outside" if is_outer else "",
        }
        for domain, title, is_outer in zip(_domain(index, *shape), titles, are_outer, strict=True)
    ]


def _scene_place(
    index: int, shape: tuple[int, int], title: str, is_pair: bool
) -> tuple[dict[str, Any], dict[str, Any]]:
    """A scene's domain, and its title above it."""
    across, up = _domain(index, *shape, gap=0.01, title=0.1 if is_pair else 0.25)
    place = {"x": sum(across) / 2, "y": up[1], "xref": "paper", "yref": "paper"}
    return {"x": across, "y": up}, {**_TITLE, "text": title, **place}


def _sized(figure: dict[str, Any], rows: int, columns: int, narrow: bool) -> Panels:
    padding_rows, padding_columns = (0.7, 0.4) if narrow else (0.25, 0.5)
    aspect = (columns + padding_columns) / (rows * 1.05 + padding_rows)
    return Panels(figure, aspect, rows * _LARGEST_SIDE + _FRAME_HEIGHT)
