"""What a family must define, and the defaults that follow from it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple

import numpy as np
from scipy.optimize.elementwise import find_root

from kcopula_core.families.level import Level
from kcopula_core.families.numerics import Shape, open_uniforms, tanh_sinh_rule
from kcopula_core.families.parameter import ARCSINH, Parameter, Scale
from kcopula_core.support.caching import cached_property
from kcopula_core.support.interpolation import SmoothCurve
from kcopula_core.types import Floats

MAX_FITTED_TAU = 0.99

_MAX_LOGIT = 690.0
_MAX_ARCSINH_THETA = 80.0


class Tails(NamedTuple):
    """Coefficients of tail dependence at (0, 0), at (1, 1) and at the two other corners.

    Where those two differ, `opposite` is a pair: that of (0, 1), then that of (1, 0).
    """

    lower: float = 0.0
    upper: float = 0.0
    opposite: float | tuple[float, float] = 0.0


class Nested(NamedTuple):
    """A simpler family that a family becomes at `vector`, in which None is the simpler's theta.

    A search for the likeliest copula reaches that vector, even beyond a `fitted_range`.
    """

    family: str
    vector: tuple[float | None, ...]


class Family(ABC):
    """The formulas of an exchangeable copula whose Kendall's tau rises with theta.

    A formula takes theta and then a value for each of `other_parameters`, as in
    `cdf(u, v, theta, delta)`. `tau_range` covers all values of those. Arguments broadcast, are
    valid, and lie strictly inside the unit square. Floating-point warnings are off, so the unused
    branch of an `np.where` may overflow.
    """

    label: ClassVar[str]
    theta_range: ClassVar[tuple[float, float]]
    tau_range: ClassVar[tuple[float, float]]
    other_parameters: ClassVar[tuple[Parameter, ...]] = ()
    independent_theta: ClassVar[float] = 0.0  # where tau is 0, if theta is the only parameter
    largest_theta: ClassVar[float] = 200.0  # that a fit tries, if there are other parameters
    theta_scale: ClassVar[Scale] = ARCSINH
    has_costly_cdf: ClassVar[bool] = False  # an integral, which is then worth tabulating
    has_costly_sampler: ClassVar[bool] = False  # it solves an equation for each pair
    nested: ClassVar[tuple[Nested, ...]] = ()

    @property
    def n_parameters(self) -> int:
        return (self.theta_range[0] < self.theta_range[1]) + len(self.other_parameters)

    @property
    def in_default_ranking(self) -> bool:
        return not self.other_parameters

    @property
    def offers_flips(self) -> bool:
        """Whether menus and rankings list the flips: they are its only way to a negative tau."""
        return self.tau_range[0] == 0 < self.tau_range[1]

    @cached_property
    def searched_thetas(self) -> Floats:
        """The ends between which theta is sought, for a given tau or for the best likelihood.

        With other parameters, the taus at these ends must be computed, so the ends are finite.
        """
        largest = self.largest_theta if self.other_parameters else math.inf
        return np.clip(np.array(self.theta_range, dtype=np.float64), -largest, largest)

    def rising_thetas(self, *others: Any) -> Floats:
        """The part of `searched_thetas` over which tau rises, given the other parameters."""
        return self.searched_thetas

    @abstractmethod
    def cdf(self, u: Level, v: Level, *parameters: Any) -> Floats:
        """P(U <= u, V <= v)."""

    @abstractmethod
    def log_pdf(self, u: Level, v: Level, *parameters: Any) -> Floats:
        """The logarithm of the density."""

    @abstractmethod
    def conditional(self, u: Level, v: Level, *parameters: Any) -> Level:
        """P(V <= v | U = u), which is dC/du."""

    def conditional_given_y(self, u: Level, v: Level, *parameters: Any) -> Level:
        """P(U <= u | V = v), which is dC/dv."""
        return self.conditional(v, u, *parameters)

    def conditional_inverse(self, u: Level, p: Level, *parameters: Any) -> Level:
        """The v at which `conditional` equals p."""
        return _invert(self.conditional, u, p, parameters)

    def inverse_given_y(self, v: Level, p: Level, *parameters: Any) -> Level:
        """The u at which `conditional_given_y` equals p."""
        return self.conditional_inverse(v, p, *parameters)

    def tails(self, *parameters: Any) -> Tails:
        return Tails()

    def below_above(self, u: Level, v: Level, *parameters: Any) -> Floats:
        """P(U <= u, V > v). Override this and `survival` to keep their digits in the tails."""
        return u.p - self.cdf(u, v, *parameters)

    def above_below(self, u: Level, v: Level, *parameters: Any) -> Floats:
        """P(U > u, V <= v)."""
        return self.below_above(v, u, *parameters)

    def survival(self, u: Level, v: Level, *parameters: Any) -> Floats:
        """P(U > u, V > v)."""
        return v.q - self.below_above(u, v, *parameters)

    def quick_cdf(self, u: Level, v: Level, *parameters: Any) -> Floats:
        """The cdf for the bootstrap, where an absolute error of 1e-11 will do.

        The levels have the shape (resamples, pairs). A refitted parameter lies in its fitted
        range, and has the shape (resamples, 1).
        """
        return self.cdf(u, v, *parameters)

    def draw_scores(
        self, theta: Floats, shape: Shape, generator: np.random.Generator, *others: Any
    ) -> tuple[Floats, Floats]:
        """A sample's u and v, or any increasing transforms of them, since only ranks are used."""
        u, p = (Level.of(open_uniforms(shape, generator)) for _ in range(2))
        return u.p, self.conditional_inverse(u, p, theta, *others).p

    def tau(self, *parameters: Any) -> Floats:
        """4 E[C(U, V)] - 1, by the tanh-sinh rule in u and in P(V <= v | U = u)."""
        p, weights = tanh_sinh_rule(81)
        u = Level(p.p[:, None], p.q[:, None])

        def one_tau(vector: Floats) -> Floats:
            v = self.conditional_inverse(u, p, *vector).inside()
            return 4 * weights @ (self.cdf(u, v, *vector) - u.p * p.p) @ weights

        points = np.broadcast(*parameters)
        return np.reshape([one_tau(np.array(each)[:, None]) for each in points], points.shape)

    def theta(self, tau: Floats, *others: Any) -> Floats:
        """The inverse of `tau`, at one value of each other parameter.

        By default it is tabulated, since a bootstrap asks for it a thousand times.
        """
        if others:
            ends = np.arcsinh(self.rising_thetas(*map(float, others)))
            tau_at = _tau_by_arcsinh(self, tuple(map(float, others)), tabulated=tau.size > 1)
            reached = np.clip(tau, *tau_at(ends))
            return np.sinh(find_root(lambda z, tau: tau_at(z) - tau, ends, args=(reached,)).x)
        beyond = np.abs(tau) > MAX_FITTED_TAU
        slope = self._slope_curve(np.clip(tau, -MAX_FITTED_TAU, MAX_FITTED_TAU))
        if beyond.any():
            slope[beyond] = self._solve_slope(tau[beyond])
        return np.sinh(math.asinh(self.independent_theta) + tau * slope)

    @cached_property
    def _slope_curve(self) -> SmoothCurve:
        low, high = np.clip(self.tau_range, -MAX_FITTED_TAU, MAX_FITTED_TAU)
        return SmoothCurve(self._solve_slope, low, high, tolerance=2e-12)

    def _solve_slope(self, tau: Floats) -> Floats:
        """The rise of arcsinh(theta) from independence, per unit of tau.

        Interpolating this keeps theta's relative accuracy at both ends of its range.
        """
        start = math.asinh(self.independent_theta)
        low, high = np.clip(np.arcsinh(self.theta_range), -_MAX_ARCSINH_THETA, _MAX_ARCSINH_THETA)
        bracket = np.where(tau < 0, low, start), np.where(tau < 0, start, high)
        search = find_root(lambda z, tau: self.tau(np.sinh(z)) - tau, bracket, args=(tau,))
        return (search.x - start) / tau


