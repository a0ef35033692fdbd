"""An estimator's values for large samples, in time linear in n.

The ranks fall into cells a fraction of a kernel wide. Within a cell, a weight is replaced by its
least-squares line, so four sums for each pair of cells stand for the sample. The estimate is
computed at the cells' ends, and read at the observations by cubic interpolation.
"""

import numpy as np

from kcopula_core.kernel.engine.bands import Axis, Band, Groups
from kcopula_core.kernel.engine.exact import MAX_EXACT_PAIRS, ExactSmoother
from kcopula_core.kernel.grid import GRID
from kcopula_core.kernel.weights import RankWeight
from kcopula_core.samples.batch import Batch
from kcopula_core.support.compiled import compiled, vectorised
from kcopula_core.types import Floats, Indices, Integers

_CELLS_IN_A_HALF_WIDTH = 3
# The pairs of a large tie block all share one error of interpolation, so it adds up in CM.
_CELLS_WITH_HEAVY_TIES = 8
_FEWEST_CELLS_IN_A_HALF_WIDTH = 1.7  # few enough to keep a million pairs within MAX_CELLS
MIN_CELLS = 128
MAX_CELLS = 2_600  # their sums take 220 MB
_STENCIL = 4
NARROW_STRIP = 0.12  # for strips up to this share of the sample, exact grids cost little more

Located = tuple[Indices, Floats]  # for each rank or block, a cell and numbers that place it there


class LatticeAxis:
    """The lattice along one axis. A cell holds whole tie blocks."""

    def __init__(self, axis: Axis, last_blocks: Integers) -> None:
        blocks = axis.blocks
        edges = np.concatenate(([0], blocks.edges[last_blocks + 1]))
        self.axis = axis
        self.nodes = blocks.levels[last_blocks]
        self.of_rank = np.repeat(np.arange(last_blocks.size, dtype=np.int32), np.diff(edges))
        self.tilts, basis = _line_basis(axis.positions, blocks.edges, edges)
        self.groups = Groups(edges, basis)
        self.stencils = _cubic_stencils(blocks.levels, last_blocks)
        self._latest: tuple[Floats, float, Band] | None = None

    def band(self, u: Floats, bandwidth: float) -> Band:
        """The last band is kept, for the other axis and for samples with the same bandwidth."""
        latest = self._latest
        if latest is None or latest[0] is not u or latest[1] != bandwidth:
            latest = self._latest = u, bandwidth, self.axis.band(u, bandwidth, self.groups)
        return latest[2]


class LatticeSmoother:
    """As `ExactSmoother`, for bandwidths near or above the one that the cells were cut for."""

    def __init__(self, x: LatticeAxis, y: LatticeAxis, for_grids: ExactSmoother | None) -> None:
        self._x, self._y, self._for_grids = x, y, for_grids

    def on_grid(self, batch: Batch, bandwidths: Floats, u: Floats, v: Floats) -> Floats:
        if self._for_grids:
            return self._for_grids.on_grid(batch, bandwidths, u, v)
        samples = zip(batch.permutations, bandwidths, strict=True)
        return np.stack([self._on_grid(permutation, h, u, v) for permutation, h in samples])

    def at_sample(self, batch: Batch, bandwidths: Floats) -> Floats:
        x, y = self._x, self._y
        values = np.empty(batch.permutations.shape)
        for sample, y_blocks in enumerate(batch.y_blocks):
            table = self._on_grid(batch.permutations[sample], bandwidths[sample], x.nodes, y.nodes)
            if min(table.shape) < _STENCIL:  # an axis may have as few as two nodes
                table = np.pad(table, (0, _STENCIL - 2))
            _interpolate(table, (batch.x.of_rank, y_blocks), x.stencils, y.stencils, values[sample])
        return values

    def _on_grid(self, permutation: Indices, bandwidth: float, u: Floats, v: Floats) -> Floats:
        x, y = self._x, self._y
        u_band, v_band = x.band(u, bandwidth), y.band(v, bandwidth)
        return _estimate(permutation, (x.of_rank, x.tilts), (y.of_rank, y.tilts), u_band, v_band)


