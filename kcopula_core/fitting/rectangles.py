"""The log-likelihood of tied pairs, each of which is known only to lie in a rectangle of ranks."""

from collections.abc import Sequence

import numpy as np

from kcopula_core.families import Model
from kcopula_core.families.flipped import RankCdf
from kcopula_core.families.level import Level
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.compiled import compiled
from kcopula_core.types import Floats, Indices, Integers, Mask

_THIN = 1e-4  # a mean density under this has lost too many digits in a difference of cdfs
_SIGNS = np.array([[1.0, -1.0], [-1.0, 1.0]])  # of a rectangle's corners in its mass
_ENDS = np.arange(2)


class Rectangles:
    """Each sample's occupied rectangles, and their corners, of which neighbours share many.

    The arrays have a row for each sample. Shorter rows end in rectangles that hold no pair.
    """

    def __init__(
        self, x: TieBlocks, y: TieBlocks, x_blocks: Indices, y_blocks: Indices, is_tied: Mask
    ) -> None:
        self._u_edges, self._v_edges = x.edges / x.n, y.edges / y.n
        self.counts, self._blocks = _occupied(x_blocks, y_blocks, is_tied, y.n_distinct)
        self._corners, self._places, self._known, self._areas = _shared_corners(
            self.counts, self._blocks, self._u_edges, self._v_edges
        )
        self.n_corners = self._corners.shape[-1]
        self.cdfs: dict[Model, RankCdf] = {}  # at the blocks' edges

    def totals(
        self, model: Model, vectors: Floats, rows: Integers, stretches: Sequence[slice]
    ) -> Floats:
        """Each row's sum at its own vector. The cdf takes one stretch of corners at a time."""
        return np.vecdot(self.counts[rows], np.log(self.densities(model, vectors, rows, stretches)))

    def densities(
        self, model: Model, vectors: Floats, rows: Integers, stretches: Sequence[slice]
    ) -> Floats:
        """The mean density over each rectangle."""
        if model not in self.cdfs:
            self.cdfs[model] = model.rank_cdf(self._u_edges, self._v_edges)
        cdfs = np.zeros((rows.size, self.n_corners + 1))  # the last stands for those on an edge
        for columns in stretches:
            u_index, v_index = self._corners[:, rows, columns]
            cdfs[:, :-1][:, columns] = self.cdfs[model](u_index, v_index, vectors)
        densities = _mean_densities(cdfs, rows, self._places, self._known, self._areas)
        if not densities.min(initial=1) > _THIN:
            row, column = np.nonzero(~(densities > _THIN))
            masses = self._small_masses(model, vectors[row], *self._blocks[:, rows[row], column])
            densities[row, column] = masses / self._areas[rows[row], column]
        return densities

    def _small_masses(
        self, model: Model, vectors: Floats, x_blocks: Indices, y_blocks: Indices
    ) -> Floats:
        """Each as a difference in the quadrant where the probabilities are smallest."""
        u = self._u_edges[x_blocks[:, None] + _ENDS][:, :, None]
        v = self._v_edges[y_blocks[:, None] + _ENDS][:, None, :]
        # That quadrant faces away from the diagonal along which the copula has its ridge.
        u_middle, v_middle = u.mean(axis=(1, 2)), v.mean(axis=(1, 2))
        is_rising = model.sign * (vectors[:, 0] - model.formulas.independent_theta) >= 0
        y_above = v_middle > np.where(is_rising, u_middle, 1 - u_middle)
        x_above = y_above != is_rising
        masses = np.empty(len(vectors))
        for side in set(zip(x_above.tolist(), y_above.tolist(), strict=True)):
            here = (x_above == side[0]) & (y_above == side[1])
            point = Level.of(u[here]), Level.of(v[here]), vectors[here, None, None]
            corners = model.quadrant(*point, x_above=side[0], y_above=side[1])
            rounding = np.finfo(float).eps * corners.max(axis=(1, 2))
            masses[here] = np.fmax(np.abs((corners * _SIGNS).sum(axis=(1, 2))), rounding)
        return np.fmax(masses, np.finfo(float).tiny)


@compiled
def _occupied(
    x_blocks: Indices, y_blocks: Indices, is_tied: Mask, n_y_blocks: int
) -> tuple[Floats, Indices]:
    """How many tied pairs each rectangle holds, and its two blocks, in the order of x."""
    size, n = is_tied.shape
    counts, blocks, most = np.zeros((size, n)), np.zeros((2, size, n), np.int32), 0
    for row in range(size):
        latest, found = np.full(n_y_blocks, -1), 0  # the last rectangle in each block of y
        for pair in range(n):
            if is_tied[row, pair]:
                i, j = x_blocks[row, pair], y_blocks[row, pair]
                if latest[j] < 0 or blocks[0, row, latest[j]] != i:
                    latest[j], blocks[0, row, found], blocks[1, row, found] = found, i, j
                    found += 1
                counts[row, latest[j]] += 1
        most = max(most, found)
    return counts[:, :most].copy(), blocks[:, :, :most].copy()


@compiled
def _shared_corners(
    counts: Floats, blocks: Indices, u_edges: Floats, v_edges: Floats
) -> tuple[Integers, Indices, Floats, Floats]:
    """The distinct corners inside the square, and where each rectangle finds its four among them.

    On an edge of the square the cdf is known. Such a corner has the place -1, and goes into the
    third result, the known part of each mass. The fourth is each area.
    """
    size, width = counts.shape
    corners, most = np.ones((2, size, 4 * width), np.int32), 0
    places = np.full((size, width, 4), -1, np.int32)
    known, areas = np.ones((size, width)), np.ones((size, width))
    for row in range(size):
        # The last corner on each edge of y, for the even and for the odd edges of x.
        latest, found = np.full((2, v_edges.size), -1), 0
        for each in range(np.count_nonzero(counts[row])):
            left, low = blocks[0, row, each], blocks[1, row, each]
            known[row, each] = 0.0
            areas[row, each] = (u_edges[left + 1] - u_edges[left]) * (
                v_edges[low + 1] - v_edges[low]
            )
            for corner in range(4):
                i, j = left + corner // 2, low + corner % 2
                u, v = u_edges[i], v_edges[j]
                if min(u, v) == 0 or max(u, v) == 1:
                    known[row, each] += _SIGNS[corner // 2, corner % 2] * min(u, v)
                    continue
                if latest[i % 2, j] < 0 or corners[0, row, latest[i % 2, j]] != i:
                    latest[i % 2, j], corners[0, row, found], corners[1, row, found] = found, i, j
                    found += 1
                places[row, each, corner] = latest[i % 2, j]
        most = max(most, found)
    return corners[:, :, :most].astype(np.int64), places, known, areas


@compiled
def _mean_densities(
    cdfs: Floats, rows: Integers, places: Indices, known: Floats, areas: Floats
) -> Floats:
    densities = np.empty((rows.size, known.shape[1]))
    for at, row in enumerate(rows):
        for each in range(known.shape[1]):
            left = cdfs[at, places[row, each, 1]] - cdfs[at, places[row, each, 0]]
            right = cdfs[at, places[row, each, 3]] - cdfs[at, places[row, each, 2]]
            densities[at, each] = (right - left + known[row, each]) / areas[row, each]
    return densities
