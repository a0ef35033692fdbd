"""How the browser gets a ladder. It is binary and compressed, so it does not go through Dash."""

import json

import dash
from flask import Response, abort, request

from kcopula_app import datasets
from kcopula_app.datasets import NO_WORK, Identity
from kcopula_app.features.bandwidth.costs import cost_of_ladder
from kcopula_app.features.bandwidth.ladder import packed_ladder
from kcopula_app.features.bandwidth.sliders import BANDWIDTH_NAMES, SMOOTHED
from kcopula_app.features.bandwidth.smoothing import Smoothing, smoothings
from kcopula_app.features.compare.reference import chosen_reference
from kcopula_app.server.storage import StoreUnavailable, memory
from kcopula_app.settings.declarations import Settings, as_text, check_settings
from kcopula_app.ui.page import Page
from kcopula_core import InputError

ROUTE = "/_ladder"


def ladder_request(one: Smoothing) -> str:
    """What the browser posts for this estimator's ladder, and keeps the ladder under."""
    return _request(one.data, one.settings, one.method)


def _request(data: Identity, settings: Settings, method: str) -> str:
    ignored = {*BANDWIDTH_NAMES, "narrow"}
    own = {name: as_text(value) for name, value in settings.items() if name not in ignored}
    wanted = {"data": data.reference, "settings": own | {"method": method}}
    return json.dumps(wanted, sort_keys=True)


def serve_ladders(page: Page) -> None:
    declared = [one for name, one in page.settings.items() if name not in BANDWIDTH_NAMES]

    def ladder_for(wanted: object) -> bytes:
        if not isinstance(wanted, dict):
            raise InputError("The page did not say which ladder it needs. Reload it.")
        settings = check_settings(declared, wanted.get("settings"))
        if len(settings["method"]) > 1 or settings["method"][0] not in SMOOTHED:
            raise InputError("A ladder is for one estimator that has a bandwidth.")
        outline = datasets.outline(wanted.get("data"))
        name = f"ladder/{_request(outline, settings, settings['method'][0])}"
        with outline.as_owner():
            is_held = memory.has(name)
        work = NO_WORK if is_held else cost_of_ladder(outline, settings)
        data = outline.load_for(work, is_whole_answer=True)
        [one] = smoothings(data, chosen_reference(data, settings), settings)
        with data.as_owner():
            return memory.get(name, lambda: packed_ladder(one), len)

    def ladder() -> Response:
        try:
            packed = ladder_for(request.get_json())
        except (InputError, StoreUnavailable) as error:
            abort(400 if isinstance(error, InputError) else 503, str(error))
        return Response(packed, 200, {"Content-Encoding": "gzip"}, "application/octet-stream")

    dash.get_app().server.add_url_rule(ROUTE, view_func=ladder, methods=["POST"])
