"""Whose data a request or a job works on. There are no accounts: a user is a browser."""

import secrets
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

EVERYONE = "everyone"  # the owner of what comes from no user's data


def new_id() -> str:
    """32 hexadecimal digits that nobody can guess."""
    return secrets.token_hex(16)


@dataclass(frozen=True)
class Errand:
    """One request or job of a user's. After "Forget my data", earlier ones may store nothing."""

    id: str = field(default_factory=new_id)
    began: float = field(default_factory=time.perf_counter)

    @property
    def age(self) -> float:
        return time.perf_counter() - self.began


# The current user, and the errand of each user that the enclosing blocks act as.
_acting: ContextVar[tuple[str, Mapping[str, Errand]]] = ContextVar("acting")


def current_user() -> str:
    return _acting.get()[0]


def current_errand() -> Errand:
    user, errands = _acting.get()
    return errands[user]


@contextmanager
def acting_as(user: str) -> Iterator[None]:
    """Begins an errand for the user, unless an enclosing block has already begun one."""
    _, errands = _acting.get(("", {}))
    token = _acting.set((user, errands if user in errands else {**errands, user: Errand()}))
    try:
        yield
    finally:
        _acting.reset(token)
