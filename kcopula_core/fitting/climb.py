"""Newton's method within a trust region, for many functions of one or two variables at once."""

from collections.abc import Callable

import numpy as np

from kcopula_core.support.compiled import compiled, inlined
from kcopula_core.types import Floats, Integers

Heights = Callable[[Floats, Integers], Floats]  # of points, and of the climber that each is for

_SPACING = 1e-4  # of the points that give the slopes and the curvatures
_MOST_STEPS = 100
_LOWEST = -1e100
# The points around a trial. Each entry picks one of a variable's three `_offsets`. With one
# variable, only the first three points are used.
_STENCIL = np.array([[0, 0], [1, 0], [2, 0], [0, 1], [0, 2], [1, 1]])


def climb(
    heights: Heights, starts: Floats, low: Floats, high: Floats, gain: float, radius: float = 0.5
) -> tuple[Floats, Floats]:
    """The peak above each start, within the box from `low` to `high`, and its height.

    No climber ever descends. One stops after a step that promised to gain less than `gain`.
    """
    size, n_variables = starts.shape
    stencil, everyone = _STENCIL[: 3 * n_variables, :n_variables], np.arange(size)
    points, trials, moving = starts.copy(), starts.copy(), everyone
    best, promised, radii = np.full(size, -np.inf), np.zeros(size), np.full(size, radius)
    parabolas = np.zeros((size, 5))
    for _ in range(_MOST_STEPS):
        offsets = _offsets(trials[moving], low, high)
        around = trials[moving] + np.stack(
            [offsets[stencil[:, k], :, k] for k in range(n_variables)], -1
        )
        found = heights(around.reshape(-1, n_variables), np.tile(moving, len(stencil)))
        found = np.fmax(found, _LOWEST).reshape(len(stencil), -1)
        _advance(
            moving, found, offsets, low, high, points, best, parabolas, radii, trials, promised
        )
        moving = moving[promised[moving] > gain]
        if not moving.size:
            break
    if (moving := everyone[promised > 0]).size:
        found = heights(trials[moving], moving)
        rose = found > best[moving]
        points[moving[rose]], best[moving[rose]] = trials[moving[rose]], found[rose]
    return points, best


def _offsets(points: Floats, low: Floats, high: Floats) -> Floats:
    """For each point and variable, 0 and two more offsets that stay in the box."""
    first = np.where(points + _SPACING > high, -_SPACING, _SPACING)
    is_at_end = (points - first < low) | (points - first > high)
    return np.stack([0 * first, first, np.where(is_at_end, 2 * first, -first)])


@compiled
def _advance(
    moving: Integers,
    found: Floats,
    offsets: Floats,
    low: Floats,
    high: Floats,
    points: Floats,
    best: Floats,
    parabolas: Floats,
    radii: Floats,
    trials: Floats,
    promised: Floats,
) -> None:
    """Move each climber to its trial if that is higher, and choose its next trial.

    A parabola is its two slopes, its two curvatures and its mixed derivative, the twist. With one
    variable, the second has no room to move.
    """
    n_variables, room = points.shape[1], np.zeros((2, 2))
    for at, one in enumerate(moving):
        length, rise = np.abs(trials[one] - points[one]).max(), found[0, at] - best[one]
        if rise < promised[one] / 4:
            radii[one] = length / (2 if rise > 0 else 4)
        elif rise > promised[one] / 2:
            radii[one] = max(radii[one], 2 * length)
        if rise > 0:
            points[one], best[one] = trials[one], found[0, at]
            for k in range(n_variables):
                near, far = offsets[1, at, k], offsets[2, at, k]
                near_slope = (found[2 * k + 1, at] - best[one]) / near
                curvature = (
                    2 * ((found[2 * k + 2, at] - best[one]) / far - near_slope) / (far - near)
                )
                parabolas[one, k], parabolas[one, 2 + k] = (
                    near_slope - curvature * near / 2,
                    curvature,
                )
            if n_variables == 2:
                twist = found[5, at] - found[1, at] - found[3, at] + best[one]
                parabolas[one, 4] = twist / (offsets[1, at, 0] * offsets[1, at, 1])
        for k in range(n_variables):
            room[k, 0] = max(low[k] - points[one, k], -radii[one])
            room[k, 1] = min(high[k] - points[one, k], radii[one])
        promised[one], step = _top(parabolas[one], room)
        for k in range(n_variables):
            trials[one, k] = min(max(points[one, k] + step[k], low[k]), high[k])


@inlined
def _top(parabola: Floats, room: Floats) -> tuple[float, tuple[float, float]]:
    """A parabola's greatest rise within a rectangle, and the step to it."""
    x_slope, y_slope, x_bend, y_bend, twist = parabola
    determinant = x_bend * y_bend - twist**2
    if x_bend < 0 and determinant > 0:
        x = (twist * y_slope - y_bend * x_slope) / determinant
        y = (twist * x_slope - x_bend * y_slope) / determinant
        if room[0, 0] <= x <= room[0, 1] and room[1, 0] <= y <= room[1, 1]:
            return (x_slope * x + y_slope * y) / 2, (x, y)
    greatest, step = 0.0, (0.0, 0.0)
    for side in range(4):  # otherwise the top is on one of them
        if side < 2:
            x = room[0, side]
            y = _top_of_line(y_slope + twist * x, y_bend, room[1, 0], room[1, 1])
        else:
            y = room[1, side - 2]
            x = _top_of_line(x_slope + twist * y, x_bend, room[0, 0], room[0, 1])
        rise = x * (x_slope + x_bend * x / 2) + y * (y_slope + y_bend * y / 2) + twist * x * y
        if rise > greatest:
            greatest, step = rise, (x, y)
    return greatest, step


@inlined
def _top_of_line(slope: float, bend: float, low: float, high: float) -> float:
    if bend < 0:
        return min(max(-slope / bend, low), high)
    return high if slope + bend * (low + high) / 2 > 0 else low
