"""The bootstrap test beside OpenTURNS, rcopula and the floor: python -m benchmarks.bootstrap

Every time is CPU time on one thread for 999 resamples, after a first call has warmed the code.
A call that takes under a second is repeated, for the peers as for kcopula, and its median kept.
"""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import product
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import openturns as ot
import rcopula

import kcopula_core as kc
from benchmarks.parts import parser_of
from benchmarks.tables import heading, row
from benchmarks.ties import Tie, levels, rounded, untied, zeros
from benchmarks.timing import median_of, once

RESAMPLES = 999
TAU = 0.5
PEER_FAMILIES = {
    "clayton": (ot.ClaytonCopulaFactory, rcopula.ClaytonCopula),
    "gumbel": (ot.GumbelCopulaFactory, rcopula.GumbelCopula),
    "frank": (ot.FrankCopulaFactory, rcopula.FrankCopula),
    "normal": (ot.NormalCopulaFactory, rcopula.GaussianCopula),
}
TIES: dict[str, Tie] = {
    "none": untied,
    "rounded": rounded,
    "ten levels": levels(10),
    "hardly rounded": lambda pairs: np.round(pairs * len(pairs) * 2),
    "60% zeros": zeros(0.6),
}
OTHER_PATHS: list[dict[str, Any]] = [
    *({"family": family} for family in ("student", "plackett", "joe")),
    {"family": "student", "df": 3.5},
    *({"method": method} for method in ("ll", "mr", "mrs", "t", "beta")),
    *({"statistic": "ks", "method": method} for method in ("e", "lls", "beta")),
    {"statistic": "q"},
    {"fit": "mpl"},
    *({"tau": tau} for tau in (0.1, 0.25, 0.75)),
]
_PEAK_MEMORY = """
import kcopula_core as kc
kc.goodness_of_fit(kc.simulate("clayton", 0.5, 100_000, 1), "clayton", rng=1)
print(next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1])
"""


def seconds(call: Callable[[int], object]) -> float:
    call(9)
    return median_of(7, partial(call, RESAMPLES))


def ours(
    n: int, family: str = "clayton", ties: str = "none", tau: float = TAU, **options: Any
) -> Callable[[int], Any]:
    data = TIES[ties](kc.simulate(family, tau, n, rng=1))
    return lambda count: kc.goodness_of_fit(data, family, n_resamples=count, rng=1, **options)


@cache
def openturns_seconds(n: int, family: str) -> float:
    data = ot.Sample(kc.simulate(family, TAU, n, rng=1))

    def test(count: int) -> None:
        # Otherwise it stops as soon as the p-value is roughly known.
        ot.ResourceMap.SetAsUnsignedInteger("FittingTest-CopulaMinimumSamplingSize", count)
        ot.ResourceMap.SetAsUnsignedInteger("FittingTest-CopulaMaximumSamplingSize", count)
        ot.ResourceMap.SetAsScalar("FittingTest-CopulaPrecision", 0.0)
        ot.FittingTest.CopulaCramerVonMises(data, PEER_FAMILIES[family][0]())

    return seconds(test)


def rcopula_seconds(n: int, family: str) -> float:
    data, model = kc.simulate(family, TAU, n, rng=1), PEER_FAMILIES[family][1]()
    test = partial(rcopula.gof_test, model, data, estim_method="itau", random_state=1)
    return seconds(lambda count: test(n_rep=count))


def draw_and_sort(n: int, count: int) -> None:
    generator = np.random.default_rng(1)
    for _ in range(count):
        generator.random((2, n)).argsort(axis=1)


def floor_seconds(n: int) -> float:
    return seconds(partial(draw_and_sort, n))


def peers() -> None:
    columns = "n", "family", "OpenTURNS", "rcopula", "E", "LLS", "E, LLS over the floor"
    heading("Seconds for CM (times as fast as OpenTURNS)", *columns)
    for n in (150, 1500):
        for family in PEER_FAMILIES:
            peer, floor = openturns_seconds(n, family), floor_seconds(n)
            times = [seconds(ours(n, family, method=method)) for method in ("e", "lls")]
            row(
                f"{n:,}",
                family,
                f"{peer:.3g}",
                f"{rcopula_seconds(n, family):.3g}",
                *(f"{taken:.2g} ({peer / taken:.0f}×)" for taken in times),
                ", ".join(f"{taken / floor:.1f}" for taken in times),
            )


