"""Runs of equal neighbours."""

import numpy as np
from numpy.typing import NDArray

from kcopula_core.types import Integers


def runs(values: NDArray[np.generic]) -> tuple[Integers, Integers]:
    """Where each run of equal values starts, and its length."""
    starts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]])
    return starts, np.diff(starts, append=values.size)
