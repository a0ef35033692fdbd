"""The Compare page's charts and table, each with the sentence that sums it up."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from kcopula_app.datasets import Dataset
from kcopula_app.features.compare import estimate_figures as figures
from kcopula_app.features.compare.reference import Reference, chosen_reference, describe_gap
from kcopula_app.server.grid_cache import cache
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui import text
from kcopula_app.ui.charts.panels import Panels
from kcopula_app.ui.charts.template import nice_limit, thinning_note
from kcopula_app.ui.components import Chart, Table
from kcopula_app.ui.downloads import grid_frame
from kcopula_app.ui.gaps import ROUNDING
from kcopula_core import kernel_copula
from kcopula_core.analysis import Measured
from kcopula_core.diagnostics import CellDensity, cell_density
from kcopula_core.families import FAMILIES
from kcopula_core.kernel.estimators import ESTIMATORS

_ROOM_ABOVE_THE_REFERENCE = 1.25
_AS_CLOSE = 0.01  # of the least CM
_AXIS_NAMES = {"uniform": ("u", "v"), "normal": ("normal score of u", "normal score of v")}


@dataclass(frozen=True)
class Comparison:
    data: Dataset
    settings: Settings
    reference: Reference
    estimates: list[Measured]


def estimator_options(settings: Settings) -> dict[str, dict[str, Any]]:
    """The arguments of `kernel_copula` for each chosen estimator."""
    rule = {} if settings["bandwidth"] == "auto" else {"bandwidth": settings["bandwidth"]}
    return {key: rule if ESTIMATORS[key].max_bandwidth else {} for key in settings["method"]}


def compare(data: Dataset, settings: Settings) -> Comparison:
    reference = chosen_reference(data, settings)
    estimates = [reference.measure(*chosen) for chosen in estimator_options(settings).items()]
    return Comparison(data, settings, reference, estimates)


def distance_table(comparison: Comparison) -> Table:
    reference, estimates = comparison.reference, comparison.estimates
    frame = pd.DataFrame(
        {
            "Estimator": [one.label for one in estimates],
            "Name": [ESTIMATORS[one.method].name for one in estimates],
            "Bandwidth h": [one.bandwidth or np.nan for one in estimates],
            "KS": [one.distances.ks for one in estimates],
            "CM": [one.distances.cm for one in estimates],
            "Q": [one.distances.q for one in estimates],
        }
    )
    sentence = reference.caveat
    if FAMILIES[reference.copula.family].n_parameters:
        theta, tau = text.number(reference.copula.theta), text.fixed(reference.copula.tau)
        sentence += f" Its theta is {theta}, and its Kendall's tau {tau}."
    shown = frame.drop(columns="Name") if comparison.settings["narrow"] else frame
    formats = {"Bandwidth h": lambda h: text.number(h, 3)}
    return Table("distances", f"Distances to {reference.name}", shown, sentence, formats, frame)


def _differences(comparison: Comparison) -> Chart:
    estimates, reference = comparison.estimates, comparison.reference
    limit = nice_limit(max(one.distances.ks for one in estimates))
    return _chart(
        f"Each estimate minus {reference.name}",
        figures.differences(estimates, limit, comparison.settings["narrow"]),
        f"{_closest(comparison)} Red: the estimate is higher. Blue: lower.",
        lambda: grid_frame({f"{one.label} minus reference": one.gaps for one in estimates}),
    )


def _contours(comparison: Comparison) -> Chart:
    reference, sample = comparison.reference, comparison.data.sample
    ranks = sample.average_levels
    return _chart(
        f"Contours of each estimate, over those of {reference.name}",
        figures.contours(comparison.estimates, reference, ranks, comparison.settings["narrow"]),
        f"{_closest(comparison)} {thinning_note(sample.n, figures.MOST_PAIRS)}",
        lambda: _cdf_frame(comparison),
    )


def _surfaces(comparison: Comparison) -> Chart:
    reference = comparison.reference
    return _chart(
        f"Surfaces of each estimate and of {reference.name}",
        figures.surfaces(comparison.estimates, reference, comparison.settings["narrow"]),
        f"{_closest(comparison)} Drag one surface to turn them all.",
        lambda: _cdf_frame(comparison),
    )


def _densities(comparison: Comparison) -> Chart:
    data, settings, reference = comparison.data, comparison.settings, comparison.reference
    axes = settings["axes"]
    expected = cell_density(reference.copula, axes)
    cap = nice_limit(_ROOM_ABOVE_THE_REFERENCE * expected.cap)
    cells = {reference.label: expected}
    for method, options in estimator_options(settings).items():
        cells[ESTIMATORS[method].label] = _estimated_density(data, method, options, axes)

    densities = {name: one.density for name, one in cells.items()}
    negative = [f"{one.n_negative} in {label}" for label, one in cells.items() if one.n_negative]
    finding = (
        f"Crosses mark negative cells, which no copula has: {text.listing(negative)}."
        if negative
        else "No cell has a negative probability."
    )
    ranks = data.sample.average_levels
    pairs = ndtri(ranks) if axes == "normal" else ranks
    return _chart(
        f"Density of each estimate and of {reference.name}",
        figures.densities(cells, cap, pairs, settings["narrow"]),
        f"Each cell's probability over its area; the colours stop at {cap:g}. {finding} "
        + thinning_note(data.sample.n, figures.MOST_PAIRS),
        lambda: grid_frame(densities, expected.centres, _AXIS_NAMES[axes]),
    )


CHARTS: dict[str, Callable[[Comparison], Chart]] = {
    "differences": _differences,
    "contours": _contours,
    "surfaces": _surfaces,
    "density": _densities,
}


def _chart(title: str, panels: Panels, sentence: str, table: Callable[[], pd.DataFrame]) -> Chart:
    return Chart(
        "estimates", title, panels.figure, sentence, table, panels.height, aspect=panels.aspect
    )


def _closest(comparison: Comparison) -> str:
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


def _cdf_frame(comparison: Comparison) -> pd.DataFrame:
    grids = {one.label: one.grid for one in comparison.estimates}
    return grid_frame({comparison.reference.label: comparison.reference.grid, **grids})


@cache.memoize()
def _estimated_density(
    data: Dataset, method: str, options: dict[str, Any], axes: str
) -> CellDensity:
    return cell_density(kernel_copula(data.sample, method, **options), axes)
