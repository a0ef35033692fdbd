"""The store's areas. Each has its own limit, and on disk its own folder."""

from typing import NamedTuple

from kcopula_app.server.configuration import MEGABYTE, config
from kcopula_app.server.storage.backend import Backend
from kcopula_app.server.storage.disk import DiskBackend, area_folder


class Area(NamedTuple):
    max_mb: float
    setting: str  # the variable that sets the limit, if any does
    disposable: bool  # all that it holds can be made again


AREAS = {
    "data": Area(config.store_mb, "KCOPULA_STORE_MB", disposable=False),
    "grids": Area(config.cache_mb, "KCOPULA_CACHE_MB", disposable=True),
    "queue": Area(100, "", disposable=True),
}

_opened: dict[str, Backend] = {}


def open_area(name: str) -> Backend:
    """Opened on first use, so that a server which forks shares no connection."""
    return _opened.get(name) or _opened.setdefault(name, _new_backend(name))


def _new_backend(name: str) -> Backend:
    if config.redis_url:
        from kcopula_app.server.storage.redis import RedisBackend

        return RedisBackend(config.redis_url, name)
    area, folder = AREAS[name], area_folder(config.data_dir, name)
    return DiskBackend(folder, round(area.max_mb * MEGABYTE), area.disposable, area.setting)
