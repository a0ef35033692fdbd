"""Ways to tie a sample of levels, which lie between 0 and 1."""

from collections.abc import Callable

import numpy as np

from kcopula_core.types import Floats

Tie = Callable[[Floats], Floats]


def untied(pairs: Floats) -> Floats:
    return pairs


def levels(count: int) -> Tie:
    return lambda pairs: np.ceil(count * pairs)


def zeros(share: float) -> Tie:
    return lambda pairs: np.maximum(pairs - share, 0)


def rounded(pairs: Floats) -> Floats:
    """To about three rows for each value."""
    return np.round(pairs * len(pairs) / 3)
