"""The kernel's footprint: how much the observations around a level count there.

It is taken along one axis. At a point (u, v), the footprint is the product of the two axes',
except that TLL's is an ellipse in normal scores.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from kcopula_core.kernel.engine.bands import Axis, Groups
from kcopula_core.kernel.estimate import KernelCopula, form_of
from kcopula_core.kernel.estimators import ESTIMATORS, Estimator
from kcopula_core.kernel.forms import ProductForm
from kcopula_core.kernel.grid import GRID
from kcopula_core.kernel.pseudo_observations import rank_levels
from kcopula_core.kernel.tll.form import DensityForm
from kcopula_core.kernel.weights import KernelWeight, RankWeight, plain_shape
from kcopula_core.types import Floats

_STEPS = np.linspace(0, 1, 25)
_FINE_LEVELS = np.linspace(0, 1, 2001)
_RANK_HALF_WIDTHS = 1.6  # a rank weight has no end, but is slight beyond this many half-widths
_OUTERMOST_LEVEL = 0.002  # the edge itself is infinitely far out in normal scores

UNCORRECTED = plain_shape(np.zeros(1), 2 * _STEPS - 1, np.ones(1))


class Footprint(NamedTuple):
    """A row for each level of the grid. The kernel there covers the levels from `low` to `high`.

    `heights` are at even steps between those two, in units in which Epanechnikov's peak is 3/4.
    With neither shrinking nor a correction near the edges, the kernel would be `UNCORRECTED`, and
    `reach` either way as in the middle. That is 0 where the levels themselves are not smoothed.
    """

    low: Floats
    high: Floats
    reach: Floats
    heights: Floats


class EllipseAxis(NamedTuple):
    """A row for each level of the grid: even steps in normal scores, as levels, from one of the
    kernel's standard deviations below it to one above."""

    levels: Floats


def footprints(estimate: KernelCopula) -> list[Footprint] | list[EllipseAxis]:
    """Those along u and along v. Where nothing is smoothed, `low` and `high` are the level."""
    estimator, form, h = ESTIMATORS[estimate.method], form_of(estimate), estimate.bandwidth or 0.0
    if not isinstance(form, ProductForm):
        centres = ndtri(np.clip(GRID, _OUTERMOST_LEVEL, 1 - _OUTERMOST_LEVEL))
        return [EllipseAxis(ndtr(centres[:, None] + np.sqrt(h) * (2 * _STEPS - 1)))] * 2
    return [
        _of_ranks(axis, axis.weight)
        if isinstance(axis.weight, RankWeight)
        else _of_kernel(axis, axis.weight, h, estimator)
        for axis in form.axes
    ]


def tilt(estimate: KernelCopula) -> float | None:
    """The correlation of a kernel that is an ellipse, and None for a product of two."""
    form = form_of(estimate)
    return form.correlation if isinstance(form, DensityForm) else None


def _of_kernel(axis: Axis, weight: KernelWeight, h: float, estimator: Estimator) -> Footprint:
    # Where each level lies on the scale that is smoothed.
    if estimator.rank_based:
        scale = axis.to_scale(_FINE_LEVELS)
    else:
        scale = np.interp(_FINE_LEVELS, rank_levels(axis.blocks.n, "ranks"), axis.positions)
    centres, g = axis.to_scale(np.array(GRID)), axis.half_widths(GRID, h)
    low, high = (np.interp(centres + side * g, scale, _FINE_LEVELS) for side in (-1, 1))
    observed = np.interp(_between(low, high), _FINE_LEVELS, scale)
    heights, smoothed = np.zeros_like(observed), g > 0
    heights[smoothed] = weight.shape(centres[smoothed, None], observed[smoothed], g[smoothed, None])
    reach = g.max() if estimator.scale == "uniform" else 0.0
    return Footprint(low, high, np.full_like(g, reach), heights)


def _of_ranks(axis: Axis, weight: RankWeight) -> Footprint:
    """The kernel is the rate at which the weight falls from rank to rank."""
    n = axis.blocks.n
    g = weight.half_width(GRID, n)
    low, high = (np.clip(GRID + side * _RANK_HALF_WIDTHS * g, 0, 1) for side in (-1, 1))
    band = axis.band(GRID, 0.0, Groups(np.arange(n + 1), np.ones((1, n))))
    heights = _between(low, high)
    for row, (first, stop, start) in enumerate(zip(*band[:3], strict=True)):
        falls = -np.diff(band.values[start - 1 : start + stop - first + 1])
        heights[row] = np.interp(heights[row], np.arange(first, stop + 1) / n, falls * n * g[row])
    return Footprint(low, high, np.zeros_like(g), heights)


def _between(low: Floats, high: Floats) -> Floats:
    return low[:, None] + (high - low)[:, None] * _STEPS
