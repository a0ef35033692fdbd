"""How the browser gets a ladder. It is binary and compressed, so it does not go through Dash."""

import json

import dash
from flask import Response, abort, request

from kcopula_app import datasets
from kcopula_app.features.bandwidth.ladder import packed_ladder
from kcopula_app.features.bandwidth.sliders import BANDWIDTH_NAMES, SMOOTHED
from kcopula_app.features.bandwidth.smoothing import Smoothing, smoothings
from kcopula_app.features.compare.reference import chosen_reference
from kcopula_app.server.storage import StoreUnavailable, memory
from kcopula_app.settings.declarations import as_text, check_settings
from kcopula_app.ui.page import Page
from kcopula_core import InputError

ROUTE = "/_ladder"


def ladder_request(one: Smoothing) -> str:
    """What the browser posts for this estimator's ladder, and keeps the ladder under."""
    ignored = {*BANDWIDTH_NAMES, "narrow"}
    own = {name: as_text(value) for name, value in one.settings.items() if name not in ignored}
    wanted = {"data": one.data.reference, "settings": own | {"method": one.method}}
    return json.dumps(wanted, sort_keys=True)


def serve_ladders(page: Page) -> None:
    declared = [one for name, one in page.settings.items() if name not in BANDWIDTH_NAMES]

    def chosen(wanted: object) -> Smoothing:
        if not isinstance(wanted, dict):
            raise InputError("The page did not say which ladder it needs. Reload it.")
        settings = check_settings(declared, wanted.get("settings"))
        if len(settings["method"]) > 1 or settings["method"][0] not in SMOOTHED:
            raise InputError("A ladder is for one estimator that has a bandwidth.")
        data = datasets.load(wanted.get("data"))
        return smoothings(data, chosen_reference(data, settings), settings)[0]

    def ladder() -> Response:
        try:
            one = chosen(request.get_json())
            name = f"ladder/{ladder_request(one)}"
            with one.data.as_owner():
                packed = memory.get(name, lambda: packed_ladder(one), len)
        except (InputError, StoreUnavailable) as error:
            abort(400 if isinstance(error, InputError) else 503, str(error))
        return Response(packed, 200, {"Content-Encoding": "gzip"}, "application/octet-stream")

    dash.get_app().server.add_url_rule(ROUTE, view_func=ladder, methods=["POST"])
