"""Estimates beside their reference: as differences, contours, surfaces and densities."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from kcopula_app.features.compare.reference import Reference
from kcopula_app.ui.charts.panels import Panel, Panels, Trace, scenes, squares
from kcopula_app.ui.charts.template import (
    DIVERGING,
    FIT_COLOUR,
    MUTED,
    RULE,
    SEQUENTIAL,
    STYLES,
    colour_bar,
    dots,
    thin,
    typed,
)
from kcopula_app.ui.text import number
from kcopula_core.analysis import Measured
from kcopula_core.diagnostics import CellDensity
from kcopula_core.kernel.grid import GRID
from kcopula_core.types import Floats

MOST_PAIRS = 1500
_NEGATIVE_COLOUR = "#d55e00"
_SURFACE_STRIDE = 2
_ON_GRID = {"x0": 0, "dx": GRID[1], "y0": 0, "dy": GRID[1]}
_POINT = "u %{x:.2f}, v %{y:.2f}<br>"


def differences(estimates: Sequence[Measured], limit: float, narrow: bool) -> Panels:
    """Each estimate minus the reference, on one scale from -limit to limit."""
    hover = f"{_POINT}%{{z:+.4f}}<extra></extra>"
    heatmap = {"type": "heatmap", "coloraxis": "coloraxis", "hovertemplate": hover, **_ON_GRID}
    panels = [Panel(_title(one), [{**heatmap, "z": typed(one.gaps.T)}]) for one in estimates]
    scale = {"cmin": -limit, "cmax": limit, "colorscale": DIVERGING, "colorbar": colour_bar()}
    return squares(panels, narrow, coloraxis=scale)


def contours(
    estimates: Sequence[Measured], reference: Reference, pairs: Floats, narrow: bool
) -> Panels:
    """The pairs, the reference, and each estimate drawn over the reference."""
    grid = reference.grid
    beneath = {**_contour(grid, FIT_COLOUR, 0.8), "hoverinfo": "skip", "hovertemplate": None}
    panels = [
        _pairs(pairs),
        Panel(f"<b>{reference.label}</b>", [_contour(grid, FIT_COLOUR, 1, labelled=True)]),
        *(
            Panel(_title(one), [beneath, _contour(one.grid, STYLES[one.method].colour, 2)])
            for one in estimates
        ),
    ]
    return squares(panels, narrow)


def surfaces(estimates: Sequence[Measured], reference: Reference, narrow: bool) -> Panels:
    panels = [
        Panel(f"<b>{reference.label}</b>", [_surface(reference.grid, FIT_COLOUR)]),
        *(Panel(_title(one), [_surface(one.grid, STYLES[one.method].colour)]) for one in estimates),
    ]
    scene = {
        **{f"{axis}axis": _scene_axis(title) for axis, title in zip("xyz", "uvC", strict=True)},
        "aspectmode": "manual",
        "aspectratio": {"x": 1, "y": 1, "z": 0.8},
        "camera": {"eye": {"x": -1.3, "y": -1.85, "z": 0.95}, "center": {"z": -0.22}},
    }
    return scenes(panels, narrow, scene)


def densities(cells: Mapping[str, CellDensity], cap: float, pairs: Floats, narrow: bool) -> Panels:
    """Densities of cells, by title, coloured up to `cap`. Negative cells are crossed."""
    panels = [_pairs(pairs)]
    panels += [Panel(f"<b>{title}</b>", _density(one)) for title, one in cells.items()]
    scale = {"cmin": 0, "cmax": cap, "colorscale": SEQUENTIAL, "colorbar": colour_bar()}
    edges = next(iter(cells.values())).edges
    if edges[0] == 0:
        return squares(panels, narrow, coloraxis=scale)
    axis = {"range": [edges[0], edges[-1]], "tickvals": [-2, 0, 2]}
    return squares(panels, narrow, axis, ("Φ⁻¹(u)", "Φ⁻¹(v)"), coloraxis=scale)


def _title(estimate: Measured) -> str:
    bandwidth = f"  h = {number(estimate.bandwidth, 3)}" if estimate.bandwidth else ""
    return f"<b>{estimate.label}</b>{bandwidth}"


def _pairs(points: Floats) -> Panel:
    x, y = points[thin(len(points), MOST_PAIRS)].T
    marker = {"size": 4 if len(x) < MOST_PAIRS / 3 else 2.5, "color": MUTED, "opacity": 0.7}
    return Panel("<b>Ranks</b>", [dots(typed(x), typed(y), marker, hoverinfo="skip")])


def _contour(grid: Floats, colour: str, width: float, labelled: bool = False) -> Trace:
    return {
        "type": "contour",
        "z": typed(grid.T),
        **_ON_GRID,
        "contours": {
            "start": 0.1,
            "end": 0.9,
            "size": 0.1,
            "coloring": "none",
            "showlabels": labelled,
            "labelfont": {"size": 10},
        },
        "line": {"color": colour, "width": width, "smoothing": 0},
        "hovertemplate": f"{_POINT}%{{z:.4f}}<extra></extra>",
    }


def _surface(grid: Floats, colour: str) -> Trace:
    levels = typed(GRID[::_SURFACE_STRIDE])
    rings = {"show": True, "start": 0.1, "end": 0.95, "size": 0.1, "color": "#fff", "width": 1}
    return {
        "type": "surface",
        "x": levels,
        "y": levels,
        "z": typed(grid[::_SURFACE_STRIDE, ::_SURFACE_STRIDE].T),
        "colorscale": [[0, RULE], [0.6, colour], [1, colour]],
        "showscale": False,
        "contours": {"x": {"highlight": False}, "y": {"highlight": False}, "z": rings},
        "hovertemplate": f"{_POINT}%{{z:.4f}}<extra></extra>",
    }


def _scene_axis(name: str) -> dict[str, Any]:
    """The middle tick names the axis, since a title would fall outside so small a scene."""
    return {
        "title": {"text": ""},
        "range": [0, 1.02],
        "tickvals": [0, 0.5, 1],
        "ticktext": ["" if name == "C" else "0", name, "1"],
        "tickangle": 0,
        "tickfont": {"size": 12, "color": MUTED},
        "gridcolor": "#d3dae2",
        "showspikes": False,
    }


def _density(cells: CellDensity) -> list[Trace]:
    grid, middles = cells.density, cells.centres
    across, up = np.nonzero(grid < 0)
    heatmap = {
        "type": "heatmap",
        "x": typed(middles),
        "y": typed(middles),
        "z": typed(grid.T),
        "coloraxis": "coloraxis",
        "hovertemplate": "%{x:.2f}, %{y:.2f}<br>density %{z:.3g}<extra></extra>",
    }
    cross = {"symbol": "x-thin", "size": 4, "line": {"color": _NEGATIVE_COLOUR, "width": 1.3}}
    return [heatmap, dots(middles[across].tolist(), middles[up].tolist(), cross, hoverinfo="skip")]
