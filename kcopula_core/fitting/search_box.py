"""Where a fit looks for a model's free parameters, and on what scales."""

import math
from functools import lru_cache

import numpy as np

from kcopula_core.families import Model
from kcopula_core.types import Floats

_ROUNDING = 1e-12


class SearchBox:
    """A *point* is a vector with each parameter on its own scale, from `low` to `high`."""

    @np.errstate(divide="ignore")
    def __init__(self, model: Model, n: float) -> None:
        family = model.formulas
        self._scales = [family.theta_scale, *(each.scale for each in model.free)]
        thetas = family.searched_thetas
        if not (is_finite := np.isfinite(family.theta_scale.forward(thetas))).all():
            usual = Model(model.family, None, model.holding([p.usual for p in model.free]).held)
            thetas = np.where(is_finite, thetas, usual.theta_from_tau(usual.tau_range))
        ranges = [thetas]
        for each in model.free:
            place = 1 + family.other_parameters.index(each)
            nested = [one.vector[place] for one in family.nested]
            ends = each.least_for(n), each.fitted_range[1]
            values = [*ends, *(value for value in nested if value is not None)]
            ranges.append(np.array([min(values), max(values)]))
        self._least, self._most = np.array(ranges, dtype=np.float64).T
        self.low, self.high = self.points(self._least), self.points(self._most)

    def points(self, vectors: Floats) -> Floats:
        """Those of the nearest vectors in the box."""
        vectors = np.clip(vectors, self._least, self._most)
        return np.stack([each.forward(vectors[..., k]) for k, each in enumerate(self._scales)], -1)

    def vectors(self, points: Floats) -> Floats:
        """The ends of each range come out exactly."""
        vectors = np.stack([each.back(points[..., k]) for k, each in enumerate(self._scales)], -1)
        vectors = np.where(points < self.low + _ROUNDING, self._least, vectors)
        return np.where(points > self.high - _ROUNDING, self._most, vectors)

    def at_shares(self, shares: Floats) -> Floats:
        """The points that lie these shares of the way from `low` to `high`."""
        return self.low + shares * (self.high - self.low)


@lru_cache(maxsize=256)
def search_box(model: Model, n: float = math.inf) -> SearchBox:
    """Given n, it leaves out the vectors that so few pairs could support only by chance."""
    return SearchBox(model, n)
