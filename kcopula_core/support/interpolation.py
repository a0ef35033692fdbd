"""Smooth functions of one variable, tabulated on demand to a stated error."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from kcopula_core.support.compiled import vectorised
from kcopula_core.types import Floats, Integers

_TERMS = 12
_NODES = chebyshev.chebpts1(_TERMS)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1))
_TILE = 256  # columns of coefficients at a time, which fit in the processor's cache
_MAX_HALVINGS = 14


class SmoothCurve:
    """A piecewise Chebyshev copy of `function` on [low, high], to an absolute `tolerance`.

    `function` maps k points to k numbers or to k arrays. A panel is halved until its last two
    coefficients are within the tolerance. Panels are built when first used, and do not depend
    on the order of use, so threads may share a curve.
    """

    def __init__(
        self, function: Callable[[Floats], Floats], low: float, high: float, tolerance: float
    ) -> None:
        self._function = function
        self._low, self._high, self._tolerance = float(low), float(high), tolerance
        self._panels: dict[tuple[float, float], Floats | None] = {}

    def __call__(self, x: ArrayLike) -> Floats:
        points = np.asarray(x, dtype=np.float64)
        flat = points.ravel()
        found = list(self._locate(flat, np.arange(flat.size), self._low, self._high, 0))
        shape = found[0][-1].shape[1:] if found else ()
        values = np.empty((flat.size, int(np.prod(shape))))
        for rows, low, high, coefficients in found:
            _sum_series(coefficients.reshape(_TERMS, -1), low, high, flat, rows, values)
        return values.reshape(points.shape + shape)

    def _locate(
        self, x: Floats, rows: Integers, low: float, high: float, depth: int
    ) -> Iterator[tuple[Integers, float, float, Floats]]:
        if not rows.size:
            return
        middle = (low + high) / 2
        if (low, high) not in self._panels:
            values = self._function(middle + (high - low) / 2 * _NODES)
            series = np.einsum("kj,j...->k...", _TO_COEFFICIENTS, values, order="C")
            settled = np.abs(series[-2:]).max() <= self._tolerance or depth == _MAX_HALVINGS
            self._panels[low, high] = series if settled else None
        if (coefficients := self._panels[low, high]) is not None:
            yield rows, low, high, coefficients
            return
        left = x[rows] < middle
        yield from self._locate(x, rows[left], low, middle, depth + 1)
        yield from self._locate(x, rows[~left], middle, high, depth + 1)


@vectorised
def _sum_series(
    coefficients: Floats, low: float, high: float, x: Floats, rows: Integers, values: Floats
) -> None:
    polynomials = np.empty((rows.size, _TERMS))
    for i in range(rows.size):
        t = (2 * x[rows[i]] - low - high) / (high - low)
        previous, current = t, 1.0  # T(-1) and T(0)
        for term in range(_TERMS):
            polynomials[i, term] = current
            previous, current = current, 2 * t * current - previous
    width = values.shape[1]
    for start in range(0, width, _TILE):
        for i in range(rows.size):
            row = rows[i]
            for j in range(np.uint64(start), np.uint64(min(start + _TILE, width))):
                total = 0.0
                for term in range(_TERMS):
                    total += polynomials[i, term] * coefficients[term, j]
                values[row, j] = total
