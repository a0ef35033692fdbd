"""What a marginal must define, and the defaults that follow from it."""

from abc import ABC, abstractmethod
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.types import Floats


class Marginal(ABC):
    """The distribution of one variable, fitted to its values. The methods are named as in SciPy.

    Attributes
    ----------
    values : ndarray
        The observations, in ascending order.
    """

    def __init__(self, values: ArrayLike) -> None:
        self.values: Floats = np.sort(np.asarray(values, dtype=np.float64))

    @abstractmethod
    def cdf(self, x: ArrayLike) -> Floats:
        """The level of each value: the chance of x or less."""

    @abstractmethod
    def ppf(self, level: ArrayLike) -> Floats:
        """The value at each level, or NaN where the marginal cannot tell."""

    @abstractmethod
    def pdf(self, x: ArrayLike) -> Floats:
        """The density at each value."""

    def sf(self, x: ArrayLike) -> Floats:
        """The chance of more than x."""
        return 1 - self.cdf(x)

    def refit(self, values: ArrayLike) -> Self:
        """The same kind of marginal for other values, such as those of a resample."""
        return type(self)(values)

    def smooth_ppf(self, level: ArrayLike) -> Floats:
        """`ppf` without steps, for drawing a curve."""
        return self.ppf(level)

    def draw(self, uniforms: Floats) -> Floats:
        """Values with this distribution, from uniform random numbers. None of them is NaN."""
        return self.ppf(uniforms)
