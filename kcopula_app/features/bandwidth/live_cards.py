"""What follows a slider: the readouts, the picture and the slice, each exact."""

from collections.abc import Sequence
from typing import Any

import dash
from dash import dcc

from kcopula_app.features.bandwidth import readouts
from kcopula_app.features.bandwidth.ladder_route import ROUTE, ladder_request
from kcopula_app.features.bandwidth.pictures import picture_chart
from kcopula_app.features.bandwidth.slice_cards import bundle_chart, slice_chart
from kcopula_app.features.bandwidth.sliders import SMOOTHED, slider_stops
from kcopula_app.features.bandwidth.smoothing import Smoothing
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import nice_limit, typed
from kcopula_core.analysis import Measured
from kcopula_core.kernel.footprint import UNCORRECTED

IN_USE = "bandwidths-in-use"

_ROOM_ON_THE_SCALE = 1.2


def live_cards(chosen: Sequence[Smoothing]) -> list[Any]:
    first = chosen[0]
    estimates, empirical = [one.measure() for one in chosen], first.reference.measure("e", {})
    # The reach of the colours and of the slice. It ignores the sliders, so it holds still.
    unmoved = [empirical, *(one.at("auto").measure() for one in chosen)]
    limit = nice_limit(_ROOM_ON_THE_SCALE * max(one.distances.ks for one in unmoved))
    figures = [readouts.distance_figures(one) for one in estimates]
    if first.settings["view"] == "samples":
        bundles = [one.bundle() for one in chosen]
        for own, bundle in zip(figures, bundles, strict=True):
            own |= readouts.bundle_figures(bundle)
        picture = bundle_chart(first, estimates, bundles)
        caveat = f"KS and CM are still the data's own distances to {first.reference.name}."
    else:
        picture = picture_chart(chosen, estimates, limit)
        caveat = first.reference.caveat("KS and CM")

    texts, in_use = {}, {}
    for one, estimate, own in zip(chosen, estimates, figures, strict=True):
        texts[one.method] = readouts.Narrator.of(one).texts(estimate.bandwidth, own)
        in_use[one.method] = _for_the_browser(one, estimate, texts[one.method])
    # The sentence is about the first estimator whose h was chosen, or else the first that has one.
    narrated = max(chosen, key=lambda one: ("bandwidth" in one.options, one.method in SMOOTHED))
    in_use[narrated.method]["narrated"] = True
    return [
        readouts.readout_card(texts, narrated.method, empirical, caveat),
        picture,
        slice_chart(chosen, estimates, limit),
        dcc.Store(IN_USE, data=in_use),
    ]


def _for_the_browser(one: Smoothing, estimate: Measured, texts: readouts.Texts) -> dict[str, Any]:
    """What assets/features/bandwidth/sliders.js needs to know of an estimate on the page."""
    exact = {"h": estimate.bandwidth, "texts": texts}
    if one.settings["view"] != "samples":
        uncorrected = UNCORRECTED.round(4).tolist()
        exact |= {"kernel": typed(one.kernel()), "uncorrected": uncorrected, "tilt": one.tilt()}
    if one.method not in SMOOTHED:
        return exact
    return exact | {
        "stops": slider_stops(one).tolist(),
        "automatic": {"h": one.by_rule(), "label": f"auto {text.number(one.by_rule(), 3)}"},
        "ladder": {"url": dash.get_relative_path(ROUTE), "request": ladder_request(one)},
    }
