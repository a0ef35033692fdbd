"""The empirical marginal, in which the r-th smallest of n values has the level r / (n + 1)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.marginals.marginal import Marginal
from kcopula_core.marginals.spliced import Spliced
from kcopula_core.types import Floats

EMPIRICAL = "empirical"

_ROUNDING = 1e-7  # of a rank: 0.07 * 100 is 7.000000000000001, and must count as 7


class Empirical(Marginal):
    """It knows nothing beyond the data, so levels outside 1/(n + 1) to n/(n + 1) have no value."""

    def __init__(self, values: ArrayLike, **more: Any) -> None:
        ordered = np.sort(np.asarray(values, dtype=np.float64))
        more.setdefault("fit_again", Empirical)
        super().__init__(EMPIRICAL, "Empirical", Spliced.of(ordered), **more)

    def sf(self, x: ArrayLike) -> Floats:
        return 1 - self.cdf(x)

    def cdf(self, x: ArrayLike) -> Floats:
        level = np.searchsorted(self.values, x, side="right") / (self.values.size + 1)
        return np.where(np.isnan(x), np.nan, level)[()]

    def ppf(self, level: ArrayLike) -> Floats:
        """The first observation at or above each level."""
        rank = np.multiply(level, self.values.size + 1)
        within = (rank >= 1 - _ROUNDING) & (rank <= self.values.size + _ROUNDING)
        index = np.ceil(np.where(within, rank, 1) - 2 * _ROUNDING).astype(np.int64) - 1
        return np.where(within, self.values[index], np.nan)[()]

    def pdf(self, x: ArrayLike) -> Floats:
        """The slope of the cdf, joined by straight lines from each distinct value to the next."""
        distinct = np.unique(self.values)
        slopes = np.diff(self.cdf(distinct)) / np.diff(distinct)
        return np.pad(slopes, 1)[np.searchsorted(distinct, x)]

    def smooth_ppf(self, level: ArrayLike) -> Floats:
        """`ppf` without steps, for drawing a curve."""
        positions = np.arange(1, self.values.size + 1) / (self.values.size + 1)
        return np.interp(np.asarray(level), positions, self.values, left=np.nan, right=np.nan)

    def draw(self, uniforms: Floats) -> Floats:
        """Each observation with the chance 1/n, so zeros and whole numbers stay what they are."""
        n = self.values.size
        return self.values[np.minimum((uniforms * n).astype(np.int64), n - 1)]

    def observation_at(self, level: float) -> float | None:
        """`ppf` of one level, with None where that lies beyond the data."""
        return None if np.isnan(value := self.ppf(level)) else float(value)
