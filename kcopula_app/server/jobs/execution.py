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
from kcopula_app.server.storage import Forgotten, NoRoom, StoreUnavailable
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
                run.records.discard_all(work)


def _attempt(step: Step, work: Work, run: Run) -> list[Step]:
    try:
        with room.holding(work.cost, run.check):
            run.check()
            if step.part != WHOLE:
                run.do_part()
                return roster.complete(step)
            if (task := run.records.load("task")) is None:
                return _end(step, records.LOST)
            run.settings = task.settings
            result = task.work(run)
        outcome_of_run = functools.partial(Outcome, result, task.settings, True)
        return _end(step, records.DONE, outcome_of_run)
    except Cancelled:
        return []
    except Split as split:
        return roster.complete(step, split.n_parts)
    except Exception as error:
        if _is_outage(error) and work.steps[step.part] < MOST_ATTEMPTS:
            raise
        return _end(step, Status("failed", explain(error)))


def _is_outage(error: Exception) -> bool:
    """Whether the store has failed in a way that another attempt may outlast."""
    return isinstance(error, StoreUnavailable) and not isinstance(error, NoRoom | Forgotten)


def _end(step: Step, ending: Status, outcome: Callable[[str], Outcome] | None = None) -> list[Step]:
    while runs := roster.read().runs_of(step.work_id):  # more may join meanwhile
        records.end(runs, ending, outcome)
    return []
