"""Exact sums of w(u; U) w(v; V) over a sample, without a full matrix of weights.

At a point, the observations below and left of both strips have weight 1 and are only counted.
Those in the u strip need both weights, and those left of it in the v strip need one.
"""

import numpy as np

from kcopula_core.kernel.engine.bands import Band
from kcopula_core.kernel.engine.distinct import DistinctPairs
from kcopula_core.kernel.weights import KERNEL_FORMULAS, Formula, is_interior
from kcopula_core.samples.counting import add_rank, new_tally, ranks_below
from kcopula_core.support.compiled import inlined, switch, vectorised
from kcopula_core.types import Floats, Indices, Integers

LANES = 8  # a loop over a multiple of this fills whole SIMD registers, with no slow remainder
_LONG_BLOCK = 256  # a tie block with more distinct pairs is searched, not summed pair by pair

Kernel = tuple[float, float, int, int]  # its centre and half-width, and its strip's first and stop
Ranks = tuple[Floats, Floats, Floats, Floats]  # x and y by rank, y by x rank, the x rank by y rank


@vectorised
def sum_on_grid(y_blocks: Indices, x_edges: Integers, u: Band, v: Band, out: Floats) -> None:
    """The sum for every row of `u` with every row of `v`. `y_blocks` is in the order of x.

    It sweeps along x, four blocks at a time, and keeps the running `total` of their v weights. A
    row opens when the sweep reaches its strip, with that total, and closes when it has passed.
    """
    n_rows, n_columns = out.shape
    # For each y block, the grid columns whose strips lie below it, and those that begin by it.
    n_blocks = y_blocks.max() + 1
    passed, reached = np.empty(n_blocks, np.int64), np.empty(n_blocks, np.int64)
    low = high = 0
    for block in range(n_blocks):
        while low < n_columns and v.stop[low] <= block:
            low += 1
        while high < n_columns and v.first[high] <= block:
            high += 1
        passed[block], reached[block] = low, high
    padded = n_columns + -n_columns % LANES
    sums, total = np.zeros((n_rows, padded)), np.zeros(padded)
    rows = np.zeros((4, padded))  # the v weights of four x blocks, which update `sums` at once
    v_starts = v.starts - v.first
    closed = opened = 0
    for start in range(0, x_edges.size - 1, 4):
        for block in range(start, min(start + 4, x_edges.size - 1)):
            for j in range(x_edges[block], x_edges[block + 1]):
                y_block = y_blocks[j]
                above = reached[y_block]
                for column in range(padded):
                    rows[block - start, column] += 1.0 if column >= above else 0.0
                for column in range(np.uint64(passed[y_block]), np.uint64(above)):
                    rows[block - start, column] += v.values[np.uint64(v_starts[column] + y_block)]
        while opened < n_rows and u.first[opened] < start + 4:
            for column in range(padded):
                sums[opened, column] = total[column]
            opened += 1
        while closed < opened and u.stop[closed] <= start:
            closed += 1
        for k in range(closed, opened):
            first, stop, origin = u.first[k], u.stop[k], u.starts[k] - u.first[k]
            a = _weight_of(u.values, origin, first, stop, start)
            b = _weight_of(u.values, origin, first, stop, start + 1)
            c = _weight_of(u.values, origin, first, stop, start + 2)
            d = _weight_of(u.values, origin, first, stop, start + 3)
            for m in range(padded):
                sums[k, m] += a * rows[0, m] + b * rows[1, m] + c * rows[2, m] + d * rows[3, m]
        for row in range(4):
            for column in range(padded):
                total[column] += rows[row, column]
                rows[row, column] = 0.0
    for k in range(n_rows):
        for column in range(n_columns):
            out[k, column] = sums[k, column] if k < opened else total[column]


@inlined
def _weight_of(values: Floats, origin: int, first: int, stop: int, column: int) -> float:
    """A band's weight at any column, even outside the strip. Column 0 would lie at `origin`."""
    return values[np.uint64(origin + min(max(column, first - 1), stop))]


