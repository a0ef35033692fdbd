"""The Celery worker of one lane."""

import socket
import threading
import time
from contextlib import suppress

import redis
from celery import Task
from celery.exceptions import Reject

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs.broker import IN_HAND, PREFIX, VISIBILITY_SECONDS
from kcopula_app.server.jobs.cluster import PART_TASK, RUN_TASK, CeleryWorkers, celery
from kcopula_app.server.jobs.execution import execute
from kcopula_app.server.jobs.room import give_way
from kcopula_app.server.jobs.roster import Step
from kcopula_app.server.storage import StoreUnavailable, new_id
from kcopula_app.server.storage.redis import TIMEOUT_SECONDS

_RETRY_SECONDS = 2

_in_hand: set[str] = set()  # the delivery tags of the running tasks


def serve(lane: str) -> None:
    give_way(lane)
    for name in (RUN_TASK, PART_TASK):
        celery.task(_take, name=name, bind=True)
    threading.Thread(target=_keep_tasks_in_hand, name="renewal", daemon=True).start()
    name = f"{lane}-{new_id()[:8]}@{socket.gethostname()}"
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    celery.worker_main(["--quiet", "worker", "--queues", lane, "--hostname", name, *alone])


def _take(task: Task, *step: object) -> None:
    _in_hand.add(tag := task.request.properties["delivery_tag"])
    try:
        CeleryWorkers().send(execute(Step._make(step)))
    except StoreUnavailable as error:
        time.sleep(_RETRY_SECONDS)
        raise Reject(error, requeue=True) from None
    finally:
        _in_hand.discard(tag)


def _keep_tasks_in_hand() -> None:
    """Restart the visibility timeout of the running tasks, for which Celery has no setting.

    Otherwise that timeout would have to outlast the longest job, and a killed worker's job would
    wait as long to be done again.
    """
    client = redis.Redis.from_url(config.redis_url, socket_timeout=TIMEOUT_SECONDS)
    while True:
        time.sleep(VISIBILITY_SECONDS / 5)
        if tags := list(_in_hand):
            with suppress(redis.RedisError):
                client.zadd(PREFIX + IN_HAND, dict.fromkeys(tags, time.time()), xx=True)