Smoother = ExactSmoother | LatticeSmoother


def fastest_smoother(exact: ExactSmoother, bandwidth: float) -> Smoother:
    """The lattice for a large sample, unless the bandwidth is too narrow for one."""
    if exact.n <= MAX_EXACT_PAIRS:
        return exact
    axes = [exact.x] if exact.x is exact.y else [exact.x, exact.y]
    density = _cell_density(axes)
    ends = [_cut_cells(_cell_shares(axis, bandwidth, density)) for axis in axes]
    # The lattice costs cells^2 and the exact sums n^2 / cells, or less if they store no weights.
    break_even = exact.n ** (2 / 3) * (0.5 if exact.computes_weights_in_place else 1.0)
    if max(end.size for end in ends) > min(MAX_CELLS, break_even):
        return exact
    cells = [LatticeAxis(axis, end) for axis, end in zip(axes, ends, strict=True)]
    narrow = all(_mean_strip(axis, bandwidth) <= NARROW_STRIP * exact.n for axis in axes)
    return LatticeSmoother(cells[0], cells[-1], exact if narrow else None)


def _cell_density(axes: list[Axis]) -> float:
    """How many cells go to a half-width.

    A rank weight narrows as n grows, so it would need ever more cells. It may have fewer, because
    the detail that they lose shrinks too, as n^(-1/4) of the statistic.
    """
    n, is_heavy = axes[0].blocks.n, any(axis.blocks.has_heavy_ties for axis in axes)
    density = _CELLS_WITH_HEAVY_TIES if is_heavy else _CELLS_IN_A_HALF_WIDTH
    if not isinstance(weight := axes[0].weight, RankWeight):
        return density
    widest = weight.half_width(np.array([0.5]), n)[0]
    half_widths_across = np.pi / 2 / widest  # for widths that go as sqrt(u (1 - u))
    return min(density, max(0.95 * MAX_CELLS / half_widths_across, _FEWEST_CELLS_IN_A_HALF_WIDTH))


def _mean_strip(axis: Axis, bandwidth: float) -> float:
    return float(axis.strips(GRID[::5], bandwidth, axis.tie_groups).widths.mean())


def _cell_shares(axis: Axis, bandwidth: float, density: float) -> Floats:
    """How much of a cell each tie block takes up, at `density` cells in a half-width."""
    blocks, levels = axis.blocks, axis.blocks.levels
    if isinstance(axis.weight, RankWeight):
        half_widths = axis.weight.half_width(levels, blocks.n)
    else:
        half_widths = axis.half_widths(levels, bandwidth)
    if not half_widths.all():
        return np.ones(blocks.n_distinct)
    steps = np.diff(axis.positions[blocks.edges[1:] - 1], prepend=axis.positions[0])
    least = MIN_CELLS * np.maximum(blocks.sizes / blocks.n, 1 / blocks.n_distinct)
    return np.maximum(density * steps / half_widths, least)


@compiled
def _cut_cells(shares: Floats) -> Integers:
    """The last block of each cell. The first block is a cell, so that it is a node."""
    last_blocks, count, filled = np.empty(shares.size, np.int64), 0, 1.0
    for block in range(1, shares.size):
        if filled + shares[block] > 1:
            last_blocks[count] = block - 1
            count, filled = count + 1, 0.0
        filled += shares[block]
    last_blocks[count] = shares.size - 1
    return last_blocks[: count + 1].copy()


