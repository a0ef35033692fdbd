"""The large picture: each estimate as a density, as contours, or minus the reference."""

import base64
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from kcopula_app.features.bandwidth.bandwidth_figures import follows_slider
from kcopula_app.features.bandwidth.smoothing import Smoothing
from kcopula_app.features.compare.estimate_figures import contour, panel_title
from kcopula_app.features.compare.reference import describe_gap
from kcopula_app.ui import text
from kcopula_app.ui.charts import template
from kcopula_app.ui.charts.panels import Panel, Trace, squares
from kcopula_app.ui.charts.template import typed
from kcopula_app.ui.components import Chart
from kcopula_app.ui.downloads import grid_frame
from kcopula_core.analysis import Measured
from kcopula_core.diagnostics.density import density_between
from kcopula_core.kernel.estimators import DensityEstimator
from kcopula_core.kernel.grid import GRID
from kcopula_core.types import Floats

_MOST_PAIRS = 2000
_DOT_SCALE = 1000  # the side of the dots' image, in its own units
_FIXED_FRAME = {"l": 56, "r": 76, "autoexpand": False}  # it saves Plotly a second pass
_LARGE_HEIGHT = 760  # the style sheet shortens it to fit the window
_CELL = GRID[1]
_LEAST_CAP = 3  # of the density's colours, so that noise around a flat 1 has room to show
_BELOW_ZERO = 0.1  # of the cap
_NEGATIVE_COLOUR = "#e377b5"
# A label at the pointer would hide the kernel, so the browser writes the value under the picture.
_NO_LABEL = {"hoverinfo": "none", "hovertemplate": None}


class Drawing(NamedTuple):
    """One kind of picture. `traces` draws an estimate's values, and the last follows its slider."""

    title: str
    sentence: str
    traces: Callable[[str, Floats], list[Trace]]
    column: str  # of the CSV file, from the estimator's label
    levels: Floats = GRID
    scale: dict[str, Any] | None = None


def picture_chart(chosen: Sequence[Smoothing], estimates: list[Measured], limit: float) -> Chart:
    """`limit` is the reach of the differences' colours."""
    first = chosen[0]
    view, narrow, sample = first.settings["view"], first.settings["narrow"], first.data.sample
    names = first.data.columns
    values = [first.picture(one.gaps) for one in estimates]
    drawing = _DRAWINGS[view](first, estimates, limit)

    def panel(one: Measured, z: Floats) -> Panel:
        *still, moving = drawing.traces(one.method, z)
        traces = [*still, moving | follows_slider(one, "picture") | _NO_LABEL]
        return Panel(panel_title(one), traces)

    bar = {"colorbar": template.colour_bar() | ({} if narrow else {"x": 1, "xpad": 14})}
    scale = {"coloraxis": drawing.scale | bar} if drawing.scale else {}
    panels = squares(
        list(map(panel, estimates, values)),
        narrow,
        titles=template.short_quantile_titles(names) if len(chosen) == 1 else ("u", "v"),
        paper_titles=template.quantile_titles(names),
        dragmode=False,
        images=_dots(sample.average_levels, len(chosen)),
        **scale,
    )
    if not narrow:
        panels.figure["layout"]["margin"] |= _FIXED_FRAME
    headings = [drawing.column.format(one.label) for one in estimates]
    height, aspect = panels.height, panels.aspect
    if len(chosen) == 1:
        height, aspect = _LARGE_HEIGHT, 0.8 if narrow else 1.08
    return Chart(
        view,
        drawing.title,
        panels.figure,
        text.sentences(
            drawing.sentence, _kernel_note(chosen), template.thinning_note(sample.n, _MOST_PAIRS)
        ),
        lambda: grid_frame(dict(zip(headings, values, strict=True)), drawing.levels),
        height=height,
        aspect=aspect,
    )


def if_off_the_scale(gap: float, limit: float) -> str:
    return " (off the scale)" if abs(gap) > limit else ""


