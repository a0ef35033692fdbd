"""Small numerical tools that several families share."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import roots_legendre

from kcopula_core.families.level import Level
from kcopula_core.types import Floats

Shape = int | tuple[int, ...]

# Formulas with a removable singularity at theta = 0 are evaluated here instead, which changes
# no digit of the result.
NEARLY_ZERO = 1e-20

_NEWTON_STEPS = 7
_BLOCK = 1 << 16


def softplus(x: Floats) -> Floats:
    """log(1 + e^x), without overflow. It is three times as fast as `np.logaddexp`."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def log_rise(x: Floats) -> Floats:
    """log(1 - e^-x) for x >= 0, to a small absolute error."""
    return np.log(-np.expm1(-x))


def inverse_softplus(x: Floats) -> Floats:
    return x + log_rise(x)


def norm_deficit(a: Floats, b: Floats, power: Floats) -> Floats:
    """a + b - (a^power + b^power)^(1/power), relatively accurate as the power nears 1."""
    ratio = np.minimum(a, b) / np.maximum(a, b)
    bend = np.log1p(ratio * np.expm1((power - 1) * np.log(ratio)) / (1 + ratio))
    return -(a + b) * np.expm1((bend - (power - 1) * np.log1p(ratio)) / power)


def convex_root(newton_step: Callable[[Floats], Floats], upper_bound: Floats) -> Floats:
    """The root of a rising convex function, which Newton's method nears from above.

    At `upper_bound` the function's value must be within twice its target.
    """
    root = upper_bound
    for _ in range(_NEWTON_STEPS):
        root = root - newton_step(root)
    return root


def open_uniforms(shape: Shape, generator: np.random.Generator) -> Floats:
    """Uniform numbers that are never 0 or 1."""
    draws = generator.random(shape)
    return np.maximum(draws, 2.0**-54, out=draws)


@cache
def gauss_rule(n_nodes: int, n_panels: int = 1) -> tuple[Floats, Floats]:
    """Nodes and weights of the composite Gauss-Legendre rule on [0, 1]."""
    nodes, weights = roots_legendre(n_nodes)
    shifted = np.arange(n_panels)[:, None] + (nodes + 1) / 2
    return shifted.ravel() / n_panels, np.tile(weights / 2, n_panels) / n_panels


def tanh_sinh_rule(n_nodes: int) -> tuple[Level, Floats]:
    """Nodes and weights on (0, 1) that cope with steep or singular ends."""
    steps = np.linspace(-3.2, 3.2, n_nodes)
    nodes = Level.from_logit(np.pi * np.sinh(steps))
    weights = np.cosh(steps) * nodes.p * nodes.q
    return nodes, weights / weights.sum()


def integrate(
    integrand: Callable[..., Floats],
    rule: tuple[Floats, Floats],
    low: Floats,
    high: Floats,
    *arguments: Floats,
) -> Floats:
    """One integral for each element of the flat arrays, in blocks that fit the CPU's cache.

    An argument with no axes is the same in all of them.
    """
    nodes, weights = rule
    width = high - low
    means = np.empty(width.size)
    step = _BLOCK // nodes.size
    for start in range(0, width.size, step):
        rows = slice(start, start + step)
        points = low[rows] + width[rows] * nodes[:, None]
        values = integrand(points, *(each[rows] if each.ndim else each for each in arguments))
        means[rows] = np.einsum("k,ki->i", weights, values)
    return width * means
