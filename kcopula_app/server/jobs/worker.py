"""Serves the queue with a bounded number of threads.

Threads, because the inner loops release the GIL, while a fork of a threaded server can hang and a
spawned process takes seconds to start. The dashboard holds a worker itself unless Redis is set.
"""

import atexit
import threading
import time
from contextlib import suppress
from typing import Any

from kcopula_app.server.configuration import config
from kcopula_app.server.failures import explain
from kcopula_app.server.jobs import queue, records
from kcopula_app.server.jobs.queue import Claim
from kcopula_app.server.jobs.records import Outcome, Status, Task
from kcopula_app.server.jobs.run import Cancelled, Run, current_run
from kcopula_app.server.storage import StoreUnavailable, new_id, store
from kcopula_app.server.users import EVERYONE, acting_as

BEAT_SECONDS = 1


class Worker:
    def __init__(self) -> None:
        self._name = ""
        self._claims: list[Claim] = []
        self._lock = threading.Lock()  # keeps `_claims` in step with the queue
        self._stopped = threading.Event()

    def start(self) -> None:
        self._name = new_id()
        self._beat()
        threading.Thread(target=self._keep_beating, name="heartbeat", daemon=True).start()
        atexit.register(self.stop)

    def stop(self) -> None:
        """Give up the running jobs. Their pages say so at once, and their threads soon end."""
        with self._lock, suppress(StoreUnavailable):
            self._stopped.set()
            queue.leave(self._name)

    def drain(self) -> None:
        """Work until the queue has nothing for a lane in which this worker has room."""
        with suppress(StoreUnavailable):
            while claim := self._take():
                try:
                    with acting_as(claim.user):
                        _execute(claim)
                finally:
                    with self._lock:
                        self._claims.remove(claim)

    def _take(self) -> Claim | None:
        with self._lock:
            lanes = self._free_lanes()
            if self._stopped.is_set() or not lanes:
                return None
            if claim := queue.take(self._name, lanes):
                self._claims.append(claim)
            return claim

    def _free_lanes(self) -> list[int]:
        busy = [claim.lane for claim in self._claims]
        return [lane for lane in queue.LANES if busy.count(lane) < config.job_threads]

    def _keep_beating(self) -> None:
        while not self._stopped.is_set():
            time.sleep(BEAT_SECONDS)
            self._beat()

    def _beat(self) -> None:
        with suppress(StoreUnavailable):
            with self._lock:
                if self._stopped.is_set():
                    return
                state = queue.beat(self._name, {c.run_id for c in self._claims if c.part is None})
                overlooked = state.has_work(self._free_lanes())
            if overlooked:  # queued by another process, or its wake-up call was lost
                wake(config.job_threads)


worker = Worker()


def wake(threads: int = 1) -> None:
    """Send threads to the queue. Those that find no work, or no room, end at once."""
    for _ in range(threads):
        if config.redis_url:
            from kcopula_app.server.jobs.cluster import send_to_queue

            send_to_queue()
        else:
            threading.Thread(target=worker.drain, name="job", daemon=True).start()


def _execute(claim: Claim) -> None:
    run = Run(claim.run_id, lambda: wake(len(queue.read().workers) * config.job_threads))
    current_run.set(run)
    if claim.part is None:
        _complete(claim.run_id, run)
    else:
        with suppress(Exception):  # the run's own thread redoes this part, and reports a failure
            run.help_with(claim.batch, claim.part)


def _complete(run_id: str, run: Run) -> None:
    ending = None
    try:
        if task := records.load(run_id, "task"):
            run.settings = task.settings
            result = _result(task, run)
            if run_id in queue.read().entries:
                records.save_finished(Outcome(result, task.settings, finished=True, run_id=run_id))
                ending = records.DONE
    except (Cancelled, StoreUnavailable):
        pass  # with no ending, the run counts as lost unless it was cancelled
    except Exception as error:
        ending = Status("failed", explain(error))
    if ending and run_id in queue.read().entries:
        records.save(run_id, "ending", ending)
    was_wanted = queue.remove(run_id)
    records.discard(run_id, "task", "progress", "outcome")
    if ending is records.DONE and not was_wanted:  # "Forget my data" may have come in between
        records.discard_finished(run_id)


def _result(task: Task, run: Run) -> Any:
    if task.shared_as is None:
        return task.work(task.settings, run)
    with acting_as(EVERYONE):
        result = store.get(task.shared_as)
    if result is None:
        result = task.work(task.settings, run)
        with acting_as(EVERYONE):
            store.put(task.shared_as, result)
    return result
