"""Does the headline's interval hold? `python -m benchmarks.coverage [SAMPLES [PART ...]]`.

Each sample is analysed as a user's is: with the defaults, and with no word of its family.
"""

import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import product
from typing import NamedTuple
from zlib import crc32

import numpy as np
from scipy import optimize, stats

import kcopula_core as kc
from benchmarks.tables import heading, row
from benchmarks.truths import INSIDE, ODD_SHAPES, OUTSIDE, truth_of
from kcopula_core.types import Floats

SIZES, TAUS = (40, 90, 400), (0.3, 0.5, 0.7)
# A heavy tail and a bounded one. SciPy's shape has the other sign.
MARGINALS = stats.genextreme(-0.15, 100, 30), stats.genextreme(0.1, 10, 2)
WEIGHTS, TRADING_DAYS = (1, 15), 252
TIES: dict[str, Callable[[Floats], Floats]] = {
    "": lambda levels: levels,
    "ten values": lambda levels: (np.floor(10 * levels) + 0.5) / 10,
    "60% at the floor": lambda levels: np.maximum(levels, 0.6),
}

# For one sample, each figure's low end, truth and high end. Higher is the riskier.
Intervals = list[tuple[float, float, float]]


class Cell(NamedTuple):
    truth: str
    tau: float | None
    n: int
    question: str = "two 50-year levels"
    ties: str = ""


class Outcome(NamedTuple):
    """The per cent of intervals that hold the truth, and that lie wholly on its safe side."""

    covers: float
    understates: float
    ratios: Floats  # of each high end to its low one


def in_units(levels: Floats) -> Floats:
    return np.stack([each.ppf(levels[..., k]) for k, each in enumerate(MARGINALS)], axis=-1)


@cache
def true_design_event(name: str, tau: float) -> Floats:
    """The 100-year event of both, by a plain search along its curve."""
    truth = truth_of(name, tau)

    def point(u: float) -> Floats:
        return np.array([u, optimize.brentq(lambda v: truth.survival(u, v) - 0.01, 0, 1)])

    def unlikeliness(u: float) -> float:
        x, y = in_units(levels := point(u))
        return -float(truth.pdf(*levels) * MARGINALS[0].pdf(x) * MARGINALS[1].pdf(y))

    grid = 0.99 - np.geomspace(1e-7, 0.9, 3000)
    return in_units(point(min(grid, key=unlikeliness)))


@cache
def true_total(name: str, tau: float) -> tuple[float, float]:
    """The 0.99 quantile of x + 15 y and the mean beyond it, by plain simulation."""
    sums = in_units(truth_of(name, tau).sample(4_000_000, 0)) @ WEIGHTS
    quantile = float(np.quantile(sums, 0.99))
    return quantile, float(sums[sums > quantile].mean())


def both_passed(analysis: kc.Analysis, cell: Cell, periods: Floats, unit: str) -> Intervals:
    levels = 1 - 1 / periods
    risk = analysis.joint_risk(*(in_units(levels) if unit == "value" else periods), unit=unit)
    true = float(truth_of(cell.truth, cell.tau).survival(*levels))
    return [(risk.both.low, true, risk.both.high)]


def design_event(analysis: kc.Analysis, cell: Cell) -> Intervals:
    event, true = analysis.design_event(100), true_design_event(cell.truth, cell.tau)
    return [(event.x.low, true[0], event.x.high), (event.y.low, true[1], event.y.high)]


def y_given_x(analysis: kc.Analysis, cell: Cell) -> Intervals:
    """The 0.9 quantile of y, at x's 20-year value."""
    found = analysis.y_given_x(MARGINALS[0].ppf(0.95), quantile=0.9)
    level = truth_of(cell.truth, cell.tau).conditional_inverse(0.95, 0.9)
    return [(found.low, MARGINALS[1].ppf(level), found.high)]


def total(analysis: kc.Analysis, cell: Cell) -> Intervals:
    found, true = analysis.total(WEIGHTS), true_total(cell.truth, cell.tau)
    ends = found.quantile, found.mean_beyond
    return [(one.low, value, one.high) for one, value in zip(ends, true, strict=True)]


QUESTIONS: dict[str, Callable[[kc.Analysis, Cell], Intervals]] = {
    "two 50-year levels": partial(both_passed, periods=np.array([50, 50]), unit="period"),
    "two 50-year values": partial(both_passed, periods=np.array([50, 50]), unit="value"),
    "two 10-year levels": partial(both_passed, periods=np.array([10, 10]), unit="period"),
    "10 and 100-year levels": partial(both_passed, periods=np.array([10, 100]), unit="period"),
    "design event": design_event,
    "y given x": y_given_x,
    "a sum": total,
}


