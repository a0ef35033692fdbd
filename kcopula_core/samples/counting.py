"""Counts of observations below and left of a point, by one sweep along x.

The y ranks seen so far are bits of 64-bit words, under a binary tree of counts. Unlike a Fenwick
tree's, all its paths have one length, so the processor predicts where each loop ends.
"""

import numpy as np
from numpy.typing import NDArray

from kcopula_core.support.compiled import compiled, inlined
from kcopula_core.types import Indices, Integers

Tally = tuple[NDArray[np.uint64], Indices]
_ONE = np.uint64(1)


@inlined
def new_tally(n: int) -> Tally:
    leaves = 1
    while 64 * leaves <= n:
        leaves *= 2
    return np.zeros(leaves, np.uint64), np.zeros(2 * leaves, np.int32)


@inlined
def add_rank(tally: Tally, rank: int) -> None:
    words, tree = tally
    words[np.uint64(rank >> 6)] |= _ONE << np.uint64(rank & 63)
    node = np.uint64(words.size + (rank >> 6))
    while node > _ONE:
        tree[node] += 1
        node >>= _ONE


@inlined
def ranks_below(tally: Tally, limit: int) -> int:
    words, tree = tally
    count = _set_bits(words[np.uint64(limit >> 6)] & ((_ONE << np.uint64(limit & 63)) - _ONE))
    node = np.uint64(words.size + (limit >> 6))
    while node > _ONE:
        count += tree[node - _ONE] * np.int64(node & _ONE)  # add a right child's left sibling
        node >>= _ONE
    return count


@inlined
def _set_bits(word: np.uint64) -> int:
    count = 0
    while word:  # the compiler turns this idiom into one instruction
        word &= word - _ONE
        count += 1
    return count


@compiled
def concordance(
    permutations: Indices, x_edges: Integers, y_edges: Integers, y_blocks: Indices
) -> tuple[Integers, Indices]:
    """Concordant minus discordant pairs, and n times the empirical copula at each observation."""
    size, n = permutations.shape
    balances = np.zeros(size, np.int64)
    dominated = np.empty((size, n), np.int32)
    is_untied = x_edges.size + y_edges.size == 2 * n + 2
    seen_by_y = np.zeros(y_edges.size, np.int32)
    for sample in range(size):
        permutation, tally, balance = permutations[sample], new_tally(n), 0
        if is_untied:  # one count gives both results
            for j in range(n):
                below = ranks_below(tally, permutation[j])
                add_rank(tally, permutation[j])
                balance += 2 * below - j
                dominated[sample, j] = below + 1
        else:
            # Of the pairs with earlier x blocks, those neither tied nor concordant are discordant.
            seen_by_y[:] = 0
            for block in range(x_edges.size - 1):
                start, end = np.uint64(x_edges[block]), np.uint64(x_edges[block + 1])
                for j in range(start, end):
                    y_block = np.uint32(y_blocks[np.uint32(permutation[j])])
                    balance += 2 * ranks_below(tally, y_edges[y_block]) + seen_by_y[y_block]
                for j in range(start, end):
                    add_rank(tally, permutation[j])
                    seen_by_y[np.uint32(y_blocks[np.uint32(permutation[j])])] += 1
                for j in range(start, end):
                    y_block = np.uint32(y_blocks[np.uint32(permutation[j])])
                    dominated[sample, j] = ranks_below(tally, y_edges[y_block + 1])
                balance -= x_edges[block] * (x_edges[block + 1] - x_edges[block])
        balances[sample] = balance
    return balances, dominated


@compiled
def count_below(permutation: Indices, x_limits: Integers, y_limits: Integers) -> Integers:
    """How many observations have both ranks under each pair of limits. `x_limits` ascend."""
    tally, seen = new_tally(permutation.size), 0
    counts = np.empty(x_limits.size, np.int64)
    for i in range(x_limits.size):
        while seen < x_limits[i]:
            add_rank(tally, permutation[seen])
            seen += 1
        counts[i] = ranks_below(tally, y_limits[i])
    return counts
