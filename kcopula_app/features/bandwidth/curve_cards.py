"""KS and CM against the bandwidth, for this one sample."""

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from kcopula_app.datasets import Dataset
from kcopula_app.features.bandwidth import bandwidth_figures as figures
from kcopula_app.features.bandwidth.sliders import SMOOTHED
from kcopula_app.features.bandwidth.smoothing import Smoothing, estimator_options
from kcopula_app.features.compare.reference import Reference
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import nice_limit
from kcopula_app.ui.components import Chart
from kcopula_app.ui.copula_settings import FIT_NAMES
from kcopula_app.ui.gaps import ROUNDING
from kcopula_app.ui.remembered import remembered
from kcopula_core.kernel.distances import STATISTICS, Distances
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.types import Floats

_TIMES_AUTOMATIC = 4  # where a curve ends
_CURVE_SPAN = 40  # from its end down to this fraction of it
_CURVE_POINTS, _CURVE_POINTS_WHEN_LARGE, _LARGE = 25, 9, 20_000
# A curve is flat if it stays within this share of its least value while h grows by this factor.
_FLAT_WITHIN, _FLAT_OVER = 0.005, 2


def curve_cards(data: Dataset, reference: Reference, settings: Settings) -> list[Chart]:
    """KS and CM against the bandwidth, with a flat line for each estimator that has none."""
    curves = {}
    unsmoothed = {"e": reference.measure("e", {}).distances}
    for method, options in estimator_options(settings).items():
        if method in SMOOTHED:
            curve = partial(_curve, data, reference, method, options)
            curves[method] = remembered(data, curve_name(settings, method, options), curve)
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
            f"{key}-by-bandwidth",
            f"{label} against h",
            figures.distance_curves(curves, key, label, flat),
            f"{label} to {reference.name} is least {found}. Upright lines mark the sliders.",
            lambda: _curve_frame(curves, unsmoothed),
            height=290,
            half=True,
        )

    return [chart(key) for key in ("ks", "cm")]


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


def curve_name(settings: Settings, method: str, options: dict[str, Any]) -> str:
    return f"curve/{[settings[name] for name in (*FIT_NAMES, 'reference')]}/{method}/{options}"


def n_curve_points(n: int) -> int:
    return _CURVE_POINTS if n <= _LARGE else _CURVE_POINTS_WHEN_LARGE


def _curve(
    data: Dataset, reference: Reference, method: str, options: dict[str, Any]
) -> figures.Curve:
    one = Smoothing(data, reference, {}, method, options)
    end = min(SMOOTHED[method], nice_limit(_TIMES_AUTOMATIC * one.by_rule()))
    bandwidths = np.geomspace(end / _CURVE_SPAN, end, n_curve_points(data.sample.n))
    found = [one.at(h).measure_once().distances for h in bandwidths]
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
