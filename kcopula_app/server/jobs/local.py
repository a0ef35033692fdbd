"""One machine's workers: a bounded number of threads in each of the dashboard's processes.

Threads, because the inner loops release the GIL, while a fork of a threaded server can hang and a
spawned process takes seconds to start. Only long and large jobs are worth one: see side_process.py.

A process claims the steps that it takes. When it dies, its claims lapse, and another process or its
own successor takes those steps again.
"""

import atexit
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from operator import attrgetter
from typing import NamedTuple

from kcopula_app.server.configuration import config
from kcopula_app.server.failures import explain
from kcopula_app.server.jobs import roster, side_process
from kcopula_app.server.jobs.cost import LANES
from kcopula_app.server.jobs.execution import execute
from kcopula_app.server.jobs.roster import Step
from kcopula_app.server.storage import StoreUnavailable, new_id
from kcopula_app.server.storage.shared_value import SharedValue

SILENCE_SECONDS = 10
_SERVERS_LANES = tuple(lane for lane in LANES if lane not in side_process.LANES)
_LOOK_SECONDS = 1  # for work that another process has listed


class Claim(NamedTuple):
    heard: float  # when its process was last heard from
    steps: frozenset[Step]
    is_server: bool


Claims = dict[str, Claim]  # by process

_claims: SharedValue[Claims] = SharedValue("claims", dict)


class LocalWorkers:
    """The threads of some lanes. A server's hand the other lanes to its side process."""

    def __init__(self, lanes: Iterable[str] = _SERVERS_LANES) -> None:
        self._name = ""
        self._steps: set[Step] = set()
        self._lock = threading.Lock()  # keeps `_steps` in step with the stored claim
        self._calls = {lane: threading.Semaphore(0) for lane in lanes}
        self._side = None if side_process.LANES[0] in self._calls else side_process.SideProcess()
        self._last_busy = time.monotonic()
        self._has_stopped = False

    @property
    def idle_seconds(self) -> float:
        return 0 if self._steps else time.monotonic() - self._last_busy

    def start(self) -> None:
        self._name = new_id()
        for lane in self._calls:
            for _ in range(config.job_threads):
                threading.Thread(target=self._serve, args=[lane], name="job", daemon=True).start()
        atexit.register(self.stop)

    def send(self, steps: Iterable[Step]) -> None:
        for step in steps:
            if step.lane in self._calls:
                self._calls[step.lane].release()
            elif self._side:
                self._side.call()

    def wake_all(self) -> None:
        for calls in self._calls.values():
            calls.release()

    def look_after(self, awake_seconds: float) -> int:
        if self._side:
            self._side.reap()
            if any(work.cost.lane in side_process.LANES for work in roster.read().works.values()):
                self._side.call()
        return self.beat(awake_seconds)

    def beat(self, awake_seconds: float) -> int:
        """Be heard, and let the claims of the dead lapse. Returns the number of servers."""
        now = _claims.now()

        def record(claims: Claims) -> int:
            claims[self._name] = self._claim(now)
            silent = [name for name, one in claims.items() if now - one.heard > SILENCE_SECONDS]
            n_heard = sum(one.is_server for name, one in claims.items() if name not in silent)
            if awake_seconds > SILENCE_SECONDS:  # or else the whole machine may have slept
                for name in silent:
                    del claims[name]
            return n_heard

        with self._lock:
            return 0 if self._has_stopped else _claims.update(record)

    def stop(self) -> None:
        """Give up the claims, so that a successor need not wait for them to lapse."""
        with self._lock, suppress(StoreUnavailable):
            self._has_stopped = True
            _claims.update(lambda claims: claims.pop(self._name, None))

    def _claim(self, now: float, *more: Step) -> Claim:
        return Claim(now, frozenset({*self._steps, *more}), is_server=self._side is not None)

    def _serve(self, lane: str) -> None:
        while not self._has_stopped:
            self._calls[lane].acquire(timeout=_LOOK_SECONDS)
            try:
                while step := self._take(lane):
                    try:
                        self.send(execute(step))
                    finally:
                        with self._lock:
                            self._last_busy = time.monotonic()
                            self._steps.remove(step)
            except Exception as error:  # the step is still listed, and will be taken again
                explain(error)

    def _take(self, lane: str) -> Step | None:
        listed = sorted(roster.read().steps_in(lane), key=attrgetter("turn"))

        def first_free(claims: Claims) -> Step | None:
            others = [claim.steps for name, claim in claims.items() if name != self._name]
            taken = self._steps.union(*others)
            return next((step for step in listed if step not in taken), None)

        def claim(claims: Claims) -> Step | None:
            if step := first_free(claims):
                claims[self._name] = self._claim(_claims.now(), step)
            return step

        if not listed:
            return None
        with self._lock:
            if self._has_stopped or not first_free(_claims.read()):
                return None
            if step := _claims.update(claim):
                self._steps.add(step)
            return step
