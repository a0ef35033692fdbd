"""What a user has uploaded: how large it is, when it was last used, and why it is gone.

The ledger bounds each user's share of the store. It holds ids, sizes and times, but no names.
Items are stored under the keys that it gives, and every later release must find them there.
"""

import time
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from typing import Any

from kcopula_app.server.configuration import MEGABYTE, config
from kcopula_app.server.storage import StoreUnavailable, lasting, memory
from kcopula_app.server.storage.formats import PLAIN
from kcopula_app.server.storage.user_store import UserStore
from kcopula_core import InputError

Ledger = dict[str, Any]
Items = dict[str, dict[str, Any]]  # by their keys in the store, such as "file/ID"

SPARE = 6  # latest items of each kind, which stay even if no tab uses them: a job may need them
MOST_ITEMS = 500
MOST_BYTES = max(config.store_mb * MEGABYTE / 5, 3 * config.limits.max_bytes)

_NAME = "ledger"
_IDLE_SECONDS = config.idle_hours * 3600
_PRECISION = min(_IDLE_SECONDS / 100, 60)  # of the time of last use, in seconds
_HOURS = f"{config.idle_hours:g} hours without use"
_CAUSES = {
    "idle": f"Uploads are deleted after {_HOURS}.",
    "forgotten": "“Forget my data” was pressed in this browser.",
    "replaced": "Room was needed for this browser's later uploads.",
    "full": "Its store was full and had to make room, or was emptied.",
    "unknown": f"It keeps uploads for at most {_HOURS}.",
}

# The ledger is kept twice as long as the data, so that it can say what became of them.
_store = UserStore("data", 2 * _IDLE_SECONDS, PLAIN)


class ExpiredError(InputError):
    """The uploaded data are no longer on the server."""

    was_idle = True


def pairs_key(upload_id: object) -> str:
    return f"dataset/{upload_id}"


def file_key(file_id: object) -> str:
    return f"file/{file_id}"


def file_keys(form: Mapping[str, Any]) -> list[str]:
    """Of the files that a form of the Data page reads."""
    return [file_key(file_id) for file_id in _file_ids(form)]


def form_key(form: Mapping[str, Any]) -> str:
    """Of the last form that gave pairs from the same files."""
    return f"form/{'+'.join(_file_ids(form))}"


def _file_ids(form: Mapping[str, Any]) -> list[str]:
    return [form[name] for name in ("file", "file-2") if form.get(name)]


def keep(key: str, description: object, content: bytes = b"", needs: Iterable[str] = ()) -> None:
    """Stores an item. The items that it `needs` stay for as long as it does."""
    entry = {"bytes": len(content), "used": time.time(), "needs": list(needs)}
    # The entry comes first, so that a kill in between leaves no item that nothing would delete.
    _edit(lambda ledger: ledger["items"].update({key: entry}))
    try:
        lasting.put(key, (description, content))
    except StoreUnavailable:
        with suppress(StoreUnavailable):
            if not lasting.touch(key):  # or else its earlier value is still there
                _edit(lambda ledger: ledger["items"].pop(key, None))
        raise


def renew(key: str) -> bool:
    """Postpones an item's expiry. False if it is gone."""

    def note_use(ledger: Ledger) -> None:
        if key in ledger["items"]:
            ledger["items"][key]["used"] = time.time()

    if is_there := lasting.touch(key):
        # A slider renews many times a second, so the use is noted once in each `_PRECISION`.
        name = f"used/{key}/{time.time() // _PRECISION}"
        memory.get(name, lambda: _edit_if_possible(note_use), size=lambda _: 0)
    return is_there


def latest(kind: str) -> list[str]:
    """The keys of one kind that have not expired, from the last used to the first."""
    return _of_kind(_live(_read()["items"]), kind)


def make_room(in_use: Collection[str], in_other_tabs: Collection[str]) -> None:
    """Deletes what no tab uses. Other tabs lose data only if the user is still over the limit."""
    items = _live(_read()["items"])
    kinds = {key.partition("/")[0] for key in items}
    spare = {key for kind in kinds for key in _of_kind(items, kind)[:SPARE]}
    kept = _with_needs(items, in_use)
    for wanted in (in_other_tabs, spare):
        for key in items:
            if key in wanted and _fits(items, more := kept | _with_needs(items, [key])):
                kept = more
    removed = items.keys() - kept
    for key in removed:
        lasting.delete(key)

    def note_removal(ledger: Ledger) -> None:
        for key in removed & ledger["items"].keys():
            ledger["items"][key]["removed"] = True
        live = _live(ledger["items"])
        lost = [key for key in _by_last_use(ledger["items"]) if key not in live]
        for key in lost[MOST_ITEMS:]:
            del ledger["items"][key]

    _edit_if_possible(note_removal)


def note_forgetting() -> None:
    """Called once the user's data, and the ledger with them, have been deleted."""
    _edit(lambda ledger: ledger.update(forgotten=True))


def gone(key: str, subject: str, remedy: str) -> ExpiredError:
    """The refusal that says why an item is gone. `subject` ends in its verb: "The file is"."""
    ledger = _read()
    if (item := ledger["items"].get(key)) is None:
        cause = "forgotten" if ledger.get("forgotten") else "unknown"
    else:
        cause = "replaced" if item.get("removed") else "idle" if _is_idle(item) else "full"
    error = ExpiredError(f"{subject} no longer on the server. {_CAUSES[cause]} {remedy}")
    error.was_idle = cause in ("idle", "unknown")
    return error


def _read() -> Ledger:
    return _ledger_in(_store.get(_NAME))


def _ledger_in(stored: tuple[Ledger, bytes] | None) -> Ledger:
    return stored[0] if stored else {"items": {}}


def _edit(change: Callable[[Ledger], object]) -> None:
    """Changes the ledger in place, while no other thread or process can."""

    def changed(stored: tuple[Ledger, bytes] | None) -> tuple[Ledger, bytes]:
        change(ledger := _ledger_in(stored))
        return ledger, b""

    _store.update(_NAME, changed)


def _edit_if_possible(change: Callable[[Ledger], object]) -> None:
    """For a note that the user can do without, so that a full disk stops no reading."""
    with suppress(StoreUnavailable):
        _edit(change)


def _is_idle(item: dict[str, Any]) -> bool:
    return time.time() - item["used"] > _IDLE_SECONDS - _PRECISION


def _by_last_use(items: Items) -> list[str]:
    return sorted(items, key=lambda key: -items[key]["used"])


def _live(items: Items) -> Items:
    lost = {key for key, item in items.items() if item.get("removed") or _is_idle(item)}
    return {key: items[key] for key in _by_last_use(items) if key not in lost}


def _of_kind(items: Items, kind: str) -> list[str]:
    return [key for key in items if key.startswith(f"{kind}/")]


def _with_needs(items: Items, keys: Iterable[str]) -> set[str]:
    known = [key for key in keys if key in items]
    return {*known, *(need for key in known for need in items[key]["needs"] if need in items)}


def _fits(items: Items, keys: set[str]) -> bool:
    return len(keys) <= MOST_ITEMS and sum(items[key]["bytes"] for key in keys) <= MOST_BYTES
