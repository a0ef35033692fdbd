"""The Celery worker of one lane."""

import gc
import importlib
import socket
import threading
import time
from contextlib import suppress

import redis
from celery import Task
from celery.exceptions import Reject

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs.broker import PREFIX, UNACKED_INDEX, VISIBILITY_SECONDS
from kcopula_app.server.jobs.cluster import PART_TASK, RUN_TASK, celery
from kcopula_app.server.jobs.execution import execute
from kcopula_app.server.jobs.room import give_way
from kcopula_app.server.jobs.roster import Step
from kcopula_app.server.jobs.workers import workers
from kcopula_app.server.storage import StoreUnavailable, new_id
from kcopula_app.server.storage.redis import TIMEOUT_SECONDS

_RETRY_SECONDS = 2
# Celery imports these only when a worker starts.
_LATE_IMPORTS = (
    "celery.bin.celery",
    "celery.apps.worker",
    "celery.worker.consumer",
    "kombu.transport.redis",
)

_running: set[str] = set()  # the delivery tags of the running tasks


def share_memory_with_forks() -> None:
    """Call it once before the lanes' processes are forked, so that each copies less."""
    for name in _LATE_IMPORTS:
        importlib.import_module(name)
    # A collection writes to every object that it examines, and a fork copies each page that it
    # writes to. Frozen objects are not examined.
    gc.freeze()


def serve(lane: str) -> None:
    give_way(lane)
    for name in (RUN_TASK, PART_TASK):
        celery.task(_take, name=name, bind=True)
    threading.Thread(target=_renew_running_tasks, name="renewal", daemon=True).start()
    name = f"{lane}-{new_id()[:8]}@{socket.gethostname()}"
    no_peers = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    celery.worker_main(["--quiet", "worker", "--queues", lane, "--hostname", name, *no_peers])


def _take(task: Task, *step: object) -> None:
    _running.add(tag := task.request.properties["delivery_tag"])
    try:
        workers().send(execute(Step._make(step)))
    except StoreUnavailable as error:
        time.sleep(_RETRY_SECONDS)
        raise Reject(error, requeue=True) from None
    finally:
        _running.discard(tag)


def _renew_running_tasks() -> None:
    """Restart the visibility timeout of the running tasks, for which Celery has no setting.

    Otherwise that timeout would have to outlast the longest job, and a killed worker's job would
    wait as long to be done again.
    """
    client = redis.Redis.from_url(config.redis_url, socket_timeout=TIMEOUT_SECONDS)
    while True:
        time.sleep(VISIBILITY_SECONDS / 5)
        if tags := list(_running):
            with suppress(redis.RedisError):
                client.zadd(PREFIX + UNACKED_INDEX, dict.fromkeys(tags, time.time()), xx=True)
