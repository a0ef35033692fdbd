"""Python values under names, each visible only to the user who stored it."""

import functools
from dataclasses import dataclass
from typing import Any

from kcopula_app.server.configuration import MEGABYTE, config
from kcopula_app.server.storage.backend import Backend
from kcopula_app.server.storage.disk import DiskBackend, private_folder
from kcopula_app.server.storage.formats import PICKLED, Format
from kcopula_app.server.users import current_user


@functools.cache
def open_backend(area: str, max_mb: float) -> Backend:
    """Opened on first use, so that a server which forks shares no connection."""
    if config.redis_url:
        from kcopula_app.server.storage.redis import RedisBackend

        return RedisBackend(config.redis_url, area)
    return DiskBackend(private_folder(config.data_dir) / area, round(max_mb * MEGABYTE))


def versioned(name: str, format: Format = PICKLED) -> str:
    return f"{format.version}:{name}"


@dataclass(frozen=True)
class UserStore:
    """The current user's values in one area of the backend.

    Only what `put` pickled is ever unpickled. Uploads are kept in the plain format.
    """

    area: str
    idle_seconds: float
    max_mb: float
    format: Format = PICKLED

    @property
    def _backend(self) -> Backend:
        return open_backend(self.area, self.max_mb)

    def get(self, name: str) -> Any:
        """The value, or None if it is absent or an unreadable pickle. Reading postpones expiry."""
        stored = self._backend.get(current_user(), self._key(name)) if self.touch(name) else None
        return None if stored is None else self.format.decode(stored)

    def touch(self, name: str) -> bool:
        """Postpone a value's expiry without reading it. False if there is none."""
        return self._backend.touch(current_user(), self._key(name), self.idle_seconds)

    def put(self, name: str, value: object) -> None:
        stored = self.format.encode(value)
        self._backend.put(current_user(), self._key(name), stored, self.idle_seconds)

    def delete(self, name: str) -> None:
        self._backend.delete(current_user(), self._key(name))

    def forget(self) -> None:
        """Delete everything of the current user's in this area, whatever its format."""
        self._backend.delete_all(current_user())

    def sweep(self) -> None:
        self._backend.sweep()

    def _key(self, name: str) -> str:
        return versioned(name, self.format)
