"""What an estimate and its distances take, from the sizes alone.

The seconds are those of one core. `benchmarks/costs.py` checks them, and docs/costs.md explains.
"""

import math
from dataclasses import dataclass

from kcopula_core.families import Model
from kcopula_core.kernel.engine.exact import MAX_EXACT_PAIRS, WEIGHTS_AT_ONCE
from kcopula_core.kernel.engine.lattice import MAX_CELLS, MIN_CELLS, NARROW_STRIP
from kcopula_core.kernel.estimators import Estimator
from kcopula_core.kernel.grid import GRID
from kcopula_core.kernel.tll.fit import FINAL_ROUNDS, NARROWING_ROUNDS
from kcopula_core.kernel.tll.nodes import nodes_for

_SECONDS_A_DRAW, _SECONDS_A_DRAWN_PAIR, _SECONDS_A_SOLVED_PAIR = 5e-6, 7e-8, 2e-7
_SECONDS_A_CDF, _SECONDS_AN_INTEGRAL = 1.5e-8, 2e-7

# For one weight in the exact sums: made in place, read from a table, or made for one sample.
_SECONDS_IN_PLACE, _SECONDS_STORED, _SECONDS_AFRESH = 7e-10, 2.5e-9, 8e-9
_SECONDS_A_SAMPLE, _SECONDS_A_SMOOTHED_PAIR = 1e-6, 3.5e-8
_CACHED_PAIRS, _SECONDS_A_SCATTERED_PAIR = 100_000, 1e-7  # more tied pairs outgrow the cache
_SECONDS_A_CELL, _BYTES_A_CELL = 4e-8, 70
_BYTES_A_WEIGHT = 24
_SECONDS_A_CALL = 1e-5  # where Python takes the samples one by one
_SECONDS_A_LEVEL, _SECONDS_A_LEVEL_AND_PAIR = 2e-7, 8e-10

# How long an axis is in bandwidths of 1, where kernels shrink and on the normal scale.
_SHRUNK_LENGTH, _NORMAL_LENGTH = 2.8, 8
_BETA_HALF_WIDTHS, _BETA_STRIP = 1.43, 12  # times the root of n
_CELLS_A_HALF_WIDTH, _CELLS_WITH_TIES = 3, 6
_FEWEST_CELLS_WITH_TIES = 180

_SECONDS_A_NODE, _SECONDS_A_BINNED_PAIR = 5e-7, 1.5e-7  # in a fit of TLL
_FITS_TO_CHOOSE = 5  # its rule costs as much as so many fits at the rough nodes


def density_seconds(n: int, tau: float, by_rule: bool, has_ties: bool = False) -> float:
    """For TLL, whose nodes lie closer as the sample or its dependence grows."""
    fine, rough = (nodes_for(n, tau, is_rough).size ** 2 for is_rough in (False, True))
    nodes = fine * (1 + FINAL_ROUNDS * has_ties)
    nodes += rough * (_FITS_TO_CHOOSE * by_rule + NARROWING_ROUNDS * has_ties)
    return _SECONDS_A_NODE * nodes + _SECONDS_A_BINNED_PAIR * n


def drawing_seconds(model: Model, n: int) -> float:
    """For one sample's ranks and its tau."""
    each = _SECONDS_A_SOLVED_PAIR if model.formulas.has_costly_sampler else _SECONDS_A_DRAWN_PAIR
    return _SECONDS_A_DRAW + each * n


def cdf_seconds(model: Model, on_grid: bool = False) -> float:
    """At one point. With theta alone, a costly cdf has a quick form at a sample's own points."""
    is_integral = model.formulas.has_costly_cdf and (on_grid or model.formulas.other_parameters)
    return _SECONDS_AN_INTEGRAL if is_integral else _SECONDS_A_CDF


