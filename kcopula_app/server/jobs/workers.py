"""Who takes the steps of this deployment's work."""

import functools
from collections.abc import Iterable
from typing import Protocol

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs.local import LocalWorkers
from kcopula_app.server.jobs.roster import Step


class Workers(Protocol):
    def start(self) -> None: ...

    def send(self, steps: Iterable[Step]) -> None: ...

    def look_after(self, awake_seconds: float) -> int:
        """Called every second or two. Returns how many there are."""


@functools.cache
def workers() -> Workers:
    if config.redis_url:
        from kcopula_app.server.jobs.cluster import CeleryWorkers

        return CeleryWorkers()
    return LocalWorkers()
