"""The Bandwidth page's readouts and charts, each with the sentence that sums it up."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from kcopula_app.datasets import Dataset
from kcopula_app.features.bandwidth import bandwidth_figures as figures
from kcopula_app.features.bandwidth.sliders import BANDWIDTH_NAMES, SMOOTHED, slider_end
from kcopula_app.features.compare.estimate_figures import differences
from kcopula_app.features.compare.reference import Reference, describe_gap
from kcopula_app.server.grid_cache import cache
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import STYLES, nice_limit
from kcopula_app.ui.components import Chart, readouts
from kcopula_app.ui.downloads import grid_frame
from kcopula_app.ui.gaps import ROUNDING
from kcopula_core.analysis import Measured
from kcopula_core.kernel.distances import STATISTICS, Distances
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.kernel.grid import GRID
from kcopula_core.kernel.weights import DEFAULT_ALPHA
from kcopula_core.types import Floats

IN_USE = "bandwidths-in-use"
CURVES = {"ks": "ks-by-bandwidth", "cm": "cm-by-bandwidth"}

_ALONG = np.arange(len(GRID))
_NEAR_THE_EDGE = np.full(len(GRID), 5)
# Each slice: its name, and the indices of its points in u and in v.
SLICES = {
    "diagonal": ("Diagonal, v = u", _ALONG, _ALONG),
    "antidiagonal": ("Other diagonal, v = 1 − u", _ALONG, _ALONG[::-1]),
    "lower": ("Lower edge, v = 0.05", _ALONG, _NEAR_THE_EDGE),
    "upper": ("Upper edge, v = 0.95", _ALONG, _ALONG[-1] - _NEAR_THE_EDGE),
}

_CURVE_SPAN = 40  # from the end of a slider down to this fraction of it
_CURVE_POINTS, _CURVE_POINTS_WHEN_LARGE, _LARGE = 25, 9, 20_000
# A curve is flat if it stays within this share of its least value while h grows by this factor.
_FLAT_WITHIN, _FLAT_OVER = 0.005, 2
_ROOM_ON_THE_SCALE = 1.2
_SIDE_BY_SIDE = 2
_HALF_HEIGHT = 260


def estimator_options(settings: Settings) -> dict[str, dict[str, Any]]:
    """The arguments of `kernel_copula` for each chosen estimator: those that change its default."""
    chosen = {}
    for method in settings["method"]:
        estimator, options = ESTIMATORS[method], {}
        if settings.get(f"bandwidth_{method}", "auto") != "auto":
            options["bandwidth"] = settings[f"bandwidth_{method}"]
        if estimator.shrinks and settings["alpha"] != DEFAULT_ALPHA:
            options["alpha"] = settings["alpha"]
        if estimator.takes_margins and settings["margins"] != "ranks":
            options["margins"] = settings["margins"]
            if settings["margin_bandwidth"] != "auto":
                options["margin_bandwidth"] = settings["margin_bandwidth"]
        chosen[method] = options
    return chosen


def live_cards(data: Dataset, reference: Reference, settings: Settings) -> list[Any]:
    """What follows a slider: the readouts, the differences and the slice."""
    estimates = [reference.measure(*chosen) for chosen in estimator_options(settings).items()]
    empirical = reference.measure("e", {})
    limit = _scale(reference, settings)
    half = len(estimates) <= _SIDE_BY_SIDE
    return [
        _readouts(estimates, empirical, reference),
        _difference_chart(data, estimates, limit, reference, settings["narrow"], half),
        _slice_chart(estimates, empirical, limit, reference, settings["slice"], half),
        dcc.Store(IN_USE, data={one.method: one.bandwidth for one in estimates}),
    ]


def curve_cards(data: Dataset, reference: Reference, settings: Settings) -> list[Chart]:
    """KS and CM against the bandwidth, with a flat line for each estimator that has none."""
    curves = {}
    unsmoothed = {"e": reference.measure("e", {}).distances}
    for method, options in estimator_options(settings).items():
        if method in SMOOTHED:
            curves[method] = _curve(data, reference, method, options)
        else:
            unsmoothed[method] = reference.measure(method, options).distances
    if not curves:
        return []

    def chart(key: str) -> Chart:
        label = STATISTICS[key].label
        flat = {method: getattr(found, key) for method, found in unsmoothed.items()}
        lows: dict[str, list[str]] = {}
        for method, curve in curves.items():
            lows.setdefault(_where_least(curve["h"], curve[key]), []).append(
                ESTIMATORS[method].label
            )
        found = "; ".join(f"{where} for {text.listing(names)}" for where, names in lows.items())
        return Chart(
            CURVES[key],
            f"{label} against h",
            figures.distance_curves(curves, key, label, flat),
            f"{label} to {reference.name} is least {found}. Upright lines mark the sliders.",
            lambda: _curve_frame(curves, unsmoothed),
            height=290,
            half=True,
        )

    return [chart(key) for key in CURVES]


def _where_least(bandwidths: Floats, values: Floats) -> str:
    def named(index: int) -> str:
        return text.number(bandwidths[index], 2) + text.end_of_range(index, len(bandwidths))

    best = int(values.argmin())
    higher = np.flatnonzero(values > (1 + _FLAT_WITHIN) * values[best] + ROUNDING**2)
    first = higher[higher < best].max(initial=-1) + 1
    last = higher[higher > best].min(initial=len(values)) - 1
    if bandwidths[last] >= _FLAT_OVER * bandwidths[first]:
        return f"anywhere from h\u00a0=\u00a0{named(first)} to {named(last)}"
    return f"{'near' if 0 < best < len(values) - 1 else 'at'} h\u00a0=\u00a0{named(best)}"


def _readouts(
    estimates: Sequence[Measured], empirical: Measured, reference: Reference
) -> Component:
    shown = estimates if any(one.method == "e" for one in estimates) else [*estimates, empirical]
    tiles = [
        html.Div(
            [html.H2(one.label, title=ESTIMATORS[one.method].name), readouts(_figures(one))],
            id=f"readout-{one.method}",
            className="readout",
            style={"borderColor": STYLES[one.method].colour},
        )
        for one in shown
    ]
    caveat = html.P(reference.caveat, className="sentence")
    return html.Section([html.Div(tiles, className="readout-row"), caveat], className="card")


def _figures(estimate: Measured) -> dict[str, str]:
    ks, cm = estimate.distances.ks, estimate.distances.cm
    return {"h": text.number(estimate.bandwidth, 3), "KS": text.number(ks), "CM": text.number(cm)}


def _scale(reference: Reference, settings: Settings) -> float:
    """The reach of the colours and of the slice. It ignores the sliders, so it holds still."""
    unmoved = {name: value for name, value in settings.items() if name not in BANDWIDTH_NAMES}
    automatic = {"e": {}, **estimator_options(unmoved)}
    gaps = [reference.measure(*chosen).distances.ks for chosen in automatic.items()]
    return nice_limit(_ROOM_ON_THE_SCALE * max(gaps))


def _difference_chart(
    data: Dataset,
    estimates: list[Measured],
    limit: float,
    reference: Reference,
    narrow: bool,
    half: bool,
) -> Chart:
    worst = max(estimates, key=lambda one: one.distances.ks)
    panels = differences(estimates, limit, narrow)
    beside = half and not narrow
    return Chart(
        "differences",
        f"Estimate minus {reference.short_name}",
        panels.figure,
        describe_gap(worst, data.sample, _if_off_the_scale(worst.distances.ks, limit)),
        lambda: grid_frame({f"{one.label} minus reference": one.gaps for one in estimates}),
        height=_HALF_HEIGHT if beside else panels.height,
        half=half,
        aspect=None if beside else panels.aspect,
    )


def _slice_chart(
    estimates: list[Measured],
    empirical: Measured,
    limit: float,
    reference: Reference,
    key: str,
    half: bool,
) -> Chart:
    name, u, v = SLICES[key]
    gaps = {one.method: one.gaps[u, v] for one in (empirical, *estimates)}
    worst = max(estimates, key=lambda one: np.abs(gaps[one.method]).max())
    at = np.abs(gaps[worst.method]).argmax()
    gap = gaps[worst.method][at]
    sentence = f"{worst.label} has no gap along this line."
    if abs(gap) >= ROUNDING:
        sentence = (
            f"{worst.label}'s largest gap, {text.number(gap, 2)}{_if_off_the_scale(gap, limit)}, "
            f"is at u\u00a0=\u00a0{text.fixed(GRID[at], 2)}."
        )
    if worst.method != "e":
        sentence += f" E's largest is {text.number(max(gaps['e'], key=abs), 2)}."
    columns = {f"{ESTIMATORS[method].label} minus reference": gap for method, gap in gaps.items()}
    return Chart(
        "slice",
        f"Slice: {name[0].lower()}{name[1:]}",
        figures.slice_lines(gaps, limit, f"Estimate minus {reference.short_name}"),
        sentence,
        lambda: pd.DataFrame({"u": GRID[u], "v": GRID[v], **columns}),
        height=_HALF_HEIGHT,
        half=half,
    )


def _if_off_the_scale(gap: float, limit: float) -> str:
    return " (off the scale)" if abs(gap) > limit else ""


@cache.memoize()
def _curve(
    data: Dataset, reference: Reference, method: str, options: dict[str, Any]
) -> figures.Curve:
    end = slider_end(data, method, options.get("alpha"))
    points = _CURVE_POINTS if data.sample.n <= _LARGE else _CURVE_POINTS_WHEN_LARGE
    bandwidths = np.geomspace(end / _CURVE_SPAN, end, points)
    questions = (reference.question(method, options | {"bandwidth": h}) for h in bandwidths)
    found = [question(reference.analysis).distances for question in questions]
    return {
        "h": bandwidths,
        **{key: np.array([getattr(d, key) for d in found]) for key in STATISTICS},
    }


def _curve_frame(
    curves: dict[str, figures.Curve], unsmoothed: dict[str, Distances]
) -> pd.DataFrame:
    """An estimator that has no bandwidth is a flat line, and so a single row."""
    flat = {method: {"h": [np.nan], **asdict(one)} for method, one in unsmoothed.items()}
    names = {"h": "Bandwidth h", **{key: one.label for key, one in STATISTICS.items()}}
    frames = [
        pd.DataFrame({"Estimator": ESTIMATORS[method].label, **curve})
        for method, curve in {**curves, **flat}.items()
    ]
    return pd.concat(frames, ignore_index=True).rename(columns=names)
