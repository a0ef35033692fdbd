"""Exact sums at the points of many tied samples, each with a bandwidth of its own.

The sweep goes along the x blocks. At each, the observations' u weights are added up by y block,
and every point in that x block is the product of this column with one row of v weights.
"""

from typing import Any

import numpy as np

from kcopula_core.kernel.engine.bands import Axis, fill_by_kernel, find_strips, sum_groups
from kcopula_core.kernel.engine.sums import LANES
from kcopula_core.kernel.weights import KERNEL_FORMULAS, is_interior, plain
from kcopula_core.support.compiled import inlined, vectorised
from kcopula_core.types import Floats, Indices, Integers

_PLAIN = KERNEL_FORMULAS.index(plain)
_FAR_ABOVE = 1e6  # a position with no weight under any kernel, for the padding

TiedAxis = tuple[Any, ...]  # as `tied_axis` makes it


def tied_axis(axis: Axis) -> TiedAxis:
    """The arrays that `sum_at_tied_samples` needs of one axis."""
    levels = axis.blocks.levels
    kernels = np.stack((axis.to_scale(levels), axis.half_widths(levels, 1.0)))
    return axis.positions, *axis.tie_groups, kernels, _gauss_pairs(axis)


def _gauss_pairs(axis: Axis) -> Floats:
    """For each block, two positions and the second's share, which average any cubic exactly."""
    blocks = axis.blocks

    def means(values: Floats) -> Floats:
        return np.add.reduceat(values, blocks.edges[:-1]) / blocks.sizes

    centres = means(axis.positions)
    offsets = axis.positions - centres[blocks.of_rank]
    variances = means(offsets**2) + 1e-100  # never 0, since it divides
    lean = means(offsets**3) / (2 * variances)
    reach = np.sqrt(lean**2 + variances)
    lower, upper = centres + lean - reach, centres + lean + reach
    small = blocks.sizes <= 2  # their own positions, to the last digit, for the narrowest kernels
    lower[small] = axis.positions[blocks.edges[:-1][small]]
    upper[small] = axis.positions[blocks.edges[1:][small] - 1]
    pairs = lower, upper, (1 - lean / reach) / 2
    return np.hstack((pairs, np.full((3, LANES), _FAR_ABOVE)))


@inlined
def _band(
    numbers: tuple[int, int], axis: TiedAxis, h: float
) -> tuple[Integers, Integers, Integers, Floats]:
    """The strip at each block's level, and its blocks' mean weights.

    Row k has that of block j at `origins[k] + j`, and then zeros up to a whole SIMD register.
    """
    positions, edges, basis, kernels, pairs = axis
    first, stop = find_strips(positions, edges, kernels[0], h * kernels[1])
    padded = stop + (first - stop) % LANES
    origins = np.cumsum(padded - first) - padded
    values, by_rank = np.zeros(origins[-1] + padded[-1]), np.empty(positions.size)
    for k in range(np.uint64(first.size)):
        u, g, origin = kernels[0, k], h * kernels[1, k], np.uint64(origins[k])
        number = numbers[1] if is_interior(u, g) else numbers[0]
        if number != _PLAIN:
            low, high = edges[first[k]], edges[stop[k]]
            fill_by_kernel(number, u, positions[low:high], g, by_rank[low:high])
            row = values[origins[k] + first[k] : origins[k] + stop[k]]
            sum_groups(by_rank, basis, edges[first[k] : stop[k] + 1], row)
        elif first[k] < stop[k]:
            # Under the kernel this weight is a cubic. Only the two end blocks can stick out of it.
            for j in range(np.uint64(first[k]), np.uint64(padded[k])):
                lower, upper = plain(u, pairs[0, j], g), plain(u, pairs[1, j], g)
                values[origin + j] = lower + pairs[2, j] * (upper - lower)
            for end in (first[k], stop[k] - 1):
                low, high = edges[end], edges[end + 1]
                if high - low > 2:
                    total = 0.0
                    for rank in range(np.uint64(low), np.uint64(high)):
                        total += plain(u, positions[rank], g)
                    values[origins[k] + end] = total / (high - low)
    return first, stop, origins, values


@vectorised
def sum_at_tied_samples(
    numbers: tuple[int, int],
    blocks: tuple[Indices, Indices],
    bandwidths: Floats,
    x: TiedAxis,
    y: TiedAxis,
) -> Floats:
    """`blocks` has the x block of each x rank, and each sample's y blocks in that order."""
    (x_blocks, y_blocks), x_edges, y_edges = blocks, x[1], y[1]
    totals, column = np.empty(y_blocks.shape), np.zeros(y_edges.size + LANES)
    for sample in range(np.uint64(len(totals))):
        u_first, u_stop, u_origins, u_weights = _band(numbers, x, bandwidths[sample])
        v_first, v_stop, v_origins, v_weights = _band(numbers, y, bandwidths[sample])
        passed, n_passed = np.zeros(column.size), 0  # those left of the strip, by y block
        for k in range(np.uint64(u_first.size)):
            start, origin = x_edges[u_first[k]], np.uint64(u_origins[k])
            while n_passed < start:
                passed[np.uint32(y_blocks[sample, n_passed])] += 1
                n_passed += 1
            for m in range(column.size):
                column[m] = passed[m]
            for j in range(np.uint64(start), np.uint64(x_edges[u_stop[k]])):
                column[np.uint32(y_blocks[sample, j])] += u_weights[origin + np.uint32(x_blocks[j])]
            for i in range(np.uint64(x_edges[k]), np.uint64(x_edges[k + np.uint64(1)])):
                own, total = np.uint32(y_blocks[sample, i]), 0.0
                first, stop, v_origin = v_first[own], v_stop[own], np.uint64(v_origins[own])
                for m in range(np.uint64(first + -first % LANES)):
                    total += column[m] if m < np.uint64(first) else 0.0
                for m in range(np.uint64(first), np.uint64(stop + (first - stop) % LANES)):
                    total += column[m] * v_weights[v_origin + m]
                totals[sample, i] = total
    return totals
