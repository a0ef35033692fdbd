"""One machine's workers: the server's own threads, and a side process for long and large jobs."""

from collections.abc import Iterable

from kcopula_app.server.jobs import roster, side_process
from kcopula_app.server.jobs.cost import LANES
from kcopula_app.server.jobs.lane_threads import LaneThreads
from kcopula_app.server.jobs.roster import Step


class LocalWorkers:
    def __init__(self) -> None:
        self._threads = LaneThreads(tuple(lane for lane in LANES if lane not in side_process.LANES))
        self._side = side_process.SideProcess()
        self._has_started = False

    def start(self) -> None:
        self._threads.start()
        self._has_started = True

    def send(self, steps: Iterable[Step]) -> None:
        # A costly request may start a job while the side process answers it. That process must
        # not start a side process of its own. The steps are listed, so they are found anyway.
        if not self._has_started:
            return
        for step in steps:
            if step.lane in side_process.LANES:
                self._side.wake()
            else:
                self._threads.wake(step.lane)

    def look_after(self, awake_seconds: float) -> int:
        """Returns the number of servers."""
        self._side.reap()
        if any(work.cost.lane in side_process.LANES for work in roster.read().works.values()):
            self._side.wake()
        return self._threads.renew_claims(awake_seconds)
