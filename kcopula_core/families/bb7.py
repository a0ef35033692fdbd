"""The BB7, or Joe-Clayton, copula (Joe 1997). Theta sets the upper tail, and delta the lower.

Let A = 1 - (1 - u)^theta and B = 1 - (1 - v)^theta. With Clayton's copula
K = (A^-delta + B^-delta - 1)^(-1/delta), and s = (1 - K)^(1/theta):

    C     = 1 - s
    dC/du = (K / A)^(1 + delta) ((1 - u) / s)^(theta - 1)
    c     = (theta - 1 + (1 + theta delta) s^theta) ((1 - u) (1 - v))^(theta - 1)
            s^(1 - 2 theta) K^(1 + 2 delta) / (A B)^(1 + delta)

These would lose their digits, so the code works with two logarithms that are never negative: the
drop log(A / K) and the stretch log(s / (1 - u)). The depth of a probability is minus its log.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import digamma, exprel, zeta

from kcopula_core.families import clayton
from kcopula_core.families.family import Family, Nested, Tails
from kcopula_core.families.joe import FAMILY as JOE
from kcopula_core.families.level import Level
from kcopula_core.families.numerics import (
    NEARLY_ZERO,
    Shape,
    gauss_rule,
    inverse_softplus,
    log_rise,
    open_uniforms,
    softplus,
)
from kcopula_core.families.parameter import Parameter
from kcopula_core.families.roots import softplus_mix_root
from kcopula_core.types import Floats

_LINEAR = -80.0  # the log of a number so small that its square changes no digit of a sum


class BB7(Family):
    label = "BB7"
    theta_range = (1.0, math.inf)
    tau_range = (0.0, 1.0)
    has_costly_sampler = True
    independent_theta = 1.0
    other_parameters = (
        Parameter("delta", "Delta", bounds=(0, math.inf), fitted_range=(0, 200), usual=0.5),
    )
    nested = (Nested("clayton", (1.0, None)), Nested("joe", (None, 0.0)))

    def cdf(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Floats:
        terms = _sorted_terms(u, v, theta, delta)
        # Where K is small these two terms can cancel, so log s comes from K itself.
        log_s = terms.log_complement + terms.log_excess / theta
        return -np.expm1(np.where(terms.depth > 1, -_depth(-terms.depth) / theta, log_s))

    def quick_cdf(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Floats:
        terms = _sorted_terms(u, v, theta, delta)
        return 1 - np.exp(terms.log_complement + terms.log_excess / theta)

    def below_above(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Floats:
        return u.q * np.expm1(_drop_and_stretch(u, v, theta, delta)[1])

    def survival(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Floats:
        # Joe's copula is the case K = A B. This is its survival, plus how much smaller s is here.
        log_not_a, log_not_b, log_scale = _scaled_powers(u, v, theta)
        a, b = ~Level.from_log(log_not_a), ~Level.from_log(log_not_b)
        k = Level.from_log(a.log - clayton.drop(a, b, delta))
        rise = -k.p * np.expm1(-clayton.log_lift(a, b, delta)) / k.q * np.exp(log_scale)
        s = np.exp(((~k).log + log_scale) / theta)
        return JOE.survival(u, v, theta) + s * np.expm1(np.log1p(rise) / theta)

    def log_pdf(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Floats:
        log_complement, log_power_ratio, log_excess, depth, gap, drop = _sorted_terms(
            u, v, theta, delta
        )
        power = np.exp(theta * log_complement + log_excess)  # s^theta
        return (
            np.log((theta - 1) + (1 + theta * delta) * power)
            + (1 - 1 / theta) * log_power_ratio
            + (1 / theta - 2) * log_excess
            - (1 + delta) * (gap + 2 * drop)
            + (depth - log_complement)
        )

    def conditional(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Level:
        drop, stretch = _drop_and_stretch(u, v, theta, delta)
        return Level.from_log(-(1 + delta) * drop - (theta - 1) * stretch)

    def conditional_inverse(self, u: Level, p: Level, theta: Floats, delta: Floats) -> Level:
        delta = np.maximum(delta, NEARLY_ZERO)
        log_depth = _log_softplus(_log_generator_at(u, p, theta, delta)) - np.log(delta)
        log_power = np.where(log_depth < _LINEAR, log_depth, -_depth(-np.exp(log_depth)))
        return ~Level.from_log(log_power / theta)

    def draw_scores(
        self, theta: Floats, shape: Shape, generator: np.random.Generator, delta: Floats
    ) -> tuple[Floats, Floats]:
        u, p = (Level.of(open_uniforms(shape, generator)) for _ in range(2))
        return u.p, -_log_generator_at(u, p, theta, np.maximum(delta, NEARLY_ZERO))

    def tau(self, theta: Floats, delta: Floats) -> Floats:
        # 1 - 4 (Beta(2, c) - Beta(2 + delta, c)) / (theta^2 delta), with c = 2/theta - 1.
        # The log of the two terms' ratio is c delta times `mean`, a mean slope of digamma.
        # Written so, there is no 0/0 at c = 0 or at delta = 0.
        c, (nodes, weights) = np.asarray(2 / theta - 1), gauss_rule(12)
        mean = _digamma_slope(2 + c[..., None] * nodes, np.asarray(delta)[..., None]) @ weights
        taus = 1 - 2 / theta * mean * exprel(-c * delta * mean)
        return np.where(theta == 1, delta / (delta + 2), taus)

    def rising_thetas(self, delta: float) -> Floats:
        return np.array([_theta_of_least_tau(self, delta), self.largest_theta])

    def tails(self, theta: float, delta: float) -> Tails:
        return Tails(2 ** (-1 / max(delta, NEARLY_ZERO)), 2 - 2 ** (1 / theta))


def _depth(log_power: Floats) -> Floats:
    """-log(1 - power), relatively accurate at both ends."""
    return np.log1p(1 / np.expm1(-log_power))


def _scaled_powers(u: Level, v: Level, theta: Floats) -> tuple[Floats, Floats, Floats]:
    """The logs of 1 - A and 1 - B over a common scale, and of that scale.

    Where both are tiny, 1 - K is their sum. Scaling them up then only averts underflow.
    """
    x, y = (~u).log, (~v).log
    larger = np.maximum(x, y)
    top = np.maximum(theta * larger, _LINEAR)
    return top + theta * (x - larger), top + theta * (y - larger), theta * larger - top


class _Terms(NamedTuple):
    """With the two levels sorted, so that u is the lower."""

    log_complement: Floats  # log(1 - u)
    log_power_ratio: Floats  # theta log((1 - v) / (1 - u))
    log_excess: Floats  # theta log(s / (1 - u))
    depth: Floats  # -log K
    gap: Floats  # log(B / A)
    drop: Floats  # log(A / K)


def _sorted_terms(u: Level, v: Level, theta: Floats, delta: Floats) -> _Terms:
    delta, x, y = np.maximum(delta, NEARLY_ZERO), (~u).log, (~v).log
    log_complement, log_power_ratio = np.maximum(x, y), -theta * np.abs(x - y)
    log_power = np.maximum(theta * log_complement, _LINEAR)  # as in `_scaled_powers`
    deeper, shallower = _depth(log_power), _depth(log_power + log_power_ratio)
    gap = deeper - shallower
    drop = np.log1p(-np.exp(-delta * gap) * np.expm1(-delta * shallower)) / delta
    depth = deeper + drop
    return _Terms(log_complement, log_power_ratio, -_depth(-depth) - log_power, depth, gap, drop)


def _drop_and_stretch(u: Level, v: Level, theta: Floats, delta: Floats) -> tuple[Floats, Floats]:
    """log(A / K) and log(s / (1 - u))."""
    log_not_a, log_not_b, log_scale = _scaled_powers(u, v, theta)
    a, b = ~Level.from_log(log_not_a), ~Level.from_log(log_not_b)
    drop = clayton.drop(a, b, delta)
    return drop * np.exp(log_scale), softplus(a.log + log_rise(drop) - log_not_a) / theta


def _log_generator_at(u: Level, p: Level, theta: Floats, delta: Floats) -> Floats:
    """log(B^-delta - 1) where the conditional is p.

    With t = log(A / K - 1), -log p is a mix of softplus(t) and softplus(t - log (1 - u)^theta).
    """
    log_power = theta * (~u).log
    t = log_power + softplus_mix_root(1 - 1 / theta, delta + 1 / theta, log_power, -p.log)
    log_growth = np.where(t < _LINEAR, t + np.log(delta), inverse_softplus(delta * softplus(t)))
    return delta * _depth(log_power) + log_growth


def _log_softplus(x: Floats) -> Floats:
    return np.where(x < _LINEAR, x, np.log(softplus(x)))


def _digamma_slope(x: Floats, step: Floats) -> Floats:
    """(digamma(x + step) - digamma(x)) / step, by its series where that would cancel."""
    x, step = np.broadcast_arrays(x, step)
    slopes, short = (digamma(x + step) - digamma(x)) / step, step < 2e-3
    middle = x[short] + step[short] / 2
    slopes[short] = zeta(2, middle) + step[short] ** 2 / 4 * zeta(4, middle)
    return slopes


@lru_cache(maxsize=64)
@np.errstate(all="ignore")
def _theta_of_least_tau(family: BB7, delta: float) -> float:
    """Above a delta of about 3.4, tau falls with theta before it rises."""

    def tau(log_theta: float) -> float:
        return float(family.tau(np.exp(log_theta), np.asarray(delta)))

    least = minimize_scalar(tau, bounds=(0, math.log(family.largest_theta)), method="bounded")
    return math.exp(least.x) if least.fun < tau(0.0) else 1.0


FAMILY = BB7()
