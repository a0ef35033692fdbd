"""`kcopula worker`: run the jobs of dashboards that share a Redis server."""

import argparse

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs.worker import worker
from kcopula_app.server.lifecycle import start_background_threads, warm_up
from kcopula_core import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "KCOPULA_REDIS_URL names the server, and KCOPULA_JOB_THREADS the cores to use."


def run(args: argparse.Namespace) -> None:
    if not config.redis_url:
        raise InputError(
            "A worker needs KCOPULA_REDIS_URL. Without it, the dashboard runs its jobs itself."
        )
    from celery import signals

    from kcopula_app.server.jobs.cluster import DRAIN_TASK, celery

    celery.task(worker.drain, name=DRAIN_TASK, ignore_result=True)
    warm_up()
    start_background_threads()
    signals.worker_ready.connect(lambda **_: worker.start(), weak=False)
    # Celery waits for running tasks before it exits, and a study may have many minutes to go.
    signals.worker_shutting_down.connect(lambda **_: worker.stop(), weak=False)
    celery.worker_main(["worker", "--without-gossip", "--without-mingle", "--without-heartbeat"])
