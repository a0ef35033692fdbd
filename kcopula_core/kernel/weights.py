"""The weight w(u; U) of an observation U at the point u, for each estimator.

Every estimator is C_n(u, v) = mean of w(u; U_i) w(v; V_i). Numbers in brackets are equations of
Omelka, Gijbels and Veraverbeke (2009), and g is the kernel's half-width at u. Each weight is 1
for U below u - g and 0 above u + g, so the engine evaluates it only in between.

To add a weight, write its formula and its shape, and give it a record in `WEIGHTS`, at the end.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcopula_core.support.compiled import inlined
from kcopula_core.types import Floats

KERNEL_VARIANCE = 1 / 5  # sigma_K^2 in (11)
KERNEL_GAIN = 9 / 35  # b_K in (12)
DEFAULT_ALPHA = 0.5

Formula = Callable[[float, float, float], float]


@dataclass(frozen=True)
class KernelWeight:
    """A weight with a bandwidth: `formula(u, U, g)`, which must hold beyond u ± g too.

    `shape(u, U, g)` is the kernel that it integrates, for arrays. Only pictures use it.
    `interior` is a cheaper formula that equals it wherever the kernel stays within [0, 1].
    """

    formula: Formula
    shape: Callable[[Floats, Floats, Floats], Floats]
    interior: Formula | None = None


@dataclass(frozen=True)
class RankWeight:
    """A weight with no bandwidth, which the sample's size n alone smooths.

    `formula(u, n, first, weights)` fills in the weights of the ranks from `first` on. They are 0
    or 1 farther than `reach(u, n)` from u, and as smooth as a kernel of `half_width(u, n)`.
    """

    formula: Callable[[float, int, int, Floats], None]
    reach: Callable[[Floats, int], Floats]
    half_width: Callable[[Floats, int], Floats]


Weight = KernelWeight | RankWeight


def shrink_factor(u: Floats, alpha: float) -> Floats:
    """b(u) of (10) and (14), where g = b(u) h."""
    return np.minimum(u, 1 - u) ** alpha


@inlined
def kernel(t: float) -> float:
    """Epanechnikov's k."""
    return 0.75 * max(1 - t * t, 0.0)


@inlined
def _integral_0(t: float) -> float:
    """An antiderivative of k(t) on [-1, 1]; the next two are those of t k(t) and t^2 k(t)."""
    return t * (0.75 - 0.25 * t * t)


@inlined
def _integral_1(t: float) -> float:
    return t * t * (0.375 - 0.1875 * t * t)


@inlined
def _integral_2(t: float) -> float:
    return t * t * t * (0.25 - 0.15 * t * t)


@inlined
def kernel_cdf(t: float) -> float:
    """K, the integral of k."""
    return 0.5 + _integral_0(min(max(t, -1.0), 1.0))


@inlined
def plain(u: float, observed: float, g: float) -> float:
    """No boundary correction. On the normal scale this is (15), and on the data's scale (5)."""
    return kernel_cdf((u - observed) / g)


@inlined
def local_linear(u: float, observed: float, g: float) -> float:
    """The integral of the boundary kernel (7): one factor of (8), or of (10) when g shrinks."""
    low, high = max(-1.0, (u - 1) / g), min(1.0, u / g)
    a0 = _integral_0(high) - _integral_0(low)
    a1 = _integral_1(high) - _integral_1(low)
    a2 = _integral_2(high) - _integral_2(low)
    x = min(max((u - observed) / g, low), high)
    m0 = _integral_0(x) - _integral_0(low)
    m1 = _integral_1(x) - _integral_1(low)
    return (a2 * m0 - a1 * m1) / (a0 * a2 - a1 * a1)


@inlined
def mirrored(u: float, observed: float, g: float) -> float:
    """One factor of (13), or of (14) when g shrinks: U and its images -U and 2 - U.

    The three terms K(-image / g) that the paper subtracts add up to 1, since g <= 1.
    """
    return plain(u, observed, g) + plain(u, -observed, g) + plain(u, 2 - observed, g) - 1


def plain_shape(u: Floats, observed: Floats, g: Floats) -> Floats:
    return 0.75 * np.maximum(1 - ((u - observed) / g) ** 2, 0)


def local_linear_shape(u: Floats, observed: Floats, g: Floats) -> Floats:
    """The boundary kernel (7): near an edge, a straight line tilts k."""
    low, high = np.maximum(-1, (u - 1) / g), np.minimum(1, u / g)
    integrals: list[Callable[..., Any]] = [_integral_0, _integral_1, _integral_2]
    a0, a1, a2 = (integral(high) - integral(low) for integral in integrals)
    return plain_shape(u, observed, g) * (a2 - a1 * (u - observed) / g) / (a0 * a2 - a1 * a1)


def mirrored_shape(u: Floats, observed: Floats, g: Floats) -> Floats:
    """What of k lies beyond an edge falls on the images in (13), and so is folded back."""
    return np.sum([plain_shape(u, image, g) for image in (observed, -observed, 2 - observed)], 0)


@inlined
def is_interior(u: float, g: float) -> bool:
    """Whether the kernel at u stays within [0, 1], where both corrections equal `plain`."""
    return g <= min(u, 1 - u)


@inlined
def fill_beta(u: float, n: int, first: int, weights: Floats) -> None:
    """The Beta(r, n + 1 - r) cdf at u, which is P(Binomial(n, u) >= r), for r = first + 1, ...

    `weights` must span every rank where that is neither 0 nor 1.
    """
    # The recurrence runs outwards from the mode, so that nothing overflows.
    mode = min(max(int((n + 1) * u), first), first + weights.size)
    odds = u / (1 - u)
    mass = 1.0
    for count in range(mode + 1, first + weights.size + 1):
        mass *= odds * (n + 1 - count) / count
        weights[count - first - 1] = mass
    mass = 1.0
    for count in range(mode, first, -1):
        weights[count - first - 1] = mass
        mass *= count / (odds * (n + 1 - count))
    tail = 0.0
    for index in range(weights.size - 1, -1, -1):
        tail += weights[index]
        weights[index] = tail
    for index in range(weights.size):
        weights[index] /= tail + mass


def beta_reach(u: Floats, n: int) -> Floats:
    """Farther than this from u, a beta weight is within exp(-30) of 0 or 1 (Bernstein's bound)."""
    return np.where((u > 0) & (u < 1), (11 + np.sqrt(100 + 60 * n * u * (1 - u))) / n, 0.0)


def beta_half_width(u: Floats, n: int) -> Floats:
    """That of the kernel with the beta weight's variance, u (1 - u) / n."""
    return np.sqrt(u * (1 - u) / (n * KERNEL_VARIANCE))


WEIGHTS: dict[str, Weight] = {
    "plain": KernelWeight(plain, plain_shape),
    "local linear": KernelWeight(local_linear, local_linear_shape, interior=plain),
    "mirrored": KernelWeight(mirrored, mirrored_shape, interior=plain),
    "beta": RankWeight(fill_beta, beta_reach, beta_half_width),
}

# The engine's compiled loops choose a formula by its place in these lists.
_KERNELS = [weight for weight in WEIGHTS.values() if isinstance(weight, KernelWeight)]
KERNEL_FORMULAS = list(dict.fromkeys(f for w in _KERNELS for f in (w.formula, w.interior) if f))
RANK_FORMULAS = [weight.formula for weight in WEIGHTS.values() if isinstance(weight, RankWeight)]
