"""The edge of the part of a sheet whose AIC is under a limit, found by a grid that zooms in."""

from typing import NamedTuple

import numpy as np

from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.plausible.sheets import Sheet
from kcopula_core.types import Floats

_GRID = (13, 9)  # taus and shares
_MOST_ROUNDS = 20
_WORST_AIC = 1e12
# An answer changes smoothly over the region, so its extremes are near the region's outermost
# points in these directions.
_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)


class Outline(NamedTuple):
    """Points are (tau, share)."""

    points: Floats
    peak: Floats
    aic: float  # at the peak


def outline(
    sheet: Sheet, likelihood: Likelihood, limit: float, window: Floats, known: Floats | None = None
) -> Outline | None:
    """The outline, or None if no point is within the limit.

    The search starts in `window`, whose rows are the least (tau, share) and the greatest. Each
    round lays a grid over it. The window then grows where the region is cut off, and otherwise
    shrinks around the region, until it no longer halves.

    `known` is a point within the limit, which the grid could otherwise step over.
    """
    bounds = np.array([sheet.tau_range, (0, sheet.n_parameters > 1)], dtype=np.float64).T
    sizes = np.where(bounds[0] < bounds[1], _GRID, 1)
    window = np.clip(window, *bounds)
    window = np.where(window[0] < window[1], window, bounds)
    for _ in range(_MOST_ROUNDS):
        axes = [np.linspace(*each) for each in zip(*window, sizes, strict=True)]
        aic = 2 * sheet.n_parameters - 2 * sheet.log_likelihoods(likelihood, *axes)
        aic = np.fmin(aic, _WORST_AIC)
        grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
        is_within = aic <= limit
        is_seen = is_within | ((aic == aic.min()) & (known is None))
        kept = grid[is_seen] if known is None else np.vstack([grid[is_seen], known])
        step, seen = np.ptp(window, axis=0) / np.maximum(sizes - 1, 1), _box_of(kept)
        is_cut_off = (seen == window) & (window != bounds)
        margin = np.where(is_cut_off, np.ptp(window, axis=0) / 2, step) * [[-1], [1]]
        earlier, window = window, np.clip(seen + margin, *bounds)
        if is_cut_off.any():
            continue
        if known is None and not is_within.any() and aic.min() - _steepest_rise(aic) / 2 > limit:
            return None
        if is_within.any() and (2 * np.ptp(window, axis=0) >= np.ptp(earlier, axis=0)).all():
            break
    if not is_within.any():
        return None
    points = np.vstack([grid[is_within], *_crossings(grid, aic, limit)])
    return Outline(_outermost(points), grid[aic == aic.min()][0], float(aic.min()))


def _box_of(points: Floats) -> Floats:
    return np.array([points.min(axis=0), points.max(axis=0)])


def _steepest_rise(aic: Floats) -> float:
    """From the grid's least AIC to a neighbour. Between points, the AIC dips by under half that."""
    i, j = np.unravel_index(aic.argmin(), aic.shape)
    return float(np.ptp(aic[max(i - 1, 0) : i + 2, max(j - 1, 0) : j + 2]))


def _crossings(grid: Floats, aic: Floats, limit: float) -> list[Floats]:
    """Where the limit passes between neighbours.

    The AIC is nearly a parabola, so sqrt(AIC - its least) is interpolated by a straight line.
    """
    roots, edge, found = np.sqrt(aic - aic.min()), np.sqrt(limit - aic.min()), []
    for points, heights in (grid, roots), (grid.swapaxes(0, 1), roots.T):
        crosses = (heights[:-1] <= edge) != (heights[1:] <= edge)
        near, far = heights[:-1][crosses], heights[1:][crosses]
        part = ((edge - near) / (far - near))[:, None]
        found.append((1 - part) * points[:-1][crosses] + part * points[1:][crosses])
    return found


def _outermost(points: Floats) -> Floats:
    scaled = points / np.maximum(np.ptp(points, axis=0), 1e-12)
    return points[np.unique((scaled @ [np.cos(_ANGLES), np.sin(_ANGLES)]).argmax(axis=0))]
