"""Taking one step of some work. It is the same on one machine and on a cluster.

A step may be handed out more than once, as when its worker is killed. Doing it twice does no harm.
"""

import functools
from collections.abc import Callable

from kcopula_app.server.failures import explain
from kcopula_app.server.jobs import records, roster
from kcopula_app.server.jobs.records import Outcome, Status
from kcopula_app.server.jobs.room import room
from kcopula_app.server.jobs.roster import WHOLE, Step, Work
from kcopula_app.server.jobs.run import Cancelled, Run, Split, current_run
from kcopula_app.server.storage import StoreUnavailable
from kcopula_app.server.storage.backend import NoRoom
from kcopula_app.server.storage.fence import Forgotten
from kcopula_app.server.users import acting_as

MOST_ATTEMPTS = 3
_GIVEN_UP = Status(
    "failed",
    f"The server stopped {MOST_ATTEMPTS} times while it worked on this, perhaps for want of "
    "memory. Try again with fewer pairs or resamples.",
)


def execute(step: Step) -> list[Step]:
    """Returns the steps that follow. After a `StoreUnavailable`, this one is still to be done."""
    if (work := roster.begin(step)) is None:
        return []
    if work.steps[step.part] > MOST_ATTEMPTS:
        return _end(step, _GIVEN_UP)
    with acting_as(work.owner):
        run = Run(step, work)
        token = current_run.set(run)
        try:
            return _attempt(step, work, run)
        finally:
            current_run.reset(token)
            if step.work_id not in roster.read().works:  # it may have written since it was dropped
                run.papers.discard_all(work)


def _attempt(step: Step, work: Work, run: Run) -> list[Step]:
    try:
        with room.holding(work.cost, run.check):
            run.check()
            if step.part != WHOLE:
                run.do_part()
                return roster.complete(step)
            if (task := run.papers.load("task")) is None:
                return _end(step, records.LOST)
            run.settings = task.settings
            result = task.work(run)
        return _end(step, records.DONE, functools.partial(Outcome, result, task.settings, True))
    except Cancelled:
        return []
    except Split as split:
        return roster.complete(step, split.n_parts)
    except Exception as error:
        is_outage = isinstance(error, StoreUnavailable) and not isinstance(
            error, NoRoom | Forgotten
        )
        if is_outage and work.steps[step.part] < MOST_ATTEMPTS:
            raise
        return _end(step, Status("failed", explain(error)))


def _end(step: Step, ending: Status, outcome: Callable[[str], Outcome] | None = None) -> list[Step]:
    while runs := roster.read().runs_of(step.work_id):  # more may join meanwhile
        records.end(runs, ending, outcome)
    return []
