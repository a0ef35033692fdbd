"""The answer at /healthz. It never waits long for the store, since every open page asks for it."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs.upkeep import census
from kcopula_app.server.storage import StoreUnavailable
from kcopula_app.server.storage.areas import open_area
from kcopula_core import __version__

WAIT_SECONDS = 0.3  # for a fresh finding, before the last one is given instead
STUCK_SECONDS = 10
_SILENT = "The server's store does not answer."


class _Watch:
    """Looks at something on a thread of its own. All who ask meanwhile share that look."""

    def __init__(self, look: Callable[[], Any], rest_seconds: float) -> None:
        self._look = look
        self._rest_seconds = rest_seconds
        self._lock = threading.Lock()
        self._latest: Future[Any] | None = None
        self._earlier: Future[Any] | None = None
        self._began = 0.0

    def begin(self) -> bool:
        """Start a look, unless one is under way or is recent. True if this call started it."""
        with self._lock:
            if self._latest and (not self._latest.done() or self._age() < self._rest_seconds):
                return False
            look: Future[Any] = Future()
            threading.Thread(target=self._run, args=[look], name="health", daemon=True).start()
            self._earlier, self._latest, self._began = self._latest, look, time.monotonic()
            return True

    def finding(self, has_begun_it: bool) -> Any:
        """The result of the latest look that has ended, or None. It raises what that look raised.

        Only the caller that began the present look waits for it, unless there is no earlier one.
        If all waited, a slow store could take every request thread.
        """
        with self._lock:
            latest, earlier, age = self._latest, self._earlier, self._age()
        patience = WAIT_SECONDS - age if has_begun_it or not earlier else 0
        if latest and wait([latest], max(patience, 0)).done:
            return _result(latest)
        if age > STUCK_SECONDS:
            raise StoreUnavailable(_SILENT)
        return _result(earlier) if earlier else None

    def _age(self) -> float:
        return time.monotonic() - self._began

    def _run(self, look: Future[Any]) -> None:
        try:
            look.set_result(self._look())
        except Exception as error:
            look.set_exception(error)


def _result(look: Future[Any]) -> Any:
    if isinstance(error := look.exception(), StoreUnavailable):
        raise StoreUnavailable(str(error))  # a copy, or its traceback would grow at each raise
    return look.result()


def _try_writing() -> None:
    for area in ("data", "queue"):
        open_area(area).check()


_writing = _Watch(_try_writing, rest_seconds=1)
_jobs = _Watch(census, rest_seconds=0)


def health() -> tuple[dict[str, object], int]:
    """503 while the store cannot be written. With no worker it is 200: this server is sound."""
    about = {"version": __version__, "store": "redis" if config.redis_url else "disk"}
    began_writing, began_counting = _writing.begin(), _jobs.begin()
    try:
        _writing.finding(began_writing)
        if (jobs := _jobs.finding(began_counting)) is None:
            raise StoreUnavailable(_SILENT)
    except StoreUnavailable as error:
        return {"status": "unavailable", "problem": str(error), **about}, 503
    return {"status": "ok" if jobs["workers"] else "no workers", **jobs, **about}, 200
