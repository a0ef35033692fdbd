"""Two-parameter fits and tests beside pyvinecopulib: python -m benchmarks.two_parameters

Every time is CPU time on one thread, after a first call has warmed the code. The peer only fits
999 samples that are drawn and ranked beforehand. kcopula draws, fits and tests its own.
"""

import os
import time
from functools import partial
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import pyvinecopulib as pv

import kcopula_core as kc
from benchmarks.parts import parser_of
from benchmarks.tables import heading, row
from benchmarks.ties import Tie, levels, rounded, untied, zeros
from benchmarks.timing import median_of
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.samples.ranks import rank_sample
from kcopula_core.testing.ranking import candidate_models
from kcopula_core.warmup import warm_up

RESAMPLES = 999
TAU = 0.5
# The peer's one Tawn family has a psi for each variable, so it fits three parameters.
PEER_FAMILIES = {
    "bb1": pv.BicopFamily.bb1,
    "bb7": pv.BicopFamily.bb7,
    "tawn-x": pv.BicopFamily.tawn,
    "tawn-y": pv.BicopFamily.tawn,
    "student": pv.BicopFamily.student,
}
TIES: dict[str, Tie] = {
    "untied": untied,
    "rounded": rounded,
    "ten levels": levels(10),
    "60% zeros": zeros(0.6),
}


def fits_of(family: str) -> tuple[str, ...]:
    """Those that refit both parameters. By tau, Student's df is held."""
    return ("likelihood",) if family == "student" else ("tau", "likelihood")


def whole_test_seconds(data: Any, family: str, fit: str) -> float:
    test = partial(kc.goodness_of_fit, data, family, fit=fit, n_resamples=RESAMPLES, rng=1)
    return median_of(5, test)


def peer_fit(family: str, ranks: Any) -> Any:
    fitted = pv.Bicop(family=PEER_FAMILIES[family])
    fitted.fit(ranks)
    return fitted


def peer_seconds(family: str, n: int) -> float:
    samples = [pv.to_pseudo_obs(kc.simulate(family, TAU, n, seed)) for seed in range(RESAMPLES)]
    return median_of(5, lambda: [peer_fit(family, each) for each in samples])


def peer() -> None:
    columns = "family", "fit", "pyvinecopulib's 999 fits", "the whole test", "times as fast"
    heading("Seconds at n = 150", *columns)
    for family in PEER_FAMILIES:
        theirs, data = peer_seconds(family, 150), kc.simulate(family, TAU, 150, rng=1)
        for fit in fits_of(family):
            ours = whole_test_seconds(data, family, fit)
            row(family, fit, f"{theirs:.2f}", f"{ours:.2f}", f"{theirs / ours:.0f}")


def ties() -> None:
    heading("A test of tied data over one of untied data, n = 150", "family", "fit", *[*TIES][1:])
    for family in PEER_FAMILIES:
        data = kc.simulate(family, TAU, 150, rng=1)
        for fit in fits_of(family):
            plain, *tied = (whole_test_seconds(tie(data), family, fit) for tie in TIES.values())
            row(family, fit, *(f"{each / plain:.1f}" for each in tied))


def fitting_seconds(data: Any) -> float:
    sample = rank_sample(data)  # a new one each time, since a sample remembers its peaks
    start = time.process_time()
    for model in candidate_models(sample, "all"):
        kc.fit_copula(sample, model.family, flip=model.flip, fit="likelihood")
    return time.process_time() - start


def every_family() -> None:
    heading("Seconds to fit every family and flip by likelihood", "n", *TIES)
    for n in 150, 2_000, 100_000, 1_000_000:
        data = kc.simulate("bb1", TAU, n, rng=1)
        row(f"{n:,}", *(f"{fitting_seconds(tie(data)):.2g}" for tie in TIES.values()))


def peaks() -> None:
    """Both fits are scored by one likelihood, since the peer's own loses digits near (1, 1)."""
    heading("Log-likelihood above the peer's fit, in 150 samples", "family", "least", "most")
    generator, gains = np.random.default_rng(1), {key: [] for key in ("bb1", "bb7", "student")}
    for _ in range(150):
        source = generator.choice(["clayton", "gumbel", "frank", "normal", *PEER_FAMILIES])
        tau, n = generator.uniform(0.05, 0.85), generator.choice([30, 150, 500])
        sample = rank_sample(kc.simulate(source, tau, n, generator))
        likelihood = Likelihood(sample.batch)
        for family, found in gains.items():
            ours = kc.fit_copula(sample, family, fit="likelihood")
            theirs = peer_fit(family, sample.average_levels).parameters.ravel().tolist()
            found.append(likelihood.of(ours) - likelihood.of(ours.model.member(theirs)))
    for family, found in gains.items():
        row(family, f"{min(found):z.6f}", f"{max(found):.1f}")


def main() -> None:
    chosen = parser_of(__doc__, peer, ties, every_family, peaks).parse_args().only
    print(f"kcopula {kc.__version__}, pyvinecopulib {pv.__version__}")
    warm_up()
    for part in chosen:
        part()


if __name__ == "__main__":
    main()
