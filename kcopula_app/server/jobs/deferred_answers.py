"""How a client gets the response to a request that has become a job.

With `Prefer: respond-async` (RFC 7240) it gets 202, and polls the address in `Location`. That
answers 202 with the progress, then the response itself, or else 410 if the run ended without one.
"""

import dataclasses
import threading
import time

from flask import Flask, Response, abort, g, jsonify, request
from flask.typing import ResponseReturnValue

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import records, roster, runs, upkeep
from kcopula_app.server.jobs.deferral import JOB, Deferred, StoredResponse

_ROUTE = "_work"
_POLL_SECONDS = 0.1
# A script that knows nothing of this just waits, but scripts may not take every request thread.
_waiting_scripts = threading.Semaphore(3)


class DeferringFlask(Flask):
    """Turns a view's `Deferred` into an answer, and has the route that clients then poll."""

    def __init__(self, name: str) -> None:
        super().__init__(name, static_folder=None)
        self.add_url_rule(f"/{_ROUTE}/<run_id>", view_func=_poll)
        self.add_url_rule(f"/{_ROUTE}/<run_id>", view_func=_give_up, methods=["DELETE"])

    def dispatch_request(self) -> ResponseReturnValue:
        g.may_defer = True
        try:
            return super().dispatch_request()
        except Deferred as deferred:
            answer = deferred.answer
        return answer if isinstance(answer, Response) else _first_answer(answer)


def _first_answer(run_id: str) -> Response:
    response = _poll(run_id)
    polls = "respond-async" in request.headers.get("Prefer", "")
    if not polls and _waiting_scripts.acquire(blocking=False):
        try:
            while response.status_code == 202:
                time.sleep(_POLL_SECONDS)
                response = _poll(run_id)
        finally:
            _waiting_scripts.release()
    return response


def _poll(run_id: str) -> Response:
    if not records.RUN_ID.fullmatch(run_id):
        abort(404)
    status = records.status(run_id)
    if status == records.DONE:
        outcome = records.finished(records.key_of(run_id))
        result = outcome.result if outcome else None
        if isinstance(result, StoredResponse) and (response := result.load()):
            response.headers["Kcopula-Answer"] = run_id  # so that a 500 is not taken for an outage
            return response
        status = records.GONE
    upkeep.note_waiting(run_id)
    report = jsonify(run_id=run_id, **dataclasses.asdict(status))
    report.status_code = 202 if status.active else 410
    report.headers["Location"] = f"{config.url_prefix}{_ROUTE}/{run_id}"
    return report


def _give_up(run_id: str) -> Response:
    entry = runs.own_runs(roster.read()).get(run_id)
    if entry and entry.job == JOB:
        records.end({run_id: entry}, records.ABANDONED)
    return Response(status=204)
