"""An area's values: a row of its database and a file for each.

A file is written inside the transaction that adds its row. So a value is whole or absent, and
whoever holds the database's lock knows that a file with no row is one that nobody is writing.

Even a small value gets a file, since SQLite leaves copies of rows behind: see scrubbing.py.
"""

import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from diskcache.core import MODE_BINARY, MODE_RAW

from kcopula_app.server.storage import fence
from kcopula_app.server.storage.backend import (
    Backend,
    NewValue,
    NoRoom,
    StoreUnavailable,
    in_megabytes,
)
from kcopula_app.server.storage.disk import scrubbing
from kcopula_app.server.storage.disk.database import Database, Sql
from kcopula_app.server.storage.disk.errors import Damaged, disk_errors
from kcopula_app.server.storage.disk.room import require_room
from kcopula_app.server.storage.disk.value_files import ValueFiles, new_name
from kcopula_app.server.users import Errand, new_id

_SLACK_BYTES = 2048  # the unused part of a file's last block, on average
_RENEWING_PATIENCE_SECONDS = 0.1
_ROWS_AT_ONCE, _ROWS_THAT_FIT_THE_RESERVE = 500, 4

_FIND = """
    SELECT filename, size, CAST(value AS BLOB), CAST(expire_time AS REAL) FROM Cache
    WHERE key = ? AND raw = 1
"""
_STORE = """
    INSERT INTO Cache (key, raw, store_time, expire_time, tag, size, mode, filename, value)
    VALUES (?, 1, ?, ?, ?, ?, ?, ?, ?)
    ON CONFLICT (key, raw) DO UPDATE SET
        store_time = excluded.store_time, expire_time = excluded.expire_time, tag = excluded.tag,
        size = excluded.size, mode = excluded.mode, filename = excluded.filename,
        value = excluded.value
"""
# Diskcache's triggers keep the size and the count.
_VOLUME = f"""
    SELECT (SELECT value FROM Settings WHERE key = 'size')
        + (SELECT value FROM Settings WHERE key = 'count') * {_SLACK_BYTES}
        + (SELECT page_count * page_size FROM pragma_page_count, pragma_page_size)
"""
# The casts and IFNULLs here and in _FIND are for damaged rows, which may hold any type.
_IDLEST = """
    SELECT rowid, filename, IFNULL(size + 0, 0) + IFNULL(length(value), 0) FROM Cache
    WHERE expire_time IS NOT NULL AND key != ? ORDER BY expire_time
"""


class _Row(NamedTuple):
    file: str | None
    size: int
    value: bytes | None  # if it has no file
    expiry: float | None

    @property
    def is_live(self) -> bool:
        return self.expiry is None or self.expiry > time.time()


