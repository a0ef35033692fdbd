"""Estimates and their reference in three dimensions: as cdfs, differences and densities."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from kcopula_app.features.compare.estimate_figures import NEGATIVE_COLOUR, panel_title
from kcopula_app.features.compare.reference import Reference
from kcopula_app.features.compare.surface_mesh import mesh
from kcopula_app.ui.charts.panels import PAIR, Panel, Panels, Trace, scenes
from kcopula_app.ui.charts.template import (
    DIVERGING,
    MUTED,
    SEQUENTIAL,
    STYLES,
    colour_bar,
    sequential_from,
)
from kcopula_core.analysis import Measured
from kcopula_core.diagnostics import CellDensity
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.kernel.grid import GRID
from kcopula_core.types import Floats

_BANDS = 10
_PALEST_BAND = 0.2  # the share of the colour in it; the rest is white
_COARSE_STRIDE = 2
_NEGATIVE_SHARE = 0.12  # of the cap: the part of the colour scale below zero
_CAMERA = {"eye": {"x": -0.95, "y": -1.8, "z": 0.95}, "center": {"z": -0.17}}
_POINT = "u %{x:.2f}, v %{y:.2f}<br>"


class _Axis(NamedTuple):
    """Three ticks with their labels. The middle one may name the axis, as a title would not fit."""

    ticks: Mapping[float, str]
    start: float
    end: float


_CDF = _Axis({0: "0", 0.5: "C", 1: "1"}, 0, 1)
# The floor's labels keep off its corners, where they would be read as heights.
_LEVELS = tuple(_Axis({0.2: "0.2", 0.5: name, 0.8: "0.8"}, 0, 1) for name in "uv")
_SCORES = tuple(_Axis({-2: "−2", 0: f"Φ⁻¹({name})", 2: "2"}, -3, 3) for name in "uv")


def cdfs(estimates: Sequence[Measured], reference: Reference, narrow: bool) -> Panels:
    def surface(grid: Floats, colour: str) -> Trace:
        scale = {"colorscale": _bands(colour), "cmin": 0, "cmax": 1, "showscale": False}
        return {**_on_grid(grid, grid, reference, _COARSE_STRIDE, "C %{z:.4f}"), **scale}

    panels = _beside(
        estimates,
        [surface(one.grid, STYLES[one.method].colour) for one in estimates],
        Panel(f"<b>{reference.label}</b>", [surface(reference.grid, MUTED)]),
    )
    return scenes(panels, [_scene(_CDF, len(panels))] * len(panels), narrow, _key(reference))


def differences(
    estimates: Sequence[Measured], reference: Reference, limit: float, narrow: bool
) -> Panels:
    """Each estimate minus the reference, on one scale from -limit to limit.

    Beside a lone estimate stands the reference's cdf, in the colours of that difference.
    """

    is_alone = len(estimates) == 1
    stride = 1 if is_alone else _COARSE_STRIDE  # a large scene has the very gap that is quoted

    def surface(heights: Floats, gaps: Floats, hover: str) -> Trace:
        return {**_on_grid(heights, gaps, reference, stride, hover), "coloraxis": "coloraxis"}

    gap = "difference %{intensity:+.4f}"
    surfaces = [surface(one.gaps, one.gaps, gap) for one in estimates]
    panels = _titled(estimates, surfaces, len(estimates) + is_alone)
    heights = _Axis({-limit: f"−{limit:g}", 0: "0", limit: f"{limit:g}"}, -limit, limit)
    layouts = [_scene(heights, len(panels))] * len(panels)
    if is_alone:
        painted = surface(reference.grid, estimates[0].gaps, f"C %{{z:.4f}}<br>{gap}")
        panels.append(Panel(f"<b>{reference.label}</b>, coloured by the difference", [painted]))
        layouts.append(_scene(_CDF, len(panels)))
    scale = {"cmin": -limit, "cmax": limit, "colorscale": DIVERGING, "colorbar": colour_bar()}
    return scenes(panels, layouts, narrow, _key(reference), coloraxis=scale)


def densities(
    estimates: Sequence[Measured],
    reference: Reference,
    cells: Mapping[str, CellDensity],
    cap: float,
    narrow: bool,
) -> Panels:
    """The densities in `cells`, by label, cut off at `cap`. Hovering gives the uncut value."""
    lowest = max(-cap, min(0, *(one.density.min() for one in cells.values())))
    below_zero = -_NEGATIVE_SHARE * cap if lowest < 0 else 0

    def surface(one: CellDensity) -> Trace:
        heights = one.density.clip(-cap, cap)
        # However slightly negative a cell is, it gets the full warning colour.
        colours = np.where(heights < 0, below_zero, heights)
        return {
            **mesh(one.centres, heights, colours, reference.copula.tau, notes=one.density),
            "coloraxis": "coloraxis",
            "hovertemplate": "%{x:.2f}, %{y:.2f}<br>density %{customdata:.3g}<extra></extra>",
        }

    expected = cells[reference.label]
    panels = _beside(
        estimates,
        [surface(cells[one.label]) for one in estimates],
        Panel(f"<b>{reference.label}</b>", [surface(expected)]),
    )
    ticks = {value: f"{value:g}" for value in (0, cap / 2, cap)}
    floor = _SCORES if expected.edges[0] < 0 else _LEVELS
    scene = _scene(_Axis(ticks, lowest, cap), len(panels), floor)
    scale = _density_scale(below_zero, cap, ticks)
    return scenes(panels, [scene] * len(panels), narrow, _key(reference), coloraxis=scale)


def _key(reference: Reference) -> str:
    x, y = reference.analysis.pair.names
    return f"u is the quantile of {x}, and v that of {y}."


def _titled(estimates: Sequence[Measured], surfaces: Sequence[Trace], n_scenes: int) -> list[Panel]:
    def title(one: Measured) -> str:
        if n_scenes == PAIR:
            return panel_title(one, ESTIMATORS[one.method].full_name)
        return f"{panel_title(one)}<br>{ESTIMATORS[one.method].name}"

    return [Panel(title(one), [trace]) for one, trace in zip(estimates, surfaces, strict=True)]


def _beside(
    estimates: Sequence[Measured], surfaces: Sequence[Trace], reference: Panel
) -> list[Panel]:
    """A lone estimate comes first, so that a phone shows it first. Several follow the reference."""
    panels = _titled(estimates, surfaces, len(estimates) + 1)
    return [*panels, reference] if len(panels) == 1 else [reference, *panels]


def _on_grid(
    heights: Floats, colours: Floats, reference: Reference, stride: int, hover: str
) -> Trace:
    kept = slice(None, None, stride)
    trace = mesh(GRID[kept], heights[kept, kept], colours[kept, kept], reference.copula.tau)
    return {**trace, "hovertemplate": f"{_POINT}{hover}<extra></extra>"}


def _bands(colour: str) -> list[list[Any]]:
    """A scale in steps from pale to `colour`, whose edges are the surface's level curves."""
    full = np.array(list(bytes.fromhex(colour[1:])))
    scale = []
    for band, share in enumerate(np.linspace(_PALEST_BAND, 1, _BANDS)):
        shade = f"#{bytes(np.rint(255 + share * (full - 255)).astype(np.uint8)).hex()}"
        scale += [[band / _BANDS, shade], [(band + 1) / _BANDS, shade]]
    return scale


