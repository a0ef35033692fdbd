"""Automatic bandwidths: the minimum of the asymptotic error under a reference copula.

Both rules stop at `MAX_FITTED_TAU`, since a small resample can have tau = 1.
"""

from functools import lru_cache

import numpy as np
from scipy.special import ndtr, roots_hermitenorm, roots_sh_legendre

from kcopula_core.families import MAX_FITTED_TAU, copula_model
from kcopula_core.kernel.weights import KERNEL_GAIN, KERNEL_VARIANCE, shrink_factor
from kcopula_core.support.interpolation import SmoothCurve
from kcopula_core.types import Floats

RULES = ("auto", "paper")
_FRANK_CAP = 0.5  # the rule diverges at independence


def frank_rule(taus: Floats, n: int, rule: str, alpha: float) -> Floats:
    """The minimum of (20), from (11) and (12), under the Frank copula with each tau.

    The "auto" and "paper" rules agree. `alpha` is 0 for an estimator that does not shrink.
    """
    strengths = np.minimum(np.abs(taus), MAX_FITTED_TAU)
    # C_u(U, V) is uniform and independent of U, so the variance term is E[b(U)] / 3.
    variance = KERNEL_GAIN * _mean_shrink(alpha) / 3
    # C_uu = -theta C_u (1 - C_u), and the mean of (p (1 - p))^2 is 1/30.
    squares = 2 * _mean_shrink(4 * alpha) / 30 + 2 * _frank_cross_term(alpha)(strengths)
    bias = KERNEL_VARIANCE**2 * copula_model("frank").theta_from_tau(strengths) ** 2 * squares
    return np.cbrt(variance / np.maximum(n * bias, variance / _FRANK_CAP**3))


def normal_rule(taus: Floats, n: int, rule: str, alpha: float) -> Floats:
    """A fraction of the minimum of (21) under the bivariate normal with each tau.

    The paper halves it. "auto" divides by the cube root of 3: with ranks in place of known
    marginals, smoothing removes a third as much variance.
    """
    bias = KERNEL_VARIANCE**2 * _NORMAL_CURVATURE(np.clip(taus, -MAX_FITTED_TAU, MAX_FITTED_TAU))
    optimum = np.cbrt(KERNEL_GAIN / (2 * np.sqrt(np.pi) * bias * n))
    return optimum / (2 if rule == "paper" else np.cbrt(3))


def _mean_shrink(alpha: float) -> float:
    return 0.5**alpha / (1 + alpha)


@lru_cache(maxsize=32)
def _frank_cross_term(alpha: float) -> SmoothCurve:
    """E[b(U)^2 b(V)^2 C_u (1 - C_u) C_v (1 - C_v)] as a function of tau."""
    nodes, weights = roots_sh_legendre(48)
    u = nodes[:, None] / 2  # the copula is radially symmetric, so half of the square serves

    def expectation(tau: float) -> float:
        frank = copula_model("frank").at(tau=tau)
        middle = frank.conditional(u, 0.5)  # b has a kink at v = 1/2
        p = np.hstack((middle * nodes, middle + (1 - middle) * nodes))
        dp = np.hstack((middle * weights, (1 - middle) * weights))
        v = frank.conditional_inverse(u, p)
        q = frank.conditional(v, u)
        shrink = shrink_factor(u, 2 * alpha) * shrink_factor(v, 2 * alpha)
        return float(weights @ (dp * shrink * p * (1 - p) * q * (1 - q)).sum(axis=1))

    return SmoothCurve(np.vectorize(expectation), 0.0, MAX_FITTED_TAU, 1e-11)


def _normal_curvature(taus: Floats) -> Floats:
    """E[(H_ss + H_tt)^2] for the standard bivariate normal H."""
    nodes, weights = roots_hermitenorm(64)
    rho = np.sin(np.pi / 2 * taus)[:, None, None]
    spread = np.sqrt(1 - rho**2)
    s, residual = nodes[:, None], nodes
    t = rho * s + spread * residual
    density = _phi(s) * _phi(residual) / spread
    h_ss = -s * _phi(s) * ndtr(residual) - rho * density
    h_tt = -t * _phi(t) * ndtr((s - rho * t) / spread) - rho * density
    return (h_ss + h_tt) ** 2 @ weights @ weights / (2 * np.pi)


def _phi(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)


_NORMAL_CURVATURE = SmoothCurve(_normal_curvature, -MAX_FITTED_TAU, MAX_FITTED_TAU, 1e-11)
