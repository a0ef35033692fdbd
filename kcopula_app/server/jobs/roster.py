"""The runs that have not ended, and the work that they wait for. All processes share this list.

A *run* is one user's wish for a result. Identical runs on shared data wait for one piece of *work*,
which is done in *steps*. Work goes on exactly while some run waits for it.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from kcopula_app.server.jobs.cost import Cost
from kcopula_app.server.storage.shared_value import SharedValue

WHOLE = -1  # in place of a part's number: the step that calls the job's function
LAST_TURN = 9  # Celery has ten priorities on Redis

# A tab started a run by a click or by itself, follows another tab's, or has cancelled its share.
Role = Literal["clicked", "automatic", "watching", "cancelled"]


@dataclass
class Entry:
    """A run, as the roster lists it."""

    user: str
    job: str
    work_id: str
    seen: float  # when a page last asked after it
    tabs: dict[str, Role] = field(default_factory=dict)  # empty while it is being cancelled


@dataclass
class Work:
    owner: str  # the user under whom its records are stored, or EVERYONE
    cost: Cost
    same_as: str | None = None  # if set, later runs that give this name wait for this work
    turn: int = 0  # how many jobs its first user already had in the lane; fewer go first
    stage: int = 0  # it rises each time that the work splits into parts, or they are all done
    n_parts: int = 0  # of the latest split
    # The stage's unfinished steps, and how often each has been begun.
    steps: dict[int, int] = field(default_factory=lambda: {WHOLE: 0})

    @property
    def has_begun(self) -> bool:
        return bool(self.stage or self.steps[WHOLE])


class Step(NamedTuple):
    work_id: str
    stage: int
    part: int
    lane: str
    turn: int  # the lowest goes first, so everyone's first job comes before anyone's second


@dataclass
class State:
    """The whole roster."""

    entries: dict[str, Entry] = field(default_factory=dict)  # by run id
    works: dict[str, Work] = field(default_factory=dict)  # oldest first
    n_workers: int = 0

    def runs_of(self, work_id: str) -> dict[str, Entry]:
        return {run_id: e for run_id, e in self.entries.items() if e.work_id == work_id}

    def steps_of(self, work_id: str) -> list[Step]:
        if (work := self.works.get(work_id)) is None:
            return []
        # Each part counts as one more job of its user's, so a study's parts let others in between.
        turns = {part: min(work.turn + part - WHOLE, LAST_TURN) for part in work.steps}
        return [Step(work_id, work.stage, p, work.cost.lane, turn) for p, turn in turns.items()]

    def steps_in(self, lane: str) -> Iterator[Step]:
        for work_id, work in self.works.items():
            if work.cost.lane == lane:
                yield from self.steps_of(work_id)

    def work_of(self, step: Step) -> Work | None:
        """None if the step is done, or no longer wanted."""
        work = self.works.get(step.work_id)
        return work if work and work.stage == step.stage and step.part in work.steps else None

    def ahead_of(self, work_id: str) -> int:
        """How much waiting work will begin before this."""
        lane = self.works[work_id].cost.lane
        waiting = [key for key, w in self.works.items() if not w.has_begun and w.cost.lane == lane]
        return sorted(waiting, key=lambda key: self.works[key].turn).index(work_id)


_roster = SharedValue("roster", State)
read: Callable[[], State] = _roster.read
update = _roster.update
now = _roster.now


def remove(run_ids: Collection[str]) -> dict[str, Work]:
    """Take runs off the list. Returns the work that went with them."""

    def drop(state: State) -> dict[str, Work]:
        state.entries = {key: e for key, e in state.entries.items() if key not in run_ids}
        unwanted = state.works.keys() - {entry.work_id for entry in state.entries.values()}
        return {work_id: state.works.pop(work_id) for work_id in unwanted}

    return update(drop)


def begin(step: Step) -> Work | None:
    """Count an attempt at a step, if it is still to be done."""

    def count(state: State) -> Work | None:
        if work := state.work_of(step):
            work.steps[step.part] += 1
        return work

    return update(count)


def complete(step: Step, n_parts: int = 0) -> list[Step]:
    """Mark a part as done, or the whole as split. Returns the steps that can now be taken."""

    def advance(state: State) -> list[Step]:
        if (work := state.work_of(step)) is None:
            return []
        del work.steps[step.part]
        if work.steps:
            return []
        work.stage += 1
        work.n_parts = n_parts or work.n_parts
        work.steps = dict.fromkeys(range(n_parts) or [WHOLE], 0)
        return state.steps_of(step.work_id)

    return update(advance)
