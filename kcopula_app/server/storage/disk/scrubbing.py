"""Rids a database of the copies of values that release 0.1 kept in its rows.

SQLite overwrites a row that it deletes, but not the copies that it left behind when it moved that
row between pages. Only writing the database anew removes those. Its `user_version` says whether
there can be any.
"""

from contextlib import suppress

from kcopula_app.server.storage.backend import NoRoom, StoreUnavailable
from kcopula_app.server.storage.disk.database import WITHOUT_COPIES, Database

_MAY_HOLD_COPIES, _OWED = 0, 2  # the other values of `user_version`; release 0.1 left it at 0
_READERS_PATIENCE_SECONDS = 5
_FIND_VALUE_IN_ROW = "SELECT 1 FROM Cache WHERE tag IS NOT NULL AND filename IS NULL LIMIT 1"


def may_hold_copies(database: Database) -> bool:
    return _state(database) != WITHOUT_COPIES or bool(database.read(_FIND_VALUE_IN_ROW))


def note_as_owed(database: Database) -> None:
    _set_state(database, _OWED)


def scrub(database: Database, even_if_not_owed: bool = False) -> None:
    """Empty the log, and write the database anew if that is owed. On a full disk it stays owed.

    Whoever has just noted it as owed cannot rely on the note. A scrub that began earlier, in
    another thread or process, clears it.
    """
    if not even_if_not_owed and _state(database) != _OWED:
        database.empty_log()
        return
    is_rewritten = False
    with suppress(NoRoom):
        database.rewrite()
        is_rewritten = True
    if not database.empty_log(_READERS_PATIENCE_SECONDS):
        raise StoreUnavailable(
            "The data were deleted, but the database's log cannot be emptied just now, and may "
            "still hold a copy. The server tries again each minute."
        )
    if is_rewritten:
        has_value_in_row = database.read(_FIND_VALUE_IN_ROW)
        _set_state(database, _MAY_HOLD_COPIES if has_value_in_row else WITHOUT_COPIES)


def _state(database: Database) -> int:
    return database.read("PRAGMA user_version")[0][0]


def _set_state(database: Database, state: int) -> None:
    database.write_even_if_full(lambda sql: sql(f"PRAGMA user_version = {state}"))
