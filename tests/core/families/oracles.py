"""Textbook formulas of the families, in enough digits that cancellation does not matter."""

import itertools
import math

import mpmath
import numpy as np
from scipy import integrate, special

mp = mpmath.mp.clone()
mp.dps = 450


def _plackett(u, v, t):
    s = 1 + (t - 1) * (u + v)
    return (s - mp.sqrt(s**2 - 4 * t * (t - 1) * u * v)) / (2 * (t - 1))


def _frank(u, v, t):
    x, y, z = mp.exp(-t * u), mp.exp(-t * v), mp.exp(-t)
    return -mp.log((x + y - x * y - z) / (1 - z)) / t


def _joe(u, v, t):
    x, y = (1 - u) ** t, (1 - v) ** t
    return 1 - (x + y - x * y) ** (1 / t)


def _gumbel(u, v, t):
    return mp.exp(-(((-mp.log(u)) ** t + (-mp.log(v)) ** t) ** (1 / t)))


def _bb1(u, v, t, d):
    return (1 + ((u**-t - 1) ** d + (v**-t - 1) ** d) ** (1 / d)) ** (-1 / t)


def _bb7(u, v, t, d):
    # (1 - u)^t can be far under 1e-450, so even these digits need expm1 and log1p.
    x, y = (mp.expm1(-d * mp.log1p(-((1 - each) ** t))) for each in (u, v))
    return 1 - (-mp.expm1(-mp.log1p(x + y) / d)) ** (1 / t)


CLOSED_FORMS = {
    "clayton": lambda u, v, t: (u**-t + v**-t - 1) ** (-1 / t),
    "gumbel": _gumbel,
    "frank": _frank,
    "plackett": _plackett,
    "joe": _joe,
    "amh": lambda u, v, t: u * v / (1 - t * (1 - u) * (1 - v)),
    "fgm": lambda u, v, t: u * v * (1 + t * (1 - u) * (1 - v)),
    "bb1": _bb1,
    "bb7": _bb7,
    "tawn-x": lambda u, v, t, psi: u ** (1 - psi) * _gumbel(u**psi, v, t),
    "tawn-y": lambda u, v, t, psi: v ** (1 - psi) * _gumbel(u, v**psi, t),
}


def exact_values(family, vector, u, v):
    """{flip: (cdf, survival, dC/du, dC/dv, density)} at (u, v), the last three by differences."""
    step, values = mp.mpf(10) ** -70, {}
    u, v, *vector = map(mp.mpf, (u, v, *vector))
    for flip in (None, "x", "y", "both"):

        def cdf(a, b, flip=flip):
            x, y = 1 - a if flip in ("x", "both") else a, 1 - b if flip in ("y", "both") else b
            plain = CLOSED_FORMS[family](x, y, *vector)
            return {None: plain, "x": b - plain, "y": a - plain, "both": a + b - 1 + plain}[flip]

        here, above = cdf(u, v), cdf(u, v + step)
        slope = (cdf(u + step, v) - here) / step
        slope_above = (cdf(u + step, v + step) - above) / step
        exact = here, 1 - u - v + here, slope, (above - here) / step, (slope_above - slope) / step
        values[flip] = [float(each) for each in exact]
    return values


def elliptical_cdf(u, v, rho, df):
    """The integral of the conditional cdf over log u, by adaptive quadrature."""
    u, v = min(u, v), max(u, v)
    quantile = special.ndtri if df is None else lambda p: special.stdtrit(df, p)
    margin = special.ndtr if df is None else lambda x: special.stdtr(df, x)
    y, spread = quantile(v), math.sqrt((1 - rho) * (1 + rho))

    def integrand(log_p):
        x = quantile(math.exp(log_p))
        z = (y - rho * x) / spread
        if df is not None:
            return math.exp(log_p) * special.stdtr(df + 1, z * math.sqrt((df + 1) / (df + x * x)))
        return math.exp(log_p) * special.ndtr(z)

    top, step = math.log(u), math.log(max(margin(y / rho), 1e-300))
    near = np.geomspace(1e-5, 10, 7)
    breaks = np.concatenate([[top - 60, top], top - near, step - near, step + near])
    breaks = np.unique(np.clip(breaks, top - 60, top))
    return sum(
        integrate.quad(integrand, low, high, epsabs=0, epsrel=1e-12, full_output=True)[0]
        for low, high in itertools.pairwise(breaks)
    )
