"""Keeps work that was in flight during "Forget my data" from storing anything afterwards.

Forgetting leaves a mark in the store, with its time. A backend reads the mark in the same
transaction as each write. Only lengths of time are compared, so machines' clocks may differ.

The values are deleted before the mark is made, so that later work cannot have read them. They are
deleted again after it, since earlier work may have stored more in between.
"""

from collections.abc import Callable

from kcopula_app.server.configuration import config
from kcopula_app.server.storage.backend import StoreUnavailable
from kcopula_app.server.users import Errand

MARKS = "forgotten"  # the marks' owner; each is named after its user
# Longer than any work lasts, and than any value, so that a full store drops the marks last.
KEPT_SECONDS = 3600 * max(24, 2 * config.idle_hours)


class Forgotten(StoreUnavailable):
    """The user was forgotten after this errand began."""


def mark(errand: Errand, now: float) -> bytes:
    return f"{now!r} {errand.id}".encode()


def check(errand: Errand, last_mark: bytes | None, now: Callable[[], float]) -> None:
    """Raise `Forgotten` if the mark is younger than the errand, unless that errand made it."""
    if not last_mark:
        return
    try:
        when, by = last_mark.decode().split()
        marked = float(when)
    except ValueError:  # a damaged mark must not shut its user out
        return
    age = errand.age  # before the store's clock, so that a slow answer never refuses later work
    if by != errand.id and 0 <= now() - marked < age:
        raise Forgotten("“Forget my data” was pressed in this browser, so this was not kept.")
