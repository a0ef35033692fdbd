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
_REQUESTS_A_JOB = 4  # a page has several views, so a user may have more of these than of jobs


class Asked(NamedTuple):
    method: str
    path: str
    query: str
    content_type: str | None
    body: bytes


class Kept(NamedTuple):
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
class _Account:
    """Of one request."""

    cost: Cost
    is_shared: bool = False


def expect(cost: Cost, *, shared: bool = False) -> None:
    """Call this before work that may be costly, and before any change that must not be repeated.

    The costs within one request add up, and above `QUICK` it becomes a job. `shared` says that its
    whole answer comes from no user's data. Within a job, this is a checkpoint.
    """
    run = current_run.get()
    if has_request_context() and g.get("may_defer"):
        account = g.setdefault("account", _Account(Cost()))
        account.cost += cost
        account.is_shared |= shared
        if run:
            cost.check()  # the job was admitted on only those costs that came before this one
            run.expected_seconds = max(run.expected_seconds or 0, account.cost.seconds)
        elif account.cost.seconds > QUICK.seconds or account.cost.is_large:
            raise Deferred(_hand_over(account))
    if run:
        run.check()


def _hand_over(account: _Account) -> str | Response:
    if records.RUN_ID.fullmatch(failed := request.headers.get(FAILED_HEADER, "")):
        status = records.status(failed)
        raise InputError(status.message if status.state == "failed" else records.GONE.message)
    query = request.query_string.decode(errors="replace")
    asked = Asked(request.method, request.path, query, request.content_type, request.get_data())
    # The query is left out: Dash puts there an id of the page load.
    name = f"response/{asked.path}/{hashlib.sha256(asked.body).hexdigest()}"
    if account.is_shared and (response := Kept(EVERYONE, name).load()):
        return response
    key = runs.key_for(JOB, name)
    task = Task(functools.partial(_answer_again, asked, name, account.cost.seconds))
    same_as = name if account.is_shared else None
    return runs.start(JOB, key, task, account.cost, same_as, functools.partial(_admit, key))


def _admit(key: str, state: State, add: Callable[[], str]) -> str:
    own = {run_id: entry for run_id, entry in runs.own_runs(state).items() if entry.job == JOB}
    if twin := runs.twin_among(own, key):
        return twin
    if len(own) >= _REQUESTS_A_JOB * config.max_jobs_per_user:
        raise InputError(
            "Your pages are waiting for as much as one person may ask at once. "
            "Wait for them, or close some tabs, and then reload this one."
        )
    run_id = add()
    state.entries[run_id].tabs[""] = "automatic"
    return run_id


def _answer_again(asked: Asked, name: str, seconds: float, run: Run) -> Kept:
    server = _ready_server()
    run.expected_seconds = seconds
    with server.test_request_context(
        asked.path,
        method=asked.method,
        query_string=asked.query,
        content_type=asked.content_type,
        data=asked.body,
    ):
        try:
            response = server.make_response(server.dispatch_request())
        except Exception as error:  # as Flask would; Dash answers "no update" in this way
            response = server.make_response(server.handle_user_exception(error))
            provisional()
        is_final = not is_provisional()
    kept = Kept(current_user(), name if is_final else f"response/{new_id()}")
    grids.put(kept.name, (response.get_data(), response.status_code, list(response.headers)))
    return kept


@functools.cache
def _ready_server() -> Flask:
    """Dash finishes setting itself up in its first request, which a worker has never had."""
    server: Flask = dash.get_app().server
    server.test_client().get("/_dash-dependencies")
    return server