@vectorised
def sum_in_strips(
    by_x: DistinctPairs, by_y: DistinctPairs, u: Band, v: Band, u_rows: Indices, v_rows: Indices
) -> Floats:
    """The strips' share of the sum, for each pair of a row of `u` and a row of `v`."""
    totals = np.empty(u_rows.size)
    (x_long, x_before), (y_long, y_before) = _index_long_blocks(by_x), _index_long_blocks(by_y)
    for i in range(u_rows.size):
        k, m = u_rows[i], v_rows[i]
        u_first, u_stop, v_first, v_stop = u.first[k], u.stop[k], v.first[m], v.stop[m]
        u_origin, v_origin = u.starts[k] - u_first, v.starts[m] - v_first
        total, block = 0.0, u_first
        while block < u_stop:  # a run of short blocks, then a long one
            long = min(x_long[block], u_stop)
            for j in range(np.uint64(by_x.starts[block]), np.uint64(by_x.starts[long])):
                v_weight = _weight_of(v.values, v_origin, v_first, v_stop, by_x.y_blocks[j])
                total += (
                    by_x.counts[j] * u.values[np.uint64(u_origin + by_x.x_blocks[j])] * v_weight
                )
            if long < u_stop:
                start, end = by_x.starts[long], by_x.starts[long + 1]
                low = start + np.searchsorted(by_x.y_blocks[start:end], v_first)
                high = low + np.searchsorted(by_x.y_blocks[low:end], v_stop)
                v_weights = float(x_before[low] - x_before[start])
                for j in range(np.uint64(low), np.uint64(high)):
                    v_weights += by_x.counts[j] * v.values[np.uint64(v_origin + by_x.y_blocks[j])]
                total += u.values[u_origin + long] * v_weights
            block = long + 1
        block = v_first
        while block < v_stop:
            long = min(y_long[block], v_stop)
            for j in range(np.uint64(by_y.starts[block]), np.uint64(by_y.starts[long])):
                count = by_y.counts[j] * (by_y.x_blocks[j] < u_first)
                total += count * v.values[np.uint64(v_origin + by_y.y_blocks[j])]
            if long < v_stop:
                start, end = by_y.starts[long], by_y.starts[long + 1]
                left = start + np.searchsorted(by_y.x_blocks[start:end], u_first)
                total += v.values[v_origin + long] * (y_before[left] - y_before[start])
            block = long + 1
        totals[i] = total
    return totals


@inlined
def _index_long_blocks(pairs: DistinctPairs) -> tuple[Integers, Integers]:
    """For each block the next long one, and for each pair the observations before it."""
    n_blocks = pairs.starts.size - 1
    next_long, before = np.empty(n_blocks, np.int64), np.empty(pairs.counts.size + 1, np.int64)
    long = n_blocks
    for block in range(n_blocks - 1, -1, -1):
        if pairs.starts[block + 1] - pairs.starts[block] > _LONG_BLOCK:
            long = block
        next_long[block] = long
    before[0] = 0
    for j in range(pairs.counts.size):
        before[j + 1] = before[j] + pairs.counts[j]
    return next_long, before


@inlined
def _sum_strips(weight: Formula, u_kernel: Kernel, v_kernel: Kernel, ranks: Ranks) -> float:
    x, y, y_by_x, x_by_y = ranks
    (u, g_u, u_first, u_stop), (v, g_v, v_first, v_stop) = u_kernel, v_kernel
    total = 0.0
    for j in range(np.uint64(u_first), np.uint64(u_stop)):
        total += weight(u, x[j], g_u) * weight(v, y_by_x[j], g_v)
    for j in range(np.uint64(v_first), np.uint64(v_stop)):
        total += weight(v, y[j], g_v) * (x_by_y[j] < u_first)
    return total


_sum_strips_by_number = switch(_sum_strips, KERNEL_FORMULAS)


@vectorised
def sum_at_untied_samples(
    numbers: tuple[int, int], permutations: Indices, bandwidths: Floats, x: Floats, y: Floats
) -> Floats:
    """At each sample's own points, with the weights computed where they are used.

    `x` and `y` are (3, n): each rank's position, its kernel's centre and its shrink factor.
    """
    size, n = permutations.shape
    totals = np.empty((size, n))
    x_positions, y_positions, y_by_x, x_by_y = x[0], y[0], np.empty(n), np.empty(n)
    x_strips, y_strips = np.empty((n, 2), np.int64), np.empty((n, 2), np.int64)
    for sample in range(size):
        permutation, h = permutations[sample], bandwidths[sample]
        for j in range(n):
            y_by_x[j] = y_positions[permutation[j]]
            x_by_y[permutation[j]] = j
        _find_untied_strips(x, h, x_strips)
        _find_untied_strips(y, h, y_strips)
        tally, seen = new_tally(n), 0
        for i in range(n):
            rank = permutation[i]
            while seen < x_strips[i, 0]:
                add_rank(tally, permutation[seen])
                seen += 1
            u = x[1, i], h * x[2, i], x_strips[i, 0], x_strips[i, 1]
            v = y[1, rank], h * y[2, rank], y_strips[rank, 0], y_strips[rank, 1]
            interior = is_interior(u[0], u[1]) and is_interior(v[0], v[1])
            number = numbers[1] if interior else numbers[0]
            total = _sum_strips_by_number(number, u, v, (x_positions, y_positions, y_by_x, x_by_y))
            totals[sample, i] = total + ranks_below(tally, y_strips[rank, 0])
    return totals


@inlined
def _find_untied_strips(axis: Floats, h: float, strips: Integers) -> None:
    n, low, high = axis.shape[1], 0, 0
    for i in range(n):
        while low < n and axis[0, low] < axis[1, i] - h * axis[2, i]:
            low += 1
        while high < n and axis[0, high] <= axis[1, i] + h * axis[2, i]:
            high += 1
        # The formulas hold outside the strip too, so widen it to whole SIMD registers.
        strips[i, 0], strips[i, 1] = low, min(high + (low - high) % LANES, n)
