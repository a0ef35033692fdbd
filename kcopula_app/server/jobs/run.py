"""What a job's function is handed: progress, partial results, cancelling and a parallel map."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, TypeVar

from kcopula_app.server.jobs import roster
from kcopula_app.server.jobs.records import Outcome, Progress, WorkRecords
from kcopula_app.server.jobs.roster import Step, Work
from kcopula_app.server.storage import StoreUnavailable

REPORT_SECONDS = 0.15
MOST_PARTS = 64

Item = TypeVar("Item")
Result = TypeVar("Result")

current_run: ContextVar["Run | None"] = ContextVar("run", default=None)


# Neither is an `Exception`, which a view would catch and show.
class Cancelled(BaseException):
    """Nobody waits for this step any more."""


class Split(BaseException):
    """The job's function can go on only when this many parts are done."""

    def __init__(self, n_parts: int) -> None:
        self.n_parts = n_parts


def checkpoint(*_progress: object) -> None:
    """Within a job, stop here if nobody waits for it. It also serves as a `progress` function."""
    if run := current_run.get():
        run.check()


class Run:
    def __init__(self, step: Step, work: Work) -> None:
        self.records = WorkRecords(step.work_id, work.owner)
        self.settings: Any = None
        self.expected_seconds: float | None = None  # if set, progress is the share of them spent
        self._step = step
        self._n_parts = work.n_parts
        self._progress = Progress()
        self._started = time.thread_time()
        self._checked = self._reported = 0.0

    def check(self) -> None:
        if time.monotonic() - self._checked > REPORT_SECONDS:
            self._checked = time.monotonic()
            self._check_now()
            if self.expected_seconds:
                spent = time.thread_time() - self._started
                self.progress(spent, max(self.expected_seconds, 1.1 * spent))

    def progress(self, done: float, total: float) -> None:
        self.check()
        self._progress = self._progress._replace(fraction=float(done / total) if total else None)
        if time.monotonic() - self._reported > REPORT_SECONDS:
            self._report()

    def publish(self, partial_result: object) -> None:
        self._check_now()
        outcome = Outcome(partial_result, self.settings, finished=False, run_id="")
        with suppress(StoreUnavailable):
            self.records.save("outcome", outcome)
            self._progress = self._progress._replace(revision=self._progress.revision + 1)
        self._report()

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Like `map`, but any worker may take some of the items. Both arguments must pickle.

        No thread waits for the parts. The job's function stops here, and is called again from its
        start when they are done. So it may map only once, and must map the same items each time.
        """
        listed = list(items)
        n_parts = min(len(listed), MOST_PARTS)
        ends = [len(listed) * part // max(n_parts, 1) for part in range(n_parts + 1)]
        parts = [listed[ends[part] : ends[part + 1]] for part in range(n_parts)]
        if n_parts and not self._n_parts:
            self.records.save("parts", (function, parts))
            raise Split(n_parts)
        for number, part in enumerate(parts):
            # A full store may have dropped it.
            yield from self.records.load(f"part/{number}") or self._each(function, part)

    def do_part(self) -> None:
        if stored := self.records.load("parts"):
            function, parts = stored
            results = self._each(function, parts[self._step.part])
            self._check_now()
            self.records.save(f"part/{self._step.part}", results)

    def _each(self, function: Callable[[Item], Result], items: list[Item]) -> list[Result]:
        results = []
        for item in items:
            self.check()
            results.append(function(item))
        return results

    def _check_now(self) -> None:
        with suppress(StoreUnavailable):  # the work goes on through an outage
            if roster.read().work_of(self._step) is None:
                raise Cancelled

    def _report(self) -> None:
        self._reported = time.monotonic()
        with suppress(StoreUnavailable):
            self.records.save("progress", self._progress)
