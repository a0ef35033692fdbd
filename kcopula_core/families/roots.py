"""Newton's method for the conditional quantiles that have no closed form."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.families.numerics import inverse_softplus, softplus
from kcopula_core.types import Floats

_NEAR = 1e-9  # as a share of the target; the one step that follows squares it
_MOST_STEPS = 100
_BLOCK = 1 << 14  # so few stay in the processor's cache


def rising_root(
    function: Callable[..., tuple[Floats, Floats]],
    target: Floats,
    low: ArrayLike,
    high: ArrayLike,
    *arguments: Floats,
) -> Floats:
    """The x from `low` to `high` at which a rising function has its positive target.

    `function(x, *arguments)` gives its value and its slope. The search starts at `high`, and
    halves the bracket where a step would leave it. For a convex function none does, so its `low`
    may be -inf.
    """
    columns = np.broadcast_arrays(target, low, high, *arguments)
    flat = [each.ravel() for each in columns]
    roots = np.empty(flat[0].size)
    for start in range(0, roots.size, _BLOCK):
        block = slice(start, start + _BLOCK)
        roots[block] = _search(function, *(each[block] for each in flat))
    return roots.reshape(columns[0].shape)


def _search(
    function: Callable[..., tuple[Floats, Floats]],
    target: Floats,
    low: Floats,
    high: Floats,
    *arguments: Floats,
) -> Floats:
    roots, places, x = high.copy(), np.arange(high.size), high
    for _ in range(_MOST_STEPS):
        value, slope = function(x, *arguments)
        miss = value - target
        low, high = np.where(miss < 0, x, low), np.where(miss < 0, high, x)
        is_far = np.abs(miss) > _NEAR * target
        stepped = x - miss / slope
        fallback = np.where(is_far & (low > -np.inf), (low + high) / 2, x)
        roots[places] = x = np.where((low <= stepped) & (stepped <= high), stepped, fallback)
        if not is_far.any():
            break
        if is_far.mean() < 0.5:
            places = places[is_far]
            x, target, low, high = (each[is_far] for each in (x, target, low, high))
            arguments = tuple(each[is_far] for each in arguments)
    return roots


def softplus_mix_root(first: Floats, second: Floats, shift: Floats, target: Floats) -> Floats:
    """The t at which first softplus(t) + second softplus(t + shift) is the target."""

    def mix(t: Floats, first: Floats, second: Floats, shift: Floats) -> tuple[Floats, Floats]:
        plain, shifted = softplus(t), softplus(t + shift)
        slope = -first * np.expm1(-plain) - second * np.expm1(-shifted)
        return first * plain + second * shifted, slope

    bound = np.minimum(inverse_softplus(target / first), inverse_softplus(target / second) - shift)
    return rising_root(mix, target, -np.inf, bound, first, second, shift)
