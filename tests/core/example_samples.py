"""Seeded samples with the kinds of ties that real data have."""

import numpy as np

import kcopula_core as kc

TIES = {
    "untied": lambda pairs: -np.log1p(-pairs),
    "rounded": lambda pairs: np.round(-np.log1p(-pairs) * len(pairs) / 12),
    "zeros": lambda pairs: np.maximum(pairs - 0.6, 0),
    "five levels": lambda pairs: np.floor(5 * pairs),
    "x only": lambda pairs: np.column_stack((np.floor(7 * pairs[:, 0]), pairs[:, 1])),
}


def sample(n, ties="untied", family="clayton", tau=0.5, seed=1):
    return TIES[ties](kc.copula(family, tau=tau).sample(n, rng=seed))
