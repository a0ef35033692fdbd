"""The list of waiting and running jobs. It is one value in the store, changed atomically.

A job is alive exactly while it is listed. Cancelling takes it off the list, and so does a stop in
its worker's heartbeat, and so does a restart that empties Redis. So no page waits for ever on a
job that nobody is running.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeVar

from kcopula_app.server.storage.backend import Backend
from kcopula_app.server.storage.formats import PICKLED
from kcopula_app.server.storage.user_store import open_backend, versioned

# Jobs of up to 2 s, up to 30 s and the rest each have their own threads, so none starves another.
LANE_LIMITS_SECONDS = (2, 30)
LANES = range(len(LANE_LIMITS_SECONDS) + 1)
SILENCE_SECONDS = 10

_KEY = ("server", versioned("queue"))

Answer = TypeVar("Answer")
# A tab started a run by a click or by itself, follows another tab's, or has cancelled its share.
Role = Literal["clicked", "automatic", "watching", "cancelled"]


@dataclass
class Entry:
    user: str
    lane: int
    worker: str | None = None  # None while it waits
    batch: str = ""  # the `Run.map` in progress
    parts: range = range(0)  # those of its parts that nobody has taken
    job: str = ""
    tabs: dict[str, Role] = field(default_factory=dict)  # empty while it is being cancelled


class Claim(NamedTuple):
    """A whole run, or one part of a batch."""

    run_id: str
    user: str
    lane: int
    batch: str = ""
    part: int | None = None


@dataclass
class State:
    entries: dict[str, Entry] = field(default_factory=dict)  # by run id, oldest first
    workers: dict[str, float] = field(default_factory=dict)  # when each was last heard from

    def living(self, now: float) -> "State":
        workers = {
            name: last for name, last in self.workers.items() if now - last < SILENCE_SECONDS
        }
        entries = {key: e for key, e in self.entries.items() if not e.worker or e.worker in workers}
        return State(entries, workers)

    def ahead_of(self, run_id: str) -> int:
        """How many waiting jobs will start before this one."""
        lane = self.entries[run_id].lane
        waiting = [key for key, e in self.entries.items() if e.lane == lane and not e.worker]
        return waiting.index(run_id)

    def has_work(self, lanes: Collection[int]) -> bool:
        return any(e.lane in lanes and (e.parts or not e.worker) for e in self.entries.values())


def read() -> State:
    backend = _backend()
    return _living(backend.get(*_KEY), backend.now())


def update(change: Callable[[State], Answer]) -> Answer:
    """Change the list atomically. `change` may be called again; if it raises, nothing changes."""
    backend = _backend()
    answers = []

    def apply(stored: bytes | None) -> bytes:
        state = _living(stored, backend.now())
        answers.append(change(state))
        return PICKLED.encode(state)

    backend.update(*_KEY, apply)
    return answers[-1]


def lane_for(seconds: float) -> int:
    return sum(seconds > limit for limit in LANE_LIMITS_SECONDS)


def remove(run_id: str) -> bool:
    """Take a run off the list, and say whether it was still on it."""
    return update(lambda state: state.entries.pop(run_id, None) is not None)


def remove_user(user: str) -> None:
    def drop(state: State) -> None:
        state.entries = {key: e for key, e in state.entries.items() if e.user != user}

    update(drop)


def beat(worker: str, holding: Collection[str]) -> State:
    """Record that a worker lives, and drop any of its runs that it is no longer `holding`.

    Such a run ended while the store was down, so it could not take itself off the list.
    """
    now = _backend().now()

    def record(state: State) -> State:
        state.workers[worker] = now
        state.entries = {
            key: e for key, e in state.entries.items() if e.worker != worker or key in holding
        }
        return state

    return update(record)


def leave(worker: str) -> None:
    update(lambda state: state.workers.pop(worker, None))


def take(worker: str, lanes: Collection[int]) -> Claim | None:
    """The oldest waiting run in these lanes or, failing that, a part of a running one."""
    now = _backend().now()

    def choose(state: State) -> Claim | None:
        state.workers[worker] = now
        entries = {key: e for key, e in state.entries.items() if e.lane in lanes}
        for run_id, entry in entries.items():
            if not entry.worker:
                entry.worker = worker
                return Claim(run_id, entry.user, entry.lane)
        for run_id, entry in entries.items():
            if entry.parts:
                return Claim(run_id, entry.user, entry.lane, entry.batch, _next_part(entry))
        return None

    return update(choose)


def offer_parts(run_id: str, batch: str, parts: range) -> None:
    def offer(state: State) -> None:
        if entry := state.entries.get(run_id):
            entry.batch, entry.parts = batch, parts

    update(offer)


def take_part(run_id: str, batch: str) -> int | None:
    def choose(state: State) -> int | None:
        entry = state.entries.get(run_id)
        return _next_part(entry) if entry and entry.batch == batch and entry.parts else None

    return update(choose)


def _next_part(entry: Entry) -> int:
    part, entry.parts = entry.parts[0], entry.parts[1:]
    return part


def _backend() -> Backend:
    return open_backend("queue", max_mb=100)


def _living(stored: bytes | None, now: float) -> State:
    """A list that cannot be read starts empty. Its jobs are lost, and workers soon rejoin it."""
    state = PICKLED.decode(stored) if stored else None
    return state.living(now) if state else State()
