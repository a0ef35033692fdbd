"""Values too costly to rebuild at each slider step, held for a short while in this process."""

import threading
import time
from collections.abc import Callable
from operator import itemgetter
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from cachetools import TTLCache

from kcopula_app.server.users import current_user

Value = TypeVar("Value")


class RecentValues:
    """Holds each value until it has been idle too long, or newer ones need its room."""

    def __init__(self, idle_seconds: float, max_bytes: float) -> None:
        # From (user, name) to (value, size).
        self._held: Any = TTLCache(max_bytes, idle_seconds, time.monotonic, itemgetter(1))
        self._lock = threading.Lock()  # the cache is not thread-safe
        # A lock for each value that is being asked for, so that only one thread builds it.
        self._building: WeakValueDictionary[tuple[str, str], threading.Lock] = WeakValueDictionary()

    def get(self, name: str, build: Callable[[], Value], size: Callable[[Value], int]) -> Value:
        """The held value, or else a newly built one. Those who ask meanwhile wait for it.

        `name` must always mean the same content, since other processes cannot correct this copy.
        """
        key = (current_user(), name)
        with self._lock:
            building = self._building.setdefault(key, threading.Lock())
        with building:
            with self._lock:
                held = self._held.get(key)
            if not held:
                value = build()
                # The cache would refuse an oversized value, so it counts as filling the cache.
                held = value, min(size(value), self._held.maxsize)
            with self._lock:
                if self._building.get(key) is building:  # or else it was forgotten meanwhile
                    self._held[key] = held  # only writing restarts the idle time
        return held[0]

    def has(self, name: str) -> bool:
        """Whether the current user's value is held. One that is still being built is not."""
        with self._lock:
            return (current_user(), name) in self._held

    def forget(self) -> None:
        """Drop the current user's values, and those that are still being built."""
        with self._lock:
            for place in (self._held, self._building):
                for key in [key for key in place if key[0] == current_user()]:
                    place.pop(key, None)
            self._held.expire()  # the loop does not see expired values

    def sweep(self) -> None:
        with self._lock:
            self._held.expire()
