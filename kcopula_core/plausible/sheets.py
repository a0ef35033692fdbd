"""A family, or a mixture of two, laid out by Kendall's tau and a share from 0 to 1.

The share sets the second parameter, or the mixture's weight. The data fix tau almost
independently of it, so the plausible part of a sheet is round, and not a thin slanting ridge.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kcopula_core.families import MAX_FITTED_TAU, Model
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.fitting.search_box import search_box
from kcopula_core.fitting.tau_surface import TauSurface
from kcopula_core.plausible.copula_set import Member, Term
from kcopula_core.types import Floats

_SEARCHED_SHARES = 513

_surface = lru_cache(maxsize=64)(TauSurface)


@dataclass(frozen=True)
class FamilySheet:
    model: Model

    @property
    def tau_range(self) -> tuple[float, float]:
        return self.model.tau_range

    @property
    def n_parameters(self) -> int:
        return self.model.n_fitted

    def log_likelihoods(self, likelihood: Likelihood, taus: Floats, shares: Floats) -> Floats:
        """On the grid of these, in the shape (taus, shares)."""
        vectors = self._vectors(taus.repeat(shares.size), np.tile(shares, taus.size))
        rows = np.zeros(len(vectors), np.int64)
        return likelihood(self.model, vectors, rows).reshape(taus.size, shares.size)

    def members(self, taus: Floats, shares: Floats) -> list[Member]:
        return [(Term(self.model, vector),) for vector in self._vectors(taus, shares)]

    def point_of(self, vector: Floats) -> Floats:
        """The tau and the share that come nearest to a vector."""
        tau = np.clip(self.model.taus(vector), *self.tau_range)
        if not self.model.free:
            return np.array([tau, 0])
        box, shares = search_box(self.model), np.linspace(0, 1, _SEARCHED_SHARES)
        misses = box.points(self._vectors(np.full(shares.size, tau), shares)) - box.points(vector)
        return np.array([tau, shares[(misses**2).sum(axis=1).argmin()]])

    def _vectors(self, taus: Floats, shares: Floats) -> Floats:
        if not self.model.free:
            return self.model.vectors_at(taus)
        surface = _surface(self.model)
        first, last = surface.ends(taus)
        return surface.on_curves(taus, first + shares * (last - first))[0]


@dataclass(frozen=True)
class MixtureSheet:
    """(1 - w) C1 + w C2, where the weight w is the share.

    C1 has the sheet's tau. C2's is `tighter` of the way from that to perfect order.
    """

    first: Model
    second: Model
    tighter: float = 0.0
    n_parameters = 2

    @property
    def tau_range(self) -> tuple[float, float]:
        lows, highs = zip(self.first.tau_range, self.second.tau_range, strict=True)
        return max(lows), min(highs)

    @np.errstate(all="ignore")
    def log_likelihoods(self, likelihood: Likelihood, taus: Floats, shares: Floats) -> Floats:
        first, second = map(likelihood.densities, (self.first, self.second), self._vectors(taus))
        counts = likelihood.counts
        return np.stack([np.log((1 - w) * first + w * second) @ counts for w in shares], axis=1)

    def members(self, taus: Floats, shares: Floats) -> list[Member]:
        vectors = zip(*self._vectors(taus), shares, strict=True)
        return [(Term(self.first, a, 1 - w), Term(self.second, b, w)) for a, b, w in vectors]

    def _vectors(self, taus: Floats) -> tuple[Floats, Floats]:
        tight = taus + self.tighter * (self.second.sign * MAX_FITTED_TAU - taus)
        return self.first.vectors_at(taus), self.second.vectors_at(tight)


Sheet = FamilySheet | MixtureSheet
