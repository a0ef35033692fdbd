"""Flips, held parameters and the edges of the square, once for every family."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kcopula_core.families.family import MAX_FITTED_TAU, Family
from kcopula_core.families.level import Level
from kcopula_core.families.numerics import Shape
from kcopula_core.families.parameter import Parameter
from kcopula_core.families.registry import FAMILIES
from kcopula_core.support.caching import cached_property
from kcopula_core.types import Floats

FLIPS = {"x": "x flipped", "y": "y flipped", "both": "both flipped"}

RankCdf = Callable[[NDArray[np.integer], NDArray[np.integer], Floats], Floats]

_quietly = np.errstate(all="ignore")
_ROUNDING = 1e-12  # of a numerical tau, which must be exactly 0 at independence


@dataclass(frozen=True)
class Flipped:
    """A family's formulas under a flip, on the closed square. Arguments are not checked.

    `held` has a value for each of the family's other parameters, or None for one that is free.
    A vector holds theta and then the free ones. `vectors` has them along its last axis, such as
    (resamples, parameters), and its other axes broadcast with the levels.
    """

    family: str
    flip: str | None = None
    held: tuple[float | None, ...] = ()

    @property
    def formulas(self) -> Family:
        return FAMILIES[self.family]

    @property
    def held_values(self) -> dict[Parameter, float]:
        pairs = zip(self.formulas.other_parameters, self.held, strict=True)
        return {each: value for each, value in pairs if value is not None}

    @property
    def free(self) -> list[Parameter]:
        return [each for each in self.formulas.other_parameters if each not in self.held_values]

    @property
    def n_fitted(self) -> int:
        """How many parameters a fit chooses, which is the k of the AIC."""
        return self.formulas.n_parameters - len(self.held_values)

    @property
    def label(self) -> str:
        details = [p.in_label.format(name=p.name, value=x) for p, x in self.held_values.items()]
        details += [FLIPS[self.flip]] if self.flip else []
        return self.formulas.label + (f" ({', '.join(details)})" if details else "")

    @property
    def sign(self) -> int:
        """What the flip multiplies Kendall's tau by."""
        return 1 if self._flips_x == self._flips_y else -1

    @property
    def reach(self) -> tuple[float, float]:
        """The range of Kendall's tau, given the held values."""
        low, high = self._unflipped_reach
        return (low, high) if self.sign > 0 else (0 - high, 0 - low)

    @cached_property
    def tau_range(self) -> tuple[float, float]:
        """The values of Kendall's tau that a fit can have."""
        low, high = np.clip(self.reach, -MAX_FITTED_TAU, MAX_FITTED_TAU).tolist()
        return low, high

    @_quietly
    def theta_from_tau(self, taus: ArrayLike) -> Floats:
        """With no other parameter free. Taus beyond the reach give the nearest end of the range."""
        formulas = self.formulas
        (low, high), (least, most) = self._unflipped_reach, formulas.rising_thetas(*self.held)
        unflipped = np.asarray(np.clip(self.sign * np.asarray(taus, dtype=np.float64), low, high))
        thetas = np.clip(formulas.theta(unflipped, *map(np.asarray, self.held)), least, most)
        exact = [(unflipped == 0) & (not self.held), unflipped == low, unflipped == high]
        return np.select(exact, [formulas.independent_theta, least, most], thetas)

    def vectors_at(self, taus: ArrayLike) -> Floats:
        return self.theta_from_tau(taus)[..., None]

    @_quietly
    def taus(self, vectors: ArrayLike) -> Floats:
        formulas, (thetas, *others) = self.formulas, self._unpacked(vectors)
        taus = self.sign * np.clip(formulas.tau(thetas, *others), *formulas.tau_range)
        return np.where(taus == 0 if others else thetas == formulas.independent_theta, 0.0, taus)

    def cdf(self, u: ArrayLike, v: ArrayLike, vectors: ArrayLike) -> Floats:
        return self.corner_probability(Level.of(u), Level.of(v), vectors, upper=False)

    def corner_probability(self, u: Level, v: Level, vectors: ArrayLike, *, upper: bool) -> Floats:
        """P(U <= u, V <= v), or P(U > u, V > v) if `upper`, to a small relative error."""
        return self.quadrant(u, v, vectors, x_above=upper, y_above=upper)

    @_quietly
    def quadrant(
        self, u: Level, v: Level, vectors: ArrayLike, *, x_above: bool, y_above: bool
    ) -> Floats:
        """The probability of one of the four quadrants about (u, v), to a small relative error."""
        family = self.formulas
        quadrants = (family.cdf, family.below_above), (family.above_below, family.survival)
        formula = quadrants[self._flips_x != x_above][self._flips_y != y_above]
        probability = formula(*self._unflipped(u.inside(), v.inside()), *self._unpacked(vectors))
        u, v = ~u if x_above else u, ~v if y_above else v
        # The Fréchet bounds meet on the edges of the square, which makes those values exact.
        return np.clip(probability, np.maximum(u - ~v, 0), np.minimum(u.p, v.p))

    @_quietly
    def log_pdf(self, u: Level, v: Level, vectors: ArrayLike) -> Floats:
        """For levels inside the square."""
        return self.formulas.log_pdf(*self._unflipped(u, v), *self._unpacked(vectors))

    @_quietly
    def conditional(
        self, u: Level, v: Level, vectors: ArrayLike, given: str, *, inverse: bool = False
    ) -> Floats:
        """The cdf of one variable given the other, or with `inverse` its quantile.

        For the quantile, the probability takes the place of the level that is not given. Both
        functions keep 0 and 1 as they are, and both flip alike.
        """
        family, parameters = self.formulas, self._unpacked(vectors)
        x, y = self._unflipped(u.inside(), v.inside())
        if given == "x":
            formula = family.conditional_inverse if inverse else family.conditional
            level = formula(x, y, *parameters)
        elif inverse:
            level = family.inverse_given_y(y, x, *parameters)
        else:
            level = family.conditional_given_y(x, y, *parameters)
        other, is_flipped = (v, self._flips_y) if given == "x" else (u, self._flips_x)
        values = np.clip(level.q if is_flipped else level.p, 0, 1)
        return np.where((other.p == 0) | (other.q == 0), other.p, values)

    def tail_dependence(self, vector: ArrayLike) -> tuple[float, float]:
        lower, upper, opposite = self.formulas.tails(*map(float, self._unpacked(vector)))
        if self.sign < 0:
            lower, upper = opposite if isinstance(opposite, tuple) else (opposite, opposite)
        return (upper, lower) if self._flips_x else (lower, upper)

    @_quietly
    def draw_scores(
        self, vector: ArrayLike, shape: Shape, generator: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """Increasing transforms of a sample's u and v, for uses that only rank them."""
        theta, *others = self._unpacked(vector)
        x, y = self.formulas.draw_scores(theta, shape, generator, *others)
        return -x if self._flips_x else x, -y if self._flips_y else y

    def rank_cdf(self, u_levels: Floats, v_levels: Floats) -> RankCdf:
        """f(iu, iv, vectors)[b, i] = C(u_levels[iu[b, i]], v_levels[iv[b, i]]; vectors[b]).

        The error is at most about 1e-11 in the fitted range. What depends on the levels
        alone is computed once.
        """
        x_levels, y_levels = self._unflipped(Level.of(u_levels), Level.of(v_levels))

        @_quietly
        def cdf(iu: NDArray[np.integer], iv: NDArray[np.integer], vectors: Floats) -> Floats:
            x, y = x_levels.take(iu), y_levels.take(iv)
            values = self.formulas.quick_cdf(x, y, *self._unpacked(vectors[:, None]))
            if self._flips_x:
                values = y.p - values
            if self._flips_y:
                values = (x.q if self._flips_x else x.p) - values
            return values

        return cdf

    @cached_property
    def _unflipped_reach(self) -> tuple[float, float]:
        if not self.held or None in self.held:
            return self.formulas.tau_range
        ends = self.formulas.rising_thetas(*self.held)
        taus = Flipped(self.family, None, self.held).taus(ends[:, None])
        low, high = np.where(np.abs(taus) < _ROUNDING, 0.0, taus).tolist()
        return low, high

    @property
    def _flips_x(self) -> bool:
        return self.flip in ("x", "both")

    @property
    def _flips_y(self) -> bool:
        return self.flip in ("y", "both")

    def _unflipped(self, u: Level, v: Level) -> tuple[Level, Level]:
        return ~u if self._flips_x else u, ~v if self._flips_y else v

    def _unpacked(self, vectors: ArrayLike) -> list[Floats]:
        """An array for each of the family's parameters. That of a held one has no axes."""
        vectors = np.asarray(vectors, dtype=np.float64)
        if vectors.shape[-1:] != (1 + self.held.count(None),):
            raise ValueError(f"The last axis of {vectors.shape} is not a vector of {self.label}.")
        free = (vectors[..., place] for place in range(vectors.shape[-1]))
        return [next(free) if value is None else np.asarray(value) for value in (None, *self.held)]