def _kernel_note(chosen: Sequence[Smoothing]) -> str:
    estimators = [one.estimator for one in chosen if one.estimator.smooths]
    rings = [one.label for one in estimators if isinstance(one, DensityEstimator)]
    box = "The box is the kernel." if len(rings) < len(estimators) else ""
    return text.sentences(
        box, *(f"{label}'s ring is one deviation of its kernel." for label in rings)
    )


def _density(first: Smoothing, *_: object) -> Drawing:
    expected = density_between(GRID, first.reference.grid)
    cap = max(template.nice_limit(expected.cap), _LEAST_CAP)
    zero = _BELOW_ZERO / (1 + _BELOW_ZERO)
    colours = [[0, _NEGATIVE_COLOUR], *template.sequential_from(zero)]
    return Drawing(
        "Estimated density",
        "Dots are the pairs.",
        lambda _, z: [_heatmap(z, _CELL / 2)],
        "{}",
        expected.centres,
        {"cmin": -_BELOW_ZERO * cap, "cmax": cap, "colorscale": colours},
    )


def _contours(first: Smoothing, *_: object) -> Drawing:
    reference = first.reference
    beneath = contour(reference.grid, template.FIT_COLOUR, 0.8, labelled=True)
    return Drawing(
        "Contours of the cdf",
        f"Thin lines are {reference.short_name}.",
        lambda method, z: [
            beneath | {"hoverinfo": "skip", "hovertemplate": None},
            contour(z, template.STYLES[method].colour, 2.2),
        ],
        "{}",
    )


def _differences(first: Smoothing, estimates: list[Measured], limit: float) -> Drawing:
    worst = max(estimates, key=lambda one: one.distances.ks)
    return Drawing(
        f"Estimate minus {first.reference.short_name}",
        describe_gap(worst, first.data.sample, if_off_the_scale(worst.distances.ks, limit)),
        lambda _, z: [_heatmap(z, 0)],
        "{} minus reference",
        scale={"cmin": -limit, "cmax": limit, "colorscale": template.DIVERGING},
    )


_DRAWINGS: dict[str, Callable[..., Drawing]] = {
    "density": _density,
    "contours": _contours,
    "differences": _differences,
}


def _heatmap(values: Floats, start: float) -> Trace:
    return {
        "type": "heatmap",
        "z": typed(values.T),
        **{"x0": start, "dx": _CELL, "y0": start, "dy": _CELL},
        "zsmooth": "fast",  # the browser stretches a pixel a cell, as it does the canvas
        "coloraxis": "coloraxis",
    }


def _dots(pairs: Floats, n_panels: int) -> list[dict[str, Any]]:
    """The pairs, as one vector image over each panel.

    As a trace, each dot would be an element for Plotly to style again at every bandwidth.
    """
    x, y = np.rint(_DOT_SCALE * pairs[template.thin(len(pairs), _MOST_PAIRS)].T).astype(int)
    path = "".join(f"M{left} {_DOT_SCALE - up}h0" for left, up in zip(x, y, strict=True))
    size = np.interp(len(x), [150, _MOST_PAIRS], [11, 5]) * (1 if n_panels == 1 else 1.25)
    rim, dot = (
        f'<use href="#dots" stroke="{colour}" stroke-width="{width:.1f}"/>'
        for colour, width in (("#fff", 1.3 * size), (template.INK, size))
    )
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_DOT_SCALE} {_DOT_SCALE}" '
        f'stroke-linecap="round"><path id="dots" d="{path}"/>{rim}{dot}</svg>'
    )
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    image = {"source": source, "x": 0, "y": 1, "sizex": 1, "sizey": 1, "sizing": "stretch"}
    numbers = ["", *range(2, n_panels + 1)]
    return [image | {"xref": f"x{number}", "yref": f"y{number}"} for number in numbers]
