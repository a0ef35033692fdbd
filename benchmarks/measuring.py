"""The processor time and peak memory of a piece of work, each time from the same cold start.

It reads the kernel's own account of the process, so it needs Linux and glibc. That account covers
every library's allocations, and it slows nothing down.
"""

import ctypes
import multiprocessing
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

_USUAL_SECONDS = 0.032  # of the loop in `slowdown`, on the idle core that the estimates are for


class Measured(NamedTuple):
    seconds: float
    bytes: float  # how far the resident memory rose above its level at the start
    result: Any


def measure(work: Callable[[], Any]) -> Measured:
    reset_peak()
    resident, of_files = status_bytes("VmRSS"), status_bytes("RssFile")
    start = time.process_time()
    result = work()
    seconds = time.process_time() - start
    code_loaded = status_bytes("RssFile") - of_files
    return Measured(seconds, max(status_bytes("VmHWM") - resident - code_loaded, 0), result)


def reset_peak() -> None:
    """The peak of the resident memory, "VmHWM", starts again from here."""
    ctypes.CDLL(None).malloc_trim(0)  # or the work could reuse freed memory unseen
    Path("/proc/self/clear_refs").write_text("5")


def in_a_copy(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call it in a copy of this process, so that no later call finds what it has cached."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(function, *arguments).result()


def slowdown() -> float:
    """How many times longer than usual a fixed loop takes, on a slower machine or a busy one."""
    values = np.random.default_rng(0).random(200_000)
    scratch = values.copy()
    start = time.process_time()
    for _ in range(20):
        np.log(values, out=scratch).sort()
        sum(range(50_000))
    return (time.process_time() - start) / _USUAL_SECONDS


def status_bytes(field: str) -> int:
    (kilobytes,) = re.findall(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())
    return 1024 * int(kilobytes)