def _density_scale(below_zero: float, cap: float, ticks: dict[float, str]) -> dict[str, Any]:
    zero = -below_zero / (cap - below_zero)
    stops: list[Any] = SEQUENTIAL
    if below_zero:
        # The colour changes halfway, which is the edge between a negative cell and an empty one.
        warning = [[0, NEGATIVE_COLOUR], [zero / 2, NEGATIVE_COLOUR], [zero / 2, stops[0][1]]]
        stops = [*warning, *sequential_from(zero)]
        ticks = {0.75 * below_zero: "&lt; 0", **ticks}
    bar = {**colour_bar(), "tickvals": list(ticks), "ticktext": list(ticks.values())}
    return {"cmin": below_zero, "cmax": cap, "colorscale": stops, "colorbar": bar}


def _scene(heights: _Axis, n_scenes: int, floor: Sequence[_Axis] = _LEVELS) -> dict[str, Any]:
    axes = zip(("xaxis", "yaxis", "zaxis"), (*floor, heights), strict=True)
    return {
        **{name: _axis_layout(axis, is_small=n_scenes > PAIR) for name, axis in axes},
        "aspectmode": "manual",
        "aspectratio": {"x": 1, "y": 1, "z": 0.8},
        "camera": _CAMERA,
    }


def _axis_layout(axis: _Axis, is_small: bool) -> dict[str, Any]:
    first, middle, last = axis.ticks.values()
    slack = 0.01 * (axis.end - axis.start)  # Plotly does not draw what lies on the very ends
    return {
        "title": {"text": ""},
        "range": [axis.start - slack, axis.end + slack],
        "tickvals": list(axis.ticks),
        # In a small scene, the outer labels would overlap or be cut short.
        "ticktext": ["", middle, ""] if is_small else [first, middle, last],
        "tickangle": 0,
        "tickfont": {"size": 12, "color": MUTED},
        "gridcolor": "#c6ced8",
        "zeroline": False,
        "showspikes": False,
    }
