"""The level and the power of the combined test: python -m benchmarks.combined_test

Every run draws a sample and calls the library as a user would, with a full bootstrap.
"""

import os
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from itertools import product
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import pandas as pd

import kcopula_core as kc
from benchmarks.parts import parser_of
from benchmarks.tables import heading, row
from benchmarks.ties import Tie, levels, untied, zeros

RESAMPLES = 199
TIES: dict[str, Tie] = {
    "none": untied,
    "rounded": lambda pairs: np.round(-np.log1p(-pairs), 1),
    "ten levels": levels(10),
    "four levels": levels(4),
    "60% zeros": zeros(0.6),
}


@dataclass(frozen=True)
class Cell:
    truth: kc.Copula
    n: int
    ties: str = "none"
    options: dict[str, Any] = field(default_factory=dict)

    def sample(self, generator: np.random.Generator) -> Any:
        return TIES[self.ties](self.truth.sample(self.n, generator))


def cell(
    family: str, tau: float, n: int, ties: str = "none", fit: str = "tau", **shape: Any
) -> Cell:
    options = {"family": family, "flip": shape.get("flip"), "fit": fit}
    options |= {"df": "fit"} if "df" in shape else {}
    return Cell(kc.copula(family, tau=tau, **shape), n, ties, options)


LEVEL_CELLS = [
    cell("clayton", 0.5, 20),
    cell("frank", 0.25, 20),
    cell("gumbel", 0.5, 50),
    cell("normal", 0.75, 150),
    cell("independence", 0, 150),
    cell("joe", 0.3, 400),
    cell("gumbel", 0.5, 1000),
    cell("frank", -0.5, 100),
    cell("clayton", -0.4, 150, flip="x"),
    cell("gumbel", 0.5, 150, "rounded"),
    cell("normal", -0.5, 150, "ten levels"),
    cell("frank", 0.5, 300, "four levels"),
    cell("clayton", 0.5, 300, "60% zeros"),
    cell("gumbel", 0.5, 1000, "60% zeros"),
    cell("clayton", 0.5, 100, fit="likelihood"),
    cell("normal", -0.3, 50, fit="likelihood"),
    cell("gumbel", 0.5, 100, "ten levels", "likelihood"),
    cell("frank", 0.5, 200, "60% zeros", "likelihood"),
    cell("student", 0.5, 100, df=5),
    cell("student", 0.5, 100, fit="likelihood", df=5),
    cell("bb1", 0.55, 100, delta=1.6),
    cell("bb1", 0.55, 100, fit="likelihood", delta=1.6),
    cell("bb1", 0.55, 100, "rounded", delta=1.6),
    cell("bb7", 0.5, 150, delta=1.2),
    cell("bb7", -0.5, 100, fit="likelihood", delta=1.2, flip="y"),
    cell("tawn-x", 0.4, 150, psi=0.6),
    cell("tawn-y", 0.4, 100, fit="likelihood", psi=0.6),
]
CHOICE_CELLS = [
    Cell(kc.copula("gumbel", tau=0.5), 100),
    Cell(kc.copula("normal", tau=-0.4), 50),
    Cell(kc.copula("bb1", tau=0.55, delta=1.6), 150),
]
NULLS = "clayton", "gumbel", "frank", "normal", "student"


def pvalues(job: tuple[Cell, int, int]) -> tuple[float, float]:
    """Those of the combined test and of CM alone, on one seeded sample."""
    one, *seed = job
    generator = np.random.default_rng(seed)
    data, test = one.sample(generator), {"n_resamples": RESAMPLES, "rng": generator}
    if one.options:
        result = kc.goodness_of_fit(data, statistic="combined", **one.options, **test)
    else:
        result = kc.analyse(data, **test).test
    return result.pvalue, result.parts["cm"]


def percents(pool: ProcessPoolExecutor, one: Cell, seed: int, runs: int) -> Any:
    found = list(pool.map(pvalues, [(one, seed, run) for run in range(runs)], chunksize=20))
    return 100 * (np.array(found) <= 0.05).mean(axis=0)


def level(pool: ProcessPoolExecutor, runs: int, cells: range) -> None:
    columns = "true family", "tau", "n", "ties", "fit", "combined", "CM"
    heading(f"Percent of {runs:,} true families rejected at 5%", *columns)
    rates = []
    for seed in cells:
        one = LEVEL_CELLS[seed]
        rates.append(percents(pool, one, seed, runs))
        described = one.truth.label, f"{one.truth.tau:g}", f"{one.n:,}", one.ties
        row(*described, one.options["fit"], *(f"{rate:.1f}" for rate in rates[-1]))
    row("mean", *[""] * 4, *(f"{rate:.1f}" for rate in np.mean(rates, axis=0)))


def choice(pool: ProcessPoolExecutor, runs: int, _cells: range) -> None:
    title = f"Percent of {runs // 2:,} samples whose best family is rejected by `analyse`"
    heading(title, "true family", "tau", "n", "combined", "CM")
    for seed, one in enumerate(CHOICE_CELLS, 100):
        rates = (f"{rate:.1f}" for rate in percents(pool, one, seed, runs // 2))
        row(one.truth.label, f"{one.truth.tau:g}", one.n, *rates)


def power(pool: ProcessPoolExecutor, runs: int, _cells: range) -> None:
    rates = {}
    for seed, (tau, null, truth) in enumerate(
        product((0.25, 0.5, 0.75), NULLS, (*NULLS, "plackett")), 200
    ):
        if truth != null:
            one = Cell(kc.copula(truth, tau=tau), 150, options={"family": null})
            rates[null, tau, truth] = percents(pool, one, seed, runs // 4)
    table = pd.DataFrame(rates, ["combined", "CM"]).T
    title = f"Percent of false families rejected in Tables 2 to 4, {runs // 4} samples a cell"
    heading(title, "family under test", "cells", *table.columns)
    for null, part in [*table.groupby(level=0, sort=False), ("all", table)]:
        row(null, len(part), *(f"{rate:.1f}" for rate in part.mean()))
    print(f"\nIts worst loss against CM: {(table['CM'] - table['combined']).max():.1f} points")


def main() -> None:
    parser = parser_of(__doc__, level, choice, power)
    parser.add_argument("--runs", type=int, default=2000, help="samples in a cell of the level")
    parser.add_argument("--cells", type=int, nargs=2, default=[0, len(LEVEL_CELLS)])
    parser.add_argument("--workers", type=int)
    given = parser.parse_args()
    with ProcessPoolExecutor(given.workers) as pool:
        for part in given.only:
            part(pool, given.runs, range(*given.cells))


if __name__ == "__main__":
    main()
