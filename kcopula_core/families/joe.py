"""The Joe copula, C = 1 - s, where s^theta = 1 - (1 - (1 - u)^theta) (1 - (1 - v)^theta)."""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import zeta

from kcopula_core.families.family import Family, Tails
from kcopula_core.families.level import Level
from kcopula_core.families.numerics import (
    convex_root,
    inverse_softplus,
    log_rise,
    norm_deficit,
    softplus,
)
from kcopula_core.types import Floats

# (digamma(2) - digamma(2 - x)) / x as a series, which has no 0/0 at theta = 2.
_DIGAMMA_SLOPE = zeta(np.arange(2, 60), 2)


class Joe(Family):
    label = "Joe"
    theta_range = (1.0, math.inf)
    tau_range = (0.0, 1.0)
    has_costly_sampler = True
    independent_theta = 1.0

    def cdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        return -np.expm1(_log_s(u, v, theta))

    def below_above(self, u: Level, v: Level, theta: Floats) -> Floats:
        return u.q * np.expm1(_stretch(u, v, theta))

    def survival(self, u: Level, v: Level, theta: Floats) -> Floats:
        # 2 - u - v - s, split at the theta-norm of (1 - u, 1 - v) into two positive terms.
        smaller, larger = np.minimum(u.q, v.q), np.maximum(u.q, v.q)
        spread = 1 + (smaller / larger) ** theta
        norm = larger * spread ** (1 / theta)
        norm_minus_s = -norm * np.expm1(np.log1p(-(smaller**theta) / spread) / theta)
        return norm_deficit(u.q, v.q, theta) + norm_minus_s

    def log_pdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        stretch = _stretch(u, v, theta)
        log_s = (~u).log + stretch
        stretches = stretch + _stretch(v, u, theta)
        return np.log(theta - 1 + np.exp(theta * log_s)) - log_s - (theta - 1) * stretches

    def conditional(self, u: Level, v: Level, theta: Floats) -> Level:
        power = Level.from_log(theta * (~v).log)
        return Level.from_log((~power).log - (theta - 1) * _stretch(u, v, theta))

    def conditional_inverse(self, u: Level, p: Level, theta: Floats) -> Level:
        # With z the logit of (1 - v)^theta, -log p is a mean of softplus(z) and of
        # softplus(z + shift). The unknown is z + shift, which stays moderate at any theta.
        shift, target = -theta * (~u).log, -p.log

        def newton_step(shifted: Floats) -> Floats:
            first, second = softplus(shifted - shift), softplus(shifted)
            slope = -np.expm1(-first) - (theta - 1) * np.expm1(-second)
            return (first + (theta - 1) * second - theta * target) / slope

        bound = np.minimum(
            inverse_softplus(theta * target) + shift, inverse_softplus(theta / (theta - 1) * target)
        )
        return ~Level.from_log(-softplus(shift - convex_root(newton_step, bound)) / theta)

    def tau(self, theta: Floats) -> Floats:
        return 1 - 2 / theta * polyval(1 - 2 / theta, _DIGAMMA_SLOPE)

    def tails(self, theta: float) -> Tails:
        return Tails(upper=2 - 2 ** (1 / theta))


def _stretch(u: Level, v: Level, theta: Floats) -> Floats:
    """log(s / (1 - u))."""
    log_u, log_v = (~u).log, (~v).log
    return softplus(theta * (log_v - log_u) + log_rise(-theta * log_u)) / theta


def _log_s(u: Level, v: Level, theta: Floats) -> Floats:
    product = np.expm1(theta * (~u).log) * np.expm1(theta * (~v).log)
    return np.where(product < 0.5, np.log1p(-product) / theta, (~u).log + _stretch(u, v, theta))


FAMILY = Joe()
