"""What a server or worker process does besides answering: warming up and housekeeping."""

import functools
import os
import shutil
import threading
import time
from contextlib import suppress
from pathlib import Path

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import upkeep
from kcopula_app.server.storage import StoreUnavailable, grids, memory, store
from kcopula_core import warmup

SWEEP_SECONDS = 60

_starting = threading.Lock()
_started = threading.Event()


@functools.cache
def warm_up() -> None:
    """Load or compile every inner loop, so that no click waits for one."""
    # Numba reads a cache only where it can also write, so an image's is copied to the volume.
    if config.precompiled_dir and (cache_dir := os.environ.get("NUMBA_CACHE_DIR")):
        _copy_newer(Path(config.precompiled_dir), Path(cache_dir))
    warmup.warm_up()


def _copy_newer(source: Path, target: Path) -> None:
    """Newer files in `target` stay: they were compiled for the processor that runs the image."""
    for file in source.rglob("*.nb[ic]"):
        copy = target / file.relative_to(source)
        if not copy.exists() or copy.stat().st_mtime < file.stat().st_mtime:
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)


def start_background_threads() -> None:
    """Start them once. Requests call this, since threads begun on import do not survive a fork."""
    with _starting:
        if _started.is_set():
            return
        _started.set()
        threading.Thread(target=_keep_house, name="housekeeping", daemon=True).start()
        upkeep.start()


def _keep_house() -> None:
    warm_up()  # `kcopula serve` has done so already, but another WSGI server has not
    while True:
        for place in (memory, store, grids):
            with suppress(StoreUnavailable):
                place.sweep()
        time.sleep(SWEEP_SECONDS)
