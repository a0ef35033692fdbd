"""Starting a run: its task is stored, it is listed if the limits allow, and a worker is sent."""

import dataclasses
import hashlib
import json
from collections.abc import Callable

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import records, roster
from kcopula_app.server.jobs.cost import Cost
from kcopula_app.server.jobs.records import Task, WorkRecords
from kcopula_app.server.jobs.roster import Entry, State, Step, Work
from kcopula_app.server.jobs.workers import workers
from kcopula_app.server.users import EVERYONE, current_user
from kcopula_core import InputError

# Decides whether a user gets a new run. It is handed the roster, and a function that adds the run.
# It returns the id of the new run, or of a twin: one of the user's with the same key. It raises if
# the user is at their limit.
Admit = Callable[[State, Callable[[], str]], str]


def digest(value: object) -> str:
    text = json.dumps(value, default=dataclasses.asdict, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def key_for(job: str, settings: object) -> str:
    return digest([current_user(), job, settings])


def start(job: str, key: str, task: Task, cost: Cost, same_as: str | None, admit: Admit) -> str:
    """Returns the run's id. Runs with one `same_as` use nobody's data, and share their work."""
    cost.check()
    user, run_id, now = current_user(), records.new_run_id(key), roster.now()
    stored = WorkRecords(run_id, EVERYONE if same_as else user)

    def enter(state: State) -> tuple[str, list[Step]]:
        def add() -> str:
            if sum(bool(entry.tabs) for entry in state.entries.values()) >= config.max_jobs:
                raise InputError(
                    "The server is busy, and its queue is full. Try again in a minute."
                )
            same = (other for other, work in state.works.items() if work.same_as == same_as)
            work_id = next(same, run_id) if same_as else run_id
            own = (state.works[entry.work_id] for entry in own_runs(state).values())
            turn = sum(work.cost.lane == cost.lane for work in own)
            state.works.setdefault(work_id, Work(stored.owner, cost, same_as, turn))
            state.entries[run_id] = Entry(user, job, work_id, now)
            return run_id

        chosen = admit(state, add)
        state.entries[chosen].seen = now
        return chosen, state.steps_of(run_id)

    stored.save("task", task)
    steps: list[Step] = []
    try:
        chosen, steps = roster.update(enter)
    finally:
        if not steps:  # it was refused, or has joined other work
            stored.discard("task")
    workers().send(steps)
    return chosen


def own_runs(state: State) -> dict[str, Entry]:
    """The current user's, without those that are being cancelled."""
    user = current_user()
    return {run_id: e for run_id, e in state.entries.items() if e.user == user and e.tabs}


def twin_among(runs: dict[str, Entry], key: str) -> str | None:
    return next((run_id for run_id in runs if records.key_of(run_id) == key), None)
