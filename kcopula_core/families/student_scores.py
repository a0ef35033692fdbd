"""Student's quantiles where each resample has its own degrees of freedom.

SciPy's quantile costs twenty times the rest of a density. With z the normal score of the same
level, df log(1 + x^2/df) / z^2 is smooth in |z| and in df^(-1/2), so one series holds it.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from kcopula_core.families.level import Level
from kcopula_core.support.compiled import vectorised
from kcopula_core.types import Floats

LARGEST_SCORE = 5.7  # of the normal distribution: a level of 6e-9
_TERMS = (40, 36)  # in df and in |z|, for a relative error of under 1e-11

Quantile = Callable[[Level, Floats], Floats]


def tabulated_scores(exact: Quantile, z: Floats, df: Floats) -> Floats:
    """The quantiles at normal scores of the shape (resamples, pairs), for df of (resamples, 1)."""
    orders = np.arange(_TERMS[0])
    coefficients = np.cos(orders * np.arccos(2 / np.sqrt(df) - 1)) @ _series(exact)
    ratios = _sum_rows(coefficients, np.abs(z) * (2 / LARGEST_SCORE) - 1)
    return np.copysign(np.sqrt(df * np.expm1(ratios * z**2 / df)), z)


@cache
def _series(exact: Quantile) -> Floats:
    nodes = [chebpts1(terms) for terms in _TERMS]
    df, z = (2 / (nodes[0][:, None] + 1)) ** 2, LARGEST_SCORE / 2 * (nodes[1] + 1)
    x = exact(Level.from_normal_score(z), df)
    from_df, from_z = (np.linalg.inv(chebvander(each, each.size - 1)) for each in nodes)
    return from_df @ (df * np.log1p(x**2 / df) / z**2) @ from_z.T


@vectorised
def _sum_rows(coefficients: Floats, points: Floats) -> Floats:
    """Each row's own Chebyshev series at its points, by Clenshaw's recurrence."""
    sums = np.empty(points.shape)
    for row in range(points.shape[0]):
        for i in range(points.shape[1]):
            t, current, later = points[row, i], 0.0, 0.0
            for done in range(_TERMS[1] - 1):
                term = coefficients[row, _TERMS[1] - 1 - done]
                current, later = 2 * t * current + (term - later), current
            sums[row, i] = t * current + (coefficients[row, 0] - later)
    return sums
