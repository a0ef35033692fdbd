"""The answer at /healthz."""

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs.upkeep import census
from kcopula_app.server.storage import StoreUnavailable
from kcopula_core import __version__


def health() -> tuple[dict[str, object], int]:
    """503 while the store is down. With no worker it is still 200: this server is sound."""
    about = {"version": __version__, "store": "redis" if config.redis_url else "disk"}
    try:
        jobs = census()
    except StoreUnavailable as error:
        return {"status": "unavailable", "problem": str(error), **about}, 503
    return {"status": "ok" if jobs["workers"] else "no workers", **jobs, **about}, 200
