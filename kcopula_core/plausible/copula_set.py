"""Many copulas that answer one question together. Each is one copula, or a mixture of two."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from kcopula_core.families import Copula, Model
from kcopula_core.families.distribution import corner_probability
from kcopula_core.families.level import Level
from kcopula_core.kernel.tll.copula import AnyCopula, EstimatedCopula
from kcopula_core.types import Floats, Integers


@dataclass(frozen=True)
class _Estimated:
    """An estimated copula behind the methods of a `Model`. It has no use for the vectors."""

    copula: EstimatedCopula

    def corner_probability(self, u: Level, v: Level, _vectors: Floats, *, upper: bool) -> Floats:
        return corner_probability(self.copula, u, v, upper)

    def log_pdf(self, u: Level, v: Level, _vectors: Floats) -> Floats:
        return np.log(self.copula.pdf(u.p, v.p))

    def conditional(self, u: Level, v: Level, _vectors: Floats, given: str) -> Floats:
        return self.copula.conditional(u.p, v.p, given=given)


Source = Model | _Estimated


class Term(NamedTuple):
    source: Source
    vector: Floats
    weight: float = 1.0


Member = tuple[Term, ...]  # whose weights add up to 1


def member_of(copula: AnyCopula) -> Member:
    if isinstance(copula, Copula):
        return (Term(copula.model, copula.vector),)
    return (Term(_Estimated(copula), np.zeros(1)),)


class CopulaSet:
    """Its functions take levels with a row for each entry of `which`, or one row for them all.

    `which` holds the members' numbers, and `everyone` has them all.
    """

    def __init__(self, members: Iterable[Member]) -> None:
        listed = list(members)
        self.everyone = np.arange(len(listed))
        # Each family is called once, for all the members that hold it.
        self._terms: dict[Source, tuple[Floats, Floats]] = {}
        for place, member in enumerate(listed):
            for source, vector, weight in member:
                blank = np.zeros((len(listed), vector.size)), np.zeros(len(listed))
                vectors, weights = self._terms.setdefault(source, blank)
                vectors[place], weights[place] = vector, weight

    @classmethod
    def of(cls, copula: AnyCopula) -> Self:
        return cls([member_of(copula)])

    def corner(self, u: Level, v: Level, which: Integers, upper: bool) -> Floats:
        """P(U <= u, V <= v), or P(U > u, V > v) if `upper`."""
        return self._sum(lambda s, *point: s.corner_probability(*point, upper=upper), u, v, which)

    @np.errstate(all="ignore")
    def pdf(self, u: Level, v: Level, which: Integers) -> Floats:
        return self._sum(lambda s, *point: np.exp(s.log_pdf(*point)), u.inside(), v.inside(), which)

    def conditional(self, u: Level, v: Level, which: Integers, given: str) -> Floats:
        return self._sum(lambda s, *point: s.conditional(*point, given), u, v, which)

    def _sum(self, formula: Callable[..., Floats], u: Level, v: Level, which: Integers) -> Floats:
        """`which` has the shape (rows, 1), or else that of the levels."""
        total = np.zeros(np.broadcast_shapes(u.p.shape, v.p.shape, which.shape))
        which = np.broadcast_to(which, (len(total), *which.shape[1:]))
        if which.ndim == 2 and which.shape[1] > 1:
            x, y = (Level(each.p.ravel(), each.q.ravel()) for each in (u, v))
            return self._sum(formula, x, y, which.ravel()).reshape(total.shape)

        def in_rows(level: Level, rows: Integers) -> Level:
            is_shared = level.p.ndim < total.ndim or len(level.p) < len(total)
            return level if is_shared else Level(level.p[rows], level.q[rows])

        for source, (vectors, weights) in self._terms.items():
            if (rows := np.flatnonzero(weights[which])).size:
                own = which[rows]
                values = formula(source, in_rows(u, rows), in_rows(v, rows), vectors[own])
                total[rows] += weights[own] * values
        return total
