"""The processor time of the disk store's steps, and how long /healthz takes beside large writes.

python -m benchmarks.storage
"""

import os
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial

os.environ["KCOPULA_DATA_DIR"] = (FOLDER := tempfile.TemporaryDirectory()).name

from kcopula_app.server.health import health
from kcopula_app.server.storage import store
from kcopula_app.server.storage.areas import open_area
from kcopula_app.server.users import acting_as

UPLOAD = os.urandom(50_000_000)


def report(name: str, step: Callable[[], object], times: int = 500) -> None:
    step()
    started = time.process_time()
    for _ in range(times):
        step()
    print(f"{name}: {(time.process_time() - started) / times * 1000:.3f} ms")


def slowest_health_beside_writes() -> float:
    def write() -> None:
        with acting_as("uploader"):
            for _ in range(30):
                store.put("upload", UPLOAD)

    (writer := threading.Thread(target=write)).start()
    slowest = 0.0
    while writer.is_alive():
        started = time.perf_counter()
        assert health()[1] == 200
        slowest = max(slowest, time.perf_counter() - started)
        time.sleep(1 / 60)
    return slowest


def main() -> None:
    queue = open_area("queue")
    for size in (1_000, 150_000):
        queue.update("server", "list", lambda _, size=size: os.urandom(size))
        change = partial(queue.update, "server", "list", lambda old: old[1:] + old[:1])
        report(f"update {size:,} bytes of the queue", change)
    report("store a small value", lambda: store.put("small", (0.5, 3)))
    report("read it", lambda: store.get("small"))
    report("store 50 MB", lambda: store.put("large", UPLOAD), times=5)
    report("answer /healthz", health)
    print(f"the slowest /healthz beside writes of 50 MB: {slowest_health_beside_writes():.3f} s")


if __name__ == "__main__":
    with FOLDER, acting_as("benchmark"):
        main()
