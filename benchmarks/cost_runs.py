"""Does the work of one job, or enough of it to know what the whole would take."""

import copy
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from statistics import median
from types import SimpleNamespace
from typing import Any, NamedTuple

import kcopula_core as kc
from benchmarks.cost_cases import Case
from benchmarks.measuring import measure
from kcopula_app.features.lab.lessons import declared_settings, lesson_cost, run_lesson
from kcopula_app.server.jobs import Cost
from kcopula_app.settings.declarations import Settings, check_settings
from kcopula_app.ui import costs
from kcopula_core.analysis import Analysis, Options, supply
from kcopula_core.studies.plans import Part
from kcopula_core.testing.ranking import fit_rows
from kcopula_core.testing.rows import ranking_table

JOBS: dict[str, tuple[Callable[[costs.Size, Options], Cost], Callable[[Analysis], Any]]] = {
    "test": (costs.cost_of_test, lambda analysis: analysis.test),
    "curve": (costs.cost_of_curve, Analysis.pvalue_curve),
    "ranking": (costs.cost_of_ranking, lambda analysis: analysis.ranking),
    "fits": (costs.cost_of_fits, lambda analysis: analysis.fits),
    "interval": (costs.cost_of_plausible, lambda analysis: analysis.plausible),
}
_ENOUGH_SECONDS, _ENOUGH_BATCHES = 0.25, 8  # of resamples, from which the others' time follows
_ENOUGH_PARTS = 2  # of each simulation in a lesson


class Checked(NamedTuple):
    estimate: Cost
    real: Cost
    silence: float  # the longest time between two chances to cancel


class _EnoughError(Exception):
    pass


class _Clock:
    """Notes each report of progress, and the time of the work that was left out."""

    def __init__(self) -> None:
        self.ticks = [time.process_time()]
        self.skipped = 0.0
        self.n_done: int | None = None
        self._batches: list[float] = []

    def tick(self, *_: object) -> None:
        self.ticks.append(time.process_time())

    def tick_until_enough(self, done: int, total: int) -> None:
        """The median batch stands for the rest, since a few of the first ones fill tables."""
        self.tick()
        self._batches.append(self.ticks[-1])
        spent, count = self._batches[-1] - self._batches[0], len(self._batches)
        if spent > _ENOUGH_SECONDS * (1 if count > _ENOUGH_BATCHES else _ENOUGH_BATCHES):
            typical = median(later - earlier for earlier, later in pairwise(self._batches))
            self.skipped, self.n_done = typical * count / done * (total - done), done
            raise _EnoughError

    def map_a_few(self, function: Callable[[Part], Any], parts: list[Part]) -> Iterator[Any]:
        """A part like those already done gets a copy of the last result, and counts its time."""
        seen: Counter[tuple[int, int]] = Counter()
        result, seconds = None, 0.0
        for part in parts:
            simulation, start, stop = part
            seen[simulation, stop - start] += 1
            if seen[simulation, stop - start] <= _ENOUGH_PARTS:
                self.tick()
                result = function(part)
                seconds = time.process_time() - self.ticks[-1]
            else:
                self.skipped += seconds
            self.tick()
            yield copy.deepcopy(result)


def lesson_settings(given: dict[str, Any]) -> Settings:
    declared = declared_settings()
    return check_settings(declared, {one.name: one.initial for one in declared} | given)


def check(case: Case) -> Checked:
    if case.data is None:
        settings = lesson_settings(case.given)
        estimate, clock = lesson_cost(settings), _Clock()
        real = measure(lambda: run_lesson(settings, SimpleNamespace(map=clock.map_a_few)))
    else:
        loaded, options = kc.analyse(case.data.values()), Options(**case.given)
        estimate, clock = JOBS[case.job][0](loaded.sample, options), _Clock()
        is_scaled = case.job in ("test", "curve") and not case.in_full
        progress = clock.tick_until_enough if is_scaled else clock.tick
        analysis = Analysis(loaded.pair, options, loaded.sample, progress=progress)
        real = measure(lambda: _run(case.job, analysis, clock))
        if clock.n_done:  # memory is not scaled up, so it is compared for the resamples that ran
            so_far = JOBS[case.job][0](loaded.sample, replace(options, n_resamples=clock.n_done))
            estimate = Cost(estimate.seconds, so_far.bytes)
    clock.tick()
    silence = max(later - earlier for earlier, later in pairwise(clock.ticks))
    return Checked(estimate, Cost(real.seconds + clock.skipped, real.bytes), silence)


def _run(job: str, analysis: Analysis, clock: _Clock) -> None:
    options = analysis.options
    if options.family == "best" and job != "ranking":  # the dashboard reports each family's fit
        rows = []
        for row in fit_rows(analysis.sample, options.families, options.fit, {}):
            rows.append(row)
            clock.tick()
        supply(analysis, fits=ranking_table(rows))
    with suppress(_EnoughError):
        JOBS[job][1](analysis)