@vectorised
def _line_basis(positions: Floats, block_edges: Integers, edges: Integers) -> tuple[Floats, Floats]:
    """Each rank's tilt t, and the sums that give a weight's line at t = 0 and at t = 1.

    Within a cell t has mean 0 and squares that add to 1, and within a tie block it is constant.
    """
    tilts, basis = np.empty(positions.size), np.empty((2, positions.size))
    for block in range(block_edges.size - 1):
        low, high = block_edges[block], block_edges[block + 1]
        for rank in range(low, high):
            tilts[rank] = (positions[low] + positions[high - 1]) / 2
    for cell in range(edges.size - 1):
        low, high = edges[cell], edges[cell + 1]
        origin, mean, squares = tilts[low], 0.0, 0.0
        for rank in range(low, high):
            tilts[rank] -= origin
            mean += tilts[rank] / (high - low)
        for rank in range(low, high):
            squares += (tilts[rank] - mean) ** 2
        scale = 1 / np.sqrt(squares) if squares > 0 else 0.0
        for rank in range(low, high):
            tilts[rank] = (tilts[rank] - mean) * scale
            basis[0, rank], basis[1, rank] = 1 / (high - low), 1 / (high - low) + tilts[rank]
    return tilts, basis


@vectorised
def _cubic_stencils(levels: Floats, nodes: Integers) -> Located:
    """For each block, the first of the four nearest nodes and their Lagrange weights."""
    starts, factors = np.empty(levels.size, np.int32), np.zeros((levels.size, _STENCIL))
    order, cell = min(_STENCIL, nodes.size), 0
    for block in range(levels.size):
        cell += block > nodes[cell]
        start = starts[block] = min(max(cell - 2, 0), nodes.size - order)
        for a in range(start, start + order):
            above = below = 1.0
            for b in range(start, start + order):
                if b != a:
                    above *= levels[block] - levels[nodes[b]]
                    below *= levels[nodes[a]] - levels[nodes[b]]
            factors[block, a - start] = above / below
    return starts, factors


@vectorised
def _estimate(permutation: Indices, x: Located, y: Located, u_band: Band, v_band: Band) -> Floats:
    """The estimate at the bands' points. It is one call, so that threads seldom need the GIL."""
    (x_cells, x_tilts), (y_cells, y_tilts) = x, y
    sums = np.zeros((2 * (x_cells[-1] + 1), 2 * (y_cells[-1] + 1)))
    for j in range(permutation.size):
        rank = np.uint32(permutation[j])
        row, column = np.uint32(2 * x_cells[j]), np.uint32(2 * y_cells[rank])
        s, t = x_tilts[j], y_tilts[rank]
        sums[row, column] += (1 - s) * (1 - t)
        sums[row, column + 1] += (1 - s) * t
        sums[row + 1, column] += s * (1 - t)
        sums[row + 1, column + 1] += s * t
    by_column = _apply_band(u_band, sums).T.copy()
    return _apply_band(v_band, by_column).T.copy() * (1 / permutation.size)


@vectorised
def _apply_band(band: Band, matrix: Floats) -> Floats:
    """The matrix product of all the band's weights, its ones included, and `matrix`."""
    width = matrix.shape[1]
    product, below, summed = np.empty((band.first.size, width)), np.zeros(width), 0
    for k in range(band.first.size):
        for row in range(summed, band.first[k]):
            for column in range(width):
                below[column] += matrix[row, column]
        summed = band.first[k]
        for column in range(width):
            product[k, column] = below[column]
        for row in range(summed, band.stop[k]):
            weight = band.values[band.starts[k] + row - summed]
            for column in range(width):
                product[k, column] += weight * matrix[row, column]
    return product


@vectorised
def _interpolate(
    table: Floats, blocks: tuple[Indices, Indices], x: Located, y: Located, values: Floats
) -> None:
    """Read the `table` of values at the nodes at each observation, by each axis's stencils."""
    (x_blocks, y_blocks), (x_starts, x_factors), (y_starts, y_factors) = blocks, x, y
    for j in range(np.uint64(values.size)):
        x_block, y_block = np.uint32(x_blocks[j]), np.uint32(y_blocks[j])
        row, column = np.uint64(x_starts[x_block]), np.uint64(y_starts[y_block])
        total = 0.0
        for a in range(np.uint64(_STENCIL)):
            along = 0.0
            for b in range(np.uint64(_STENCIL)):
                along += y_factors[y_block, b] * table[row + a, column + b]
            total += x_factors[x_block, a] * along
        values[j] = total
