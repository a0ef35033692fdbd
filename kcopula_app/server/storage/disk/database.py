"""One area's SQLite database, shared between threads and processes.

Diskcache lays out its tables, so a folder stays one that diskcache can open. Its methods are not
used: they write a file outside the transaction, cannot open a database on a full disk, and retry
for ever on one that is read-only.
"""

import logging
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import diskcache

from kcopula_app.server.storage.backend import NoRoom
from kcopula_app.server.storage.disk.errors import Busy, Damaged, Unusable, disk_errors, from_sqlite
from kcopula_app.server.storage.disk.room import Reserve, require_room
from kcopula_core.support.folder_lock import folder_lock

logger = logging.getLogger("kcopula")

VALUE_SUFFIX = ".val"
WITHOUT_COPIES = 1  # the `user_version` of a database that needs no scrubbing: see scrubbing.py
PATIENCE_SECONDS = 30
# SQLite's own wait for a lock sleeps ever longer between tries, so it is kept short and repeated.
_ONE_WAIT_SECONDS = 0.1
_MOST_IDLE_CONNECTIONS = 4
_LOG_PAGES = 256
# Diskcache makes this index last, so a database that has it is complete.
_FIND_LAST_INDEX = "SELECT 1 FROM sqlite_master WHERE name = 'Cache_tag_rowid'"

Answer = TypeVar("Answer")
Sql = Callable[..., list[Any]]  # runs a statement with its arguments, and gives the rows


class _Connection(sqlite3.Connection):
    inode: int | None = None  # of the file that it has open
    is_exclusive = False  # it shuts all others out, so it is used only once
    has_tables = False

    def sql(self, statement: str, *arguments: object) -> list[Any]:
        try:
            return self.execute(statement, arguments).fetchall()
        except (sqlite3.Error, UnicodeDecodeError) as error:
            raise from_sqlite(error) from error


