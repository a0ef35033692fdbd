"""Simulated events in the data's units."""

import numpy as np

from kcopula_core.families import Copula, check_copula
from kcopula_core.samples.ranks import Data, rank_sample
from kcopula_core.support.checks import check_count
from kcopula_core.types import Floats, Seed

MAX_SCENARIOS = 10_000_000


def scenarios(data: Data, copula: Copula, n: int, rng: Seed = None) -> Floats:
    """n pairs with the copula's dependence and the data's empirical margins.

    Each value is an observed one, so zeros and whole numbers stay what they are, and no scenario
    lies beyond the data's range.
    """
    sample = rank_sample(data)
    n = check_count(n, "The number of scenarios", high=MAX_SCENARIOS)
    ranks = (check_copula(copula).sample(n, rng) * sample.n).astype(np.int64)
    return np.take_along_axis(sample.sorted_columns.T, np.minimum(ranks, sample.n - 1), axis=0)
