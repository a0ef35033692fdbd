"""Random draws that NumPy's `Generator` has changed, made as before so that a seed still holds."""

import numpy as np

from kcopula_core.types import Floats, Integers


def multinomial(generator: np.random.Generator, n: int, chances: Floats, size: int) -> Integers:
    """Counts of shape (size, *chances.shape), as `Generator.multinomial` gave up to NumPy 2.4.

    NumPy 2.5 refined a rare step of its binomial sampler. `RandomState` keeps the earlier one.
    """
    draw = np.random.RandomState(generator.bit_generator).multinomial
    # Releases differ in whether a chance of 0 uses up a random number. The last one never does.
    possible = [np.append(np.flatnonzero(row[:-1]), row.size - 1) for row in chances]
    kept = [row[places] for row, places in zip(chances, possible, strict=True)]
    drawn = np.array([np.concatenate([draw(n, row) for row in kept]) for _ in range(size)])
    counts = np.zeros((size, *chances.shape), dtype=np.int64)
    rows = np.repeat(np.arange(len(kept)), [row.size for row in kept])
    counts[:, rows, np.concatenate(possible)] = drawn
    return counts
