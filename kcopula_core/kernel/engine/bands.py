"""Weights along one axis, stored only for the strip of ranks where they are neither 1 nor 0."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from kcopula_core.kernel import weights
from kcopula_core.kernel.weights import KERNEL_FORMULAS, RANK_FORMULAS, RankWeight, is_interior
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.caching import cached_property
from kcopula_core.support.compiled import inlined, switch, vectorised
from kcopula_core.types import Floats, Integers


class Groups(NamedTuple):
    """Runs of ranks whose weights are kept as sums: tie blocks, or the cells of a lattice."""

    edges: Integers
    basis: Floats  # (terms, n): a run keeps the sum of its weights times each row of this


class Strips(NamedTuple):
    """For each point, the kernel's place, and the groups from `first` up to `stop` under it."""

    centres: Floats
    half_widths: Floats
    first: Integers
    stop: Integers

    @property
    def widths(self) -> Integers:
        return self.stop - self.first


class Band(NamedTuple):
    """Row k holds the weights of the columns from `first[k]` up to `stop[k]`.

    They begin at `values[starts[k]]`. A 1 stands before them and a 0 after, for all other columns.
    """

    first: Integers
    stop: Integers
    starts: Integers
    values: Floats


@dataclass(frozen=True, eq=False)
class Axis:
    """One column of the data as an estimator sees it."""

    weight: weights.Weight
    blocks: TieBlocks
    positions: Floats  # where each rank lies on the scale that is smoothed
    to_scale: Callable[[Floats], Floats]  # where a point u lies on it
    alpha: float

    @cached_property
    def tie_groups(self) -> Groups:
        """A tied value takes the mean weight of its block."""
        return Groups(self.blocks.edges, 1 / self.blocks.sizes[None, self.blocks.of_rank])

    @cached_property
    def formula_numbers(self) -> tuple[int, int]:
        """The places in their list of the weight's formula, and of the one for interior points."""
        if isinstance(weight := self.weight, RankWeight):
            return (RANK_FORMULAS.index(weight.formula),) * 2
        interior = weight.interior or weight.formula
        return KERNEL_FORMULAS.index(weight.formula), KERNEL_FORMULAS.index(interior)

    def half_widths(self, u: Floats, bandwidth: float) -> Floats:
        if isinstance(self.weight, RankWeight):
            return self.weight.reach(u, self.blocks.n)
        return bandwidth * weights.shrink_factor(u, self.alpha)

    def strips(self, u: Floats, bandwidth: float, groups: Groups) -> Strips:
        """The strip at each of the ascending `u`."""
        u = np.array(u)  # a copy: Numba would compile the loops again for a read-only array
        centres, half_widths = self.to_scale(u), self.half_widths(u, bandwidth)
        first, stop = _find_strips(self.positions, groups.edges, centres, half_widths)
        return Strips(centres, half_widths, first, stop)

    def fill(self, strips: Strips, groups: Groups) -> Band:
        by_rank, terms = isinstance(self.weight, RankWeight), len(groups.basis)
        arrays = (*groups, *strips)  # Numba takes microseconds longer over a named tuple
        starts, values = _fill_band(by_rank, self.formula_numbers, self.positions, *arrays)
        return Band(strips.first * terms, strips.stop * terms, starts, values)

    def band(self, u: Floats, bandwidth: float, groups: Groups | None = None) -> Band:
        groups = groups or self.tie_groups
        return self.fill(self.strips(u, bandwidth, groups), groups)

    def block_weights(self, u: Floats, bandwidth: float) -> Floats:
        """The whole matrix: a row for each of the ascending `u`, a column for each block."""
        band = self.band(u, bandwidth)
        columns = np.arange(self.blocks.n_distinct) - band.first[:, None]
        widths = (band.stop - band.first)[:, None]
        return band.values[band.starts[:, None] + np.clip(columns, -1, widths)]

    def mean_weights(self, u: Floats, bandwidth: float) -> Floats:
        """The mean over the sample, at each of the ascending `u`."""
        n = self.blocks.n
        cuts = np.append(np.arange(0, n, math.isqrt(n)), n)  # sqrt(n) groups of sqrt(n) ranks
        band = self.band(u, bandwidth, Groups(cuts, np.ones((1, n))))
        return (cuts[band.first] + np.add.reduceat(band.values, band.starts - 1) - 1) / n


