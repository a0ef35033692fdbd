"""What a job's function is handed: progress, partial results, cancelling and a parallel map."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import Any, TypeVar

from kcopula_app.server.jobs import queue, records
from kcopula_app.server.jobs.records import Outcome, Progress
from kcopula_app.server.storage import new_id, store

REPORT_SECONDS = 0.15

Item = TypeVar("Item")
Result = TypeVar("Result")

current_run: ContextVar["Run"] = ContextVar("run")


class Cancelled(Exception):
    """The run has left the queue, so nobody is waiting for it."""


def checkpoint(*_progress: object) -> None:
    """A `progress` function for the parts of a map: it only stops them when they are cancelled."""
    current_run.get().check()


class Run:
    def __init__(self, run_id: str, call_for_help: Callable[[], None]) -> None:
        self._id = run_id
        self._call_for_help = call_for_help
        self._progress = Progress()
        self._checked = self._reported = 0.0
        self.settings: Any = None

    def check(self) -> None:
        if time.monotonic() - self._checked > REPORT_SECONDS:
            self._checked = time.monotonic()
            self._check_now()

    def progress(self, done: float, total: float) -> None:
        self.check()
        self._progress = self._progress._replace(fraction=float(done / total) if total else None)
        if time.monotonic() - self._reported > REPORT_SECONDS:
            self._report()

    def publish(self, partial_result: object) -> None:
        self._check_now()
        outcome = Outcome(partial_result, self.settings, finished=False, run_id=self._id)
        records.save(self._id, "outcome", outcome)
        self._progress = self._progress._replace(revision=self._progress.revision + 1)
        self._report()

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Like `map`, but idle workers take some of the items. Both arguments must pickle.

        This thread works on the items too, and redoes any that a helper is slow to deliver. So it
        needs no helper, and the death of one costs only time.
        """
        parts = list(items)
        batch = new_id()
        store.put(f"batch/{batch}", (function, parts))
        own: dict[int, Result] = {}
        slowest = 0.0

        def compute(part: int) -> None:
            nonlocal slowest
            started = time.monotonic()
            own[part] = function(parts[part])
            slowest = max(slowest, time.monotonic() - started)

        try:
            queue.offer_parts(self._id, batch, range(1, len(parts)))
            self._call_for_help()
            if parts:
                compute(0)
            for part in range(len(parts)):
                self.progress(part, len(parts))
                idle_since = time.monotonic()
                while part not in own:
                    self.check()
                    if delivered := store.get(f"batch/{batch}/{part}"):
                        store.delete(f"batch/{batch}/{part}")
                        own[part] = delivered[0]
                    elif (free := queue.take_part(self._id, batch)) is not None:
                        compute(free)
                    elif time.monotonic() - idle_since > 2 * slowest + 1:
                        compute(part)
                    else:
                        time.sleep(0.03)
                yield own.pop(part)
        finally:
            store.delete(f"batch/{batch}")

    def help_with(self, batch: str, part: int) -> None:
        """Compute one part of another thread's map."""
        if stored := store.get(f"batch/{batch}"):
            function, parts = stored
            result = function(parts[part])
            self._check_now()
            store.put(f"batch/{batch}/{part}", (result,))  # in a tuple, since it may be None

    def _check_now(self) -> None:
        if self._id not in queue.read().entries:
            raise Cancelled

    def _report(self) -> None:
        self._reported = time.monotonic()
        records.save(self._id, "progress", self._progress)
