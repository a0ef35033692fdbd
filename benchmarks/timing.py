"""The processor time of a call."""

import statistics
import time
from collections.abc import Callable

Call = Callable[[], object]


def once(call: Call) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def best_of(repeats: int, call: Call) -> float:
    return min(once(call) for _ in range(repeats))


def median_of(repeats: int, call: Call) -> float:
    """It stops early once the calls have taken a second."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < 1:
        times.append(once(call))
    return statistics.median(times)
