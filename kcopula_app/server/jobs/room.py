"""The share of this machine that running jobs may take from its requests."""

import ctypes
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from kcopula_app.server.configuration import MEGABYTE, config
from kcopula_app.server.jobs.cost import Cost

_NICENESS = {"short": 0, "medium": 5, "long": 10, "large": 10}


def give_way(lane: str) -> None:
    """Let requests and short jobs have the processor before this process's jobs."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.nice(_NICENESS[lane])


class Room:
    """Memory that large jobs take in turn. The number of threads bounds that of the small ones."""

    def __init__(self, max_bytes: float) -> None:
        self._max_bytes = max_bytes
        self._taken: list[float] = []
        self._line: deque[object] = deque()
        self._changed = threading.Condition()

    @contextmanager
    def holding(self, cost: Cost, while_waiting: Callable[[], None]) -> Iterator[None]:
        if not cost.is_large:
            yield
            return
        self._take(cost.bytes, while_waiting)
        try:
            yield
        finally:
            _return_freed_memory()
            with self._changed:
                self._taken.remove(cost.bytes)
                self._changed.notify_all()

    def _take(self, n_bytes: float, while_waiting: Callable[[], None]) -> None:
        """First come, first served. `while_waiting` may raise, to leave the line."""

        def may_enter() -> bool:
            fits = not self._taken or sum(self._taken) + n_bytes <= self._max_bytes
            return fits and self._line[0] is ticket

        with self._changed:
            self._line.append(ticket := object())
            try:
                while not self._changed.wait_for(may_enter, timeout=1):
                    while_waiting()
                self._taken.append(n_bytes)
            finally:
                self._line.remove(ticket)
                self._changed.notify_all()


def _return_freed_memory() -> None:
    """Glibc keeps freed memory for the thread that used it. Each would keep its largest job's."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


room = Room(config.job_memory_mb * MEGABYTE)
