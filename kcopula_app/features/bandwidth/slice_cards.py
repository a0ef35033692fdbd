"""Along one line of the square: this sample's gaps, and those of fresh samples."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from kcopula_app.features.bandwidth import bandwidth_figures as figures
from kcopula_app.features.bandwidth.pictures import if_off_the_scale
from kcopula_app.features.bandwidth.smoothing import N_FRESH, SLICES, Smoothing
from kcopula_app.ui import text
from kcopula_app.ui.components import Chart
from kcopula_app.ui.gaps import ROUNDING
from kcopula_core.analysis import Measured
from kcopula_core.kernel.grid import GRID
from kcopula_core.types import Floats

_HEIGHT = 260
_LARGE_HEIGHT = 640  # the style sheet shortens it to fit the window


def slice_chart(chosen: Sequence[Smoothing], estimates: list[Measured], limit: float) -> Chart:
    first = chosen[0]
    name, u, v = SLICES[first.settings["slice"]]
    drawn = {one.method: one for one in (first.reference.measure("e", {}), *estimates)}
    gaps = {method: first.along_slice(one.gaps) for method, one in drawn.items()}
    worst = max(estimates, key=lambda one: np.abs(gaps[one.method]).max())
    at = np.abs(gaps[worst.method]).argmax()
    gap = gaps[worst.method][at]
    sentence = f"{worst.label} has no gap along this line."
    if abs(gap) >= ROUNDING:
        sentence = (
            f"{worst.label}'s largest gap, {text.number(gap, 2)}{if_off_the_scale(gap, limit)}, "
            f"is at u\u00a0=\u00a0{text.fixed(GRID[at], 2)}."
        )
    if worst.method != "e":
        sentence += f" E's largest is {text.number(max(gaps['e'], key=abs), 2)}."
    columns = {f"{drawn[method].label} minus reference": gap for method, gap in gaps.items()}
    traces = [figures.slice_line(one, gaps[method], "slice") for method, one in drawn.items()]
    return Chart(
        "slice",
        f"Slice: {name[0].lower()}{name[1:]}",
        figures.along_slice(
            traces, limit, first.data.columns, f"Estimate minus {first.reference.short_name}"
        ),
        sentence,
        lambda: pd.DataFrame({"u": GRID[u], "v": GRID[v], **columns}),
        height=_HEIGHT,
    )


def bundle_chart(first: Smoothing, estimates: list[Measured], bundles: Sequence[Floats]) -> Chart:
    """Bias against variance: the slices of fresh samples from the reference, and their mean."""
    reference, sample = first.reference, first.data.sample
    name, u, v = SLICES[first.settings["slice"]]
    drawn = list(zip(estimates, bundles, strict=True))
    traces = [figures.faint_lines(one, bundle) for one, bundle in drawn]
    traces += [figures.mean_line(one, bundle.mean(axis=0)) for one, bundle in drawn]
    columns = {
        f"{one.label}, sample {number}": gaps
        for one, bundle in drawn
        for number, gaps in enumerate(bundle, 1)
    }
    alike = "size and ties" if sample.x.has_ties or sample.y.has_ties else "size"
    source = reference.name + ("" if reference.truth else ", which stands in for the truth,")
    return Chart(
        "samples",
        f"{N_FRESH} fresh samples: {name[0].lower()}{name[1:]}",
        figures.along_slice(
            traces,
            first.bundle_limit(),
            first.data.columns,
            "Estimate minus the truth",
            "The truth",
        ),
        f"From {source} with the data's {alike}. Spread shows noise, and drift bias.",
        lambda: pd.DataFrame({"u": GRID[u], "v": GRID[v], **columns}),
        height=_LARGE_HEIGHT,
        aspect=1.1,
    )
