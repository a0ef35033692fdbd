"""The jobs on which `benchmarks.costs` checks the estimates: chosen extremes, and random ones."""

import math
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Any

import numpy as np

import kcopula_core as kc
from kcopula_app.features.lab.lessons import LESSONS
from kcopula_app.ui.bootstrap_settings import METHOD
from kcopula_core.families import FAMILIES
from kcopula_core.fitting.fitter import FITS
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.testing.statistics import TEST_STATISTICS
from kcopula_core.types import Floats

MILLION = 1_000_000
# Each takes the ranks as shares of n.
TIES: dict[str, Callable[[Floats], Floats]] = {
    "none": lambda levels: levels,
    "light": lambda levels: np.ceil(0.7 * len(levels) * levels),
    "zeros": lambda levels: np.maximum(levels, 0.4),
    "ten values": lambda levels: np.ceil(10 * levels),
}
REAL_FILES: dict[str, tuple[Any, Any]] = {
    "rdj.csv": ("INTC", "MSFT"),
    "loss_alae.tab": ("loss", "alae"),
    "waves_hs_tz_1year.txt": (1, 2),
    "miami_s22_rain_sealevel.csv": ("Rainfall", "OsWL"),
}


@dataclass(frozen=True)
class Data:
    n: int
    ties: str = "none"
    tau: float = 0.5
    family: str = "frank"

    def values(self) -> Floats:
        """The first sample that is not in perfect order, as a tiny one can be."""
        for seed in range(100):
            ranks = kc.simulate(self.family, self.tau, self.n, rng=seed).argsort(0).argsort(0)
            if np.ptp(ranks[:, 0] - ranks[:, 1]) and np.ptp(ranks.sum(axis=1)):
                break
        return TIES[self.ties]((ranks + 0.5) / self.n)

    def __str__(self) -> str:
        return f"{self.n:,} of {self.family} {self.tau:g}, ties: {self.ties}"


@dataclass(frozen=True)
class File:
    path: Path

    def values(self) -> Floats:
        return kc.read_pair(self.path, *REAL_FILES[self.path.name]).values

    def __str__(self) -> str:
        return self.path.name


@dataclass(frozen=True)
class Case:
    """`given` are the options of an analysis, or for a lesson its settings."""

    job: str
    data: Data | File | None
    given: dict[str, Any] = field(default_factory=dict)
    in_full: bool = False  # otherwise the time of a long job is scaled up from its start

    def __str__(self) -> str:
        given = " ".join(f"{name}={value}" for name, value in self.given.items())
        return f"{self.job}: {self.data or ''} {given}"


def chosen() -> Iterator[Case]:
    tiny, example = Data(4, "zeros", 0.3), Data(150, family="clayton")
    yield Case("test", tiny, {"family": "frank", "n_resamples": MILLION}, in_full=True)
    yield Case("curve", Data(10), {"family": "frank", "n_resamples": 300_000}, in_full=True)
    yield Case("test", tiny, {"family": "student", "n_resamples": MILLION})
    yield Case("ranking", tiny, {"n_resamples": 2_000})
    for job in "test", "curve", "ranking", "fits", "interval":
        yield Case(job, example)
    for job in "test", "curve":
        yield Case(job, Data(MILLION), {"family": "frank"})
    yield Case("test", Data(MILLION), {"family": "gumbel", "method": "beta"})
    yield Case("test", Data(MILLION, "zeros"), {"family": "student"})
    yield Case("test", Data(30_000, "zeros"), {"family": "frank", "method": "beta"})
    yield Case("fits", Data(MILLION))
    yield Case("fits", Data(200_000, "zeros"))
    yield Case("ranking", Data(100_000), {"n_resamples": 19})
    yield Case("interval", Data(200_000, family="gumbel"))
    yield Case("interval", Data(MILLION), {"family": "tll"})
    close_call = Data(60, family="clayton")
    yield Case("interval", close_call, {"family": "normal", "n_resamples": 200_000})
    yield Case("lesson", None, {"lesson": "bandwidth", "method": "tll", "tau": 0.95, "n": 1_000})
    if folder := os.environ.get("KCOPULA_REAL_FILES"):
        for name in REAL_FILES:
            file = File(Path(folder, name))
            yield Case("ranking", file, {"n_resamples": 999 if name == "rdj.csv" else 49})
            yield from (Case(job, file) for job in ("test", "fits", "interval"))
    for key, lesson in LESSONS.items():
        with_tll = {"critical_values": "bootstrap", "with_tll": "yes", "method": "tll"}
        yield Case("lesson", None, {"lesson": key})
        yield Case("lesson", None, {"lesson": key, **lesson.paper_sizes})
        yield Case("lesson", None, {"lesson": key, **lesson.paper_sizes, **with_tll})
    for tau in 0.5, 0.95:  # the resamples then have far wider kernels than the data
        yield Case("test", Data(40_000, tau=tau), {"family": "independence"})


