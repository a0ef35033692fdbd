"""The BB1 copula (Joe 1997), whose two tails are set apart.

With x = u^-theta - 1, y = v^-theta - 1 and s = (x^delta + y^delta)^(1/delta):

    C     = (1 + s)^(-1/theta)
    dC/du = (C / u)^(1 + theta) (x / s)^(delta - 1)
    c     = (1 + theta delta + theta (delta - 1) / s) (x y / s^2)^(delta - 1)
            C^(1 + 2 theta) / (u v)^(1 + theta)
    tau   = 1 - 2 / (delta (theta + 2))

These would overflow, so the code works with two logarithms that are never negative: the
drop log(u / C) and the stretch log(s / x).
"""

import math
from typing import NamedTuple

import numpy as np

from kcopula_core.families.family import Family, Nested, Tails
from kcopula_core.families.gumbel import FAMILY as GUMBEL
from kcopula_core.families.level import Level
from kcopula_core.families.numerics import (
    NEARLY_ZERO,
    Shape,
    inverse_softplus,
    log_rise,
    norm_deficit,
    open_uniforms,
    softplus,
)
from kcopula_core.families.parameter import Parameter
from kcopula_core.families.roots import softplus_mix_root
from kcopula_core.types import Floats


class BB1(Family):
    label = "BB1"
    theta_range = (0.0, math.inf)
    tau_range = (0.0, 1.0)
    other_parameters = (
        Parameter("delta", "Delta", bounds=(1, math.inf), fitted_range=(1, 100), usual=1.25),
    )
    nested = (Nested("clayton", (None, 1.0)), Nested("gumbel", (0.0, None)))

    def cdf(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Floats:
        theta = np.maximum(theta, NEARLY_ZERO)
        terms = _sorted_terms(u, v, theta, delta)
        return np.exp(terms.log_lower - terms.drop)

    def below_above(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Floats:
        return -u.p * np.expm1(-_drop_and_stretch(u, v, theta, delta)[0])

    def survival(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Floats:
        # (1 - u) (1 - v) + (C - u v), where (C / u v)^theta = 1 + (x + y - s + x y) / (1 + s).
        theta = np.maximum(theta, NEARLY_ZERO)
        terms = _sorted_terms(u, v, theta, delta)
        deficit = norm_deficit(np.ones(()), np.maximum(np.exp(-terms.gap), 1e-300), delta)
        log_sum = np.logaddexp(np.log(deficit), _log_generator(terms.log_higher, theta))
        log_lift = softplus(log_sum + np.log(terms.share) - theta * terms.drop) / theta
        return u.q * v.q - np.exp(terms.log_lower - terms.drop) * np.expm1(-log_lift)

    def log_pdf(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Floats:
        theta = np.maximum(theta, NEARLY_ZERO)
        log_lower, log_higher, share, gap, stretch, drop = _sorted_terms(u, v, theta, delta)
        theta_over_s = theta / share * np.exp(theta * log_lower - stretch)
        return (
            np.log((1 + theta * delta) + (delta - 1) * theta_over_s)
            - (1 + 2 * theta) * drop
            - (delta - 1) * (gap + 2 * stretch)
            + theta * (log_lower - log_higher)
            - log_higher
        )

    def conditional(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Level:
        drop, stretch = _drop_and_stretch(u, v, theta, delta)
        return Level.from_log(-(1 + theta) * drop - (delta - 1) * stretch)

    def conditional_inverse(self, u: Level, p: Level, theta: Floats, delta: Floats) -> Level:
        # With t = log(s / x - 1), the stretch is softplus(t), and theta times the drop is
        # softplus(t + log(1 - u^theta)). So -log p is a mix of the two, which is solved for t.
        theta = np.maximum(theta, NEARLY_ZERO)
        root = softplus_mix_root(delta - 1, 1 + 1 / theta, log_rise(-theta * u.log), -p.log)
        log_y = _log_generator(u.log, theta) + inverse_softplus(delta * softplus(root)) / delta
        return Level.from_log(-softplus(log_y) / theta)

    def draw_scores(
        self, theta: Floats, shape: Shape, generator: np.random.Generator, delta: Floats
    ) -> tuple[Floats, Floats]:
        # x and y are a Gumbel pair's -log u and -log v, over one gamma variable of shape 1/theta.
        # That is drawn as one of shape 1 + 1/theta times uniform^theta, so that it cannot vanish.
        size = 1 + 1 / np.maximum(theta, NEARLY_ZERO)
        log_gamma = np.log(generator.standard_gamma(size, shape) / size)
        log_gamma += theta * np.log(open_uniforms(shape, generator))
        first, second = GUMBEL.draw_scores(delta, shape, generator)
        return first / delta + log_gamma, second / delta + log_gamma

    def tau(self, theta: Floats, delta: Floats) -> Floats:
        return (delta - 1 + theta / (theta + 2)) / delta

    def theta(self, tau: Floats, delta: Floats) -> Floats:
        return 2 * (delta * tau - (delta - 1)) / (delta * (1 - tau))

    def tails(self, theta: float, delta: float) -> Tails:
        return Tails(2 ** (-1 / max(theta * delta, NEARLY_ZERO)), 2 - 2 ** (1 / delta))


class _Terms(NamedTuple):
    """With the two levels sorted, so that x, which belongs to the lower, is at least y."""

    log_lower: Floats
    log_higher: Floats
    share: Floats  # x / (1 + x)
    gap: Floats  # log(x / y)
    stretch: Floats  # log(s / x)
    drop: Floats  # log(lower / C)


def _sorted_terms(u: Level, v: Level, theta: Floats, delta: Floats) -> _Terms:
    log_lower, log_higher = np.minimum(u.log, v.log), np.maximum(u.log, v.log)
    share = -np.expm1(theta * log_lower)
    gap = theta * (log_higher - log_lower) + np.log(-share / np.expm1(theta * log_higher))
    stretch = np.log1p(np.exp(-delta * gap)) / delta
    drop = np.log1p(share * np.expm1(stretch)) / theta
    return _Terms(log_lower, log_higher, share, gap, stretch, drop)


def _drop_and_stretch(u: Level, v: Level, theta: Floats, delta: Floats) -> tuple[Floats, Floats]:
    """log(u / C) and log(s / x), whichever level is the lower."""
    terms = _sorted_terms(u, v, np.maximum(theta, NEARLY_ZERO), delta)
    return terms.drop + (u.log - terms.log_lower), terms.stretch + terms.gap * (u.log > v.log)


def _log_generator(log_level: Floats, theta: Floats) -> Floats:
    """log(level^-theta - 1)."""
    return inverse_softplus(-theta * log_level)


FAMILY = BB1()
