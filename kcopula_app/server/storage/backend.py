"""What the disk and Redis both offer: bytes under keys, shared between processes."""

from collections.abc import Callable
from typing import Protocol


class StoreUnavailable(OSError):
    """The store cannot be used just now. The message is fit for a page."""


class Backend(Protocol):
    def get(self, owner: str, name: str) -> bytes | None: ...

    def touch(self, owner: str, name: str, seconds: float) -> bool:
        """Keep the value for `seconds` from now. False if there is none."""

    def put(self, owner: str, name: str, value: bytes, seconds: float) -> None: ...

    def delete(self, owner: str, name: str) -> None: ...

    def delete_all(self, owner: str) -> None: ...

    def update(self, owner: str, name: str, change: Callable[[bytes | None], bytes]) -> None:
        """Replace a value atomically, to be kept for ever. `change` may be called again."""

    def now(self) -> float:
        """Seconds on a clock that every process sharing the store agrees on."""

    def sweep(self) -> None:
        """Delete what has expired."""
