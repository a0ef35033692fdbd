"""What can be wrong with a disk, in words that are fit for a page. None names a path."""

import errno
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from kcopula_app.server.storage.backend import NoRoom, StoreUnavailable

FREE_SOME_ROOM = "Whoever runs the dashboard should free some room."

_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# SQLite reports a quota or a limit on a file's size as it does any other failure to write.
_CANNOT_GROW = (sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)
# The statements are fixed, so a missing table or a broken constraint means damage too.
_DAMAGE = (
    sqlite3.SQLITE_CORRUPT,
    sqlite3.SQLITE_NOTADB,
    sqlite3.SQLITE_ERROR,
    sqlite3.SQLITE_CONSTRAINT,
)


class Damaged(StoreUnavailable):
    def __init__(self) -> None:
        super().__init__(
            "The server's database of uploads is damaged. Whoever runs the dashboard should "
            "restore it or set it aside, as the manual's page on storage says."
        )


class Busy(StoreUnavailable):
    def __init__(self) -> None:
        super().__init__("The server's store is held up by other work. Try again shortly.")


class Unusable(StoreUnavailable):
    def __init__(self) -> None:
        super().__init__(
            "The server cannot write to its data folder. "
            "Whoever runs the dashboard should check the disk, or set KCOPULA_DATA_DIR."
        )


@contextmanager
def disk_errors() -> Iterator[None]:
    try:
        yield
    except StoreUnavailable:
        raise
    except sqlite3.Error as error:
        raise from_sqlite(error) from error
    except OSError as error:
        raise (_full() if error.errno in _FULL else Unusable()) from error


def from_sqlite(error: Exception) -> StoreUnavailable:
    # An error with no code is Python's own, about text in the database that it cannot decode.
    exact = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT)
    kind = exact & 0xFF
    if kind in _DAMAGE or exact == sqlite3.SQLITE_IOERR_SHORT_READ:
        return Damaged()
    if kind in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_PROTOCOL):
        return Busy()
    if kind == sqlite3.SQLITE_FULL:
        return _full()
    if exact in _CANNOT_GROW:
        return NoRoom(f"The server's disk is full, or is failing. {FREE_SOME_ROOM}")
    return Unusable()


def _full() -> NoRoom:
    return NoRoom(f"The server's disk is full. {FREE_SOME_ROOM}")
