"""The parametric distributions. Each is a location and a scale on a standard one with a shape.

A law is fitted by matching three statistics: a centre, a spread and a form. The centre and the
spread move with the location and the scale, and the form depends on the shape alone. So, with the
sample's `summary` and the standard law's `population`:

    shape    = the one at which the law's form is the sample's
    scale    = the sample's spread / the law's
    location = the sample's centre - scale * the law's
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import special, stats
from scipy.optimize.elementwise import find_root

from kcopula_core.types import Floats

_NEAR_ZERO = 1e-7  # a GEV's shape, within which its formulas lose their digits
_HEAVIEST = 1.2  # a fit's shape is under 1, but a redraw's may pass 1, where there is no mean


class Summary(NamedTuple):
    centre: Any
    spread: Any
    form: Any = 0.0


@dataclass(frozen=True)
class Law:
    """`summary` takes a sorted sample in each row. `population` is the law's own summary."""

    label: str
    distribution: Any  # SciPy's
    summary: Callable[[Floats], Summary]
    population: Callable[[Floats], Summary]
    named: Callable[[float, float, float], dict[str, float]]  # from location, scale and shape
    shapes: tuple[float, float] | None = None  # the ends between which the shape is sought
    scipy_shapes: Callable[[Floats], tuple[Floats, ...]] = lambda _shape: ()
    # From the scale and the shape, the xi of an upper tail that falls as x^(-1 / xi).
    tail_index: Callable[[Floats, Floats], Floats] = lambda _scale, shape: 0 * shape
    on_logs: bool = False
    is_positive: bool = False
    of_maxima: bool = False  # and so it is mirrored for minima
    of_excesses: bool = False  # and so it starts at a threshold
    can_end: bool = False  # some shapes give it a last value
    most_values: int = 1000  # in a resample; fewer where the quantile is slow


def _l_moments(rows: Floats) -> Summary:
    """The mean, the L-scale and the L-skewness (Hosking 1990)."""
    return Summary(*stats.lmoment(rows, [1, 2, 3], axis=1, sorted=True))


def _moments(rows: Floats) -> Summary:
    skew = stats.skew(rows, axis=1, bias=False)
    return Summary(rows.mean(axis=1), rows.std(axis=1, ddof=1), skew)


def _normal_likelihood(rows: Floats) -> Summary:
    return Summary(rows.mean(axis=1), rows.std(axis=1))


def _gamma_likelihood(rows: Floats) -> Summary:
    """The likelihood peaks where the mean, and mean(log x) - log(mean), match the law's."""
    mean = rows.mean(axis=1)
    return Summary(0.0, mean, np.log(rows).mean(axis=1) - np.log(mean))


def _weibull_likelihood(logs: Floats) -> Summary:
    """The likeliest location and scale of the logs z, which follow Gumbel's law of minima.

    With w = exp(z / scale): scale = sum(w z) / sum(w) - mean(z), and location = scale log mean(w).
    """
    below_top = logs - logs[:, -1:]
    mean = below_top.mean(axis=1)

    def score(scale: Floats, place: Floats) -> Floats:
        row = place.astype(np.intp)
        weights = special.softmax(below_top[row] / scale[:, None], axis=1)
        return np.vecdot(weights, below_top[row]) - mean[row] - scale

    scale = find_root(score, (-1e-6 * mean, -mean), args=(np.arange(len(logs)),)).x
    shift = np.log(np.exp(below_top / scale[:, None]).mean(axis=1))
    return Summary(logs[:, -1] + scale * shift, scale)


def _excesses(rows: Floats) -> Summary:
    """The mean excess over the threshold, and the L-scale as a share of it."""
    mean, l_scale, _ = _l_moments(rows)
    return Summary(0.0, mean, l_scale / mean)