def paths() -> None:
    title = "Times as fast as OpenTURNS's Clayton test"
    heading(title, "change from Clayton, LLS, CM", "n = 150", "n = 1,500")
    for options in OTHER_PATHS:
        ratios = [
            openturns_seconds(n, "clayton") / seconds(ours(n, **options)) for n in (150, 1500)
        ]
        change = ", ".join(f"{name} {value}" for name, value in options.items())
        row(change, *(f"{ratio:.1f}×" for ratio in ratios))


def cost_ratio(call: Callable[[int], object], base: Callable[[int], object]) -> float:
    """The two take turns, since a machine's speed drifts."""
    call(9), base(9)
    call, base = partial(call, RESAMPLES), partial(base, RESAMPLES)
    return statistics.median(once(call) / once(base) for _ in range(7))


def costs() -> None:
    changes: dict[str, dict[str, Any]] = {"combined": {"statistic": "combined"}}
    changes |= {ties: {"ties": ties} for ties in list(TIES)[1:]}
    heading("Cost over that of CM on untied data", "n", "family", "estimator", *changes)
    for n, family, method in product((50, 150, 1500), ("clayton", "normal"), ("lls", "e")):
        test = partial(ours, n, family, method=method)
        ratios = (cost_ratio(test(**change), test()) for change in changes.values())
        row(f"{n:,}", family, method.upper(), *(f"{ratio:.1f}" for ratio in ratios))


def ranking() -> None:
    heading("Seconds to rank every family", "n", "ties", "rows", "until the fits", "in all")
    for n, ties in (150, "none"), (150, "rounded"), (150, "ten levels"), (1500, "none"):
        data = TIES[ties](kc.simulate("gumbel", TAU, n, rng=1))
        fits = seconds(lambda _, data=data: kc.analyse(data).fits)
        whole = seconds(lambda count, data=data: kc.analyse(data, n_resamples=count).ranking)
        row(f"{n:,}", ties, len(kc.analyse(data).fits), f"{fits:.2f}", f"{whole:.1f}")


def scaling() -> None:
    sizes = 10_000, 100_000
    columns = "family", "estimator", "n = 10,000", "n = 100,000", "growth", "over the floor"
    heading("Seconds for large samples", *columns)
    floors = [floor_seconds(n) for n in sizes]
    row("floor", "", *(f"{floor:.2f}" for floor in floors), f"{floors[1] / floors[0]:.1f}", "")
    for family, method in [("clayton", "e"), *((family, "lls") for family in PEER_FAMILIES)]:
        small, large = (seconds(ours(n, family, method=method)) for n in sizes)
        growth, over = f"{large / small:.1f}", f"{large / floors[1]:.1f}"
        row(family, method.upper(), f"{small:.2f}", f"{large:.2f}", growth, over)
    if sys.platform == "linux":
        kilobytes = int(subprocess.check_output([sys.executable, "-c", _PEAK_MEMORY]))
        print(f"\nPeak memory of a process that tests 100,000 pairs: {kilobytes / 1024:.0f} MB")


def speed_up(call: Callable[[int], object]) -> float:
    """One worker's wall-clock time over two's. They take turns, since a machine's speed drifts."""

    def wall_seconds(count: int) -> float:
        start = time.perf_counter()
        call(count)
        return time.perf_counter() - start

    return statistics.median(wall_seconds(1) / wall_seconds(2) for _ in range(5))


def floor_on_threads(n: int, count: int) -> None:
    with ThreadPoolExecutor(count) as pool:
        list(pool.map(partial(draw_and_sort, n), [RESAMPLES // count] * count))


def lls_on_threads(n: int, count: int, resamples: int = RESAMPLES) -> Any:
    return ours(n, workers=count)(resamples).null_distribution


def workers() -> None:
    heading("Speed-up on two workers", "n", "LLS", "the floor", "identical results")
    for n in (1500, 10_000, 100_000):
        same = np.array_equal(*(lls_on_threads(n, count, 99) for count in (1, 2)))
        gains = (speed_up(partial(call, n)) for call in (lls_on_threads, floor_on_threads))
        row(f"{n:,}", *(f"{gain:.2f}" for gain in gains), "yes" if same else "NO")


def main() -> None:
    chosen = parser_of(__doc__, peers, paths, costs, ranking, scaling, workers).parse_args().only
    ot.TBB.Disable()
    print(f"kcopula {kc.__version__}, OpenTURNS {ot.__version__}, rcopula {rcopula.__version__}")
    for part in chosen:
        part()


if __name__ == "__main__":
    main()
