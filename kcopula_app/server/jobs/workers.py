"""Who takes the steps of this deployment's work."""

import functools
from collections.abc import Iterable
from typing import Protocol

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs.local import LocalWorkers
from kcopula_app.server.jobs.roster import Step


class Workers(Protocol):
    def start(self) -> None: ...

    def send(self, steps: Iterable[Step]) -> None:
        """Tell them of steps that are on the roster. `look_after` makes good a lost message."""

    def look_after(self, awake_seconds: float) -> int:
        """Called every second or two. Returns how many workers there are.

        `awake_seconds` is how long this process has run without sleeping or losing the store.
        """


@functools.cache
def workers() -> Workers:
    if config.redis_url:
        from kcopula_app.server.jobs.cluster import CeleryWorkers

        return CeleryWorkers()
    return LocalWorkers()
