"""What a server or worker process does besides answering: warming up and housekeeping."""

import functools
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kcopula_app.server.configuration import config
from kcopula_app.server.failures import explain
from kcopula_app.server.jobs import upkeep
from kcopula_app.server.storage import areas, memory
from kcopula_core import warmup
from kcopula_core.support import code_cache

SWEEP_SECONDS = 60

_starting = threading.Lock()
_started = threading.Event()


@functools.cache
def warm_up() -> None:
    """Clear up after the last run. Load or compile every inner loop, so that no click waits."""
    sweep()
    # Numba reads a cache only where it can also write, so an image's is copied to the volume.
    if config.precompiled_dir and (cache_dir := os.environ.get("NUMBA_CACHE_DIR")):
        code_cache.copy_newer(Path(config.precompiled_dir), Path(cache_dir))
    warmup.warm_up()


def sweep() -> None:
    """Delete what has expired, and the files that belong to nothing."""
    memory.sweep()
    code_cache.remove_unfinished()
    for area in areas.AREAS:
        with _going_on_after_failure():
            areas.open_area(area).sweep()


def start_background_threads() -> None:
    """Start them once. Requests call this, since threads begun on import do not survive a fork."""
    with _starting:
        if _started.is_set():
            return
        _started.set()
        threading.Thread(target=_keep_house, name="housekeeping", daemon=True).start()
        upkeep.start()


def _keep_house() -> None:
    with _going_on_after_failure():
        warm_up()  # `kcopula serve` has done so already, but another WSGI server has not
    while True:
        time.sleep(SWEEP_SECONDS)
        with _going_on_after_failure():
            sweep()


@contextmanager
def _going_on_after_failure() -> Iterator[None]:
    """If housekeeping stopped, uploads would stay on the disk past their time."""
    try:
        yield
    except Exception as error:
        explain(error)  # this logs a bug; /healthz reports a store that cannot be used
