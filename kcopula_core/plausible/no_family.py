"""Whether the test rejects every family, and the kernel estimates that then take their place."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from kcopula_core.kernel.estimate import kernel_copula
from kcopula_core.kernel.tll.copula import EstimatedCopula
from kcopula_core.plausible.copula_set import member_of
from kcopula_core.plausible.search import Group
from kcopula_core.samples.ranks import Data, RankedSample
from kcopula_core.support.errors import InputError
from kcopula_core.testing.bootstrap import SIGNIFICANCE
from kcopula_core.types import Progress

TLL = "tll"

QUICK_RESAMPLES = 99
_PLAINLY_REJECTED, _PLAINLY_KEPT = 0.01, 0.16  # p-values that more resamples will not overturn
QUICK_PAIRS = 5_000
HALVES = 39  # one more draw falls within the range of 39 with the chance 38/40, or 95%
_NARROWER = 0.3  # times the bandwidth, so that the interval is not centred on the smoothing's bias


def is_rejected(sample: RankedSample, pvalue: Callable[[Data, int], float], resamples: int) -> bool:
    """What a test with so many resamples says. A plain case is settled by a cheaper one."""
    if resamples > QUICK_RESAMPLES:
        if sample.n >= 2 * QUICK_PAIRS:
            with suppress(InputError):  # a part of a column can be constant
                part = sample.values[:: sample.n // QUICK_PAIRS]
                if pvalue(part, QUICK_RESAMPLES) <= _PLAINLY_REJECTED:
                    return True
        if not _PLAINLY_REJECTED < (quick := pvalue(sample, QUICK_RESAMPLES)) < _PLAINLY_KEPT:
            return quick <= _PLAINLY_REJECTED
    return pvalue(sample, resamples) <= SIGNIFICANCE


def kernel_group(
    sample: RankedSample, copula: EstimatedCopula, seed: int, progress: Progress | None = None
) -> Group:
    """The estimate, and then those of random halves of the rows.

    A half's estimate differs from the whole's about as much as that does from the truth. Unlike a
    bootstrap sample, a half repeats no row, and so adds no ties.
    """
    generator, members = np.random.default_rng(seed), [member_of(copula)]
    for done in range(HALVES):
        rows = sample.rows[generator.permutation(sample.n)[: sample.n // 2]]
        with suppress(InputError):  # a half can be constant, or in perfect order
            half = kernel_copula(sample.values[rows], TLL, _NARROWER * copula.bandwidth)
            members.append(member_of(half.as_copula()))
        if progress:
            progress(done + 1, HALVES)
    return Group(copula.label, np.nan, tuple(members))
