"""A costly cdf at every corner of the ties' rectangles, as a series in the parameters.

All resamples of a test have the same corners, and parameters near the data's. So one table spares
the normal and Student families an integral at each corner of each resample.
"""

import math
from functools import cache, reduce

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander
from numpy.typing import NDArray

from kcopula_core.families import Model
from kcopula_core.fitting.search_box import search_box
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.types import Floats

_PANEL = 0.7  # one series' width, on theta's scale; it keeps a climb's steps of 0.5 off the seams
_MOST_CORNERS = 10_000
_CORNERS_PER_PAIR = 20  # with more, a resample uses too few of them to repay the table


class CornerTable:
    """Stands in for `model.rank_cdf` at the blocks' edges. A panel is built when first used."""

    def __init__(self, model: Model, x: TieBlocks, y: TieBlocks, centre: Floats) -> None:
        self._model, self._box = model, search_box(model)
        self._centre = self._box.points(centre)[0]
        self._cdf = model.rank_cdf(x.edges / x.n, y.edges / y.n)
        self._inner = x.n_distinct - 1, y.n_distinct - 1
        # Enough to keep a fit within 0.001 of its exact peak. With theta alone, more cost little.
        terms = 3 + round(2 * math.log10(x.n))
        self._terms = (terms, terms + 3) if model.free else (terms + 7,)
        self._panel = cache(self._build_panel)

    @staticmethod
    def pays(model: Model, x: TieBlocks, y: TieBlocks) -> bool:
        most = min(_MOST_CORNERS, _CORNERS_PER_PAIR * max(x.n_tied, y.n_tied))
        return model.formulas.has_costly_cdf and x.n_distinct * y.n_distinct <= most

    def __call__(self, iu: NDArray[np.integer], iv: NDArray[np.integer], vectors: Floats) -> Floats:
        box, points = self._box, self._box.points(vectors)
        units = 2 * (points - box.low) / (box.high - box.low) - 1
        place = (points[:, 0] - self._centre) / _PANEL
        panels = np.rint(place)
        units[:, 0] = 2 * (place - panels)
        bases = np.ones((len(vectors), 1))
        for unit, terms in zip(units.T, self._terms, strict=True):
            polynomials = np.cos(np.arccos(unit)[:, None] * np.arange(terms))
            bases = (bases[:, :, None] * polynomials[:, None]).reshape(len(vectors), -1)
        corners, cdfs = (iu - 1) * self._inner[1] + (iv - 1), np.empty(iu.shape)
        for panel in set(panels.tolist()):
            rows = panels == panel
            every = bases[rows] @ self._panel(panel)
            cdfs[rows] = every.take(corners[rows] + every.shape[1] * np.arange(len(every))[:, None])
        return cdfs

    def _build_panel(self, panel: float) -> Floats:
        """The coefficients, in the shape (terms, corners)."""
        nodes = [chebpts2(terms) for terms in self._terms]  # with both ends, so that panels meet
        units = np.stack(np.meshgrid(*nodes, indexing="ij"), -1).reshape(-1, len(nodes))
        vectors = self._box.vectors(self._box.at_shares((units + 1) / 2))
        thetas = self._centre + _PANEL * (panel + units[:, 0] / 2)  # which may pass the box's ends
        vectors[:, 0] = self._model.formulas.theta_scale.back(thetas)
        iu, iv = 1 + np.indices(self._inner).reshape(2, 1, math.prod(self._inner))
        values = np.concatenate([self._cdf(iu, iv, each[None]) for each in vectors])
        return reduce(np.kron, (np.linalg.inv(chebvander(x, x.size - 1)) for x in nodes)) @ values