def drawn(seed: int) -> Iterator[Case]:
    """Settings that the pages offer, in combinations that nobody chose."""
    random = Random(seed)
    for job, count, most_pairs in (
        ("test", 40, 300_000),
        ("curve", 10, 100_000),
        ("ranking", 6, 10_000),
        ("fits", 6, 100_000),
        ("interval", 10, 30_000),
    ):
        for _ in range(count):
            data = _data(random, most_pairs)
            yield Case(job, data, _options(random, job, data))
    for key in [*LESSONS] * 2:
        yield Case("lesson", None, _lesson(random, key))


def _between(random: Random, low: int, high: int) -> int:
    return round(math.exp(random.uniform(math.log(low), math.log(high))))


def _data(random: Random, most_pairs: int) -> Data:
    tau = random.choice([-0.6, 0.05, 0.3, 0.5, 0.9])
    family = random.choice(["frank", "student", *["clayton", "gumbel"] * (tau > 0)])
    return Data(_between(random, 6, most_pairs), random.choice(["none", *TIES]), tau, family)


def _options(random: Random, job: str, data: Data) -> dict[str, Any]:
    given: dict[str, Any] = {"families": random.choice(["all", "all", None])}
    if job == "fits":
        return given
    methods = [key for key in METHOD.options if job != "curve" or ESTIMATORS[key].rule]
    given |= {
        "method": random.choice(["lls", *methods]),
        "statistic": random.choice(["combined", *TEST_STATISTICS]),
        "bandwidth": random.choice(["auto", "auto", "auto", "paper", 0.003, 0.05, 0.8]),
        "test_fit": random.choice(["tau", *FITS]),
    }
    if job == "ranking":
        return given | {"n_resamples": max(19, min(999, 200_000 // data.n))}
    others = ["best"] * 14 + ["tll"] * 6 if job == "interval" else ["best"] * 2
    given["family"] = family = random.choice([*FAMILIES, "student", *others])
    if family in FAMILIES and FAMILIES[family].offers_flips and data.tau < 0:
        given["flip"] = "x"
    if family == "student":
        given["parameters"] = (("df", random.choice([4, "fit"])),)
    if job != "interval":
        given["n_resamples"] = _between(random, 99, min(MILLION, 10**9 // data.n))
    return given


def _lesson(random: Random, key: str) -> dict[str, Any]:
    families = ["clayton", "frank", "normal", "student", "joe", "bb1", "bb7", "tawn-x"]
    given = {"lesson": key, "n": _between(random, 10, 10_000)}
    given[f"{key}_samples"] = _between(random, 200, 20_000)
    family, tau = random.choice(families), random.choice([0.2, 0.45])
    if key == "power":
        return given | {
            "true_family": family,
            "true_tau": tau,
            "null_family": random.choice(families),
            "statistic": random.choice([*TEST_STATISTICS]),
            "table_resamples": _between(random, 199, 9_999),
        }
    if key == "bandwidth":
        given["method"] = random.choice(["ll", "lls", "t", "tll"])
    else:
        given["with_tll"] = random.choice(["no", "no", "yes"])
    return given | {"family": family, "tau": tau}
