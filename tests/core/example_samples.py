"""Seeded samples with the kinds of ties that real data have."""

import numpy as np

import kcopula_core as kc
from kcopula_core.samples.batch import draw_batch
from kcopula_core.samples.ranks import rank_sample
from kcopula_core.support.parallel import map_batches

TIES = {
    "untied": lambda pairs: -np.log1p(-pairs),
    "rounded": lambda pairs: np.round(-np.log1p(-pairs) * len(pairs) / 12),
    "zeros": lambda pairs: np.maximum(pairs - 0.6, 0),
    "five levels": lambda pairs: np.floor(5 * pairs),
    "x only": lambda pairs: np.column_stack((np.floor(7 * pairs[:, 0]), pairs[:, 1])),
}


def sample(n, ties="untied", family="clayton", tau=0.5, seed=1):
    return TIES[ties](kc.copula(family, tau=tau).sample(n, rng=seed))


def resampled_tables(data, copula, count, seed):
    """The test's own resamples, as tables with the data's values in each margin."""
    ranked = rank_sample(data)
    (batch,) = map_batches(
        lambda size, rng: draw_batch(copula.model, copula.vector, ranked.x, ranked.y, size, rng),
        count,
        len(data),
        seed,
    )
    x, y = np.sort(data, axis=0).T
    return [np.column_stack((x, y[permutation])) for permutation in batch.permutations]
