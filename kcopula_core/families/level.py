"""Probabilities that keep their digits at both ends of the unit interval."""

from collections.abc import Callable
from operator import attrgetter

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit, ndtr

from kcopula_core.types import Floats

_EDGE = 1e-300
_p, _q = attrgetter("p"), attrgetter("q")


class Level:
    """An array of probabilities `p` together with `q` = 1 - p, each relatively accurate.

    `~level` swaps the two, so flipping a variable loses nothing.
    """

    def __init__(self, p: Floats, q: Floats) -> None:
        self._p, self._q = p, q
        self._transformed: dict[tuple, Floats] = {}
        self._complement: Level | None = None

    @staticmethod
    def of(p: ArrayLike) -> "Level":
        array = np.asarray(p, dtype=np.float64)
        return Level(array, 1 - array)

    @staticmethod
    def from_log(log_p: Floats) -> "Level":
        return Level(np.exp(log_p), -np.expm1(log_p))

    @staticmethod
    def from_logit(logit: Floats) -> "Level":
        return Level(expit(logit), expit(-logit))

    @staticmethod
    def from_normal_score(z: Floats) -> "Level":
        return Level(ndtr(z), ndtr(-z))

    @property
    def p(self) -> Floats:
        return self._p

    @property
    def q(self) -> Floats:
        return self._q

    @property
    def log(self) -> Floats:
        return self.transformed(_log)

    @property
    def logit(self) -> Floats:
        return np.log(self.p) - np.log(self.q)

    def __invert__(self) -> "Level":
        if self._complement is None:
            self._complement = Level(self.q, self.p)
        return self._complement

    def __sub__(self, other: "Level") -> Floats:
        return np.where(self.p + other.p > 1, other.q - self.q, self.p - other.p)

    def flipped_where(self, flip: NDArray[np.bool_]) -> "Level":
        if not flip.any():
            return self
        return Level(np.where(flip, self.q, self.p), np.where(flip, self.p, self.q))

    def inside(self) -> "Level":
        """With 0 and 1 moved just inside the interval, where every formula is defined."""
        return Level(np.maximum(self.p, _EDGE), np.maximum(self.q, _EDGE))

    def transformed(self, function: Callable[..., Floats], *numbers: float) -> Floats:
        """`function(self, *numbers)`, computed once."""
        if (key := (function, *numbers)) not in self._transformed:
            self._transformed[key] = self._compute(function, *numbers)
        return self._transformed[key]

    def _compute(self, function: Callable[..., Floats], *numbers: float) -> Floats:
        return function(self, *numbers)

    def take(self, index: NDArray[np.integer]) -> "TakenLevel":
        return TakenLevel(self, index.astype(np.intp, copy=False))


class TakenLevel(Level):
    """Levels picked from others by index. Their transforms are looked up, not computed again."""

    def __init__(self, source: Level, index: NDArray[np.intp]) -> None:
        self._source, self._index = source, index
        self._transformed = {}

    @property
    def p(self) -> Floats:
        return self.transformed(_p)

    @property
    def q(self) -> Floats:
        return self.transformed(_q)

    def __invert__(self) -> Level:
        return TakenLevel(~self._source, self._index)

    def _compute(self, function: Callable[..., Floats], *numbers: float) -> Floats:
        return self._source.transformed(function, *numbers).take(self._index)


def _log(level: Level) -> Floats:
    return np.where(level.p < 0.5, np.log(level.p), np.log1p(-level.q))
