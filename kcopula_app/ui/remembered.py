"""Small results that took long to compute from a data set. Those of shared data serve everyone."""

from collections.abc import Callable
from typing import TypeVar

from kcopula_app.datasets import Identity
from kcopula_app.server.grid_cache import cache
from kcopula_app.server.jobs import checkpoint

Result = TypeVar("Result")


def remembered(data: Identity, name: str, compute: Callable[[], Result]) -> Result:
    """Callers share the result, so they must not change it."""
    with data.as_owner():
        found = cache.get(f"{data.key}/{name}")
    if found is None:
        checkpoint()
        found = compute()
        with data.as_owner():
            cache.set(f"{data.key}/{name}", found)
    return found


def is_remembered(data: Identity, name: str) -> bool:
    with data.as_owner():
        return cache.get(f"{data.key}/{name}") is not None
