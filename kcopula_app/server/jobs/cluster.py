"""Celery, for workers on other machines.

A message carries no job: it only sends one thread of some worker to the shared queue. Limits,
order and cancelling are thus the same code as on one machine, and a lost message loses no job.
"""

from contextlib import suppress

from celery import Celery
from kombu.exceptions import OperationalError

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import queue
from kcopula_app.server.storage.redis import TIMEOUT_SECONDS
from kcopula_app.server.storage.user_store import versioned

DRAIN_TASK = "kcopula.drain"  # `kcopula worker` registers it; senders need only its name

celery = Celery("kcopula", broker=config.redis_url.replace("unix://", "redis+socket://", 1))
celery.conf.update(
    accept_content=["json"],
    task_default_queue=f"kcopula:{versioned('wake')}",
    task_publish_retry=False,
    broker_connection_max_retries=None,
    broker_transport_options={
        "socket_timeout": TIMEOUT_SECONDS,
        "socket_connect_timeout": TIMEOUT_SECONDS,
    },
    worker_pool="threads",
    # One thread more than the lanes can fill, so that a message never waits behind a job.
    worker_concurrency=len(queue.LANES) * config.job_threads + 1,
    worker_enable_remote_control=False,
    worker_cancel_long_running_tasks_on_connection_loss=True,  # Celery warns if this is unset
)


def send_to_queue() -> None:
    with suppress(OperationalError):  # workers notice a waiting job at their next heartbeat
        celery.send_task(DRAIN_TASK, ignore_result=True)
