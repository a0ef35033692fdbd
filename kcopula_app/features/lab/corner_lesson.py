"""Lesson 1: what is corner bias?"""

from typing import Any

import pandas as pd

from kcopula_app.features.lab.figures import corner_bias as figures
from kcopula_app.features.lab.lesson import (
    WITH_TLL,
    Call,
    Lesson,
    Tables,
    answer,
    chosen_methods,
    samples_setting,
)
from kcopula_app.features.lab.truth import MODEL_PRESETS, MODEL_SETTINGS, describe, truth_of
from kcopula_app.settings.declarations import Choice, Number, Settings
from kcopula_app.settings.family_settings import copula_arguments
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import nice_limit
from kcopula_app.ui.components import Chart
from kcopula_core import corner_bias, mean_error
from kcopula_core.kernel.estimators import ESTIMATORS, usual_bandwidth
from kcopula_core.studies.bias import CORNER_METHODS, diagonal, edge_kernels, steepest_corner

_FARTHEST_POINT = 0.2
_CHANCE_ERRORS = 3  # standard errors: more than the usual two, as the largest of many is picked
_WORST_ROWS = "{0}.loc[{0}.bias.abs().groupby({0}.estimator, sort=False).idxmax()]"
_ZOOMS = {"corner": "The corner", "square": "Whole square"}

ZOOM = Choice("zoom", "Show", _ZOOMS, "corner", buttons=True)
POINT = Number(
    "point", "Move the point u towards the edge", 0.005, _FARTHEST_POINT, 0.03, step=0.005
)


def calls(settings: Settings) -> dict[str, Call]:
    source = {**copula_arguments(settings), "n_samples": settings["corner_samples"]}
    source |= chosen_methods(settings, CORNER_METHODS)
    return {
        "square": Call(mean_error, {**source, "n": settings["n"]}, _WORST_ROWS),
        "corner": Call(mean_error, {**source, "n": settings["n"], "zoom": True}, _WORST_ROWS),
        "growth": Call(corner_bias, source),
    }


def cards(tables: Tables, settings: Settings) -> list[Any]:
    truth, errors, growth = truth_of(settings), tables[settings["zoom"]], tables["growth"]
    on_diagonal, (u, v) = diagonal(errors, truth), steepest_corner(truth)
    line = "the diagonal" if u == v else "the other diagonal"
    reach = text.number(tables["corner"].u.max() - tables["corner"].u.min(), 2)
    corner = f"within {reach} of {text.corner(u, v)}"
    at_this_size = _at_this_size(diagonal(tables["corner"], truth), f"On {line} {corner}")
    return [
        answer(at_this_size),
        _maps(errors, settings, corner if settings["zoom"] == "corner" else "over the square"),
        Chart(
            "lab-diagonal",
            f"Mean error along {line}",
            figures.diagonal_bias(on_diagonal),
            f"At its largest: {_largest(on_diagonal)}.",
            # The library calls this column "error", which here would read as the mean error.
            on_diagonal.rename(columns={"error": "standard_error"}),
            height=330,
            half=True,
        ),
        Chart(
            "lab-growth",
            "Corner bias as n grows",
            figures.bias_growth(growth),
            f"{_as_n_grows(growth)} Noise falls as 1/√n, so a rising line comes to outweigh it.",
            growth,
            height=330,
            half=True,
        ),
    ]


def kernel_chart(settings: Settings) -> Chart:
    u, tau, n = settings["point"], truth_of(settings).tau, settings["n"]
    h = usual_bandwidth("ll", tau, n)
    kernels = edge_kernels(u, tau, n, -h, _FARTHEST_POINT + h)
    plain, ll, lls = (rows for _, rows in kernels.groupby("estimator", sort=False))
    outside = plain.kernel[plain.position < 0].sum() / plain.kernel.sum()
    if u < h:
        dips = " and dips below zero" if ll.kernel.min() < -1e-6 else ""
        sentence = (
            f"The uncorrected kernel spills {text.share(outside)} of its mass over the edge. "
            f"LL's tilts{dips} to make up for it, but its half-width stays {text.number(h, 2)}."
        )
    else:
        sentence = "Out of the edge's reach, LL keeps the uncorrected kernel's shape."
    return Chart(
        "lab-kernels",
        f"The kernels at u = {u:g}",
        figures.kernels_at(kernels, u, h),
        f"{sentence} LLS's half-width is {text.number(lls.half_width.iloc[0], 2)}.",
        kernels,
        height=320,
    )