@dataclass(frozen=True)
class Smoothing:
    """One sample's estimate by the engine. Ties count as the costliest that are usual."""

    estimator: Estimator
    n: int
    bandwidth: float
    has_ties: bool = False
    cut_for: float = 0  # the bandwidth that decides on the lattice, if that is another
    has_heavy_ties: bool = False

    def seconds(self, on_grid: bool) -> float:
        """For a distance on the grid, or at the sample's own points."""
        if on_grid and not (self._cells and self._strip > NARROW_STRIP * self.n):
            return self.exact_grid_seconds(GRID.size)
        if not self.estimator.smooths:
            return 0
        pairs = _SECONDS_A_SAMPLE + self._pair_seconds
        if self._cells:
            sums, cells_in_strip = self._cells**2, self._cells * self._strip / self.n
            is_widened = self.bandwidth > self.cut_for > 0  # then its long bands are made afresh
            weights = cells_in_strip * (sums + self.n * is_widened)
            return pairs + _SECONDS_A_CELL * sums + _SECONDS_IN_PLACE * weights
        weights = self.n * self._strip
        if self._is_in_place:
            return pairs + _SECONDS_IN_PLACE * weights
        each = _SECONDS_STORED if weights <= WEIGHTS_AT_ONCE else _SECONDS_AFRESH
        return pairs + each * weights + _SECONDS_A_CALL * (self.estimator.rule is None)

    def exact_grid_seconds(self, n_levels: int) -> float:
        level = _SECONDS_A_LEVEL + _SECONDS_A_LEVEL_AND_PAIR * self.n
        level += _SECONDS_AFRESH * self._strip
        return _SECONDS_A_CALL + self._pair_seconds + n_levels * level

    @property
    def bytes(self) -> float:
        """Of the lattice or the table of weights. Lighter ties may still get a lattice."""
        cells = min(self._cells_wanted, self._most_cells) * self.estimator.smooths
        lattice = _BYTES_A_CELL * cells**2
        if self._cells or self._is_in_place:
            return lattice * bool(self._cells)
        table = _BYTES_A_WEIGHT * min(self.n * self._strip, WEIGHTS_AT_ONCE)
        return max(table, lattice * self.has_ties)

    @property
    def _pair_seconds(self) -> float:
        is_scattered = self.has_ties and self.n > _CACHED_PAIRS
        return self.n * (_SECONDS_A_SCATTERED_PAIR if is_scattered else _SECONDS_A_SMOOTHED_PAIR)

    @property
    def _is_in_place(self) -> bool:
        return self.estimator.rule is not None and not self.has_ties

    def _half_widths(self, bandwidth: float) -> float:
        """How many of a kernel's lie along an axis."""
        if self.estimator.rule is None:
            return _BETA_HALF_WIDTHS * math.sqrt(self.n)
        if self.estimator.scale != "uniform":
            return _NORMAL_LENGTH / bandwidth
        return (_SHRUNK_LENGTH if self.estimator.shrinks else 1) / bandwidth

    @property
    def _strip(self) -> float:
        """How many ranks a kernel covers."""
        if self.estimator.rule is None:
            return min(self.n, _BETA_STRIP * math.sqrt(self.n)) * self.estimator.smooths
        crowding = 1 if self.estimator.scale == "uniform" else 2  # normal scores gather near 0
        return self.n * min(1, 2 * crowding / self._half_widths(self.bandwidth))

    @property
    def _cells(self) -> float:
        """Along an axis of the lattice, or 0 where `fastest_smoother` keeps the exact sums."""
        return self._cells_wanted if self._cells_wanted <= self._most_cells else 0

    @property
    def _cells_wanted(self) -> float:
        is_dense = self.has_ties if self.estimator.rule else self.has_heavy_ties
        density = _CELLS_WITH_TIES if is_dense else _CELLS_A_HALF_WIDTH
        cells = density * self._half_widths(self.cut_for or self.bandwidth)
        fewest = _FEWEST_CELLS_WITH_TIES if self.has_ties else MIN_CELLS
        return max(cells if self.estimator.rule else min(cells, MAX_CELLS), fewest)

    @property
    def _most_cells(self) -> float:
        break_even = self.n ** (2 / 3) / (2 if self._is_in_place else 1)
        return min(MAX_CELLS, break_even) * (self.n > MAX_EXACT_PAIRS)
