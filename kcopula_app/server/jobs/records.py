"""What is stored about one run, among the data of the user who started it.

A run's id starts with the key of its user, job and settings. A finished outcome is kept under
that key alone, so a second run replaces it only when it has finished too.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from kcopula_app.server.jobs import queue
from kcopula_app.server.storage import new_id, store

Piece = Literal["task", "progress", "outcome", "ending"]  # this outcome is a partial one
RUN_ID = re.compile("[0-9a-f]{32}-[0-9a-f]{32}")

# A page this far back in the queue polls less often, or polls would take the running jobs' time.
_FAR_BACK = 4
_REST_MS_A_JOB = 100
_LONGEST_REST_MS = 5000


class Task(NamedTuple):
    work: Callable[..., Any]  # pickled by name
    settings: Any
    shared_as: str | None  # the name under which everyone may reuse the result


class Progress(NamedTuple):
    fraction: float | None = None
    revision: int = 0  # how many partial results have been published


@dataclass(frozen=True)
class Outcome:
    result: Any
    settings: Any
    finished: bool
    run_id: str


@dataclass(frozen=True)
class Status:
    state: str
    message: str = ""
    fraction: float | None = None
    revision: int | None = None  # changes whenever the outcome does; None while there is none
    rest_ms: int = 0  # if set, the page stops polling for this long

    @property
    def active(self) -> bool:
        return self.state in ("waiting", "running")


DONE = Status("done", "Finished.", revision=0)
CANCELLED = Status("cancelled", "Cancelled.")
LOST = Status("lost", "The run was lost, because the server or its worker stopped. Run it again.")
GONE = Status("lost", "This result is no longer on the server. Run it again.")


def new_run_id(key: str) -> str:
    return f"{key}-{new_id()}"


def key_of(run_id: str) -> str:
    return run_id.partition("-")[0]


def finished(key: str) -> Outcome | None:
    return store.get(_finished_name(key))


def save_finished(outcome: Outcome) -> None:
    store.put(_finished_name(key_of(outcome.run_id)), outcome)


def discard_finished(run_id: str) -> None:
    store.delete(_finished_name(key_of(run_id)))


def load(run_id: str, piece: Piece) -> Any:
    return store.get(f"run/{run_id}/{piece}")


def save(run_id: str, piece: Piece, value: object) -> None:
    store.put(f"run/{run_id}/{piece}", value)


def discard(run_id: str, *pieces: Piece) -> None:
    for piece in pieces:
        store.delete(f"run/{run_id}/{piece}")


def status(run_id: str) -> Status:
    # The queue is read first, because a run saves its ending before it leaves the queue.
    state = queue.read()
    entry = state.entries.get(run_id)
    if entry is None:
        return _ending(run_id)
    if not state.workers:
        return Status("waiting", "Waiting: no worker is running. This job starts when one does.")
    if entry.worker is None:
        ahead = state.ahead_of(run_id)
        place = {0: "yours is next", 1: "1 job is ahead"}.get(ahead, f"{ahead} jobs are ahead")
        rest = min(ahead * _REST_MS_A_JOB, _LONGEST_REST_MS) if ahead >= _FAR_BACK else 0
        return Status("waiting", f"Waiting for a free worker: {place}.", rest_ms=rest)
    fraction, revision = load(run_id, "progress") or Progress()
    return Status("running", "Running…", fraction, revision or None)


def cancel(run_id: str) -> None:
    if status(run_id).active:
        save(run_id, "ending", CANCELLED)
        queue.remove(run_id)
        discard(run_id, "task")


def _ending(run_id: str) -> Status:
    """A run counts as finished only while its outcome can be read."""
    ending = load(run_id, "ending")
    if ending and ending != DONE:
        return ending
    if finished(key_of(run_id)):
        return DONE
    return GONE if ending or store.touch(_finished_name(key_of(run_id))) else LOST


def _finished_name(key: str) -> str:
    return f"result/{key}/outcome"
