"""Guesses at where the ranks truly lie, in both columns at once.

Each row gets an exponential weight. Summed in a column's order, the weights are distributed as
the true levels of its sorted values. The columns share the weights, so their errors go together
as the data do.
"""

import numpy as np
from scipy.sparse import csr_array

from kcopula_core.marginals.rank_levels import RankLevels
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.types import Integers

_MOST_SINGLE_RANKS = 1000  # beyond, ranks are pooled, and most finely in the tails


def redraw_ranks(sample: RankedSample, size: int, seed: int) -> tuple[RankLevels, RankLevels]:
    n, generator = sample.n, np.random.default_rng(seed)
    knots = _knots(n)
    n_groups = knots.size - 1
    group = np.searchsorted(knots, np.arange(n), side="right") - 1
    cells, counts = np.unique(
        group * n_groups + group[sample.batch.permutations[0]], return_counts=True
    )
    weights = generator.standard_gamma(counts, (size, counts.size))
    above_the_largest = generator.standard_exponential((size, 1))

    def summed(groups: Integers) -> RankLevels:
        members = csr_array((np.ones(cells.size), (np.arange(cells.size), groups)))
        sums = np.hstack([np.zeros((size, 1)), weights @ members, above_the_largest]).cumsum(axis=1)
        return RankLevels(np.append(knots, n + 1.0), sums / sums[:, -1:])

    return summed(cells // n_groups), summed(cells % n_groups)


def _knots(n: int) -> Integers:
    if n <= _MOST_SINGLE_RANKS:
        return np.arange(n + 1)
    from_an_end = np.geomspace(1, n / 2, 50).astype(np.int64)
    return np.unique([*from_an_end, *(n - from_an_end), *np.linspace(0, n, 65).astype(np.int64)])
