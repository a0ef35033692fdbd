"""The independence copula, C = u v. It has no parameter, and reports theta = 0."""

import numpy as np

from kcopula_core.families.family import SymmetricFamily
from kcopula_core.families.level import Level
from kcopula_core.types import Floats


class Independence(SymmetricFamily):
    label = "Independence"
    theta_range = (0.0, 0.0)
    tau_range = (0.0, 0.0)

    def cdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        return u.p * v.p * np.ones_like(theta)

    def log_pdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        return np.zeros(np.broadcast(u.p, v.p, theta).shape)

    def conditional(self, u: Level, v: Level, theta: Floats) -> Level:
        ones = np.ones_like(u.p)
        return Level(v.p * ones, v.q * ones)

    def conditional_inverse(self, u: Level, p: Level, theta: Floats) -> Level:
        return self.conditional(u, p, theta)

    def tau(self, theta: Floats) -> Floats:
        return np.zeros_like(theta)

    def theta(self, tau: Floats) -> Floats:
        return np.zeros_like(tau)


FAMILY = Independence()
