"""What the disk and Redis both offer: bytes under keys, shared between processes."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from kcopula_app.server.configuration import MEGABYTE
from kcopula_app.server.users import Errand
from kcopula_core import InputError

Change = Callable[[bytes | None], bytes]  # from the stored value, if any, to the new one
NewValue = bytes | Change


class StoreUnavailable(OSError):
    """The store cannot be used just now. The message is fit for a page."""


class NoRoom(StoreUnavailable, InputError):
    """A value does not fit, and nothing was changed. A page shows it as any other refusal."""


def in_megabytes(count: float) -> str:
    return f"{max(count, 0) / MEGABYTE:,.1f} MB"


class Backend(ABC):
    """A write is whole or absent. One that names its `errand` is refused if that was forgotten."""

    def put(
        self, owner: str, name: str, value: bytes, seconds: float, errand: Errand | None = None
    ) -> None:
        """Keep the value for `seconds` from now."""
        self._store(owner, name, value, seconds, errand)

    def update(
        self,
        owner: str,
        name: str,
        change: Change,
        seconds: float | None = None,
        errand: Errand | None = None,
    ) -> None:
        """Replace a value atomically. `change` may be called again.

        Without `seconds` it is the server's own record, and is kept for ever. That must hold
        nothing of a user's files.
        """
        self._store(owner, name, change, seconds, errand)

    @abstractmethod
    def get(self, owner: str, name: str) -> bytes | None: ...

    @abstractmethod
    def touch(self, owner: str, name: str, seconds: float) -> bool:
        """Keep the value for `seconds` from now. False if there is none."""

    @abstractmethod
    def delete(self, owner: str, name: str) -> None: ...

    @abstractmethod
    def delete_all(self, owner: str, errand: Errand | None = None) -> None:
        """Delete the owner's values, and leave no copy. Of their errands, only this may go on."""

    @abstractmethod
    def now(self) -> float:
        """Seconds on a clock that every process sharing the store agrees on."""

    @abstractmethod
    def sweep(self) -> None:
        """Delete what has expired, and what belongs to nothing."""

    @abstractmethod
    def check(self) -> None:
        """Raise `StoreUnavailable` unless a value could be stored now."""

    @abstractmethod
    def _store(
        self, owner: str, name: str, new: NewValue, seconds: float | None, errand: Errand | None
    ) -> None:
        """Check the fence and write, in one transaction."""
