"""Values too costly to rebuild at each slider step, held for a short while in this process."""

import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from kcopula_app.server.users import current_user

Value = TypeVar("Value")


class _Held(NamedTuple):
    value: Any
    size: int
    used: float


class RecentValues:
    def __init__(self, idle_seconds: float, max_bytes: float) -> None:
        self._idle_seconds = idle_seconds
        self._max_bytes = max_bytes
        self._held: dict[tuple[str, str], _Held] = {}  # the least recently used comes first
        self._lock = threading.Lock()

    def get(self, name: str, build: Callable[[], Value], size: Callable[[Value], int]) -> Value:
        """`name` must always mean the same content: other processes cannot correct this one."""
        key = (current_user(), name)
        with self._lock:
            if held := self._held.pop(key, None):
                self._held[key] = held._replace(used=time.monotonic())
                return held.value
        value = build()
        held = _Held(value, size(value), time.monotonic())
        with self._lock:
            self._held[key] = held
            total = sum(held.size for held in self._held.values())
            while total > self._max_bytes and len(self._held) > 1:
                total -= self._held.pop(next(iter(self._held))).size
        return value

    def forget(self) -> None:
        user = current_user()
        with self._lock:
            self._held = {key: held for key, held in self._held.items() if key[0] != user}

    def sweep(self) -> None:
        oldest = time.monotonic() - self._idle_seconds
        with self._lock:
            self._held = {key: held for key, held in self._held.items() if held.used > oldest}
