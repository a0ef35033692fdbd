"""What the disk and Redis both offer: bytes under keys, shared between processes."""

from collections.abc import Callable
from typing import Protocol

from kcopula_app.server.configuration import MEGABYTE
from kcopula_app.server.users import Work
from kcopula_core import InputError

Change = Callable[[bytes | None], bytes]


class StoreUnavailable(OSError):
    """The store cannot be used just now. The message is fit for a page."""


class NoRoom(StoreUnavailable, InputError):
    """A value does not fit, and nothing was changed. A page shows it as any other refusal."""


def in_megabytes(count: float) -> str:
    return f"{max(count, 0) / MEGABYTE:,.1f} MB"


class Backend(Protocol):
    """A write is whole or absent. One that names its `work` is refused if that was forgotten."""

    def get(self, owner: str, name: str) -> bytes | None: ...

    def touch(self, owner: str, name: str, seconds: float) -> bool:
        """Keep the value for `seconds` from now. False if there is none."""

    def put(
        self, owner: str, name: str, value: bytes, seconds: float, work: Work | None = None
    ) -> None: ...

    def update(
        self,
        owner: str,
        name: str,
        change: Change,
        seconds: float | None = None,
        work: Work | None = None,
    ) -> None:
        """Replace a value atomically. `change` may be called again.

        Without `seconds` it is the server's own record, and is kept for ever. That must hold
        nothing of a user's files.
        """

    def delete(self, owner: str, name: str) -> None: ...

    def delete_all(self, owner: str, work: Work | None = None) -> None:
        """Delete the owner's values, and leave no copy. Of the work begun, only this may go on."""

    def now(self) -> float:
        """Seconds on a clock that every process sharing the store agrees on."""

    def sweep(self) -> None:
        """Delete what has expired, and what belongs to nothing."""

    def check(self) -> None:
        """Raise `StoreUnavailable` unless a value could be stored now."""
