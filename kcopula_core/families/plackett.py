"""The Plackett copula: at every point, the odds ratio of the four quadrants is theta.

The usual formulas are divided by sqrt(theta), which makes them symmetric under a flip.
"""

import math

import numpy as np

from kcopula_core.families.family import SymmetricFamily
from kcopula_core.families.level import Level
from kcopula_core.families.parameter import LOGARITHM
from kcopula_core.support.caching import cached_property
from kcopula_core.support.interpolation import SmoothCurve
from kcopula_core.types import Floats

_MAX_LOG_THETA = 80.0  # where tau rounds to 1


class Plackett(SymmetricFamily):
    label = "Plackett"
    theta_range = (0.0, math.inf)
    tau_range = (-1.0, 1.0)
    independent_theta = 1.0
    theta_scale = LOGARITHM

    def mirrored(self, theta: Floats) -> Floats:
        return 1 / theta

    def cdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        # The root of a quadratic, in whichever of its two forms does not cancel.
        root = np.sqrt(theta)
        linear = (~u - v) / root + root * (u.p + v.p)
        total = np.abs(linear) + np.hypot(*_legs(u, v, theta))
        return np.where(linear > 0, 2 * root * u.p / total * v.p, root * total / (2 - 2 * theta))

    def log_pdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        bottom, top = _edge_weights(u, theta)
        return np.log(v.q * bottom + v.p * top) - 3 * np.log(np.hypot(*_legs(u, v, theta)))

    def conditional(self, u: Level, v: Level, theta: Floats) -> Level:
        offset, spread = _legs(u, v, theta)
        return Level.from_logit(2 * np.arcsinh(offset / spread))

    def conditional_inverse(self, u: Level, p: Level, theta: Floats) -> Level:
        bottom, top = _edge_weights(u, theta)
        offset = (p.p - p.q) / (2 * np.sqrt(p.p * p.q) * np.sqrt(bottom * top))
        return Level.from_logit(np.log(bottom / top) + 2 * np.arcsinh(offset))

    def tau(self, theta: Floats) -> Floats:
        log_theta = np.clip(np.log(theta), -_MAX_LOG_THETA, _MAX_LOG_THETA)
        return np.clip(log_theta * self._tau_per_log_theta(np.abs(log_theta)), -1, 1)

    @cached_property
    def _tau_per_log_theta(self) -> SmoothCurve:
        """Tau has no closed form, so its double integral is tabulated."""
        integral = super().tau
        return SmoothCurve(lambda x: integral(np.exp(x)) / x, 0, _MAX_LOG_THETA, tolerance=1e-13)


def _edge_weights(u: Level, theta: Floats) -> tuple[Floats, Floats]:
    """One over the square root of the density, at v = 0 and at v = 1."""
    root = np.sqrt(theta)
    return u.q / root + u.p * root, u.p / root + u.q * root


def _legs(u: Level, v: Level, theta: Floats) -> tuple[Floats, Floats]:
    """Two terms whose squares sum to the discriminant of the quadratic for C."""
    root = np.sqrt(theta)
    return (v - ~u) / root + (v - u) * root, 2 * np.sqrt(v.p * v.q)


FAMILY = Plackett()
