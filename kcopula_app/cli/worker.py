"""`kcopula worker`: run the jobs of dashboards that share a Redis server."""

import argparse
import multiprocessing
import os
import signal
import sys
import threading
import time
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any

from kcopula_app.factory import get_app
from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import upkeep
from kcopula_app.server.jobs.cost import LANES
from kcopula_app.server.lifecycle import start_background_threads, warm_up
from kcopula_app.server.scratch_folders import check_scratch_folders
from kcopula_core import InputError

# A fork shares the loaded libraries' memory, and is safe here, where no thread has been started.
_PROCESSES: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
_RESTART_SECONDS = 1


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "KCOPULA_REDIS_URL names the server, and KCOPULA_JOB_THREADS the cores to use."


def run(args: argparse.Namespace) -> None:
    """A Celery worker has one pool of threads for all its queues, so each lane gets a process."""
    if not config.redis_url:
        raise InputError(
            "A worker needs KCOPULA_REDIS_URL. Without it, the dashboard runs its jobs itself."
        )
    from kcopula_app.server.jobs.cluster_worker import share_memory_with_forks  # it needs Celery

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    check_scratch_folders()
    prepare()
    share_memory_with_forks()
    print(f"kcopula is working on {', '.join(LANES)} jobs (Ctrl+C stops it)", flush=True)
    lanes: dict[str, BaseProcess] = {}
    try:
        while True:
            for lane in LANES:
                if lane not in lanes or not lanes[lane].is_alive():
                    lanes[lane] = _PROCESSES.Process(target=_serve, args=[lane])
                    lanes[lane].start()
            wait([process.sentinel for process in lanes.values()])
            time.sleep(_RESTART_SECONDS)
    finally:
        # Celery would wait for the running tasks, for many minutes. They are handed out again.
        for process in lanes.values():
            process.kill()


def prepare() -> None:
    """For any process that only runs jobs."""
    upkeep.is_worker.set()
    get_app()  # costly requests are answered here
    warm_up()


def _serve(lane: str) -> None:
    from kcopula_app.server.jobs.cluster_worker import serve

    threading.Thread(target=_end_with_parent, daemon=True).start()
    prepare()
    start_background_threads()
    serve(lane)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
