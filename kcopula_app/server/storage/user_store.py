"""Python values under names, each visible only to the user who stored it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from kcopula_app.server.storage.areas import open_area
from kcopula_app.server.storage.backend import Backend
from kcopula_app.server.storage.formats import PICKLED, Format
from kcopula_app.server.users import current_errand, current_user


def versioned(name: str, format: Format = PICKLED) -> str:
    return f"{format.version}:{name}"


@dataclass(frozen=True)
class UserStore:
    """The current user's values in one area of the backend.

    Only what `put` pickled is ever unpickled. Uploads are kept in the plain format.
    """

    area: str
    idle_seconds: float
    format: Format = PICKLED

    @property
    def _backend(self) -> Backend:
        return open_area(self.area)

    def get(self, name: str) -> Any:
        """The value, or None if it is absent or an unreadable pickle. Reading postpones expiry."""
        stored = self._backend.get(current_user(), self._key(name)) if self.touch(name) else None
        return None if stored is None else self.format.decode(stored)

    def touch(self, name: str) -> bool:
        """Postpone a value's expiry without reading it. False if there is none."""
        return self._backend.touch(current_user(), self._key(name), self.idle_seconds)

    def put(self, name: str, value: object) -> None:
        """Raises `NoRoom` if it does not fit, and `Forgotten` if the user was, during this work."""
        key, stored = self._key(name), self.format.encode(value)
        self._backend.put(current_user(), key, stored, self.idle_seconds, current_errand())

    def update(self, name: str, change: Callable[[Any], object]) -> None:
        """Replace a value, or None, atomically. `change` may be called again."""

        def apply(stored: bytes | None) -> bytes:
            value = None if stored is None else self.format.decode(stored)
            return self.format.encode(change(value))

        key = self._key(name)
        self._backend.update(current_user(), key, apply, self.idle_seconds, current_errand())

    def delete(self, name: str) -> None:
        self._backend.delete(current_user(), self._key(name))

    def forget(self) -> None:
        """Delete everything of the current user's in this area, whatever its format.

        The user's other requests and jobs that have begun can store nothing more in it.
        """
        self._backend.delete_all(current_user(), current_errand())

    def _key(self, name: str) -> str:
        return versioned(name, self.format)
