"""An estimator's ladder: what the page shows at many bandwidths, for the browser to move along.

The slider has some 400 *stops*. Pictures are sent for every eighth, the *rungs*, and the browser
blends the two nearest. The readouts are sent as text for every stop, so the browser needs neither
the formulas nor the wording. assets/features/bandwidth/ladders.js unpacks it.
"""

import gzip
import json
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from kcopula_app.features.bandwidth.readouts import Narrator, bundle_figures, distance_figures
from kcopula_app.features.bandwidth.sliders import N_STOPS, slider_stops
from kcopula_app.features.bandwidth.smoothing import Smoothing
from kcopula_app.server.storage import memory
from kcopula_app.ui.gaps import ROUNDING
from kcopula_core.analysis import Measured
from kcopula_core.kernel.estimators import Estimator
from kcopula_core.types import Floats

_STOPS_TO_A_RUNG = 8
_STOPS_TO_A_RUNG_WHEN_COSTLY, _LARGE = 16, 200_000
_RUNGS_TO_A_BUNDLE_WHEN_SLOW = 2
# Where a curve through the other stops misses a new one by more, stops beside it are computed too.
_TOLERANCES = {"KS": 0.01, "CM": 0.0015}
# Values are rounded to these steps, which are finer than a shade of colour or a pixel.
_STEPS_IN_A_GAP = 200
_STEPS = {"density": 0.02, "contours": 1e-4, "kernel": 5e-4}
_LARGEST_CODE = np.iinfo(np.int16).max


class Climb(NamedTuple):
    """The costly part of a ladder, which serves every picture."""

    rungs: Floats
    gaps: Floats  # a grid for each rung
    figures: dict[str, Floats]  # the distances at every stop


def climb(measure: Callable[[float], Measured], stops: Floats, stride: int) -> Climb:
    """Measures every `stride`-th stop, and more wherever KS or CM bends too sharply for those."""
    rungs = [*range(0, len(stops) - 1, stride), len(stops) - 1]
    estimates = {stop: measure(stops[stop]) for stop in rungs}
    gaps: Any = np.array([one.gaps for one in estimates.values()], np.float32)
    known = {stop: distance_figures(one) for stop, one in estimates.items()}
    new = set(rungs[1:-1:2])
    while new and (stride := stride // 2):
        expected = _at_every_stop(stops, {stop: known[stop] for stop in known.keys() - new})
        missed = [stop for stop in new if _misses(known[stop], expected, stop)]
        new = {stop + side * stride for stop in missed for side in (-3, -1, 1, 3)}
        new = new.intersection(range(len(stops))).difference(known)
        known |= {stop: distance_figures(measure(stops[stop])) for stop in sorted(new)}
    return Climb(stops[rungs], gaps, _at_every_stop(stops, known))


def ladder_parts(one: Smoothing) -> tuple[dict[str, Any], dict[str, Floats]]:
    """The ladder's header, and its layers. A layer has the values of one trace at each rung."""
    stops, narrator = slider_stops(one), Narrator.of(one)
    rungs, gaps, figures = _kept_climb(one, stops)
    layers = {"slice": one.along_slice(gaps)}
    if one.settings["view"] == "samples":
        bundles = _bundles(one, rungs)
        layers |= {"bundle": bundles, "mean": bundles.mean(axis=1)}
        known = zip(stops.searchsorted(rungs), map(bundle_figures, bundles), strict=True)
        figures = figures | _at_every_stop(stops, dict(known))
    else:
        layers["picture"] = np.array([one.picture(grid).T for grid in gaps])
        layers["kernel"] = np.array([one.at(h).kernel() for h in rungs])
    rows = zip(stops, *(values.tolist() for values in figures.values()), strict=True)
    texts = [narrator.texts(h, dict(zip(figures, row, strict=True))) for h, *row in rows]
    return {"stops": stops.tolist(), "rungs": rungs.tolist(), "texts": texts}, layers


def packed_ladder(one: Smoothing) -> bytes:
    """Gzip of a line of JSON, and then each layer's low bytes and high bytes.

    A layer is whole steps, as 16-bit changes from the rung before and from the value before.
    Neighbours are alike, so the changes are small, and they compress well.
    """
    header, layers = ladder_parts(one)
    header["layers"], planes = [], []
    for name, values in layers.items():
        kind = one.settings["view"] if name == "picture" else name
        rows = values.reshape(len(values), -1)
        step = _STEPS.get(kind) or _gap_step(rows)
        codes = np.clip(np.rint(rows / step), -_LARGEST_CODE, _LARGEST_CODE).astype(np.int16)
        for axis in (0, 1):
            codes = np.diff(codes, axis=axis, prepend=np.int16(0))
        header["layers"].append({"name": name, "size": rows.shape[1], "step": step})
        planes.append(codes.astype("<i2").reshape(-1, 1).view(np.uint8).T.tobytes())
    return gzip.compress(b"".join([json.dumps(header).encode(), b"\n", *planes]), 4)


def _bundles(one: Smoothing, rungs: Floats) -> Floats:
    """A slow estimator fits the fresh samples at only some rungs, and a spline gives the rest."""
    if not one.estimator.is_slow:
        return np.array([one.at(h).bundle() for h in rungs])
    fitted = np.geomspace(rungs[0], rungs[-1], len(rungs) // _RUNGS_TO_A_BUNDLE_WHEN_SLOW + 1)
    return CubicSpline(np.log(fitted), [one.at(h).bundle() for h in fitted.round(12)])(
        np.log(rungs)
    )


def _gap_step(rows: Floats) -> float:
    """The scales are set by the best bandwidths, and the worst lie far off them."""
    peaks = np.abs(rows).max(axis=1)
    return float(max(peaks.min() / _STEPS_IN_A_GAP, peaks.max() / _LARGEST_CODE, ROUNDING))


def n_rungs(estimator: Estimator, n: int) -> int:
    return N_STOPS // _stride(estimator, n) + 1


def _stride(estimator: Estimator, n: int) -> int:
    return _STOPS_TO_A_RUNG_WHEN_COSTLY if estimator.is_slow or n > _LARGE else _STOPS_TO_A_RUNG


def _kept_climb(one: Smoothing, stops: Floats) -> Climb:
    stride = _stride(one.estimator, one.data.sample.n)
    return memory.get(
        f"climb/{one.reference!r}/{one.method}/{one.at('auto').options}",
        lambda: climb(lambda h: one.at(h).measure_once(), stops, stride),
        lambda climbed: climbed.gaps.nbytes,
    )


def _at_every_stop(stops: Floats, known: Mapping[int, Mapping[str, float]]) -> dict[str, Floats]:
    """Each figure by a cubic spline in logarithms, on which a power of h is a straight line."""
    order, places = sorted(known), np.log(stops)
    values = np.array([list(known[stop].values()) for stop in order])
    curves = CubicSpline(places[order], np.log(np.maximum(values, ROUNDING**2)))
    return dict(zip(known[order[0]], np.exp(curves(places)).T, strict=True))


def _misses(exact: Mapping[str, float], expected: Mapping[str, Floats], stop: int) -> bool:
    return any(
        abs(expected[name][stop] - exact[name]) > tolerance * exact[name] + ROUNDING**2
        for name, tolerance in _TOLERANCES.items()
    )
