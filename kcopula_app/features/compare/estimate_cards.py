"""The Compare page's charts and table, each with the sentence that sums it up."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.special import ndtri

from kcopula_app.features.compare import estimate_figures as figures
from kcopula_app.features.compare.comparison import (
    Comparison,
    cdf_frame,
    density_frame,
    describe_closest,
    describe_negative_cells,
    gap_frame,
    panels_chart,
)
from kcopula_app.features.compare.surface_cards import surface_chart
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import nice_limit, thinning_note
from kcopula_app.ui.components import Chart, Table
from kcopula_core.families import FAMILIES
from kcopula_core.kernel.estimators import ESTIMATORS

_ROOM_ABOVE_THE_REFERENCE = 1.25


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
    sentence = reference.caveat("KS, CM and Q")
    if FAMILIES[reference.copula.family].n_parameters:
        theta, tau = text.number(reference.copula.theta), text.fixed(reference.copula.tau)
        sentence += f" Its theta is {theta}, and its Kendall's tau {tau}."
    shown = frame.drop(columns="Name") if comparison.settings["narrow"] else frame
    formats = {"Bandwidth h": lambda h: text.number(h, 3)}
    return Table("distances", f"Distances to {reference.name}", shown, sentence, formats, frame)


def _differences(comparison: Comparison) -> Chart:
    estimates, reference = comparison.estimates, comparison.reference
    limit = nice_limit(max(one.distances.ks for one in estimates))
    return panels_chart(
        f"Each estimate minus {reference.name}",
        figures.differences(
            estimates, limit, comparison.settings["narrow"], comparison.data.columns
        ),
        f"{describe_closest(comparison)} Red: the estimate is higher. Blue: lower.",
        lambda: gap_frame(comparison),
    )


def _contours(comparison: Comparison) -> Chart:
    reference, sample = comparison.reference, comparison.data.sample
    ranks = sample.average_levels
    return panels_chart(
        f"Contours of each estimate, over those of {reference.name}",
        figures.contours(comparison.estimates, reference, ranks, comparison.settings["narrow"]),
        f"{describe_closest(comparison)} {thinning_note(sample.n, figures.MOST_PAIRS)}",
        lambda: cdf_frame(comparison),
    )


def _densities(comparison: Comparison) -> Chart:
    data, settings, reference = comparison.data, comparison.settings, comparison.reference
    axes = settings["axes"]
    cells = comparison.densities(axes)
    cap = nice_limit(_ROOM_ABOVE_THE_REFERENCE * cells[reference.label].cap)
    finding = describe_negative_cells(cells, "Crosses mark")
    ranks = data.sample.average_levels
    pairs = ndtri(ranks) if axes == "normal" else ranks
    return panels_chart(
        f"Density of each estimate and of {reference.name}",
        figures.densities(cells, cap, pairs, settings["narrow"], data.columns),
        f"Each cell's probability over its area; the colours stop at {cap:g}. {finding} "
        + thinning_note(data.sample.n, figures.MOST_PAIRS),
        lambda: density_frame(cells, axes),
    )


CHARTS: dict[str, Callable[[Comparison], Chart]] = {
    "differences": _differences,
    "contours": _contours,
    "surfaces": surface_chart,
    "density": _densities,
}
