"""A lock on a folder, between threads and between processes. A killed process lets go of it."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_in_this_process: dict[Path, threading.Lock] = {}


@contextmanager
def folder_lock(folder: Path) -> Iterator[None]:
    """On Windows it holds between threads only, but there no process can remove an open file."""
    with _in_this_process.setdefault(folder, threading.Lock()):
        if sys.platform == "win32":
            yield
            return
        import fcntl

        descriptor = os.open(folder, os.O_RDONLY)
        try:
            with suppress(OSError):  # some network file systems have no such lock
                fcntl.flock(descriptor, fcntl.LOCK_EX)
            yield
        finally:
            os.close(descriptor)
