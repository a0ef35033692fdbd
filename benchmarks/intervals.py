"""How often each 95% interval holds the truth: `python -m benchmarks.intervals [SAMPLES]`."""

import sys
from collections.abc import Callable

import numpy as np
import pandas as pd

import kcopula_core as kc
from kcopula_core.samples.ranks import RankedSample, rank_sample
from kcopula_core.types import Floats

# The marginals stay uniform at 0.9, so that threshold is the same as a value and as a quantile.
TIES: dict[str, Callable[[Floats], Floats]] = {
    "none": lambda pairs: pairs,
    "ten values": lambda pairs: np.ceil(10 * pairs) / 10,
    "60% zeros": lambda pairs: np.maximum(pairs, 0.6),
}
CASES = [
    ("gumbel", 0.5, 100, "none"),
    ("clayton", 0.3, 100, "none"),
    ("normal", -0.3, 1_000, "none"),
    ("gumbel", 0.5, 20_000, "none"),
    ("gumbel", 0.5, 300, "ten values"),
    ("clayton", 0.5, 300, "60% zeros"),
]
THRESHOLD = 0.9


def covered(
    truth: kc.Copula, sample: RankedSample, n_resamples: int, seed: int
) -> dict[str, float]:
    """Whether each interval of one sample holds what it is meant to."""
    fit, chance = kc.fit_copula(sample, truth.family), truth.survival(THRESHOLD, THRESHOLD)
    results = {}
    for unit in "quantile", "value":
        table = kc.joint_risk(
            sample, [fit], THRESHOLD, THRESHOLD, unit=unit, n_resamples=n_resamples, rng=seed
        ).table
        holds = (table.both_low <= chance) & (chance <= table.both_high)
        results[f"fit, {unit}"] = holds[0]
        results[f"kernel, {unit}"] = holds.get(1, np.nan)
    band = kc.diagnostics.slice_band(sample, n_resamples=n_resamples, rng=seed)
    true_slice = truth.cdf(band.u, band.v)
    results["slice band"] = (
        (band.low <= true_slice + 1e-12) & (true_slice - 1e-12 <= band.high)
    ).all()
    extremes = kc.diagnostics.joint_extremes(sample, truth, n_resamples=n_resamples, rng=seed)
    results["tail band"] = 1 - extremes.outside.mean()
    return results


def coverage(
    family: str, tau: float, n: int, ties: str, n_samples: int, n_resamples: int
) -> pd.Series:
    truth = kc.copula(family, tau=tau)
    samples = (rank_sample(TIES[ties](truth.sample(n, rng=seed))) for seed in range(n_samples))
    results = [covered(truth, sample, n_resamples, seed) for seed, sample in enumerate(samples)]
    return pd.DataFrame(results, dtype=float).mean()


if __name__ == "__main__":
    n_samples = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    shares = {case: coverage(*case, n_samples, n_resamples=199) for case in CASES}
    print((100 * pd.DataFrame(shares).T).round(1).to_string())
