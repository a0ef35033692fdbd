"""Workers on other machines. Each step is a Celery task, on the queue of its lane.

Celery hands the tasks out, and hands out again those of a worker that died. A message holds only
ids: what the work needs and gives is in the store, where "Forget my data" reaches it.
"""

import time
from collections.abc import Iterable
from contextlib import suppress

import redis
from celery import Celery
from kombu.exceptions import ChannelError, OperationalError

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import roster
from kcopula_app.server.jobs.broker import broker_settings
from kcopula_app.server.jobs.cost import LANES
from kcopula_app.server.jobs.roster import WHOLE, Step

# `kcopula worker` registers them; senders need only their names.
RUN_TASK, PART_TASK = "kcopula.run", "kcopula.part"

_ANSWER_SECONDS = 1
_SILENCE_SECONDS = 8
_BROKER_ERRORS = (OperationalError, redis.RedisError, OSError)

celery = Celery("kcopula")
celery.conf.update(
    **broker_settings(config.redis_url),
    accept_content=["json"],
    broker_connection_max_retries=None,  # a worker waits for Redis for ever
    task_acks_late=True,
    task_ignore_result=True,
    task_publish_retry=False,
    worker_pool="threads",
    worker_concurrency=config.job_threads,
    worker_prefetch_multiplier=1,  # so no task waits behind a busy thread while another is idle
    worker_cancel_long_running_tasks_on_connection_loss=False,  # a thread cannot be made to stop
    worker_enable_prefetch_count_reduction=False,
)


class CeleryWorkers:
    def __init__(self) -> None:
        self._heard: dict[str, float] = {}  # when each worker last answered a ping
        self._missing: set[Step] = set()  # at the last look, in no queue and not begun

    def start(self) -> None:
        """They are started by `kcopula worker`."""

    def send(self, steps: Iterable[Step]) -> None:
        with suppress(*_BROKER_ERRORS):  # `look_after` sends it again
            for step in steps:
                name = RUN_TASK if step.part == WHOLE else PART_TASK
                celery.send_task(name, tuple(step), queue=step.lane, priority=step.turn)

    def look_after(self, awake_seconds: float) -> int:
        """Returns the number of workers that answer Celery's ping, in the lane that has fewest."""
        with suppress(*_BROKER_ERRORS):
            for answer in celery.control.ping(timeout=_ANSWER_SECONDS):
                self._heard |= dict.fromkeys(answer, time.monotonic())
            self._send_the_missing()
        since = time.monotonic() - _SILENCE_SECONDS
        self._heard = {name: last for name, last in self._heard.items() if last > since}
        return min(sum(name.startswith(lane) for name in self._heard) for lane in LANES)

    def _send_the_missing(self) -> None:
        """A message is lost if its sender dies first, or if Redis gives it to a dead connection.

        Then its step has not begun although its queue is empty, both now and at the last look.
        """
        state, missing = roster.read(), set()
        for lane in LANES:
            steps = state.steps_in(lane)
            waiting = {step for step in steps if not state.works[step.work_id].steps[step.part]}
            if waiting and not _queue_length(lane):
                missing |= waiting
        self.send(missing & self._missing)
        self._missing = missing - self._missing


def _queue_length(lane: str) -> int:
    with celery.connection_or_acquire() as connection:
        try:
            return connection.default_channel.queue_declare(lane, passive=True).message_count
        except ChannelError:  # Redis keeps no empty list
            return 0
