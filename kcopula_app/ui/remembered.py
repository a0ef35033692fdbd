"""Small results that took long to compute from a data set. Those of shared data serve everyone.

They are kept in the store, so every process finds them. Callers share a result, and must not
change it.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from kcopula_app.datasets import Identity
from kcopula_app.server.grid_cache import cache
from kcopula_app.server.jobs import checkpoint

Result = TypeVar("Result")


def remembered(data: Identity, name: str, compute: Callable[[], Result]) -> Result:
    """The result with this name, which is computed only if it is not there."""
    if (result := recall(data, name)) is None:
        checkpoint()
        remember(data, name, result := compute())
    return result


def is_remembered(data: Identity, name: str) -> bool:
    return recall(data, name) is not None


def recall(data: Identity, name: str) -> Any:
    """None if it has not been computed, or has expired."""
    with data.as_owner():
        return cache.get(f"{data.key}/{name}")


def remember(data: Identity, name: str, result: object) -> None:
    with data.as_owner():
        cache.set(f"{data.key}/{name}", result)
