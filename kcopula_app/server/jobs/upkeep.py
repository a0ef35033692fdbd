"""Each second, a web process makes a round: it counts the workers, and ends abandoned runs."""

import threading
import time
from collections import deque
from contextlib import suppress

from kcopula_app.server.failures import explain
from kcopula_app.server.jobs import records, roster
from kcopula_app.server.jobs.cost import LANES
from kcopula_app.server.jobs.roster import Entry, State
from kcopula_app.server.jobs.workers import workers
from kcopula_app.server.storage import StoreUnavailable
from kcopula_app.server.users import current_user

# How long a run that nobody clicked for outlasts its page's last poll. A short one does little
# harm, and a crowded server answers polls late.
PATIENCE_SECONDS = dict.fromkeys(LANES, 10) | {"short": 60}
_ROUND_SECONDS = 1
_PAUSE_SECONDS = 5  # a longer gap between rounds means that the server slept, or was cut off

_awaited: deque[str] = deque(maxlen=100_000)  # the runs that pages have polled since the last round
is_worker = threading.Event()  # set in a process that only runs jobs, and so makes no rounds


def start() -> None:
    if not is_worker.is_set():
        workers().start()
        threading.Thread(target=_keep_up, name="upkeep", daemon=True).start()
        with suppress(StoreUnavailable):
            _round(awake_seconds=0)  # so that the first answer knows of the workers


def note_waiting(run_id: str) -> None:
    """A page has asked after this run."""
    _awaited.append(run_id)


def census() -> dict[str, int]:
    state = roster.read()
    running = sum(work.has_begun for work in state.works.values()) if state.n_workers else 0
    return {"workers": state.n_workers, "running": running, "waiting": len(state.works) - running}


def stop_users_jobs() -> None:
    entries = roster.read().entries
    records.drop({run_id for run_id, entry in entries.items() if entry.user == current_user()})


def _keep_up() -> None:
    """A run's time without a poll counts only while this process was awake and had its store.

    Otherwise every run would look abandoned when a laptop wakes.
    """
    awake_since = last_round = time.time()
    while True:
        time.sleep(_ROUND_SECONDS)
        if (now := time.time()) - last_round > _PAUSE_SECONDS:
            awake_since = now
        try:
            _round(now - awake_since)
            last_round = now
        except Exception as error:
            explain(error)


def _round(awake_seconds: float) -> None:
    now = roster.now()
    n_workers = workers().look_after(awake_seconds)
    awaited = {_awaited.popleft() for _ in range(len(_awaited))}

    def note(state: State) -> None:
        state.n_workers = n_workers
        for run_id in awaited & state.entries.keys():
            state.entries[run_id].seen = now

    if awaited or n_workers != roster.read().n_workers:
        roster.update(note)
    state = roster.read()

    def is_abandoned(entry: Entry) -> bool:
        patience = PATIENCE_SECONDS[state.works[entry.work_id].cost.lane]
        is_clicked = "clicked" in entry.tabs.values()
        return not is_clicked and min(now - entry.seen, awake_seconds) > patience

    records.end({key: e for key, e in state.entries.items() if is_abandoned(e)}, records.ABANDONED)
