"""Random work in batches, on threads, with one result for one seed."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from functools import partial
from typing import Any, TypeVar

import numpy as np

from kcopula_core.support.checks import check_callback, check_count, draw_seed
from kcopula_core.types import Progress, Seed

Result = TypeVar("Result")

MAX_WORKERS = 256
_POINTS_IN_A_BATCH = 32_768
_SAMPLES_IN_A_BATCH = 128
_FEW_SAMPLES = 12
_MOST_POINTS = 200_000


def map_batches(
    task: Callable[[int, np.random.Generator], Result],
    total: int,
    n: int,
    rng: Seed,
    workers: int = 1,
    progress: Progress | None = None,
) -> list[Result]:
    """Call `task(size, generator)` for `total` samples of `n` pairs, and list the results.

    Each batch has its own random stream, so the number of workers has no effect on them.
    `progress` is called on the caller's thread, and an exception from it ends the work.
    """
    check_callback(progress, "progress")
    entropy = draw_seed(rng)
    step = _batch_size(n)

    # Once glibc has freed a large block, it reuses smaller ones instead of asking the system anew.
    np.empty(30_000_000, np.uint8)

    def run(start: int) -> Result:
        return task(min(step, total - start), np.random.default_rng([entropy, start]))

    results = []
    calls = (partial(run, start) for start in range(0, total, step))
    with closing(in_order(calls, workers)) as finished:
        for result in finished:
            results.append(result)
            if progress:
                progress(min(len(results) * step, total), total)
    return results


def _batch_size(n: int) -> int:
    """How many samples of n pairs make a batch. A change here changes every seeded result.

    A small batch stays in the processor's cache, and lets a cancelled job end soon. But each batch
    holds the GIL for a while, so even large samples go a few at a time while memory allows.
    """
    few = min(_FEW_SAMPLES, _MOST_POINTS // n)
    return min(max(_POINTS_IN_A_BATCH // n, few, 1), _SAMPLES_IN_A_BATCH)


def in_order(calls: Iterator[Callable[[], Any]], workers: int) -> Generator[Any, None, None]:
    """The results of `calls`, which run a little ahead on `workers` threads."""
    workers = check_count(workers, "The number of workers", high=MAX_WORKERS)
    if workers == 1:
        yield from (call() for call in calls)
        return
    pool = ThreadPoolExecutor(workers)
    pending: deque[Future[Any]] = deque()
    try:
        for call in calls:
            pending.append(pool.submit(call))
            if len(pending) > 4 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