def _maps(errors: pd.DataFrame, settings: Settings, where: str) -> Chart:
    # The uncorrected estimator's bias on the upper edges is so large that, on a colour scale
    # that held it, the other maps would look blank.
    limit = nice_limit(errors.bias[errors.estimator != "plain"].abs().max())
    maps = figures.bias_maps(errors, limit, settings["narrow"])
    beyond = " The uncorrected map runs off the scale." if errors.bias.abs().max() > limit else ""
    grids = errors.pivot(index=["u", "v"], columns="estimator", values="bias")
    return Chart(
        "lab-maps",
        f"Mean error {where}",
        maps.figure,
        f"{text.count(settings['corner_samples'])} samples of {describe(settings)}. Blue is too "
        f"low, red too high, and white unbiased.{beyond}",
        grids.rename(columns=lambda key: f"{ESTIMATORS[key].label} mean error").reset_index(),
        height=maps.height,
        aspect=maps.aspect,
    )


def _largest(errors: pd.DataFrame) -> str:
    return text.listing(
        f"{ESTIMATORS[method].label} {text.number(max(rows.bias, key=abs), 2)}"
        for method, rows in errors.groupby("estimator", sort=False)
    )


def _at_this_size(errors: pd.DataFrame, where: str) -> str:
    def off_by(method: str) -> str:
        rows = errors[errors.estimator == method]
        worst = rows.loc[rows.bias.abs().idxmax()]
        doubt = " (which may be chance)" if abs(worst.bias) <= _CHANCE_ERRORS * worst.error else ""
        return f"by up to {text.number(abs(worst.bias), 2)}{doubt}"

    *others, last = [f"{ESTIMATORS[key].label}'s {off_by(key)}" for key in _corrected(errors)[1:]]
    return ", ".join([where, f"LL's mean is off {off_by('ll')}", *others, f"and {last}."])


def _corrected(errors: pd.DataFrame) -> list[str]:
    """LL, LLS and any that follow them."""
    return [key for key in errors.estimator.unique() if key != "plain"]


def _as_n_grows(growth: pd.DataFrame) -> str:
    trends = [_trend(method, growth[growth.estimator == method]) for method in _corrected(growth)]
    sizes = f"{text.count(growth.n.min())} to {text.count(growth.n.max())}"
    return f"From {sizes} pairs, √n times the corner bias {text.listing(trends)}."


def _trend(method: str, rows: pd.DataFrame) -> str:
    """A change counts only if the error bars at its two ends do not overlap."""

    def exceeds(higher: pd.Series, lower: pd.Series) -> bool:
        return higher.scaled_bias - lower.scaled_bias > 2 * (higher.error + lower.error)

    first, last = rows.iloc[0], rows.iloc[-1]
    peak, trough = rows.iloc[rows.scaled_bias.argmax()], rows.iloc[rows.scaled_bias.argmin()]
    verb, course = "shows no clear trend", [first, last]
    if exceeds(peak, first) and exceeds(peak, last):
        verb, course = "grows and then falls", [first, peak, last]
    elif exceeds(first, trough) and exceeds(last, trough):
        verb, course = "falls and then grows", [first, trough, last]
    elif exceeds(last, first):
        verb = "grows"
    elif exceeds(first, last):
        verb = "falls"
    span = " to ".join(text.number(point.scaled_bias, 2) for point in course)
    return f"{verb} for {ESTIMATORS[method].label} ({span})"


LESSON = Lesson(
    "corner",
    "Corner bias",
    "What is corner bias?",
    "Bias is the error left after averaging many samples. Most copulas bend sharply in a corner. "
    "LL's kernel smooths that bend away; LLS's narrows, and keeps more of it.",
    [ZOOM, *MODEL_SETTINGS, WITH_TLL, samples_setting("corner", 500), POINT],
    calls,
    cards,
    MODEL_PRESETS,
    {"n": 150, "corner_samples": 10_000},
)
