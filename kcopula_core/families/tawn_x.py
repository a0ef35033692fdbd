"""Tawn's (1988) copula, u^(1 - psi) Gumbel(u^psi, v), in which u and v cannot trade places.

With x = -log u, y = -log v and s = ((psi x)^theta + y^theta)^(1/theta):

    C     = exp(-(1 - psi) x - s)
    dC/du = C / u (1 - psi + psi (psi x / s)^(theta - 1))
    dC/dv = C / v (y / s)^(theta - 1)
    c     = C / (u v) (y / s)^(theta - 1)
            (1 - psi + psi (1 + (theta - 1) / s) (psi x / s)^(theta - 1))

The code works with the stretches log(s / (psi x)) and log(s / y), which are never negative.
Terms called `free` come from the factor u^(1 - psi), and those called `joint` from Gumbel's.
"""

import math

import numpy as np

from kcopula_core.families.family import Nested, NonExchangeableFamily, Tails
from kcopula_core.families.gumbel import FAMILY as GUMBEL
from kcopula_core.families.level import Level
from kcopula_core.families.numerics import (
    Shape,
    inverse_softplus,
    log_rise,
    norm_deficit,
    open_uniforms,
    softplus,
    tanh_sinh_rule,
)
from kcopula_core.families.parameter import LOGARITHM, Parameter
from kcopula_core.families.roots import rising_root
from kcopula_core.types import Floats

# As theta grows, a share psi of the pairs gathers on a ridge, and the likelihood has no bound.
# Chance alone lines up a few pairs, so a fit must put at least ten there.
_PSI = Parameter(
    "psi", "Psi", (1e-6, 1), fitted_range=(0.05, 1), usual=0.8, scale=LOGARITHM, fewest_pairs=10
)
_SHARES, _WEIGHTS = tanh_sinh_rule(121)


