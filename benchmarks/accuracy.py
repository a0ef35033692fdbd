"""How far the lattice moves a statistic from the exact sums: python -m benchmarks.accuracy

The fit is of the true family. That is the hard case, since the statistic is then small.
"""

from collections import defaultdict
from itertools import product

import numpy as np

import kcopula_core as kc
from benchmarks.ties import Tie, levels, untied, zeros
from kcopula_core.kernel.batch_distances import BatchDistances
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.engine.lattice import fastest_smoother
from kcopula_core.kernel.estimators import Bandwidth, find_estimator
from kcopula_core.samples.ranks import RankedSample, rank_sample
from kcopula_core.types import Floats

SIZES = (2_500, 8_000, 25_000)
MODELS = (("clayton", 0.5), ("gumbel", 0.85), ("normal", -0.1))
TIES: dict[str, Tie] = {
    "none": untied,
    "rounded to 1,000 values": lambda pairs: np.round(pairs, 3),
    "five values": levels(5),
    "60% zeros": zeros(0.6),
    "90% zeros": zeros(0.9),
}
ESTIMATES: list[tuple[str, Bandwidth]] = [
    ("e", "auto"),
    ("beta", "auto"),
    *product(("ll", "lls", "mr", "mrs", "t"), ("auto", 0.1, 1.0)),
]


def errors(
    sample: RankedSample, fit: kc.Copula, method: str, bandwidth: Bandwidth
) -> Floats | None:
    """Each statistic's relative error, or None if this case takes the exact path."""
    estimator = find_estimator(method)
    h = estimator.bandwidths(sample.batch.taus, sample.n, bandwidth)
    exact = estimator.smoother(sample.x, sample.y)
    if (fast := fastest_smoother(exact, float(h[0]))) is exact:
        return None
    found, right = BatchDistances(fit.model, sample.x, sample.y).measure(
        sample.batch, fit.vector[None], [(fast, h), (exact, h)], list(STATISTICS)
    )
    return np.abs(found / right - 1)[:, 0]


def main() -> None:
    by_ties = defaultdict(list)
    for seed, (ties, n, (family, tau)) in enumerate(product(TIES, SIZES, MODELS)):
        sample = rank_sample(TIES[ties](kc.simulate(family, tau, n, rng=seed)))
        fit = kc.fit_copula(sample, family)
        cases = (errors(sample, fit, *estimate) for estimate in ESTIMATES)
        by_ties[ties] += [case for case in cases if case is not None]
    print("| ties | cases on the lattice |", " | ".join(map(str.upper, STATISTICS)), "|")
    print("|---|--:|" + "--:|" * len(STATISTICS))
    for ties, found in by_ties.items():
        worst = " | ".join(f"{error:.2%}" for error in np.max(found, axis=0))
        print(f"| {ties} | {len(found)} | {worst} |")


if __name__ == "__main__":
    main()
