"""Whose data a request or a job works on. There are no accounts: a user is a browser."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

EVERYONE = "everyone"  # the owner of what comes from no user's data

_user: ContextVar[str] = ContextVar("user")


def new_id() -> str:
    """32 hexadecimal digits that nobody can guess."""
    return secrets.token_hex(16)


def current_user() -> str:
    return _user.get()


@contextmanager
def acting_as(user: str) -> Iterator[None]:
    token = _user.set(user)
    try:
        yield
    finally:
        _user.reset(token)
