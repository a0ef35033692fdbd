"""The files that hold an area's values. A row of the database names each one."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from kcopula_app.server.storage.disk.database import VALUE_SUFFIX
from kcopula_app.server.users import new_id

_NAME = re.compile(rf"([0-9a-f]{{2}}[/\\]){{0,2}}[0-9a-f]+{re.escape(VALUE_SUFFIX)}")


def new_name() -> str:
    return new_id() + VALUE_SUFFIX


def _is_name(name: object) -> bool:
    """A damaged row may hold anything in place of a name."""
    return isinstance(name, str) and bool(_NAME.fullmatch(name))


class ValueFiles:
    """New ones lie in the folder itself. Those that diskcache wrote lie two folders down."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def write(self, name: str, value: bytes) -> None:
        with (self._folder / name).open("wb", buffering=0) as file:
            rest = memoryview(value)
            while rest:
                rest = rest[file.write(rest) :]

    def read(self, name: str, size: int) -> bytes | None:
        """None if it is gone, or was cut short, as by a loss of power."""
        if not _is_name(name):
            return None
        try:
            with (self._folder / name).open("rb", buffering=0) as file:
                value = file.readall()
        except FileNotFoundError:
            return None
        return value if len(value) == size else None

    def remove(self, name: str) -> None:
        path = self._folder / name
        path.unlink(missing_ok=True)
        if path.parent != self._folder:
            with suppress(OSError):
                path.parent.rmdir()
                path.parent.parent.rmdir()

    def remove_if_possible(self, *names: Any) -> None:
        """Windows removes no file while it is being read. The sweep finds those that stay."""
        for name in filter(_is_name, names):
            with suppress(OSError):
                self.remove(name)

    def names(self) -> set[str]:
        found = set()
        for folder, _, files in os.walk(self._folder):
            inner = Path(folder).relative_to(self._folder)
            prefix = f"{inner}{os.sep}" if inner.parts else ""
            found |= {prefix + file for file in files if file.endswith(VALUE_SUFFIX)}
        return found

    def remove_empty_folders(self) -> None:
        for folder, _, files in os.walk(self._folder, topdown=False):
            if not files and Path(folder) != self._folder:
                with suppress(OSError):
                    Path(folder).rmdir()
