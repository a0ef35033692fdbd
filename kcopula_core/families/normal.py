"""The normal (Gaussian) copula."""

import math

import numpy as np
from scipy.special import ndtri

from kcopula_core.families.elliptical import Elliptical, residual, residual_spread
from kcopula_core.families.level import Level
from kcopula_core.families.numerics import gauss_rule
from kcopula_core.types import Floats


class Normal(Elliptical):
    label = "Normal"

    def score(self, level: Level) -> Floats:
        return np.copysign(ndtri(np.minimum(level.p, level.q)), level.p - level.q)

    def log_outside(self, radius_squared: Floats) -> Floats:
        return -0.5 * radius_squared

    def radius_squared(self, log_outside: Floats) -> Floats:
        return -2 * log_outside

    def quick_cdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        # u v plus the integral of dC/drho from independence, in s = arctanh(rho).
        x, y = self.scores(u, v)
        product, squares = x * y, x * x + y * y
        end = np.arctanh(theta)
        cdf = u.p * v.p
        term, part = np.empty_like(cdf), np.empty_like(cdf)
        n_nodes = math.ceil(3 + 5.9 * np.abs(end).max(initial=0))
        for node, weight in zip(*gauss_rule(n_nodes), strict=True):
            sinh, cosh = np.sinh(node * end), np.cosh(node * end)
            np.multiply(product, sinh * cosh, out=term)
            term -= np.multiply(squares, cosh**2 / 2, out=part)
            np.exp(term, out=term)
            term *= weight * end / (2 * np.pi * cosh)
            cdf += term
        return cdf

    def log_pdf(self, u: Level, v: Level, theta: Floats) -> Floats:
        x, y = self.scores(u, v)
        return (y**2 - residual(x, y, theta) ** 2) / 2 - np.log(residual_spread(theta))

    def conditional(self, u: Level, v: Level, theta: Floats) -> Level:
        return Level.from_normal_score(residual(*self.scores(u, v), theta))

    def conditional_inverse(self, u: Level, p: Level, theta: Floats) -> Level:
        return Level.from_normal_score(
            theta * self.score(u) + residual_spread(theta) * self.score(p)
        )


FAMILY = Normal()
