"""What a family must define, and the defaults that follow from it."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
from scipy.optimize.elementwise import find_root

from kcopula_core.families.level import Level
from kcopula_core.families.numerics import Shape, open_uniforms, tanh_sinh_rule
from kcopula_core.families.parameter import Parameter
from kcopula_core.support.errors import InputError
from kcopula_core.support.interpolation import SmoothCurve
from kcopula_core.types import Floats

MAX_FITTED_TAU = 0.99

_MAX_LOGIT = 690.0
_MAX_ARCSINH_THETA = 80.0


class Tails(NamedTuple):
    """Coefficients of tail dependence at (0, 0), at (1, 1) and at the two other corners."""

    lower: float = 0.0
    upper: float = 0.0
    opposite: float = 0.0


class Family(ABC):
    """The formulas of an exchangeable copula whose Kendall's tau rises with theta.

    Arguments broadcast, are valid, and lie strictly inside the unit square. Floating-point
    warnings are off, so the unused branch of an `np.where` may overflow.
    """

    label: ClassVar[str]
    theta_range: ClassVar[tuple[float, float]]
    tau_range: ClassVar[tuple[float, float]]
    independent_theta: ClassVar[float] = 0.0
    n_parameters: ClassVar[int] = 1
    other_parameters: ClassVar[tuple[Parameter, ...]] = ()
    in_default_ranking: ClassVar[bool] = True
    df: float | None = None

    @property
    def offers_flips(self) -> bool:
        """Whether menus and rankings list the flips: they are its only way to a negative tau."""
        return self.tau_range[0] == 0 < self.tau_range[1]

    @property
    def has_df(self) -> bool:
        return self.df is not None

    def with_df(self, df: float) -> "Family":
        raise InputError(f"The {self.label} family has no degrees of freedom. Leave them out.")

    @abstractmethod
    def cdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        """P(U <= u, V <= v)."""

    @abstractmethod
    def log_pdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        """The logarithm of the density."""

    @abstractmethod
    def conditional(self, u: Level, v: Level, theta: Floats) -> Level:
        """P(V <= v | U = u), which is dC/du."""

    def tails(self, theta: float) -> Tails:
        return Tails()

    def below_above(self, u: Level, v: Level, theta: Floats) -> Floats:
        """P(U <= u, V > v). Override this and `survival` to keep their digits in the tails."""
        return u.p - self.cdf(u, v, theta)

    def survival(self, u: Level, v: Level, theta: Floats) -> Floats:
        """P(U > u, V > v)."""
        return v.q - self.below_above(u, v, theta)

    def quick_cdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        """The cdf for the bootstrap, where an absolute error of 1e-11 will do.

        The levels have the shape (resamples, pairs), and theta, which lies in the fitted range,
        has the shape (resamples, 1).
        """
        return self.cdf(u, v, theta)

    def conditional_inverse(self, u: Level, p: Level, theta: Floats) -> Level:
        """The v at which `conditional` equals p."""

        def miss(logit: Floats, u_p: Floats, u_q: Floats, target: Floats, theta: Floats) -> Floats:
            reached = self.conditional(Level(u_p, u_q), Level.from_logit(logit), theta)
            return reached.inside().logit - target

        search = find_root(miss, (-_MAX_LOGIT, _MAX_LOGIT), args=(u.p, u.q, p.logit, theta))
        return Level.from_logit(np.where(search.success, search.x, np.sign(p.logit) * np.inf))

    def draw_scores(
        self, theta: Floats, shape: Shape, generator: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """Any increasing transforms of the two margins of a sample."""
        u, p = (Level.of(open_uniforms(shape, generator)) for _ in range(2))
        return u.p, self.conditional_inverse(u, p, theta).p

    def tau(self, theta: Floats) -> Floats:
        """4 E[C(U, V)] - 1, by the tanh-sinh rule in u and in P(V <= v | U = u)."""
        p, weights = tanh_sinh_rule(81)
        u = Level(p.p[:, None], p.q[:, None])

        def one_tau(theta: Floats) -> Floats:
            v = self.conditional_inverse(u, p, theta).inside()
            return 4 * weights @ (self.cdf(u, v, theta) - u.p * p.p) @ weights

        return np.reshape([one_tau(each) for each in theta.reshape(-1, 1)], theta.shape)

    def theta(self, tau: Floats) -> Floats:
        """The inverse of `tau`: interpolated within the fitted range, and solved beyond it."""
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
        """The parameter of the copula with one variable flipped."""
        return -theta

    def below_above(self, u: Level, v: Level, theta: Floats) -> Floats:
        return self.cdf(u, ~v, self.mirrored(theta))

    def survival(self, u: Level, v: Level, theta: Floats) -> Floats:
        return self.cdf(~u, ~v, theta)

    def theta(self, tau: Floats) -> Floats:
        positive = super().theta(np.abs(tau))
        return np.where(tau < 0, self.mirrored(positive), positive)
