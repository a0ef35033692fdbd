"""The estimates that the Compare page measures, and what several of its charts say of them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from kcopula_app.datasets import Dataset
from kcopula_app.features.compare.reference import Reference, chosen_reference, describe_gap
from kcopula_app.features.compare.surface_settings import lone_surface
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui import text
from kcopula_app.ui.charts.panels import Panels
from kcopula_app.ui.components import Chart
from kcopula_app.ui.downloads import grid_frame
from kcopula_app.ui.gaps import ROUNDING
from kcopula_app.ui.remembered import remembered
from kcopula_core import kernel_copula
from kcopula_core.analysis import Measured
from kcopula_core.diagnostics import CellDensity, cell_density
from kcopula_core.kernel.estimators import ESTIMATORS

_AS_CLOSE = 0.01  # of the least CM
_AXIS_NAMES = {"uniform": ("u", "v"), "normal": ("normal score of u", "normal score of v")}


@dataclass(frozen=True)
class Comparison:
    data: Dataset
    settings: Settings
    reference: Reference
    estimates: list[Measured]

    def densities(self, axes: str) -> dict[str, CellDensity]:
        """The reference's density and then each estimate's, by label."""
        options = estimator_options(self.settings)
        cells = {self.reference.label: cell_density(self.reference.copula, axes)}
        for one in self.estimates:
            cells[one.label] = _estimated_density(self.data, one.method, options[one.method], axes)
        return cells


def estimator_options(settings: Settings) -> dict[str, dict[str, Any]]:
    """The arguments of `kernel_copula` for each estimator that is ticked, or drawn alone."""
    rule = {} if settings["bandwidth"] == "auto" else {"bandwidth": settings["bandwidth"]}
    chosen = {*settings["method"], lone_surface(settings)}
    return {
        key: rule if estimator.max_bandwidth else {}
        for key, estimator in ESTIMATORS.items()
        if key in chosen
    }


def compare(data: Dataset, settings: Settings) -> Comparison:
    reference = chosen_reference(data, settings)
    estimates = [reference.measure(*chosen) for chosen in estimator_options(settings).items()]
    return Comparison(data, settings, reference, estimates)


def panels_chart(
    title: str, panels: Panels, sentence: str, table: Callable[[], pd.DataFrame]
) -> Chart:
    return Chart(
        "estimates", title, panels.figure, sentence, table, panels.height, aspect=panels.aspect
    )


def describe_closest(comparison: Comparison) -> str:
    best, *others = sorted(comparison.estimates, key=lambda one: one.distances.cm)
    limit = (1 + _AS_CLOSE) * best.distances.cm + ROUNDING**2
    leaders = [best.label, *(one.label for one in others if one.distances.cm <= limit)]
    target, ranked = comparison.reference.short_name, ""
    if len(leaders) > 1:
        close = "closest" if len(leaders) <= len(others) else "equally close"
        within = text.percent(_AS_CLOSE)
        ranked = f"By CM, {text.listing(leaders)} are {close} to {target}, to within {within}."
    elif others:
        ranked = f"By CM, {best.label} is closest to {target}."
    return text.sentences(ranked, describe_gap(best, comparison.data.sample))


def describe_negative_cells(cells: dict[str, CellDensity], sign: str) -> str:
    """`sign` says how the chart shows them, such as "Crosses mark"."""
    negative = [f"{one.n_negative} in {label}" for label, one in cells.items() if one.n_negative]
    if not negative:
        return "No cell has a negative probability."
    return f"{sign} negative cells, which no copula has: {text.listing(negative)}."


def cdf_frame(comparison: Comparison) -> pd.DataFrame:
    grids = {one.label: one.grid for one in comparison.estimates}
    return grid_frame({comparison.reference.label: comparison.reference.grid, **grids})


def gap_frame(comparison: Comparison) -> pd.DataFrame:
    return grid_frame({f"{one.label} minus reference": one.gaps for one in comparison.estimates})


def density_frame(cells: dict[str, CellDensity], axes: str) -> pd.DataFrame:
    densities = {label: one.density for label, one in cells.items()}
    return grid_frame(densities, next(iter(cells.values())).centres, _AXIS_NAMES[axes])


def density_name(method: str, options: dict[str, Any], axes: str) -> str:
    return f"density/{method}/{options}/{axes}"


def _estimated_density(
    data: Dataset, method: str, options: dict[str, Any], axes: str
) -> CellDensity:
    return remembered(
        data,
        density_name(method, options, axes),
        lambda: cell_density(kernel_copula(data.sample, method, **options), axes),
    )
