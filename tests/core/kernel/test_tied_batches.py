"""The loop for a batch of tied samples, against the plain twin."""

import numpy as np
import pytest
from scipy.stats import rankdata

from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.samples.batch import Batch
from kcopula_core.samples.ranks import rank_sample
from tests.core import twins
from tests.core.example_samples import TIES, sample

BANDWIDTHS = np.array([1e-100, 1e-9, 0.004, 0.05, 0.3, 1.0])


@pytest.mark.parametrize("method", ["plain", "ll", "lls", "mr", "mrs", "t"])
@pytest.mark.parametrize("ties", [*list(TIES)[1:], "pairs"])
def test_each_sample_is_smoothed_at_its_own_bandwidth(method, ties):
    data = np.round(sample(70) * 90) if ties == "pairs" else sample(70, ties)
    ranked, generator = rank_sample(data), np.random.default_rng(1)
    permutations = np.array([generator.permutation(70) for _ in BANDWIDTHS], np.int32)
    smoother = ESTIMATORS[method].smoother(ranked.x, ranked.y)
    found = smoother.at_sample(Batch(permutations, ranked.x, ranked.y), BANDWIDTHS)
    x, y = np.sort(data, axis=0).T
    for values, permutation, h in zip(found, permutations, BANDWIDTHS, strict=True):
        table = np.column_stack((x, y[permutation]))
        u, v = rankdata(table, method="max", axis=0).T / 71
        assert values == pytest.approx(twins.cdf(table, u, v, method, h), abs=1e-12)