@inlined
def find_strips(
    positions: Floats, edges: Integers, centres: Floats, half_widths: Floats
) -> tuple[Integers, Integers]:
    first, stop = np.empty(centres.size, np.int64), np.empty(centres.size, np.int64)
    low = high = 0
    last = edges.size - 1
    for k in range(centres.size):
        # Neither end ever moves back. The loops that sweep over a band rely on that.
        bottom, top = centres[k] - half_widths[k], centres[k] + half_widths[k]
        while high < last and positions[edges[high]] <= top:
            high += 1
        while low < high and (
            positions[edges[low + 1] - 1] < bottom
            or (half_widths[k] == 0 and positions[edges[low + 1] - 1] == bottom)
        ):
            low += 1
        first[k], stop[k] = low, high
    return first, stop


@vectorised
def _find_strips(*arrays: Any) -> tuple[Integers, Integers]:
    return find_strips(*arrays)


@inlined
def _step(u: float, observed: float, g: float) -> float:
    """What every weight becomes when nothing is smoothed."""
    return 1.0 if observed <= u else 0.0


@inlined
def _fill(formula: weights.Formula, u: float, observed: Floats, g: float, row: Floats) -> None:
    for j in range(row.size):
        row[j] = formula(u, observed[j], g)


@inlined
def _fill_ranks(formula: Callable[..., None], u: float, n: int, first: int, row: Floats) -> None:
    formula(u, n, first, row)


fill_by_kernel = switch(_fill, KERNEL_FORMULAS)
_fill_by_rank = switch(_fill_ranks, RANK_FORMULAS)


@vectorised
def _fill_band(
    by_rank: bool, numbers: tuple[int, int], positions: Floats, *arrays: Any
) -> tuple[Integers, Floats]:
    """A `Band`'s starts and values. `arrays` are those of its `Groups` and then its `Strips`."""
    edges, basis, centres, half_widths, first, stop = arrays
    n, terms = positions.size, len(basis)
    starts, size = np.empty(first.size, np.int64), 0
    for k in range(first.size):
        starts[k] = size + 1
        size += terms * (stop[k] - first[k]) + 2
    values, buffer = np.empty(size), np.empty(n)
    ungrouped = terms == 1 and edges.size == n + 1
    for k in range(first.size):
        low, high, start = edges[first[k]], edges[stop[k]], starts[k]
        end = start + terms * (stop[k] - first[k])
        values[start - 1], values[end] = 1.0, 0.0
        row = values[start:end] if ungrouped else buffer[low:high]
        u, observed, g = centres[k], positions[low:high], half_widths[k]
        if g == 0:
            _fill(_step, u, observed, g, row)
        elif by_rank:
            _fill_by_rank(numbers[0], u, n, low, row)
        else:
            fill_by_kernel(numbers[1] if is_interior(u, g) else numbers[0], u, observed, g, row)
        if not ungrouped:
            sum_groups(buffer, basis, edges[first[k] : stop[k] + 1], values[start:end])
    return starts, values


@inlined
def sum_groups(row: Floats, basis: Floats, edges: Integers, sums: Floats) -> None:
    """Each group's sums of `row` times `basis`. It may overwrite `row`."""
    terms = len(basis)
    if terms == 1:  # most tie blocks are short, so one running sum beats a loop for each
        running = 0.0
        for rank in range(np.uint64(edges[0]), np.uint64(edges[-1])):
            running = row[rank] = running + row[rank] * basis[0, rank]
        running = 0.0
        for group in range(sums.size):
            through = row[np.uint64(edges[group + 1] - 1)]
            sums[group], running = through - running, through
        return
    for group in range(edges.size - 1):
        for term in range(terms):
            total = 0.0
            for rank in range(np.uint64(edges[group]), np.uint64(edges[group + 1])):
                total += row[rank] * basis[term, rank]
            sums[group * terms + term] = total