class DiskBackend(Backend):
    """A `disposable` area holds only what can be made again. `setting` is what sets its limit."""

    def __init__(
        self, folder: Path, max_bytes: int, disposable: bool = False, setting: str = ""
    ) -> None:
        self._folder = folder
        self._database = Database(self._folder, disposable)
        self._files = ValueFiles(self._folder)
        self._max_bytes = max_bytes
        self._disposable = disposable
        self._setting = setting

    @disk_errors()
    def get(self, owner: str, name: str) -> bytes | None:
        row = None
        # A file that is gone may have been replaced since its row was read.
        while (latest := _find(self._database.read, owner, name)) != row:
            if (value := self._value(row := latest)) is not None:
                return value
        return None

    def touch(self, owner: str, name: str, seconds: float) -> bool:
        row = _find(self._database.read, owner, name)
        if not (row and row.is_live):
            return False
        expiry = time.time() + seconds
        # A slider reads many times a second, so write a new expiry only once it matters.
        if row.expiry is not None and expiry - row.expiry > min(seconds / 100, 10):
            renew = "UPDATE Cache SET expire_time = ? WHERE key = ? AND raw = 1"
            with suppress(StoreUnavailable):  # the value can be read all the same
                self._database.write(
                    lambda sql: sql(renew, expiry, _key(owner, name)), _RENEWING_PATIENCE_SECONDS
                )
        return True

    def delete(self, owner: str, name: str) -> None:
        self._delete_where("key = ? AND raw = 1", _key(owner, name))

    @disk_errors()
    def delete_all(self, owner: str, errand: Errand | None = None) -> None:
        try:
            self._remove_strays()  # first, since the room that they take may be needed
            # Even of an owner who has no row now: rows that expired leave copies too.
            may_hold_copies = scrubbing.may_hold_copies(self._database)
            self._delete_where("tag = ?", owner)
            if may_hold_copies:
                scrubbing.note_as_owed(self._database)
            if errand:
                self._mark(owner, errand)
                self._delete_where("tag = ?", owner)
            self._remove_strays()  # a file that could not be removed must not pass in silence
            scrubbing.scrub(self._database, even_if_not_owed=may_hold_copies)
        except NoRoom:
            if not self._disposable:
                raise
            self._database.discard()

    def now(self) -> float:
        return time.time()

    @disk_errors()
    def sweep(self) -> None:
        self._database.verify(only_if_due=True)
        self._remove_strays()
        self._files.remove_empty_folders()
        self._delete_where("expire_time <= ?", time.time())
        self._database.reserve.fill()
        scrubbing.scrub(self._database)

    @disk_errors()
    def check(self) -> None:
        self._database.verify(only_if_due=True)
        self.update("server", "probe", lambda _: new_id().encode())
        with tempfile.TemporaryFile(dir=self._folder, buffering=0) as file:
            file.write(b"probe")

    def _value(self, row: _Row | None) -> bytes | None:
        if not (row and row.is_live):
            return None
        return self._files.read(row.file, row.size) if row.file else row.value

    def _store(
        self, owner: str, name: str, new: NewValue, seconds: float | None, errand: Errand | None
    ) -> None:
        key, file = _key(owner, name), None if seconds is None else new_name()

        def write(sql: Sql) -> list[str | None]:
            """Gives the files that no longer have a row."""
            if errand:
                fence.check(errand, self._value(_find(sql, fence.MARKS, owner)), self.now)
            old = _find(sql, owner, name)
            value = new(self._value(old)) if callable(new) else new
            self._require_room(len(value))
            now, replaced = time.time(), old.file if old else None
            if file is None or seconds is None:  # the server's own record, which lies in its row
                sql(_STORE, key, now, None, None, 0, MODE_RAW, None, value)
                return [replaced]
            self._files.write(file, value)
            sql(_STORE, key, now, now + seconds, owner, len(value), MODE_BINARY, file, None)
            return [replaced, *self._make_room(sql, spared=key)]

        try:
            unneeded = self._database.write(write)
        except Exception:
            self._files.remove_if_possible(file)
            raise
        self._files.remove_if_possible(*unneeded)

    def _require_room(self, size: int) -> None:
        if size > self._max_bytes:
            setting = f" Whoever runs the dashboard can raise {self._setting}."
            raise NoRoom(
                f"These data take {in_megabytes(size)}, and the server's whole store holds only "
                f"{in_megabytes(self._max_bytes)}.{setting if self._setting else ''}"
            )
        require_room(self._folder, size)

    def _make_room(self, sql: Sql, spared: str) -> list[str | None]:
        """Delete what would expire first, as Redis does, until a tenth of the space is free."""
        [(volume,)] = sql(_VOLUME)
        if not isinstance(volume, int):
            raise Damaged
        files: list[str | None] = []
        if volume > self._max_bytes:
            for rowid, file, size in sql(_IDLEST, spared):
                if volume <= 0.9 * self._max_bytes:
                    break
                sql("DELETE FROM Cache WHERE rowid = ?", rowid)
                files.append(file)
                volume -= size + _SLACK_BYTES
        return files

    def _mark(self, owner: str, errand: Errand) -> None:
        """Store the fence's mark. It has no file, so that it fits on a full disk."""

        def write(sql: Sql) -> None:
            now = time.time()
            key, expiry = _key(fence.MARKS, owner), now + fence.KEPT_SECONDS
            sql(_STORE, key, now, expiry, None, 0, MODE_RAW, None, fence.mark(errand, now))

        self._database.write_even_if_full(write)

    def _delete_where(self, condition: str, argument: object) -> None:
        """The files go before their rows, since that frees room."""

        def delete(most: int, sql: Sql) -> int:
            rows = sql(
                f"SELECT rowid, filename FROM Cache WHERE {condition} LIMIT {most}", argument
            )
            self._files.remove_if_possible(*(file for _, file in rows))
            sql(f"DELETE FROM Cache WHERE rowid IN ({','.join(str(n) for n, _ in rows)})")
            return len(rows)

        try:
            while self._database.write(partial(delete, _ROWS_AT_ONCE)) == _ROWS_AT_ONCE:
                pass
        except NoRoom:
            while self._database.write_even_if_full(partial(delete, _ROWS_THAT_FIT_THE_RESERVE)):
                pass

    def _remove_strays(self) -> None:
        """Remove the files that have no row. They are checked again under the writers' lock."""

        def without_row(sql: Sql, names: set[str]) -> set[str]:
            return names - {file for (file,) in sql("SELECT filename FROM Cache")}

        def remove(sql: Sql) -> None:
            for name in without_row(sql, suspects):
                self._files.remove(name)

        if suspects := without_row(self._database.read, self._files.names()):
            self._database.verify()  # or else their rows may be only hidden by damage
            self._database.write(remove)


def _key(owner: str, name: str) -> str:
    return f"{owner}:{name}"


def _find(sql: Sql, owner: str, name: str) -> _Row | None:
    rows = sql(_FIND, _key(owner, name))
    return _Row(*rows[0]) if rows else None
