"""From resampled statistics to p-values."""

import math

import numpy as np

from kcopula_core.types import Floats, Integers

EQUAL_WITHIN = 1e-8  # in a small sample, a resample can repeat the data's statistic up to rounding


def count_as_far(null: Floats, observed: Floats | float) -> Integers:
    """How many resampled statistics, along the last axis, are at least the observed one."""
    return (null >= np.expand_dims(observed, -1) * (1 - EQUAL_WITHIN)).sum(axis=-1)


def count_each_as_far(null: Floats, observed: Floats) -> Integers:
    """The same for many observed statistics and one row of resampled ones."""
    return null.size - np.sort(null).searchsorted(observed * (1 - EQUAL_WITHIN))


def p_values(as_far: Integers | Floats, n_resamples: int) -> Floats:
    """Step 4 of Section 4, which counts the data as one more resample."""
    return (1 + as_far) / (n_resamples + 1)


def monte_carlo_error(pvalue: float, n_resamples: int) -> float:
    return math.sqrt(pvalue * (1 - pvalue) / n_resamples)
