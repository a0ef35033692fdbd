"""The backend of one machine: diskcache, in a folder that only this account can read."""

import io
import os
import sqlite3
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import diskcache
import platformdirs

from kcopula_app.server.storage.backend import StoreUnavailable

_REMEDY = "Whoever runs the dashboard should check the disk, or set KCOPULA_DATA_DIR."


@contextmanager
def _disk_errors() -> Iterator[None]:
    try:
        yield
    except StoreUnavailable:
        raise
    except (OSError, sqlite3.Error) as error:
        raise StoreUnavailable(f"The server cannot use its data folder. {_REMEDY}") from error


@_disk_errors()
def private_folder(data_dir: str) -> Path:
    if data_dir:
        return _make_private(Path(data_dir).expanduser() / "store")
    try:
        return _make_private(platformdirs.user_cache_path("kcopula", appauthor=False) / "store")
    except OSError:  # service accounts often have no home to write in
        return _make_private(Path(tempfile.gettempdir()) / f"kcopula-{_account()}")


def _account() -> int:
    """The user id. On Windows it is 0, like every file's owner; profiles are private there."""
    return os.geteuid() if hasattr(os, "geteuid") else 0


def _make_private(folder: Path) -> Path:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if folder.lstat().st_uid != _account():
        raise StoreUnavailable(f"The server's data folder belongs to another account. {_REMEDY}")
    folder.chmod(0o700)
    return folder


class DiskBackend:
    @_disk_errors()
    def __init__(self, folder: Path, max_bytes: int) -> None:
        # Diskcache's own policy for eviction would turn every read into a write.
        self._cache = diskcache.Cache(
            str(folder),
            eviction_policy="none",
            cull_limit=0,
            tag_index=True,
            sqlite_secure_delete=1,
        )
        self._max_bytes = max_bytes
        # SQLite makes a second writer sleep and try again. Waiting on this lock is quicker.
        self._writing = threading.Lock()

    @_disk_errors()
    def get(self, owner: str, name: str) -> bytes | None:
        return self._cache.get(f"{owner}:{name}")

    @_disk_errors()
    def touch(self, owner: str, name: str, seconds: float) -> bool:
        key = f"{owner}:{name}"
        value, expiry = self._cache.get(key, read=True, expire_time=True)
        if isinstance(value, io.IOBase):  # a large value comes as an open file, unread
            value.close()
        # A slider reads many times a second, so write a new expiry only once it matters.
        if value is not None and time.time() + seconds - expiry > min(seconds / 100, 10):
            with self._writing:
                self._cache.touch(key, seconds, retry=True)
        return value is not None

    @_disk_errors()
    def put(self, owner: str, name: str, value: bytes, seconds: float) -> None:
        with self._writing:
            self._cache.set(f"{owner}:{name}", value, seconds, tag=owner, retry=True)
            if self._cache.volume() > self._max_bytes:
                self._make_room()

    @_disk_errors()
    def delete(self, owner: str, name: str) -> None:
        with self._writing:
            self._cache.delete(f"{owner}:{name}", retry=True)

    @_disk_errors()
    def delete_all(self, owner: str) -> None:
        with self._writing:
            self._cache.evict(owner, retry=True)
            self._empty_journal()

    @_disk_errors()
    def update(self, owner: str, name: str, change: Callable[[bytes | None], bytes]) -> None:
        key = f"{owner}:{name}"
        with self._writing, self._cache.transact(retry=True):
            self._cache.set(key, change(self._cache.get(key)))

    def now(self) -> float:
        return time.time()

    @_disk_errors()
    def sweep(self) -> None:
        with self._writing:
            self._cache.expire(retry=True)
            self._empty_journal()

    def _make_room(self) -> None:
        """Delete what would expire first, as Redis does, until a tenth of the space is free."""
        query = "SELECT key FROM Cache WHERE expire_time IS NOT NULL ORDER BY expire_time"
        self._cache.expire(retry=True)
        for (key,) in self._sql(query):
            if self._cache.volume() <= 0.9 * self._max_bytes:
                break
            self._cache.delete(key, retry=True)

    def _empty_journal(self) -> None:
        """SQLite's write-ahead log keeps copies of deleted values until it is truncated."""
        self._sql("PRAGMA wal_checkpoint(TRUNCATE)")

    def _sql(self, statement: str) -> list[Any]:
        path = Path(self._cache.directory) / diskcache.core.DBNAME
        with closing(sqlite3.connect(path)) as database:
            return database.execute(statement).fetchall()
