"""A bounded number of threads for some of the lanes, in one process.

Threads, because the inner loops release the GIL, while a fork of a threaded server can hang and a
spawned process takes seconds to start.

A process claims the steps that it takes. When it dies, its claims lapse, and another process or its
own successor takes those steps again.
"""

import atexit
import threading
import time
from contextlib import suppress
from operator import attrgetter
from typing import NamedTuple

from kcopula_app.server.configuration import config
from kcopula_app.server.failures import explain
from kcopula_app.server.jobs import roster
from kcopula_app.server.jobs.execution import execute
from kcopula_app.server.jobs.roster import Step
from kcopula_app.server.storage import StoreUnavailable
from kcopula_app.server.storage.shared_value import SharedValue
from kcopula_app.server.users import new_id

_SILENCE_SECONDS = 10  # after this long without renewal, a process counts as dead
_LOOK_SECONDS = 1  # how often an idle thread looks for work that another process has listed


class Claim(NamedTuple):
    """What one process tells the others."""

    renewed: float
    lanes: tuple[str, ...]
    steps: frozenset[Step]


Claims = dict[str, Claim]  # by process

_claims: SharedValue[Claims] = SharedValue("claims", dict)


class LaneThreads:
    def __init__(self, lanes: tuple[str, ...]) -> None:
        self.lanes = lanes
        self._name = ""
        self._steps: set[Step] = set()
        self._lock = threading.Lock()  # so that `_steps` and the stored claim change together
        self._wake_ups = {lane: threading.Semaphore(0) for lane in lanes}
        self._last_busy = time.monotonic()
        self._has_stopped = False

    @property
    def idle_seconds(self) -> float:
        return 0 if self._steps else time.monotonic() - self._last_busy

    def start(self) -> None:
        self._name = new_id()
        for lane in self.lanes:
            for _ in range(config.job_threads):
                threading.Thread(target=self._serve, args=[lane], name="job", daemon=True).start()
        atexit.register(self.stop)

    def wake(self, lane: str) -> None:
        """Have one of the lane's threads look for work now."""
        self._wake_ups[lane].release()

    def wake_all(self) -> None:
        for lane in self.lanes:
            self.wake(lane)

    def renew_claims(self, awake_seconds: float) -> int:
        """Also drop those of dead processes. Returns how many living ones serve these lanes."""
        now = _claims.now()

        def renew(claims: Claims) -> int:
            claims[self._name] = self._claim(now)
            silent = {name for name, one in claims.items() if now - one.renewed > _SILENCE_SECONDS}
            n_living = sum(claims[name].lanes == self.lanes for name in claims.keys() - silent)
            if awake_seconds > _SILENCE_SECONDS:  # or else the whole machine may have slept
                for name in silent:
                    del claims[name]
            return n_living

        with self._lock:
            return 0 if self._has_stopped else _claims.update(renew)

    def stop(self) -> None:
        """Give up the claims, so that a successor need not wait for them to lapse."""
        with self._lock, suppress(StoreUnavailable):
            self._has_stopped = True
            _claims.update(lambda claims: claims.pop(self._name, None))

    def _claim(self, now: float, *more: Step) -> Claim:
        return Claim(now, self.lanes, frozenset({*self._steps, *more}))

    def _serve(self, lane: str) -> None:
        while not self._has_stopped:
            self._wake_ups[lane].acquire(timeout=_LOOK_SECONDS)
            try:
                while step := self._claim_next(lane):
                    self._execute(step)
            except Exception as error:  # the step is still listed, and will be taken again
                explain(error)

    def _execute(self, step: Step) -> None:
        try:
            for following in execute(step):
                self.wake(following.lane)
        finally:
            with self._lock:
                self._last_busy = time.monotonic()
                self._steps.remove(step)

    def _claim_next(self, lane: str) -> Step | None:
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
            if self._has_stopped or not first_free(_claims.read()):  # reading spares a write
                return None
            if step := _claims.update(claim):
                self._steps.add(step)
            return step
