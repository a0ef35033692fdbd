"""What the normal and Student copulas share. Theta is the correlation rho.

Both are a linear image of a round distribution, so every probability is an integral of one
function: the chance that the squared radius exceeds a value. That function may depend on
parameters beyond theta, which every method passes on as `others`.
"""

from abc import abstractmethod
from typing import Any

import numpy as np

from kcopula_core.families.family import SymmetricFamily
from kcopula_core.families.level import Level
from kcopula_core.families.numerics import Shape, gauss_rule, integrate, open_uniforms
from kcopula_core.families.parameter import ARCTANH
from kcopula_core.types import Floats

_SMALL_PROBABILITY = 1e-4  # below it, an absolute error of 1e-15 would cost too many digits
_NEGLIGIBLE_LOG = 36.0
_TRIANGLE_PANEL = 1.5


class Elliptical(SymmetricFamily):
    theta_range = (-1.0, 1.0)
    tau_range = (-1.0, 1.0)
    theta_scale = ARCTANH
    has_costly_cdf = True

    @abstractmethod
    def score(self, level: Level, *others: Any) -> Floats:
        """The quantile of one variable of the round distribution."""

    @abstractmethod
    def log_outside(self, radius_squared: Floats, *others: Any) -> Floats:
        """log P(R^2 > radius_squared)."""

    @abstractmethod
    def radius_squared(self, log_outside: Floats, *others: Any) -> Floats:
        """The inverse of `log_outside`."""

    def scores(self, u: Level, v: Level, *others: Floats) -> tuple[Floats, Floats]:
        if any(each.ndim for each in others):  # each resample has scores of its own
            return self.score(u, *others), self.score(v, *others)
        numbers = [float(each) for each in others]
        return u.transformed(self.score, *numbers), v.transformed(self.score, *numbers)

    def cdf(self, u: Level, v: Level, theta: Floats, *others: Any) -> Floats:
        cdf = np.asarray(self._cdf_by_triangles(u, v, theta, others, n_nodes=16))
        if (small := cdf < _SMALL_PROBABILITY).any():
            floor, *arguments = (
                np.broadcast_to(each, cdf.shape)[small]
                for each in (np.maximum(u - ~v, 0), *self.scores(u, v, *others), theta, *others)
            )
            cdf[small] = floor + self._rise_from_countermonotone(*arguments)
        return cdf

    def quick_cdf(self, u: Level, v: Level, theta: Floats, *others: Any) -> Floats:
        return self._cdf_by_triangles(u, v, theta, others, n_nodes=11)

    def draw_scores(
        self, theta: Floats, shape: Shape, generator: np.random.Generator, *others: Any
    ) -> tuple[Floats, Floats]:
        # A radius and a uniform angle. The sine and cosine come from the tangent of the half
        # angle, which NumPy computes several times as fast.
        radius = np.sqrt(self.radius_squared(np.log(open_uniforms(shape, generator)), *others))
        tangent = np.tan(np.pi * generator.random(shape))
        scale = radius / (1 + tangent**2)
        x = scale * (1 - tangent**2)
        return x, theta * x + 2 * residual_spread(theta) * scale * tangent

    def tau(self, theta: Floats, *others: Any) -> Floats:
        return 2 / np.pi * np.arcsin(theta)

    def theta(self, tau: Floats, *others: Any) -> Floats:
        return np.sin(np.pi / 2 * tau)

    def _cdf_by_triangles(
        self, u: Level, v: Level, rho: Floats, others: tuple, n_nodes: int
    ) -> Floats:
        """Owen's decomposition into two right triangles at the centre, to an absolute error."""
        x, y = self.scores(u, v, *others)
        triangles = self._triangle(x, residual(x, y, rho), others, n_nodes)
        triangles += self._triangle(y, residual(y, x, rho), others, n_nodes)
        return (u.p + v.p) / 2 + (triangles - np.arccos(rho)) / (2 * np.pi)

    def _triangle(self, base: Floats, height: Floats, others: tuple, n_nodes: int) -> Floats:
        """2 pi times the signed mass of the triangle (0, 0), (base, 0), (base, height).

        It is the integral of base P(R <= r) / r^2 up the far side, which is smooth everywhere.
        The side is measured as scale * sinh(t), so that a long one needs few panels.
        """

        def integrand(t: Floats, base_squared: Floats, scale: Floats, *others: Any) -> Floats:
            r_squared = base_squared + (scale * np.sinh(t)) ** 2
            return np.expm1(self.log_outside(r_squared, *others)) * np.cosh(t) / r_squared

        base_squared = np.broadcast_to(base**2 + 1e-200, height.shape).ravel()  # avoids 0/0
        scale = np.sqrt(base_squared + 2)
        end = np.minimum(np.arcsinh(np.abs(height).ravel() / scale), _NEGLIGIBLE_LOG)
        flat = [np.broadcast_to(x, height.shape).ravel() if x.ndim else x for x in others]
        total = np.zeros(end.size)
        rows, start = np.arange(end.size), 0.0
        while rows.size:
            low, high = np.full(rows.size, start), np.minimum(end[rows], start + _TRIANGLE_PANEL)
            arguments = (x[rows] if x.ndim else x for x in (base_squared, scale, *flat))
            total[rows] -= integrate(integrand, gauss_rule(n_nodes), low, high, *arguments)
            start += _TRIANGLE_PANEL
            rows = rows[end[rows] > start]
        return base * np.sign(height) * (scale * total).reshape(height.shape)

    def _rise_from_countermonotone(self, x: Floats, y: Floats, rho: Floats, *others: Any) -> Floats:
        """The integral of dC/drho from rho = -1, whose positive integrand keeps every digit.

        In s = arctanh(rho) it is P(R^2 > nearest + w^2) / (2 pi cosh s), where
        w = across e^s - along e^-s. Only the window of s in which that matters is integrated.
        """

        def integrand(
            s: Floats, nearest: Floats, along: Floats, across: Floats, *others: Any
        ) -> Floats:
            growth = np.exp(s)
            w = across * growth - along / growth
            return np.exp(self.log_outside(nearest + w**2, *others)) / (growth + 1 / growth)

        nearest, along, across = np.maximum(x**2, y**2), np.abs(x + y) / 2, np.abs(x - y) / 2
        end = np.arctanh(rho)
        least_w = np.minimum(across * np.exp(end) - along * np.exp(-end), 0)
        log_peak = self.log_outside(nearest + least_w**2, *others)
        widest_w = np.sqrt(self.radius_squared(log_peak - _NEGLIGIBLE_LOG, *others) - nearest)
        reach = (widest_w + np.sqrt(widest_w**2 + 4 * along * across)) / 2
        high = np.minimum(np.log(reach / across), end)
        low = np.clip(np.log(along / reach), np.minimum(high, 0) - _NEGLIGIBLE_LOG, high)
        arguments = nearest, along, across, *others
        return integrate(integrand, gauss_rule(16, 14), low, high, *arguments) / np.pi


def residual_spread(rho: Floats) -> Floats:
    return np.sqrt((1 - rho) * (1 + rho))


def residual(x: Floats, y: Floats, rho: Floats) -> Floats:
    """(y - rho x) / sqrt(1 - rho^2), arranged to keep its digits as rho nears +-1."""
    sign = np.sign(rho)
    return (y - sign * x + (sign - rho) * x) / residual_spread(rho)
