"""The disk's free room. Even a deletion needs some, since SQLite first writes it to its log."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kcopula_app.server.configuration import MEGABYTE
from kcopula_app.server.storage.backend import NoRoom, in_megabytes
from kcopula_app.server.storage.disk.errors import FREE_SOME_ROOM

_FLOOR = MEGABYTE  # with less than this free, the disk counts as full
_MOST_LEEWAY = 4 * MEGABYTE
_RESERVE_BYTES = MEGABYTE // 2


def require_room(folder: Path, size: int) -> None:
    """A large value must leave some leeway, so that the small ones of other users still fit."""
    free = shutil.disk_usage(folder).free
    needed = size + _FLOOR + min(4 * size, _MOST_LEEWAY)
    if free < needed:
        raise NoRoom(
            f"The server's disk is full: it has {in_megabytes(free)} free, "
            f"and needs {in_megabytes(needed)}. {FREE_SOME_ROOM}"
        )


class Reserve:
    """A file that only holds room, for deleting when something else has filled the disk."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / "reserve"

    def exists(self) -> bool:
        return self._path.exists()

    def fill(self) -> None:
        with suppress(OSError), self._path.open("ab", buffering=0) as file:
            if (lacking := _RESERVE_BYTES - file.tell()) > 0:
                file.write(os.urandom(lacking))  # a file system may compress zeros to nothing

    @contextmanager
    def released(self) -> Iterator[None]:
        with suppress(OSError):
            os.truncate(self._path, 0)
        try:
            yield
        finally:
            if self.exists():  # never a new one: it is also the sign that there was a database
                self.fill()
