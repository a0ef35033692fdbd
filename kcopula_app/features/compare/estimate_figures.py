"""Estimates beside their reference: as differences, contours and densities."""

from collections.abc import Mapping, Sequence

import numpy as np

from kcopula_app.features.compare.reference import Reference
from kcopula_app.ui.charts.panels import Panel, Panels, Trace, squares
from kcopula_app.ui.charts.template import (
    DIVERGING,
    FIT_COLOUR,
    MUTED,
    SEQUENTIAL,
    STYLES,
    colour_bar,
    dots,
    quantile_titles,
    thin,
    typed,
)
from kcopula_app.ui.text import number, plotly_text
from kcopula_core.analysis import Measured
from kcopula_core.diagnostics import CellDensity
from kcopula_core.kernel.grid import GRID
from kcopula_core.types import Floats

MOST_PAIRS = 1500
NEGATIVE_COLOUR = "#d55e00"
_ON_GRID = {"x0": 0, "dx": GRID[1], "y0": 0, "dy": GRID[1]}
_POINT = "u %{x:.2f}, v %{y:.2f}<br>"


def differences(
    estimates: Sequence[Measured], limit: float, narrow: bool, names: tuple[str, str]
) -> Panels:
    """Each estimate minus the reference, on one scale from -limit to limit."""
    hover = f"{_POINT}%{{z:+.4f}}<extra></extra>"
    heatmap = {"type": "heatmap", "coloraxis": "coloraxis", "hovertemplate": hover, **_ON_GRID}
    panels = [Panel(panel_title(one), [{**heatmap, "z": typed(one.gaps.T)}]) for one in estimates]
    scale = {"cmin": -limit, "cmax": limit, "colorscale": DIVERGING, "colorbar": colour_bar()}
    return squares(panels, narrow, paper_titles=quantile_titles(names), coloraxis=scale)


def contours(
    estimates: Sequence[Measured], reference: Reference, pairs: Floats, narrow: bool
) -> Panels:
    """The pairs, the reference, and each estimate drawn over the reference."""
    grid = reference.grid
    beneath = {**contour(grid, FIT_COLOUR, 0.8), "hoverinfo": "skip", "hovertemplate": None}
    panels = [
        _pairs(pairs),
        Panel(f"<b>{reference.label}</b>", [contour(grid, FIT_COLOUR, 1, labelled=True)]),
        *(
            Panel(panel_title(one), [beneath, contour(one.grid, STYLES[one.method].colour, 2)])
            for one in estimates
        ),
    ]
    return squares(panels, narrow, paper_titles=quantile_titles(reference.analysis.pair.names))


def densities(
    cells: Mapping[str, CellDensity],
    cap: float,
    pairs: Floats,
    narrow: bool,
    names: tuple[str, str],
) -> Panels:
    """Densities of cells, by title, coloured up to `cap`. Negative cells are crossed."""
    panels = [_pairs(pairs)]
    panels += [Panel(f"<b>{title}</b>", _density(one)) for title, one in cells.items()]
    scale = {"cmin": 0, "cmax": cap, "colorscale": SEQUENTIAL, "colorbar": colour_bar()}
    edges = next(iter(cells.values())).edges
    if edges[0] == 0:
        return squares(panels, narrow, paper_titles=quantile_titles(names), coloraxis=scale)
    axis = {"range": [edges[0], edges[-1]], "tickvals": [-2, 0, 2]}
    x, y = (f"Normal score of {plotly_text(name)}" for name in names)
    return squares(panels, narrow, axis, ("Φ⁻¹(u)", "Φ⁻¹(v)"), (x, y), coloraxis=scale)


def panel_title(estimate: Measured, name: str = "") -> str:
    """It ends with h, which assets/features/bandwidth/stage.js rewrites during a drag."""
    bandwidth = f"  h = {number(estimate.bandwidth, 3)}" if estimate.bandwidth else ""
    return f"<b>{name or estimate.label}</b>{bandwidth}"


def _pairs(points: Floats) -> Panel:
    x, y = points[thin(len(points), MOST_PAIRS)].T
    marker = {"size": 4 if len(x) < MOST_PAIRS / 3 else 2.5, "color": MUTED, "opacity": 0.7}
    return Panel("<b>Ranks</b>", [dots(typed(x), typed(y), marker, hoverinfo="skip")])


def contour(grid: Floats, colour: str, width: float, labelled: bool = False) -> Trace:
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
    cross = {"symbol": "x-thin", "size": 4, "line": {"color": NEGATIVE_COLOUR, "width": 1.3}}
    return [heatmap, dots(middles[across].tolist(), middles[up].tolist(), cross, hoverinfo="skip")]