class SymmetricFamily(Family):
    """A family that holds its own flips: a half turn changes nothing, and a flip negates tau."""

    def mirrored(self, theta: Floats) -> Floats:
        """The theta of the copula with one variable flipped."""
        return -theta

    def below_above(self, u: Level, v: Level, theta: Floats, *others: Any) -> Floats:
        return self.cdf(u, ~v, self.mirrored(theta), *others)

    def survival(self, u: Level, v: Level, *parameters: Any) -> Floats:
        return self.cdf(~u, ~v, *parameters)

    def theta(self, tau: Floats, *others: Any) -> Floats:
        positive = super().theta(np.abs(tau), *others)
        return np.where(tau < 0, self.mirrored(positive), positive)


class NonExchangeableFamily(Family):
    """A family in which C(u, v) and C(v, u) differ, so that no default may swap u and v."""

    @abstractmethod
    def conditional_given_y(self, u: Level, v: Level, *parameters: Any) -> Level: ...

    def inverse_given_y(self, v: Level, p: Level, *parameters: Any) -> Level:
        return _invert(lambda v, u, *each: self.conditional_given_y(u, v, *each), v, p, parameters)

    def above_below(self, u: Level, v: Level, *parameters: Any) -> Floats:
        return v.p - self.cdf(u, v, *parameters)


def _invert(conditional: Callable[..., Level], given: Level, p: Level, parameters: tuple) -> Level:
    """The level at which `conditional(given, level, *parameters)` equals p, by a root search."""

    def miss(logit: Floats, given_p: Floats, given_q: Floats, target: Floats, *each: Any) -> Floats:
        reached = conditional(Level(given_p, given_q), Level.from_logit(logit), *each)
        return reached.inside().logit - target

    arguments = given.p, given.q, p.logit, *parameters
    search = find_root(miss, (-_MAX_LOGIT, _MAX_LOGIT), args=arguments)
    beyond = np.where(search.f_bracket[0] > 0, -np.inf, np.inf)  # a root outside the bracket
    return Level.from_logit(np.where(search.success, search.x, beyond))


@lru_cache(maxsize=64)
def _tau_by_arcsinh(family: Family, others: tuple, tabulated: bool) -> Callable[[Floats], Floats]:
    """Tau as a function of arcsinh(theta), with the other parameters held."""

    def exact(z: Floats) -> Floats:
        return family.tau(np.sinh(z), *map(np.asarray, others))

    low, high = np.arcsinh(family.searched_thetas)
    return SmoothCurve(exact, low, high, tolerance=1e-11) if tabulated else exact
