"""Flask-Caching over the `grids` store, so that memoised values belong to one user."""

import pickle
from contextlib import suppress
from typing import Any

from flask import Flask
from flask_caching import Cache
from flask_caching.backends.base import BaseCache

from kcopula_app.server.storage import StoreUnavailable, grids, memory


class GridCache(BaseCache):
    """The store sets the expiry. While it is down, everything is computed afresh."""

    def get(self, key: str) -> Any:
        # A value that was read from the store stays in memory, since each slider step asks again.
        with suppress(StoreUnavailable, KeyError):
            return memory.get(f"grid/{key}", lambda: _stored(key), lambda v: len(pickle.dumps(v)))

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        with suppress(StoreUnavailable):
            grids.put(key, value)
            return True
        return False


def _stored(key: str) -> Any:
    """Raises if there is none, so that the memory does not hold on to a miss."""
    if (value := grids.get(key)) is None:
        raise KeyError(key)
    return value


cache = Cache(config={"CACHE_TYPE": f"{__name__}.{GridCache.__name__}"}, with_jinja2_ext=False)
# Jobs run outside any request, and on workers with no dashboard. Flask-Caching then uses this app.
cache.init_app(Flask(__name__))
