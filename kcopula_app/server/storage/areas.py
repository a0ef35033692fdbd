"""The store's areas. Each has its own limit, and on disk its own folder."""

from kcopula_app.server.configuration import MEGABYTE, config
from kcopula_app.server.storage.backend import Backend
from kcopula_app.server.storage.disk import DiskBackend, area_folder

LIMITS_MB = {"data": config.store_mb, "grids": config.cache_mb, "queue": 100}
_SETTINGS = {"data": "KCOPULA_STORE_MB", "grids": "KCOPULA_CACHE_MB"}

_opened: dict[tuple[str, float], Backend] = {}


def open_backend(area: str, max_mb: float) -> Backend:
    """Opened on first use, so that a server which forks shares no connection."""
    key = area, max_mb
    return _opened.get(key) or _opened.setdefault(key, _new_backend(area, max_mb))


def open_area(area: str) -> Backend:
    return open_backend(area, LIMITS_MB[area])


def _new_backend(area: str, max_mb: float) -> Backend:
    if config.redis_url:
        from kcopula_app.server.storage.redis import RedisBackend

        return RedisBackend(config.redis_url, area)
    return DiskBackend(
        area_folder(config.data_dir, area),
        round(max_mb * MEGABYTE),
        disposable=area != "data",
        setting=_SETTINGS.get(area, ""),
    )
