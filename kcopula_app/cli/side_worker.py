"""The program that server/jobs/side_process.py starts. It is no command for users."""

import os
import sys
import threading
import time
from contextlib import suppress

from kcopula_app.cli.worker import prepare
from kcopula_app.server.jobs import side_process
from kcopula_app.server.jobs.lane_threads import LaneThreads
from kcopula_app.server.jobs.room import give_way
from kcopula_app.server.lifecycle import start_background_threads
from kcopula_app.server.storage import StoreUnavailable

IDLE_SECONDS = 300  # as long as a process keeps unused data in memory


def main() -> None:
    workers = LaneThreads(side_process.LANES)
    threading.Thread(target=_listen, args=[workers], daemon=True).start()
    prepare()
    start_background_threads()
    give_way("large")
    workers.start()
    while workers.idle_seconds < IDLE_SECONDS:
        with suppress(StoreUnavailable):
            workers.renew_claims(awake_seconds=0)
        time.sleep(1)
    _end(workers)


def _listen(workers: LaneThreads) -> None:
    while os.read(sys.stdin.fileno(), 1024):
        workers.wake_all()
    _end(workers)


def _end(workers: LaneThreads) -> None:
    workers.stop()
    os._exit(0)


if __name__ == "__main__":
    main()
