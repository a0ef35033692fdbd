"""What is stored about a run, among its user's data, and about work, among its owner's.

A run's id starts with the key of its user, job and settings. A finished outcome is kept under
that key alone, so a second run replaces it only when it has finished too.
"""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from kcopula_app.server.jobs import roster
from kcopula_app.server.jobs.roster import WHOLE, Entry, State, Work
from kcopula_app.server.storage import new_id, store
from kcopula_app.server.storage.fence import Forgotten
from kcopula_app.server.users import acting_as, current_user

RUN_ID = re.compile("[0-9a-f]{32}-[0-9a-f]{32}")

# A page this far back in the queue polls less often, or polls would take the running jobs' time.
_FAR_BACK = 4
_REST_MS_PER_JOB = 100
_LONGEST_REST_MS = 5000


class Task(NamedTuple):
    work: Callable[..., Any]  # pickled by name, and called with the `Run`
    settings: Any = None  # kept with the outcome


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
ABANDONED = Status("abandoned", "Stopped, since no page was waiting for it.")
LOST = Status("lost", "The run was lost, because the server's queue was emptied. Run it again.")
GONE = Status("lost", "This result is no longer on the server. Run it again.")


@dataclass(frozen=True)
class WorkRecords:
    """The records of one piece of work: "task", "progress", "outcome", and those of its parts."""

    work_id: str
    owner: str

    def load(self, name: str) -> Any:
        with acting_as(self.owner):
            return store.get(f"work/{self.work_id}/{name}")

    def save(self, name: str, value: object) -> None:
        with acting_as(self.owner):
            store.put(f"work/{self.work_id}/{name}", value)

    def discard(self, *names: str) -> None:
        with acting_as(self.owner):
            for name in names:
                store.delete(f"work/{self.work_id}/{name}")

    def discard_all(self, work: Work) -> None:
        parts = (f"part/{part}" for part in range(work.n_parts))
        self.discard("task", "progress", "outcome", "parts", *parts)


def new_run_id(key: str) -> str:
    return f"{key}-{new_id()}"


def key_of(run_id: str) -> str:
    return run_id.partition("-")[0]


def finished(key: str) -> Outcome | None:
    return store.get(_finished_name(key))


def save_finished(outcome: Outcome) -> None:
    store.put(_finished_name(key_of(outcome.run_id)), outcome)


def unfinished(run_id: str) -> Outcome | None:
    """The latest partial result."""
    state = roster.read()
    entry = _own_entry(state, run_id)
    return _records_of(state, entry).load("outcome") if entry else None


def status(run_id: str) -> Status:
    # The roster is read first, because a run saves its ending before it leaves the roster.
    state = roster.read()
    if (entry := _own_entry(state, run_id)) is None:
        return _ending(run_id)
    work = state.works[entry.work_id]
    if not state.n_workers:
        return Status("waiting", "Waiting: no worker is running. This job starts when one does.")
    if not work.has_begun:
        ahead = state.ahead_of(entry.work_id)
        place = {0: "yours is next", 1: "1 job is ahead"}.get(ahead, f"{ahead} jobs are ahead")
        rest = min(ahead * _REST_MS_PER_JOB, _LONGEST_REST_MS) if ahead >= _FAR_BACK else 0
        return Status("waiting", f"Waiting for a free worker: {place}.", rest_ms=rest)
    fraction, revision = _records_of(state, entry).load("progress") or Progress()
    if work.n_parts:
        fraction = 1 - len(work.steps.keys() - {WHOLE}) / work.n_parts
    return Status("running", "Running…", fraction, revision or None)


def end(
    runs: dict[str, Entry], ending: Status, outcome: Callable[[str], Outcome] | None = None
) -> None:
    """Tell these runs' users how they ended, and only then take them off the roster."""
    for run_id, entry in runs.items():
        with acting_as(entry.user), suppress(Forgotten):
            if run_id in roster.read().entries:  # "Forget my data" may have come in between
                if outcome:
                    save_finished(outcome(run_id))
                store.put(_ending_name(run_id), ending)
    drop(runs)


def drop(run_ids: Collection[str]) -> None:
    """Take runs off the roster, and delete the records of work that no run then waits for."""
    if run_ids:
        for work_id, work in roster.remove(run_ids).items():
            WorkRecords(work_id, work.owner).discard_all(work)


def _own_entry(state: State, run_id: str) -> Entry | None:
    entry = state.entries.get(run_id)
    return entry if entry and entry.user == current_user() else None


def _records_of(state: State, entry: Entry) -> WorkRecords:
    return WorkRecords(entry.work_id, state.works[entry.work_id].owner)


def _ending(run_id: str) -> Status:
    """How a run that is off the roster ended. It is done only while its outcome can be read."""
    ending = store.get(_ending_name(run_id))
    if ending and ending != DONE:
        return ending
    if finished(key_of(run_id)):
        return DONE
    return GONE if ending or store.touch(_finished_name(key_of(run_id))) else LOST


def _ending_name(run_id: str) -> str:
    return f"run/{run_id}/ending"


def _finished_name(key: str) -> str:
    return f"result/{key}/outcome"
