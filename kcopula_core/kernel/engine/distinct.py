"""A sample as its distinct pairs, so that a strip across a large tie block stays short."""

from typing import NamedTuple

import numpy as np

from kcopula_core.support.compiled import compiled
from kcopula_core.types import Indices, Integers


class DistinctPairs(NamedTuple):
    """The pairs in the order of one column. Those of its block k begin at `starts[k]`."""

    x_blocks: Indices
    y_blocks: Indices
    counts: Indices
    starts: Integers


@compiled
def distinct_pairs(
    permutation: Indices, x_edges: Integers, x_of_rank: Indices, y_of_rank: Indices
) -> tuple[DistinctPairs, DistinctPairs, Indices]:
    """The pairs by x and by y, and each observation's place among the former."""
    n, n_y_blocks = permutation.size, y_of_rank[-1] + 1
    inverse, order = np.empty(n, np.int32), np.empty(n, np.int32)
    for rank in range(n):
        inverse[permutation[rank]] = rank
    cursors = x_edges.copy()
    for j in inverse:  # in the order of y, so that equal pairs end up side by side
        order[cursors[x_of_rank[j]]] = j
        cursors[x_of_rank[j]] += 1

    by_x, places = np.zeros((3, n), np.int32), np.empty(n, np.int32)
    x_starts, y_starts = np.zeros(x_edges.size, np.int64), np.zeros(n_y_blocks + 1, np.int64)
    last = -1
    for j in order:
        x_block, y_block = x_of_rank[j], y_of_rank[permutation[j]]
        if last < 0 or by_x[0, last] != x_block or by_x[1, last] != y_block:
            last += 1
            by_x[0, last], by_x[1, last] = x_block, y_block
            x_starts[x_block + 1] = last + 1
            y_starts[y_block + 1] += 1
        by_x[2, last] += 1
        places[j] = last
    size = last + 1

    for block in range(n_y_blocks):
        y_starts[block + 1] += y_starts[block]
    by_y, cursors = np.empty((3, size), np.int32), y_starts.copy()
    for pair in range(size):
        for row in range(3):
            by_y[row, cursors[by_x[1, pair]]] = by_x[row, pair]
        cursors[by_x[1, pair]] += 1
    return (
        DistinctPairs(by_x[0][:size], by_x[1][:size], by_x[2][:size], x_starts),
        DistinctPairs(by_y[0], by_y[1], by_y[2], y_starts),
        places,
    )
