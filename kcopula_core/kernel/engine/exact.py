"""An estimator's values by the exact sums."""

import numpy as np

from kcopula_core.kernel.engine.bands import Axis, Band, Strips
from kcopula_core.kernel.engine.distinct import DistinctPairs, distinct_pairs
from kcopula_core.kernel.engine.sums import sum_at_untied_samples, sum_in_strips, sum_on_grid
from kcopula_core.kernel.engine.tied import TiedAxis, sum_at_tied_samples, tied_axis
from kcopula_core.kernel.weights import KernelWeight
from kcopula_core.samples.batch import Batch
from kcopula_core.samples.counting import count_below
from kcopula_core.support.caching import cached_property
from kcopula_core.types import Floats, Indices, Integers

MAX_EXACT_PAIRS = 2_000  # for larger samples, a lattice takes over wherever it is accurate
WEIGHTS_AT_ONCE = MAX_EXACT_PAIRS**2


class ExactSmoother:
    """One estimator, for samples with the given axes. A bandwidth of 0 does not smooth."""

    def __init__(self, x: Axis, y: Axis) -> None:
        self.x, self.y = x, y
        self.n = x.blocks.n
        has_ties = x.blocks.has_ties or y.blocks.has_ties
        self.computes_weights_in_place = not has_ties and isinstance(x.weight, KernelWeight)
        # The last bandwidth and its bands, which every sample reuses if the bandwidth is fixed.
        self._latest: tuple[float, tuple[Band, Band] | None] | None = None

    def on_grid(self, batch: Batch, bandwidths: Floats, u: Floats, v: Floats) -> Floats:
        """The estimate of each sample at all pairs of the ascending `u` and `v`."""
        sums = np.empty((len(batch), u.size, v.size))
        for sample, (y_blocks, h) in enumerate(zip(batch.y_blocks, bandwidths, strict=True)):
            if sample == 0 or h != bandwidths[sample - 1]:
                bands = self._bands(u, v, h)
            sum_on_grid(y_blocks, self.x.blocks.edges, *bands, sums[sample])
        return np.divide(sums, self.n, out=sums)

    def at_sample(self, batch: Batch, bandwidths: Floats) -> Floats:
        """The estimate of each sample at its own pseudo-observations."""
        if not bandwidths[0] and self._is_empirical:
            return batch.empirical / self.n
        if bandwidths[0] and self.computes_weights_in_place:
            numbers = self.x.formula_numbers
            sums = sum_at_untied_samples(numbers, batch.permutations, bandwidths, *self._kernels)
            return np.divide(sums, self.n, out=sums)
        if bandwidths[0] and self.n <= MAX_EXACT_PAIRS and isinstance(self.x.weight, KernelWeight):
            numbers, blocks = self.x.formula_numbers, (batch.x.of_rank, batch.y_blocks)
            sums = sum_at_tied_samples(numbers, blocks, bandwidths, *self._tied_axes)
            return np.divide(sums, self.n, out=sums)
        samples = zip(batch.permutations, bandwidths, strict=True)
        return np.stack([self._at_one_sample(permutation, h) for permutation, h in samples])

    def at_points(self, permutation: Indices, bandwidth: float, u: Floats, v: Floats) -> Floats:
        """The estimate of one sample at the points (u[i], v[i]), in bounded memory."""
        x, y = self.x, self.y
        (u_levels, u_rows), (v_levels, v_rows) = (np.unique(w, return_inverse=True) for w in (u, v))
        points, back = np.unique(u_rows * v_levels.size + v_rows, return_inverse=True)
        u_rows, v_rows = np.divmod(points, v_levels.size)
        u_strips = x.strips(u_levels, bandwidth, x.tie_groups)
        v_strips = y.strips(v_levels, bandwidth, y.tie_groups)
        limits = x.blocks.edges[u_strips.first[u_rows]], y.blocks.edges[v_strips.first[v_rows]]
        sums = count_below(permutation, *limits).astype(np.float64)
        stored = np.cumsum(u_strips.widths[u_rows] + v_strips.widths[v_rows])
        cuts = np.flatnonzero(np.diff(stored // WEIGHTS_AT_ONCE)) + 1
        by_x, by_y, _ = self._distinct_pairs(permutation)
        for part in np.split(np.arange(points.size), cuts):
            u_band, u_places = _band_of_rows(x, u_strips, u_rows[part])
            v_band, v_places = _band_of_rows(y, v_strips, v_rows[part])
            sums[part] += sum_in_strips(by_x, by_y, u_band, v_band, u_places, v_places)
        return sums[back] / self.n

    @cached_property
    def _is_empirical(self) -> bool:
        """Whether the unsmoothed estimate at the sample is `batch.empirical`, already counted."""
        return isinstance(self.x.weight, KernelWeight) and all(
            np.array_equal(
                np.searchsorted(axis.positions, axis.blocks.levels, side="right"),
                axis.blocks.edges[1:],
            )
            for axis in (self.x, self.y)
        )

    @cached_property
    def _kernels(self) -> list[Floats]:
        """Each axis as `sum_at_untied_samples` takes it."""
        return [
            np.stack((axis.positions, axis.to_scale(levels), axis.half_widths(levels, 1.0)))
            for axis, levels in ((self.x, self.x.blocks.levels), (self.y, self.y.blocks.levels))
        ]

    @cached_property
    def _tied_axes(self) -> list[TiedAxis]:
        return [tied_axis(axis) for axis in (self.x, self.y)]

    def _at_one_sample(self, permutation: Indices, bandwidth: float) -> Floats:
        x, y = self.x.blocks, self.y.blocks
        latest = self._latest
        if latest is None or latest[0] != bandwidth:
            latest = self._latest = bandwidth, self._bands_of_all_levels(bandwidth)
        if (bands := latest[1]) is None:
            u, v = x.levels[x.of_rank], y.levels[y.of_rank[permutation]]
            return self.at_points(permutation, bandwidth, u, v)
        by_x, by_y, places = self._distinct_pairs(permutation)
        rows = by_x.x_blocks, by_x.y_blocks
        limits = x.edges[bands[0].first[rows[0]]], y.edges[bands[1].first[rows[1]]]
        sums = count_below(permutation, *limits) + sum_in_strips(by_x, by_y, *bands, *rows)
        return sums[places] / self.n

    def _bands_of_all_levels(self, bandwidth: float) -> tuple[Band, Band] | None:
        """The bands at every block's level, or None if they would take too much memory."""
        if self.n > MAX_EXACT_PAIRS:
            for axis in (self.x, self.y):
                strips = axis.strips(axis.blocks.levels, bandwidth, axis.tie_groups)
                if strips.widths.sum() > WEIGHTS_AT_ONCE:
                    return None
        return self._bands(self.x.blocks.levels, self.y.blocks.levels, bandwidth)

    def _bands(self, u: Floats, v: Floats, bandwidth: float) -> tuple[Band, Band]:
        u_band = self.x.band(u, bandwidth)
        return u_band, u_band if self.x is self.y and u is v else self.y.band(v, bandwidth)

    def _distinct_pairs(self, permutation: Indices) -> tuple[DistinctPairs, DistinctPairs, Indices]:
        x, y = self.x.blocks, self.y.blocks
        return distinct_pairs(permutation, x.edges, x.of_rank, y.of_rank)


def _band_of_rows(axis: Axis, strips: Strips, rows: Integers) -> tuple[Band, Indices]:
    """The weights of each distinct one of `rows`, and each row's place among them."""
    distinct, places = np.unique(rows, return_inverse=True)
    return axis.fill(
        Strips._make(part[distinct] for part in strips), axis.tie_groups
    ), places.astype(np.int32)