class TawnX(NonExchangeableFamily):
    label = "Tawn-x"
    theta_range = (1.0, math.inf)
    tau_range = (0.0, 1.0)
    independent_theta = 1.0
    other_parameters = (_PSI,)
    nested = (Nested("gumbel", (None, 1.0)),)

    def cdf(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Floats:
        return np.exp((1 - psi) * u.log - _norm(u, v, theta, psi)[0])

    def below_above(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Floats:
        s, x_stretch, _ = _norm_and_stretches(u, v, theta, psi)
        return -u.p * np.expm1(s * np.expm1(-x_stretch))

    def above_below(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Floats:
        s, _, y_stretch = _norm_and_stretches(u, v, theta, psi)
        return -v.p * np.expm1((1 - psi) * u.log + s * np.expm1(-y_stretch))

    def survival(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Floats:
        # (1 - u) (1 - v) + (C - u v), where both terms are positive.
        log_lift = norm_deficit(-psi * u.log, -v.log, theta)
        return u.q * v.q - self.cdf(u, v, theta, psi) * np.expm1(-log_lift)

    def log_pdf(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Floats:
        s, x_stretch, y_stretch = _norm_and_stretches(u, v, theta, psi)
        free = np.log1p(-psi)
        joint = np.log(psi + psi * (theta - 1) / s) - (theta - 1) * x_stretch
        log_sum = np.maximum(free, joint) + np.log1p(np.exp(-np.abs(free - joint)))
        return log_sum - (theta - 1) * y_stretch - (psi * u.log + v.log + s)

    def conditional(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Level:
        s, x_stretch, _ = _norm_and_stretches(u, v, theta, psi)
        return Level.from_log(s * np.expm1(-x_stretch) + _slope(x_stretch, theta, psi).log)

    def conditional_given_y(self, u: Level, v: Level, theta: Floats, psi: Floats) -> Level:
        s, _, y_stretch = _norm_and_stretches(u, v, theta, psi)
        return Level.from_log(
            (1 - psi) * u.log + s * np.expm1(-y_stretch) - (theta - 1) * y_stretch
        )

    def conditional_inverse(self, u: Level, p: Level, theta: Floats, psi: Floats) -> Level:
        def minus_log_p(stretch: Floats, log_depth: Floats, theta: Floats, psi: Floats) -> tuple:
            s, slope = np.exp(log_depth + stretch), _slope(stretch, theta, psi)
            steepness = (theta - 1) * (psi * np.exp(-(theta - 1) * stretch) / slope.p)
            return -s * np.expm1(-stretch) - slope.log, s + steepness

        log_depth, target = np.log(psi) + u.transformed(_log_depth), -p.log
        # Each of the two terms bounds the stretch, though the second may never reach the target.
        by_slope = -Level((p.p - (1 - psi)) / psi, p.q / psi).log / (theta - 1)
        bound = np.fmin(softplus(np.log(target) - log_depth), np.abs(by_slope))
        stretch = rising_root(minus_log_p, target, 0.0, bound, log_depth, theta, psi)
        return Level.from_log(-np.exp(log_depth + stretch + log_rise(theta * stretch) / theta))

    def inverse_given_y(self, v: Level, p: Level, theta: Floats, psi: Floats) -> Level:
        # The unknown is t = theta log(psi x / y), in which each term of -log p is convex.
        def minus_log_p(t: Floats, log_y: Floats, theta: Floats, psi: Floats) -> tuple:
            stretch = softplus(t) / theta
            s, free = np.exp(log_y + stretch), (1 - psi) / psi * np.exp(log_y + t / theta)
            slope = (free - (s + (theta - 1)) * np.expm1(-theta * stretch)) / theta
            return free - s * np.expm1(-stretch) + (theta - 1) * stretch, slope

        log_y, target = v.transformed(_log_depth), -p.log
        log_ratio = np.log(target) - log_y
        by_free = theta * (log_ratio + np.log(psi) - np.log1p(-psi))
        by_stretch = np.minimum(theta * softplus(log_ratio), theta / (theta - 1) * target)
        bound = np.minimum(by_free, inverse_softplus(by_stretch))
        t = rising_root(minus_log_p, target, -np.inf, bound, log_y, theta, psi)
        return Level.from_log(-np.exp(log_y + t / theta) / psi)

    def draw_scores(
        self, theta: Floats, shape: Shape, generator: np.random.Generator, psi: Floats
    ) -> tuple[Floats, Floats]:
        # U is the larger of a Gumbel pair's U^(1/psi) and of an independent W^(1/(1 - psi)).
        first, second = GUMBEL.draw_scores(theta, shape, generator)  # each is -theta log(-log U)
        free = np.log1p(-psi) - np.log(-np.log(open_uniforms(shape, generator)))
        return np.maximum(first / theta + np.log(psi), free), second

    def tau(self, theta: Floats, psi: Floats) -> Floats:
        # Gumbel's tau times the mean of s / -log C, over a uniform share (psi x / s)^theta.
        root = np.exp(np.multiply.outer(1 / theta, _SHARES.log))
        free = np.asarray((1 - psi) / psi)[..., None] * root
        return (theta - 1) / theta * (1 / (1 + free) @ _WEIGHTS)

    def tails(self, theta: float, psi: float) -> Tails:
        return Tails(upper=float(norm_deficit(np.ones(()), np.array(psi), np.array(theta))))


def _log_depth(level: Level) -> Floats:
    """log x, or log y."""
    return np.log(-level.log)


def _norm(u: Level, v: Level, theta: Floats, psi: Floats) -> tuple[Floats, Floats, Floats]:
    """s, log(y / (psi x)), and the log of s over the larger of y and psi x."""
    log_ratio = v.transformed(_log_depth) - u.transformed(_log_depth) - np.log(psi)
    stretch = np.log1p(np.exp(-theta * np.abs(log_ratio))) / theta
    return -np.minimum(psi * u.log, v.log) * np.exp(stretch), log_ratio, stretch


def _norm_and_stretches(u: Level, v: Level, theta: Floats, psi: Floats) -> tuple[Floats, ...]:
    """s, log(s / (psi x)) and log(s / y)."""
    s, log_ratio, stretch = _norm(u, v, theta, psi)
    return s, stretch + np.maximum(log_ratio, 0), stretch - np.minimum(log_ratio, 0)


def _slope(x_stretch: Floats, theta: Floats, psi: Floats) -> Level:
    """The derivative of -log C in x."""
    joint = Level.from_log(-(theta - 1) * x_stretch)
    return Level((1 - psi) + psi * joint.p, psi * joint.q)


FAMILY = TawnX()
