"""The functions that every true copula has, whether it is a family's or an estimate.

This class documents them and checks their arguments. A subclass supplies the four formulas.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.families.level import Level
from kcopula_core.families.numerics import open_uniforms
from kcopula_core.support import checks
from kcopula_core.types import Floats, Seed

_MOST_PAIRS = 50_000_000


class Distribution(ABC):
    """A distribution on the unit square whose margins are uniform."""

    _PAIRS_AT_ONCE: ClassVar[int] = _MOST_PAIRS  # in `sample`; fewer where memory would run short

    def cdf(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """P(U <= u, V <= v).

        Parameters
        ----------
        u, v : array_like
            Levels from 0 to 1. They broadcast.

        Returns
        -------
        float or ndarray
            The probabilities.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> kc.copula("clayton", theta=2).cdf(0.3, [0.2, 0.7]).round(4)
        array([0.1688, 0.2869])
        """
        return self._corner(*_check_levels(u, v), upper=False)[()]

    def survival(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """P(U > u, V > v), with its digits intact where 1 - u - v + C would cancel.

        Parameters
        ----------
        u, v : array_like
            Levels from 0 to 1. They broadcast.

        Returns
        -------
        float or ndarray
            The probabilities.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> print(f"{kc.copula('clayton', theta=2).survival(0.999999, 0.999999):.3g}")
        3e-12
        """
        return self._corner(*_check_levels(u, v), upper=True)[()]

    def pdf(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The density.

        Parameters
        ----------
        u, v : array_like
            Levels from 0 to 1. They broadcast.

        Returns
        -------
        float or ndarray
            The densities.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> kc.copula("clayton", theta=2).pdf(0.3, [0.2, 0.7]).round(4)
        array([1.9013, 0.6293])
        """
        return self._pdf(*_check_levels(u, v))[()]

    def conditional(self, u: ArrayLike, v: ArrayLike, *, given: str = "x") -> Floats:
        """The cdf of one variable, given the other.

        Parameters
        ----------
        u, v : array_like
            Levels from 0 to 1. They broadcast.
        given : {"x", "y"}
            "x" gives P(V <= v | U = u), which is dC/du. "y" gives P(U <= u | V = v), or dC/dv.

        Returns
        -------
        float or ndarray
            The probabilities.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> c = kc.copula("clayton", theta=2)
        >>> print(c.conditional(0.3, 0.7).round(4), c.conditional(0.3, 0.7, given="y").round(4))
        0.8743 0.0688
        """
        given = _check_variable(given)
        return self._conditional(*_check_levels(u, v), given)[()]

    def conditional_inverse(self, u: ArrayLike, p: ArrayLike, *, given: str = "x") -> Floats:
        """The quantile of one variable, given the other: the inverse of `conditional`.

        Parameters
        ----------
        u : array_like
            The level of the given variable, from 0 to 1. With given="y", this is v.
        p : array_like
            Probabilities from 0 to 1, which broadcast with `u`.
        given : {"x", "y"}
            The variable that is given.

        Returns
        -------
        float or ndarray
            The other variable's level, at which `conditional` equals p.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> print(kc.copula("clayton", theta=2).conditional_inverse(0.3, 0.8743).round(3))
        0.7
        """
        given = _check_variable(given)
        return self._conditional_inverse(*_check_levels(u, p, "p"), given)[()]

    def sample(self, n: int, rng: Seed = None) -> Floats:
        """Random pairs. With a fixed seed, they move smoothly as the parameters change.

        Parameters
        ----------
        n : int
            The number of pairs, at most 50,000,000.
        rng : int, Generator or None
            The seed.

        Returns
        -------
        ndarray
            The levels u and v, in the shape (n, 2).

        Examples
        --------
        >>> import kcopula_core as kc
        >>> kc.copula("clayton", theta=2).sample(2, rng=1).round(3)
        array([[0.512, 0.94 ],
               [0.144, 0.606]])
        """
        n = checks.check_count(n, "The number of pairs", high=_MOST_PAIRS)
        pairs = open_uniforms((n, 2), checks.check_seed(rng))
        for part in np.split(pairs, range(self._PAIRS_AT_ONCE, n, self._PAIRS_AT_ONCE)):
            v = self.conditional_inverse(part[:, 0], part[:, 1])
            part[:, 1] = np.clip(v, np.finfo(float).tiny, np.nextafter(1, 0))
        return pairs

    @abstractmethod
    def _corner(self, u: Level, v: Level, upper: bool) -> Floats:
        """`survival` if `upper`, and otherwise `cdf`."""

    @abstractmethod
    def _pdf(self, u: Level, v: Level) -> Floats: ...

    @abstractmethod
    def _conditional(self, u: Level, v: Level, given: str) -> Floats: ...

    @abstractmethod
    def _conditional_inverse(self, known: Level, p: Level, given: str) -> Floats: ...


def corner_probability(copula: Distribution, u: Level, v: Level, upper: bool) -> Floats:
    """P(U <= u, V <= v), or P(U > u, V > v) if `upper`, at levels that need no check."""
    return copula._corner(u, v, upper)


def _check_levels(u: ArrayLike, v: ArrayLike, second_name: str = "v") -> tuple[Level, Level]:
    first, second = checks.check_points(u, v, second_name)
    return Level.of(first), Level.of(second)


def _check_variable(given: str) -> str:
    return checks.check_choice(given, ("x", "y"), "variable")
