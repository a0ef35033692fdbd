"""One value that belongs to the server, and that all its processes read and change."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from kcopula_app.server.storage.areas import open_area
from kcopula_app.server.storage.backend import Backend
from kcopula_app.server.storage.formats import PICKLED
from kcopula_app.server.storage.user_store import versioned

Value = TypeVar("Value")
Answer = TypeVar("Answer")


class SharedValue(Generic[Value]):
    """If it is absent or cannot be read, it starts again as `empty()`."""

    def __init__(self, name: str, empty: Callable[[], Value]) -> None:
        self._key = ("server", versioned(name))
        self._empty = empty
        self._last_read: tuple[bytes | None, Value] = (None, empty())
        self._changing = threading.Lock()  # or this process's threads would make each other retry

    def read(self) -> Value:
        """It must not be changed, since every reader gets the same object."""
        stored, last = self._backend.get(*self._key), self._last_read
        if stored != last[0]:
            last = self._last_read = stored, self._decode(stored)
        return last[1]

    def update(self, change: Callable[[Value], Answer]) -> Answer:
        """Change it atomically. `change` may be called again; if it raises, nothing changes."""
        answers = []

        def apply(stored: bytes | None) -> bytes:
            value = self._decode(stored)
            answers.append(change(value))
            return PICKLED.encode(value)

        # Reach the store before the lock. In an outage, the threads then all fail at once.
        self.now()
        with self._changing:
            self._backend.update(*self._key, apply)
        return answers[-1]

    def now(self) -> float:
        return self._backend.now()

    @property
    def _backend(self) -> Backend:
        return open_area("queue")

    def _decode(self, stored: bytes | None) -> Value:
        value = PICKLED.decode(stored) if stored else None
        return self._empty() if value is None else value
