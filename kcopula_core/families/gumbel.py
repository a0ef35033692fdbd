"""The Gumbel copula, C = exp(-s), where s is the theta-norm of (-log u, -log v)."""

import math

import numpy as np

from kcopula_core.families.family import Family, Tails
from kcopula_core.families.level import Level
from kcopula_core.families.numerics import (
    Shape,
    convex_root,
    log_rise,
    norm_deficit,
    open_uniforms,
    softplus,
)
from kcopula_core.types import Floats


class Gumbel(Family):
    label = "Gumbel"
    theta_range = (1.0, math.inf)
    tau_range = (0.0, 1.0)
    independent_theta = 1.0

    def cdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        return np.exp(-_norm(u, v, theta))

    def below_above(self, u: Level, v: Level, theta: Floats) -> Floats:
        return -u.p * np.expm1(u.log * np.expm1(_stretch(u, v, theta)))

    def survival(self, u: Level, v: Level, theta: Floats) -> Floats:
        # (1 - u) (1 - v) + (C - u v), where both terms are positive.
        log_lift = norm_deficit(-u.log, -v.log, theta)
        return u.q * v.q - self.cdf(u, v, theta) * np.expm1(-log_lift)

    def log_pdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        norm = _norm(u, v, theta)
        stretches = _stretch(u, v, theta) + _stretch(v, u, theta)
        return (
            np.log(norm + (theta - 1))
            - np.log(norm)
            - (theta - 1) * stretches
            - (u.log + v.log + norm)
        )

    def conditional(self, u: Level, v: Level, theta: Floats) -> Level:
        stretch = _stretch(u, v, theta)
        return Level.from_log(u.log * np.expm1(stretch) - (theta - 1) * stretch)

    def conditional_inverse(self, u: Level, p: Level, theta: Floats) -> Level:
        depth, target = -u.log, -p.log

        def newton_step(stretch: Floats) -> Floats:
            drop = depth * np.expm1(stretch)
            return (drop + (theta - 1) * stretch - target) / (drop + depth + (theta - 1))

        bound = np.minimum(np.log1p(target / depth), target / (depth + (theta - 1)))
        stretch = convex_root(newton_step, bound)
        return Level.from_log(u.log * np.exp(stretch + log_rise(theta * stretch) / theta))

    def draw_scores(
        self, theta: Floats, shape: Shape, generator: np.random.Generator
    ) -> tuple[Floats, Floats]:
        # The norm s is one exponential, plus another with probability 1/theta. Independently of
        # it, the share of s^theta that falls to u is uniform.
        first, second, share = (open_uniforms(shape, generator) for _ in range(3))
        common = -theta * np.log(-np.log(first * np.minimum(theta * second, 1)))
        return common - np.log(share), common - np.log1p(-share)

    def tau(self, theta: Floats) -> Floats:
        return (theta - 1) / theta

    def theta(self, tau: Floats) -> Floats:
        return 1 / (1 - tau)

    def tails(self, theta: float) -> Tails:
        return Tails(upper=2 - 2 ** (1 / theta))


def _norm(u: Level, v: Level, theta: Floats) -> Floats:
    larger = np.minimum(u.log, v.log)
    ratio = np.maximum(u.log, v.log) / larger
    return -larger * np.exp(np.log1p(np.exp(theta * np.log(ratio))) / theta)


def _stretch(u: Level, v: Level, theta: Floats) -> Floats:
    """log(s / -log u)."""
    return softplus(theta * np.log(v.log / u.log)) / theta


FAMILY = Gumbel()
