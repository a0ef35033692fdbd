"""The Compare page's surfaces: one estimate beside the reference, or all of them at once."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from kcopula_app.features.compare import surface_figures as figures
from kcopula_app.features.compare.comparison import (
    Comparison,
    cdf_frame,
    density_frame,
    describe_closest,
    describe_negative_cells,
    gap_frame,
    panels_chart,
)
from kcopula_app.features.compare.surface_settings import lone_surface
from kcopula_app.ui import text
from kcopula_app.ui.charts.panels import Panels
from kcopula_app.ui.charts.template import nice_limit
from kcopula_app.ui.components import Chart
from kcopula_app.ui.gaps import largest_gap
from kcopula_core.diagnostics import CellDensity
from kcopula_core.kernel.estimators import ESTIMATORS

# Heights can show more of a spike than colours can, before the rest looks flat.
_ROOM_ABOVE_THE_REFERENCE = 3


def surface_chart(comparison: Comparison) -> Chart:
    return _QUANTITIES[comparison.settings["quantity"]](comparison)


def _cdfs(comparison: Comparison) -> Chart:
    drawn, reference = _drawn(comparison), comparison.reference
    return _chart(
        f"{_subject(drawn)} beside {reference.name}",
        figures.cdfs(drawn.estimates, reference, drawn.settings["narrow"]),
        f"{_describe_gaps(drawn)} Each band is 0.1 of the cdf.",
        lambda: cdf_frame(drawn),
    )


def _differences(comparison: Comparison) -> Chart:
    drawn, reference = _drawn(comparison), comparison.reference
    # Over the whole table, so that the scale holds still from one estimator to the next.
    limit = nice_limit(max(np.abs(one.gaps).max() for one in comparison.estimates))
    is_alone = len(drawn.estimates) == 1
    return _chart(
        f"{_subject(drawn)} minus {reference.name}",
        figures.differences(drawn.estimates, reference, limit, drawn.settings["narrow"]),
        f"{_describe_gaps(drawn)} Red: the estimate is higher. Blue: lower.",
        lambda: gap_frame(drawn).assign(
            **({reference.label: reference.grid.ravel()} if is_alone else {})
        ),
    )


def _densities(comparison: Comparison) -> Chart:
    drawn, reference = _drawn(comparison), comparison.reference
    axes = drawn.settings["surface_axes"]
    cells = drawn.densities(axes)
    furthest = max(np.abs(one.density).max() for one in cells.values())
    cap = nice_limit(min(furthest, _ROOM_ABOVE_THE_REFERENCE * cells[reference.label].cap))
    return _chart(
        f"{_subject(drawn)} beside {reference.name}, as densities",
        figures.densities(drawn.estimates, reference, cells, cap, drawn.settings["narrow"]),
        text.sentences(
            _describe_peaks(drawn, cells),
            _describe_cap(cells, cap),
            describe_negative_cells(cells, "Orange marks"),
        ),
        lambda: density_frame(cells, axes),
    )


_QUANTITIES = {"cdf": _cdfs, "difference": _differences, "density": _densities}


def _drawn(comparison: Comparison) -> Comparison:
    """The comparison, with only those estimates that get a scene."""
    method = lone_surface(comparison.settings)
    estimates = [one for one in comparison.estimates if method in (None, one.method)]
    return replace(comparison, estimates=estimates)


def _chart(title: str, panels: Panels, finding: str, table: Callable[[], pd.DataFrame]) -> Chart:
    return panels_chart(title, panels, f"{finding} Drag to turn the surfaces together.", table)


def _subject(drawn: Comparison) -> str:
    first, *others = drawn.estimates
    return "Each estimate" if others else ESTIMATORS[first.method].full_name


def _describe_gaps(drawn: Comparison) -> str:
    estimate, *others = drawn.estimates
    if others:
        return describe_closest(drawn)
    gap, target = largest_gap(estimate.gaps), drawn.reference.short_name
    if gap.is_nil:
        return f"{_subject(drawn)} has no gap from {target} anywhere."
    size, side = text.number(abs(gap.value), 2), "above" if gap.value > 0 else "below"
    said = f"{_subject(drawn)} is furthest from {target} {gap.place}, where it is {size} {side} it."
    return text.sentences(said, gap.tie_note(drawn.data.sample))


def _describe_peaks(drawn: Comparison, cells: dict[str, CellDensity]) -> str:
    peaks = {label: float(one.density.max()) for label, one in cells.items()}
    highest = max(drawn.estimates, key=lambda one: peaks[one.label])
    name = ESTIMATORS[highest.method].full_name
    rank = " highest," if len(drawn.estimates) > 1 else ""
    return (
        f"Each cell's probability over its area. {name} peaks{rank} at "
        f"{text.number(peaks[highest.label], 3)}, and {drawn.reference.short_name} at "
        f"{text.number(peaks[drawn.reference.label], 3)}."
    )


def _describe_cap(cells: dict[str, CellDensity], cap: float) -> str:
    n_cut = sum(int(np.count_nonzero(np.abs(one.density) > cap)) for one in cells.values())
    if not n_cut:
        return ""
    either_way = any(one.density.min() < -cap for one in cells.values())
    cut = "1 cell is" if n_cut == 1 else f"{text.count(n_cut)} cells are"
    return f"{cut} cut off at {'±' if either_way else ''}{cap:g}."
