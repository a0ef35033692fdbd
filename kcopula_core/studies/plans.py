"""A study is planned first: what to draw, what to measure, and how to tabulate the measurements.

So its arguments are checked and its cost is known before any work, and the work can be split.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial, reduce, update_wrapper
from operator import add
from typing import Any, Generic, ParamSpec

import pandas as pd

from kcopula_core.families import Copula
from kcopula_core.studies.samples import Samples, block_size, blocks_of_samples
from kcopula_core.support.checks import check_callback, draw_seed
from kcopula_core.support.parallel import in_order
from kcopula_core.types import Progress, Seed

Arguments = ParamSpec("Arguments")
Workers = int | Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
Part = tuple[int, int, int]  # a simulation's index, and a range of its samples

_SECONDS_IN_A_PART = 0.15
_BYTES_A_BLOCK = 600  # of the arrays themselves, apart from their values


@dataclass(frozen=True)
class Simulation:
    """`measure` must pickle. Simulations with different `stream`s draw independent samples."""

    measure: Callable[[Samples], Any]
    copula: Copula
    n: int
    n_samples: int
    seconds_each: float
    stream: str = ""
    bytes_each: float = 0
    is_summed: bool = False  # only the sum of what is measured is wanted, so only that is kept


@dataclass(frozen=True)
class Plan:
    """`tabulate` gets a list for each simulation: what it measured on each run of samples."""

    simulations: Sequence[Simulation]
    tabulate: Callable[[list[list[Any]]], pd.DataFrame]

    @property
    def seconds(self) -> float:
        """A rough processor time."""
        return sum(each.n_samples * each.seconds_each for each in self.simulations)

    @property
    def bytes(self) -> float:
        """Roughly what the measurements take, which are held until the end."""
        return sum(
            each.n_samples * (each.bytes_each + _BYTES_A_BLOCK / block_size(each.n))
            for each in self.simulations
            if not each.is_summed
        )


class Study(Generic[Arguments]):
    """Makes a function that returns a plan into one that runs it. `plan` is the original."""

    def __init__(self, plan: Callable[Arguments, Plan]) -> None:
        update_wrapper(self, plan)
        self.plan = plan
        self.name = plan.__name__
        own = inspect.signature(self.__call__)
        running = [each for each in own.parameters.values() if each.kind is each.KEYWORD_ONLY]
        parameters = [*inspect.signature(plan).parameters.values(), *running]
        self.__signature__ = own.replace(parameters=sorted(parameters, key=lambda each: each.kind))

    def __call__(
        self,
        *arguments: Any,
        rng: Seed = None,
        workers: Workers = 1,
        progress: Progress | None = None,
        **options: Any,
    ) -> pd.DataFrame:
        return run_plans([self.plan(*arguments, **options)], rng, workers, progress)[0]

    def __reduce__(self) -> str:
        """Pickle by name, as a function does."""
        return self.name


def run_plans(
    plans: Sequence[Plan], rng: Seed, workers: Workers = 1, progress: Progress | None = None
) -> list[pd.DataFrame]:
    """Each plan's table, the same for any `workers` and whichever plans run beside it.

    `workers` is a number of threads, or a function like `map`, which may use other processes.
    `progress(done, total)` counts parts of the work, and an exception from it ends the work.
    """
    check_callback(progress, "progress")
    simulations = [simulation for plan in plans for simulation in plan.simulations]
    parts = list(_parts(simulations))
    measure = partial(_measure_part, simulations, draw_seed(rng))
    measured: list[list[Any]] = [[] for _ in simulations]
    with closing(_mapped(measure, parts, workers)) as results:
        for done, ((index, _, _), result) in enumerate(zip(parts, results, strict=True), 1):
            measured[index] += result
            if simulations[index].is_summed:
                measured[index] = [reduce(add, measured[index])]
            if progress:
                progress(done, len(parts))
    return _tables(plans, measured)


def joined(plans: Sequence[Plan], join: Callable[[list[pd.DataFrame]], pd.DataFrame]) -> Plan:
    """One plan whose table is made from those of several."""
    simulations = [simulation for plan in plans for simulation in plan.simulations]
    return Plan(simulations, lambda measured: join(_tables(plans, measured)))


def stacked(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, ignore_index=True)


def _tables(plans: Sequence[Plan], measured: list[list[Any]]) -> list[pd.DataFrame]:
    remaining = iter(measured)
    return [plan.tabulate([next(remaining) for _ in plan.simulations]) for plan in plans]


def _parts(simulations: Sequence[Simulation]) -> Iterator[Part]:
    for index, simulation in enumerate(simulations):
        step = max(int(_SECONDS_IN_A_PART / simulation.seconds_each), 1)
        for start in range(0, simulation.n_samples, step):
            yield index, start, min(start + step, simulation.n_samples)


def _measure_part(simulations: Sequence[Simulation], entropy: int, part: Part) -> list[Any]:
    index, start, stop = part
    simulation = simulations[index]
    blocks = blocks_of_samples(
        simulation.copula, simulation.n, range(start, stop), entropy, simulation.stream
    )
    return [simulation.measure(samples) for samples in blocks]


def _mapped(function: Callable[[Part], Any], parts: list[Part], workers: Workers) -> Any:
    if callable(workers):
        yield from workers(function, parts)
    else:
        yield from in_order((partial(function, part) for part in parts), workers)
