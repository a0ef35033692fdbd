"""Joe and Hu's BB1 copula, written as docs/families.md shows it."""

import math

import numpy as np

from kcopula_core.families.family import Family, Tails
from kcopula_core.families.level import Level
from kcopula_core.families.numerics import NEARLY_ZERO, inverse_softplus, log_rise, softplus
from kcopula_core.families.parameter import Parameter
from kcopula_core.types import Floats


class BB1(Family):
    label = "BB1"
    theta_range = (0.0, math.inf)
    tau_range = (0.0, 1.0)
    other_parameters = (
        Parameter("delta", "Delta", bounds=(1, math.inf), fitted_range=(1, 20), usual=1.25),
    )

    def cdf(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Floats:
        return np.exp(u.log - _terms(u, v, theta, delta)[0])

    def conditional(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Level:
        drop, stretch, _ = _terms(u, v, theta, delta)
        return Level.from_log(-(1 + theta) * drop - (delta - 1) * stretch)

    def log_pdf(self, u: Level, v: Level, theta: Floats, delta: Floats) -> Floats:
        drop_u, stretch_u, log_s = _terms(u, v, theta, delta)
        drop_v, stretch_v, _ = _terms(v, u, theta, delta)
        theta = np.maximum(theta, NEARLY_ZERO)
        factor = np.logaddexp(np.log(theta * (delta - 1)) - log_s, np.log1p(theta * delta))
        drops = (1 + theta) * drop_u + theta * drop_v
        return factor - drops - (delta - 1) * (stretch_u + stretch_v) - v.log

    def tau(self, theta: Floats, delta: Floats) -> Floats:
        return 1 - 2 / (delta * (theta + 2))

    def tails(self, theta: float, delta: float) -> Tails:
        return Tails(2 ** (-1 / max(theta * delta, NEARLY_ZERO)), 2 - 2 ** (1 / delta))


def _terms(u: Level, v: Level, theta: Floats, delta: Floats) -> tuple[Floats, Floats, Floats]:
    """log(u / C), log(s / x) and log(s): s is the delta-norm of x = u^-theta - 1 and its like."""
    theta = np.maximum(theta, NEARLY_ZERO)
    log_x, log_y = (inverse_softplus(np.maximum(-theta * each.log, 1e-320)) for each in (u, v))
    stretch = softplus(delta * (log_y - log_x)) / delta
    drop = softplus(log_rise(-theta * u.log) + inverse_softplus(stretch)) / theta
    return drop, stretch, log_x + stretch


FAMILY = BB1()
