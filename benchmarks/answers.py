"""The time to a headline with its interval, beside a peer: python -m benchmarks.answers

Every time is CPU time on one thread, from the raw pairs, after a first call has warmed the code.
The peer is the usual way to such an interval: pyvinecopulib chooses a family for each of 199
resamples. That leaves out the marginals and the test, which kcopula includes.
"""

import os
from collections.abc import Callable
from functools import partial

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import pyvinecopulib as pv

import kcopula_core as kc
from benchmarks.tables import heading, row
from benchmarks.timing import median_of
from kcopula_core.types import Floats
from kcopula_core.warmup import warm_up

SIZES = 150, 1_500
PEER_RESAMPLES = 199
PEER_FAMILIES = "indep gaussian student clayton gumbel frank joe bb1 bb7 tawn"
QUESTIONS: dict[str, Callable[[kc.Analysis], object]] = {
    "both passed, as periods": lambda one: one.joint_risk(50, 50, unit="period"),
    "both passed, as values": lambda one: one.joint_risk(4, 4, unit="value"),
    "design event": lambda one: one.design_event(100),
    "design event, Kendall": lambda one: one.design_event(100, kind="kendall"),
    "y given x": lambda one: one.y_given_x(4, quantile=0.9),
    "a sum": lambda one: one.total(),
}


def sample(n: int) -> Floats:
    return kc.simulate("gumbel", 0.5, n, rng=1, margins="exponential")


def two_clusters(n: int) -> Floats:
    """A shape that no family has, so that every one is tested, and rejected."""
    data = sample(n)
    data[::2] = kc.simulate("frank", -0.7, len(data[::2]), rng=2, margins="exponential") + 3
    return data


CASES: dict[str, Callable[[int], Floats]] = {
    "rounded": lambda n: np.round(sample(n), 1),
    "60% zeros": lambda n: np.maximum(sample(n) + np.log(0.4), 0),
    "weak dependence": lambda n: kc.simulate("normal", 0.05, n, rng=1, margins="exponential"),
    "every family rejected": two_clusters,
}


def our_seconds(data: Floats, ask: Callable[[kc.Analysis], object]) -> float:
    return median_of(5, lambda: ask(kc.analyse(data, events_per_year=1, rng=1)))


def by_peer(data: Floats) -> Floats:
    families = [getattr(pv.BicopFamily, name) for name in PEER_FAMILIES.split()]
    controls = pv.FitControlsBicop(family_set=families, selection_criterion="aic")
    generator, chances = np.random.default_rng(1), []
    for _ in range(PEER_RESAMPLES):
        levels = pv.to_pseudo_obs(generator.choice(data, len(data)))
        best = pv.Bicop.from_data(levels, controls=controls)
        chances.append(best.cdf(np.array([[0.98, 0.98]]))[0] - 0.96)
    return np.quantile(chances, [0.025, 0.975])


def main() -> None:
    print(f"kcopula {kc.__version__}, pyvinecopulib {pv.__version__}")
    warm_up()
    heading("Seconds, and times as fast as the peer", "", *(f"n = {n:,}" for n in SIZES))
    theirs = {n: median_of(5, partial(by_peer, sample(n))) for n in SIZES}
    row("the peer", *(f"{each:.3g}" for each in theirs.values()))
    work = [(name, sample, ask) for name, ask in QUESTIONS.items()]
    work += [
        (f"design event, {name}", make, QUESTIONS["design event"]) for name, make in CASES.items()
    ]
    for name, make, ask in work:
        ours = {n: our_seconds(make(n), ask) for n in SIZES}
        row(name, *(f"{ours[n]:.2g} ({theirs[n] / ours[n]:.0f}×)" for n in SIZES))


if __name__ == "__main__":
    main()