def _gev_population(shape: Floats) -> Summary:
    """The standard GEV's mean, L-scale and L-skewness (Hosking 1990, whose k is -xi)."""
    xi = np.where(np.abs(shape) < _NEAR_ZERO, _NEAR_ZERO, shape)
    gamma = special.gamma(1 - xi)
    two, three = np.expm1(xi * math.log(2)), np.expm1(xi * math.log(3))  # 2^xi - 1 and 3^xi - 1
    return Summary((gamma - 1) / xi, gamma * two / xi, 2 * three / two - 3)


def _standard(shape: Floats) -> Summary:
    return Summary(0.0, 1.0, shape)


GEV = Law(
    "GEV",
    stats.genextreme,
    _l_moments,
    _gev_population,
    lambda location, scale, shape: {"location": location, "scale": scale, "shape": shape},
    shapes=(-5.0, _HEAVIEST),
    scipy_shapes=lambda shape: (-shape,),
    tail_index=lambda _scale, shape: shape,
    of_maxima=True,
    can_end=True,
)
GUMBEL = Law(
    "Gumbel",
    stats.gumbel_r,
    _l_moments,
    lambda _shape: Summary(np.euler_gamma, math.log(2)),
    lambda location, scale, _shape: {"location": location, "scale": scale},
    of_maxima=True,
)
NORMAL = Law(
    "Normal",
    stats.norm,
    _normal_likelihood,
    _standard,
    lambda location, scale, _shape: {"mean": location, "sd": scale},
)
LOGNORMAL = replace(
    NORMAL,
    label="Lognormal",
    named=lambda location, scale, _shape: {"log_mean": location, "log_sd": scale},
    on_logs=True,
    is_positive=True,
)
GAMMA = Law(  # its shape is kept as a logarithm
    "Gamma",
    stats.gamma,
    _gamma_likelihood,
    lambda shape: Summary(0.0, np.exp(shape), special.digamma(np.exp(shape)) - shape),
    lambda _location, scale, shape: {"shape": math.exp(shape), "scale": scale},
    shapes=(-3.5, 25.0),
    scipy_shapes=lambda shape: (np.exp(shape),),
    is_positive=True,
    most_values=150,
)
WEIBULL = Law(
    "Weibull",
    stats.gumbel_l,
    _weibull_likelihood,
    _standard,
    lambda location, scale, _shape: {"shape": 1 / scale, "scale": math.exp(location)},
    on_logs=True,
    is_positive=True,
)
LOG_PEARSON3 = Law(
    "Log-Pearson III",
    stats.pearson3,
    _moments,
    _standard,
    lambda location, scale, shape: {
        "log10_mean": location / math.log(10),
        "log10_sd": scale / math.log(10),
        "skew": shape,
    },
    shapes=(-9.0, 9.0),
    scipy_shapes=lambda shape: (shape,),
    tail_index=lambda scale, shape: scale * shape / 2,
    on_logs=True,
    is_positive=True,
    can_end=True,
    most_values=150,
)
PARETO = Law(  # of the excesses over a known threshold
    "Generalised Pareto",
    stats.genpareto,
    _excesses,
    lambda shape: Summary(0.0, 1 / (1 - shape), 1 / (2 - shape)),
    lambda _location, scale, shape: {"scale": scale, "shape": shape},
    shapes=(-20.0, _HEAVIEST),
    scipy_shapes=lambda shape: (shape,),
    tail_index=lambda _scale, shape: shape,
    can_end=True,
    of_excesses=True,
)
# For the lower tail of positive values, which must not reach below zero.
LOG_PARETO = replace(
    PARETO,
    named=lambda _location, scale, shape: {"log_scale": scale, "log_shape": shape},
    on_logs=True,
)

LAWS = {
    "gev": GEV,
    "gumbel": GUMBEL,
    "normal": NORMAL,
    "lognormal": LOGNORMAL,
    "gamma": GAMMA,
    "weibull": WEIBULL,
    "log-pearson3": LOG_PEARSON3,
}
