"""The Clayton copula, C = (u^-theta + v^-theta - 1)^(-1/theta), in logarithms throughout."""

import math

import numpy as np

from kcopula_core.families.family import Family, Tails
from kcopula_core.families.level import Level
from kcopula_core.families.numerics import (
    NEARLY_ZERO,
    Shape,
    inverse_softplus,
    log_rise,
    open_uniforms,
    softplus,
)
from kcopula_core.types import Floats


class Clayton(Family):
    label = "Clayton"
    theta_range = (0.0, math.inf)
    tau_range = (0.0, 1.0)

    def cdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        return np.exp(u.log - drop(u, v, theta))

    def below_above(self, u: Level, v: Level, theta: Floats) -> Floats:
        return -u.p * np.expm1(-drop(u, v, theta))

    def survival(self, u: Level, v: Level, theta: Floats) -> Floats:
        # (1 - u) (1 - v) + (C - u v), where both terms are positive.
        return u.q * v.q - self.cdf(u, v, theta) * np.expm1(-log_lift(u, v, theta))

    def log_pdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        drops = (1 + theta) * drop(u, v, theta) + theta * drop(v, u, theta)
        return np.log1p(theta) - drops - v.log

    def conditional(self, u: Level, v: Level, theta: Floats) -> Level:
        return Level.from_log(-(1 + theta) * drop(u, v, theta))

    def conditional_inverse(self, u: Level, p: Level, theta: Floats) -> Level:
        theta = np.maximum(theta, NEARLY_ZERO)
        log_generator = inverse_softplus(-theta / (1 + theta) * p.log) - theta * u.log
        return Level.from_log(-softplus(log_generator) / theta)

    def draw_scores(
        self, theta: Floats, shape: Shape, generator: np.random.Generator
    ) -> tuple[Floats, Floats]:
        # The conditional inverse without its last step: -log(v^-theta - 1) ranks as v does.
        theta = np.maximum(theta, NEARLY_ZERO)
        u, p = open_uniforms(shape, generator), open_uniforms(shape, generator)
        return u, theta * np.log(u) - np.log(np.expm1(-theta / (1 + theta) * np.log(p)))

    def tau(self, theta: Floats) -> Floats:
        return theta / (theta + 2)

    def theta(self, tau: Floats) -> Floats:
        return 2 * tau / (1 - tau)

    def tails(self, theta: float) -> Tails:
        return Tails(lower=2 ** (-1 / max(theta, NEARLY_ZERO)))


def drop(u: Level, v: Level, theta: Floats) -> Floats:
    """log(u / C)."""
    theta = np.maximum(theta, NEARLY_ZERO)
    return softplus(theta * (u.log - v.log) + log_rise(-theta * v.log)) / theta


def log_lift(u: Level, v: Level, theta: Floats) -> Floats:
    """log(C / (u v))."""
    theta = np.maximum(theta, NEARLY_ZERO)
    product = np.expm1(theta * u.log) * np.expm1(theta * v.log)
    return np.where(product < 0.5, -np.log1p(-product) / theta, -v.log - drop(u, v, theta))


FAMILY = Clayton()
