"""A request that turns out to be costly becomes a job, which answers it again from its start.

So a view, a download or an upload needs only to say what it expects to cost. The browser's half is
assets/ui/deferred.js, and deferred_answers.py has what passes between the two.
"""

import functools
import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import dash
from flask import Flask, Response, g, has_request_context, request

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import records, runs
from kcopula_app.server.jobs.cost import QUICK, Cost
from kcopula_app.server.jobs.records import Task
from kcopula_app.server.jobs.roster import State
from kcopula_app.server.jobs.run import Run, current_run
from kcopula_app.server.provisional import is_provisional, provisional
from kcopula_app.server.storage import grids, new_id
from kcopula_app.server.users import EVERYONE, acting_as, current_user
from kcopula_core import InputError

JOB = "request"
FAILED_HEADER = "Kcopula-Failed"  # names the run that failed, so that the page can be told why
_REQUESTS_PER_JOB = 4  # a page has several views, so a user may have more of these than of jobs


class SavedRequest(NamedTuple):
    """What a job needs to make a request again. It has no cookie: the job knows its user."""

    method: str
    path: str
    query: str
    content_type: str | None
    body: bytes


class StoredResponse(NamedTuple):
    """Where a response is. It is among the grids, so that it never pushes out an upload."""

    owner: str
    name: str

    def load(self) -> Response | None:
        with acting_as(self.owner):
            stored = grids.get(self.name)
        return Response(*stored) if stored else None


class Deferred(BaseException):
    """Ends the request with its run's id, or with the response that an identical one was given.

    It is no `Exception`, which a view would catch and show.
    """

    def __init__(self, answer: str | Response) -> None:
        self.answer = answer


@dataclass
class _Expected:
    """The sum of what one request has passed to `expect`."""

    cost: Cost
    is_shared: bool = False


def expect(cost: Cost, *, shared: bool = False) -> None:
    """Call this before work that may be costly, and before any change that must not be repeated.

    The costs within one request add up, and above `QUICK` it becomes a job. `shared` says that its
    whole answer comes from no user's data. Within a job, this is a checkpoint.
    """
    run = current_run.get()
    if has_request_context() and g.get("may_defer"):
        expected = g.setdefault("expected", _Expected(Cost()))
        expected.cost += cost
        expected.is_shared |= shared
        if run:
            cost.check()  # the job was admitted on only those costs that came before this one
            run.expected_seconds = max(run.expected_seconds or 0, expected.cost.seconds)
        elif expected.cost.seconds > QUICK.seconds or expected.cost.is_large:
            raise Deferred(_answer_or_start_job(expected))
    if run:
        run.check()


def _answer_or_start_job(expected: _Expected) -> str | Response:
    if records.RUN_ID.fullmatch(failed := request.headers.get(FAILED_HEADER, "")):
        status = records.status(failed)
        raise InputError(status.message if status.state == "failed" else records.GONE.message)
    query, body = request.query_string.decode(errors="replace"), request.get_data()
    saved = SavedRequest(request.method, request.path, query, request.content_type, body)
    # The query is left out: Dash puts there an id of the page load.
    name = f"response/{request.path}/{hashlib.sha256(body).hexdigest()}"
    if expected.is_shared and (response := StoredResponse(EVERYONE, name).load()):
        return response
    key = runs.key_for(JOB, name)
    task = Task(functools.partial(_answer_again, saved, name, expected.cost.seconds))
    same_as = name if expected.is_shared else None
    return runs.start(JOB, key, task, expected.cost, same_as, functools.partial(_admit, key))


def _admit(key: str, state: State, add: Callable[[], str]) -> str:
    """Join the user's identical request, or else add this one if they are below their limit."""
    own = {run_id: entry for run_id, entry in runs.own_runs(state).items() if entry.job == JOB}
    if twin := runs.twin_among(own, key):
        return twin
    if len(own) >= _REQUESTS_PER_JOB * config.max_jobs_per_user:
        raise InputError(
            "Your pages are waiting for as much as one person may ask at once. "
            "Wait for them, or close some tabs, and then reload this one."
        )
    run_id = add()
    state.entries[run_id].tabs[""] = "automatic"  # no tab owns it; it lasts while it is polled
    return run_id


def _answer_again(saved: SavedRequest, name: str, seconds: float, run: Run) -> StoredResponse:
    server = _ready_server()
    run.expected_seconds = seconds
    with server.test_request_context(
        saved.path,
        method=saved.method,
        query_string=saved.query,
        content_type=saved.content_type,
        data=saved.body,
    ):
        try:
            response = server.make_response(server.dispatch_request())
        except Exception as error:  # as Flask would; Dash answers "no update" in this way
            response = server.make_response(server.handle_user_exception(error))
            provisional()
        is_final = not is_provisional()
    # Later requests look under `name`, so a provisional response must have another.
    stored = StoredResponse(current_user(), name if is_final else f"response/{new_id()}")
    grids.put(stored.name, (response.get_data(), response.status_code, list(response.headers)))
    return stored


@functools.cache
def _ready_server() -> Flask:
    """Dash finishes setting itself up in its first request, which a worker has never had."""
    server: Flask = dash.get_app().server
    server.test_client().get("/_dash-dependencies")
    return server
