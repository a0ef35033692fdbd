"""The dashboard as it is deployed, for the benchmarks that play its users."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from tests.processes import Process, RedisServer, WebServer, celery_worker, dashboard

KINDS = ("embedded", "celery")


@dataclass
class Deployment:
    folder: Path
    web: WebServer
    processes: dict[str, Process]

    def megabytes(self) -> float:
        """Of all its processes. Where the system can tell, what they share counts once."""
        total = 0
        for one in self.processes.values():
            with suppress(psutil.NoSuchProcess):
                parent = psutil.Process(one.process.pid)
                for memory in (each.memory_full_info() for each in (parent, *parent.children())):
                    total += getattr(memory, "pss", memory.rss)
        return total / 1e6


@contextmanager
def deployment(kind: str, *redis_options: str) -> Iterator[Deployment]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        variables, others = {"OPENBLAS_NUM_THREADS": 1, "TMPDIR": folder}, {}
        if kind == "celery":
            own_folder = stack.enter_context(tempfile.TemporaryDirectory())
            redis = stack.enter_context(RedisServer(own_folder, *redis_options))
            worker = stack.enter_context(celery_worker(folder, redis.url, **variables))
            others = {"redis": redis, "worker": worker}
            variables["KCOPULA_REDIS_URL"] = redis.url
        web = stack.enter_context(dashboard(folder, **variables))
        web.wait_until(lambda: web.health()["workers"])
        yield Deployment(folder, web, {"web": web, **others})
