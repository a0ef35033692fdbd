"""The formulas of `WEIGHTS`, numbered.

A compiled loop takes a formula's number and not the function. So it is compiled once for all the
weights, and Numba can cache it on disk, which it cannot do for a loop that takes a function.
"""

from kcopula_core.kernel.weights import WEIGHTS, KernelWeight, RankWeight, Weight
from kcopula_core.support.compiled import inlined

_KERNELS = [weight for weight in WEIGHTS.values() if isinstance(weight, KernelWeight)]
KERNEL_FORMULAS = list(dict.fromkeys(f for w in _KERNELS for f in (w.formula, w.interior) if f))
RANK_FORMULAS = [weight.formula for weight in WEIGHTS.values() if isinstance(weight, RankWeight)]


def formula_numbers(weight: Weight) -> tuple[int, int]:
    """The places in their list of a weight's formula, and of the one for interior points."""
    if isinstance(weight, RankWeight):
        return (RANK_FORMULAS.index(weight.formula),) * 2
    interior = weight.interior or weight.formula
    return KERNEL_FORMULAS.index(weight.formula), KERNEL_FORMULAS.index(interior)


@inlined
def is_interior(u: float, g: float) -> bool:
    """Whether the kernel at u stays within [0, 1]."""
    return g <= min(u, 1 - u)