class Database:
    """A `disposable` one starts afresh when it is damaged. Any other is left as it was found."""

    def __init__(self, folder: Path, disposable: bool) -> None:
        self._folder = folder
        self._path = folder / diskcache.core.DBNAME
        self._disposable = disposable
        self.reserve = Reserve(folder)
        # Threads borrow connections, so one that ends leaves no file open.
        self._idle: list[_Connection] = []
        # SQLite makes a second writer sleep and try again. Waiting on this lock is quicker.
        self._writing = threading.Lock()
        self._is_damaged = False
        self._next_verifying = 0.0

    def read(self, statement: str, *arguments: object) -> list[Any]:
        return self._run(lambda sql: sql(statement, *arguments), PATIENCE_SECONDS)

    def write(self, work: Callable[[Sql], Answer], patience: float = PATIENCE_SECONDS) -> Answer:
        """Do the work in one transaction, as the only writer of any process. It may be repeated."""

        def transaction(sql: Sql) -> Answer:
            sql("BEGIN IMMEDIATE")
            answer = work(sql)
            sql("COMMIT")
            return answer

        return self._as_writer(transaction, patience)

    def write_even_if_full(self, work: Callable[[Sql], Answer]) -> Answer:
        """For a change of a few rows. On a full disk, it borrows the reserve's room."""
        with suppress(NoRoom):
            return self.write(work)
        with self.reserve.released():
            self.empty_log()
            try:
                return self.write(work)
            finally:
                self.empty_log()

    def rewrite(self) -> None:
        require_room(self._folder, self._path.stat().st_size)
        self._as_writer(lambda sql: sql("VACUUM"), PATIENCE_SECONDS)

    def empty_log(self, patience: float = 0) -> bool:
        """The log keeps copies of deleted rows until it is emptied. A reader can prevent that."""

        def checkpoint(sql: Sql) -> None:
            [(was_blocked, *_)] = sql("PRAGMA wal_checkpoint(TRUNCATE)")
            if was_blocked:
                raise Busy

        with suppress(Busy, NoRoom):
            self._as_writer(checkpoint, max(patience, _ONE_WAIT_SECONDS))
            return True
        return False

    def verify(self, only_if_due: bool = False) -> None:
        """Read all of it, to find damage. That is due often enough to take 1% of the time."""
        if only_if_due and time.monotonic() < self._next_verifying:
            return

        def read_all(sql: Sql) -> None:
            sql("PRAGMA shrink_memory")  # or else the pages would come from memory
            if sql("PRAGMA integrity_check(1)") != [("ok",)]:
                raise Damaged

        started = time.thread_time()
        self._run(read_all, PATIENCE_SECONDS)
        self._is_damaged = False
        self._next_verifying = time.monotonic() + 100 * (time.thread_time() - started)

    def discard(self) -> None:
        """Delete the whole area. That takes no room, and the next use makes it anew."""
        with suppress(FileNotFoundError), folder_lock(self._folder):
            self._delete_files()

    def _as_writer(self, work: Callable[[Sql], Answer], patience: float) -> Answer:
        if self._is_damaged:
            raise Damaged
        if not self._writing.acquire(timeout=patience):
            raise Busy
        try:
            return self._run(work, patience)
        finally:
            self._writing.release()

    def _run(self, work: Callable[[Sql], Answer], patience: float) -> Answer:
        """Try again while the database is busy, and once more after starting afresh."""
        deadline, may_rebuild = time.monotonic() + patience, self._disposable
        while True:
            try:
                with disk_errors(), self._connection() as connection:
                    return work(connection.sql)
            except Busy:
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.001)
            except Damaged:
                if not may_rebuild:
                    self._note_damage()
                    raise
                may_rebuild = False

    def _note_damage(self) -> None:
        if not self._disposable and not self._is_damaged:
            logger.error("%s is damaged. It holds uploads, so it is left as it is.", self._path)
            self._is_damaged, self._next_verifying = True, 0.0

    @contextmanager
    def _connection(self) -> Iterator[_Connection]:
        connection = self._borrow()
        is_reusable = not connection.is_exclusive
        try:
            yield connection
        except Damaged:
            is_reusable = False
            if self._disposable:
                with folder_lock(self._folder):
                    if self._inode() == connection.inode:  # or else another has rebuilt it
                        connection.close()
                        self._start_afresh()
            raise
        except Unusable:
            is_reusable = False  # one that was opened while the file was read-only would stay so
            raise
        finally:
            if is_reusable and connection.in_transaction:
                with suppress(sqlite3.Error):
                    connection.rollback()
            is_wanted = is_reusable and len(self._idle) < _MOST_IDLE_CONNECTIONS
            if is_wanted and not connection.in_transaction:
                self._idle.append(connection)
            else:
                connection.close()

    def _borrow(self) -> _Connection:
        inode = self._inode()
        with suppress(IndexError):
            while (connection := self._idle.pop()).inode != inode:  # the file was replaced
                connection.close()
            return connection
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # The database and its log are opened by name, and must not be replaced in between.
        with folder_lock(self._folder):
            try:
                return self._open()
            except Damaged:
                if self._disposable:
                    self._start_afresh()
                raise

    def _open(self) -> _Connection:
        if self._inode() is None or self._path.stat().st_size == 0:
            self._lay_out()
        try:
            connection = self._connect(exclusive=False)
        except NoRoom:  # for cache.db-shm, which an exclusive connection does without
            connection = self._connect(exclusive=True)
        if connection.has_tables:
            return connection
        connection.close()  # whoever was making them was stopped
        self._lay_out()
        return self._connect(exclusive=False)

    def _lay_out(self) -> None:
        """Make the tables, unless the folder shows that there were some before."""
        if self.reserve.exists() or any(self._folder.rglob(f"*{VALUE_SUFFIX}")):
            raise Damaged  # to a new database, every value's file would be a stray one
        require_room(self._folder, 0)
        settings = {"eviction_policy": "none", "cull_limit": 0, "tag_index": True}
        diskcache.Cache(self._folder, **settings).close()
        with closing(self._connect(exclusive=False)) as connection:
            if not connection.sql("SELECT 1 FROM Cache LIMIT 1"):
                connection.sql(f"PRAGMA user_version = {WITHOUT_COPIES}")
        self.reserve.fill()

    def _connect(self, exclusive: bool) -> _Connection:
        connection = sqlite3.connect(
            self._path,
            _ONE_WAIT_SECONDS,
            isolation_level=None,
            check_same_thread=False,
            factory=_Connection,
        )
        connection.inode, connection.is_exclusive = self._inode(), exclusive
        try:
            if exclusive:
                connection.sql("PRAGMA locking_mode = EXCLUSIVE")
            connection.sql("PRAGMA secure_delete = ON")
            connection.sql("PRAGMA temp_store = MEMORY")
            connection.sql(f"PRAGMA synchronous = {'OFF' if self._disposable else 'NORMAL'}")
            connection.sql(f"PRAGMA wal_autocheckpoint = {_LOG_PAGES}")
            connection.has_tables = bool(connection.sql(_FIND_LAST_INDEX))
        except BaseException:
            connection.close()
            raise
        return connection

    def _start_afresh(self) -> None:
        logger.warning("%s is damaged. It holds nothing lasting, so it starts afresh.", self._path)
        self._delete_files()

    def _delete_files(self) -> None:
        with suppress(IndexError):
            while True:
                self._idle.pop().close()  # Windows deletes no file that is open
        self._path.unlink(missing_ok=True)
        for path in self._folder.iterdir():
            shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)

    def _inode(self) -> int | None:
        try:
            return self._path.stat().st_ino
        except FileNotFoundError:
            return None