def intervals(cell: Cell, seed: int) -> Intervals:
    levels = truth_of(cell.truth, cell.tau).sample(cell.n, [crc32(repr(cell).encode()), seed])
    rate = TRADING_DAYS if cell.question == "a sum" else 1  # which decides the marginals
    analysis = kc.analyse(in_units(TIES[cell.ties](levels)), events_per_year=rate, rng=seed)
    return QUESTIONS[cell.question](analysis, cell)


def outcome(cell: Cell, n_samples: int) -> Outcome:
    low, true, high = np.concatenate([intervals(cell, seed) for seed in range(n_samples)]).T
    covers = (low <= true) & (true <= high)
    return Outcome(100 * covers.mean(), 100 * (high < true).mean(), high / low)


def outcomes(cells: list[Cell], n_samples: int) -> Iterator[Outcome]:
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        yield from pool.map(outcome, cells, [n_samples] * len(cells))


def families(n_samples: int) -> None:
    """Each family meets each tau once and each size once, as in a Latin square."""
    heading("Coverage, with the true tau in brackets", "True family", *(f"n = {n}" for n in SIZES))
    cells = [
        Cell(name, TAUS[(i + j) % len(TAUS)], n)
        for (i, name), (j, n) in product(enumerate(INSIDE), enumerate(SIZES))
    ]
    found: dict[Cell, Outcome] = {}
    for cell, result in zip(cells, outcomes(cells, n_samples), strict=True):
        found[cell] = result
        if cell.n == SIZES[-1]:
            own = (
                f"{one.covers:.1f} ({c.tau})" for c, one in found.items() if c.truth == cell.truth
            )
            row(cell.truth, *own)
    by_size = [[one for cell, one in found.items() if cell.n == n] for n in SIZES]
    row("On average", *(f"{np.mean([one.covers for one in each]):.1f}" for each in by_size))
    ratios = (np.median([one.ratios for one in each]) for each in by_size)
    row("High end over low end, median", *(f"{ratio:.2f}" for ratio in ratios))


def listed(title: str, cells: list[Cell], n_samples: int) -> None:
    heading(title, "Truth", "Tau", "n", "Case", "Covers", "Understates the risk", "High over low")
    for cell, found in zip(cells, outcomes(cells, n_samples), strict=True):
        ratio = np.median(found.ratios)
        figures = (
            f"{found.covers:.1f}",
            f"{found.understates:.1f}",
            f"{ratio:,.{int(ratio < 100)}f}",
        )
        row(cell.truth, cell.tau or "", cell.n, cell.ties or cell.question, *figures)


OTHER_CASES = [
    Cell("Gumbel", 0.5, 90, ties="ten values"),
    Cell("Normal", 0.5, 400, ties="ten values"),
    Cell("Clayton", 0.5, 90, ties="60% at the floor"),
    Cell("Frank", -0.4, 90),
    Cell("Normal", -0.3, 400),
    Cell("Student, 4 df", 0.5, 90, "10 and 100-year levels"),
    Cell("Gumbel", 0.5, 40, "two 50-year values"),
    Cell("Frank", 0.5, 90, "two 50-year values"),
    Cell("Normal", 0.7, 400, "two 50-year values"),
]
DESIGN_EVENTS = [
    Cell(name, tau, n, "design event")
    for name, tau, n in [
        ("Gumbel", 0.7, 40),
        ("Clayton", 0.3, 40),
        ("Normal", 0.5, 90),
        ("Joe", 0.3, 90),
        ("Frank", 0.7, 400),
        ("Tawn-x, psi 0.8", 0.5, 400),
    ]
]
OTHER_QUESTIONS = [
    Cell("Gumbel", 0.5, 40, "y given x"),
    Cell("Frank", 0.5, 400, "y given x"),
    Cell("Student, 4 df", 0.5, 400, "a sum"),
    Cell("Clayton", 0.3, 400, "a sum"),
]
ODD_CELLS = [Cell(name, None, 400, "two 10-year levels") for name in ODD_SHAPES]
OUTSIDERS = [Cell(name, None, n) for name, n in product(OUTSIDE, SIZES[1:])]
PARTS: dict[str, Callable[[int], None]] = {
    "families": families,
    "cases": lambda samples: listed("Other cases", OTHER_CASES, samples),
    "design": lambda samples: listed("Design events", DESIGN_EVENTS, samples),
    "questions": lambda samples: listed("Other questions", OTHER_QUESTIONS, samples),
    "odd": lambda samples: listed("Odd shapes", ODD_CELLS, samples),
    "outside": lambda samples: listed("Truths outside the families", OUTSIDERS, samples),
}

if __name__ == "__main__":
    for part in sys.argv[2:] or PARTS:
        PARTS[part](int(sys.argv[1]) if len(sys.argv) > 1 else 400)
