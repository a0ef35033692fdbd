"""The two forms that an estimate takes: a mean of products of weights, or a fitted density.

`KernelCopula` checks its arguments, and leaves the rest to its `Form`. The first is here, and the
second is `tll.form.DensityForm`.
"""

from typing import Protocol

import numpy as np

from kcopula_core.kernel.engine.exact import ExactSmoother
from kcopula_core.kernel.engine.lattice import Smoother, fastest_smoother
from kcopula_core.kernel.grid import GRID
from kcopula_core.kernel.tll.copula import EstimatedCopula
from kcopula_core.samples.batch import Batch
from kcopula_core.support.caching import cached_property
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats

_GRID_WEIGHTS = 20_000_000  # `cdf` goes point by point if a grid would store more weights


class Form(Protocol):
    """The estimate of one sample. Points broadcast, and the levels of a grid ascend."""

    def cdf(self, u: Floats, v: Floats) -> Floats: ...

    def survival(self, u: Floats, v: Floats) -> Floats: ...

    def on_grid(self, u: Floats, v: Floats) -> Floats: ...

    def at_sample(self) -> Floats: ...

    def grids_of(self, batch: Batch) -> Floats:
        """On `GRID`, if the sample's own values were paired as in each sample of the batch."""

    def weights(self, u: Floats, axis: int) -> Floats:
        """A row for each of the ascending `u`, and a column for each tie block."""

    def as_copula(self) -> EstimatedCopula: ...


class GridSmoother(Protocol):
    def on_grid(self, batch: Batch, bandwidths: Floats, u: Floats, v: Floats) -> Floats:
        """The estimate of each sample, at its own bandwidth."""


class ProductForm:
    """The mean of w(u; U_i) w(v; V_i), for one sample as a batch of one."""

    def __init__(self, label: str, exact: ExactSmoother, sample: Batch, bandwidth: float) -> None:
        self.axes = exact.x, exact.y
        self._label, self._exact, self._sample, self._bandwidth = label, exact, sample, bandwidth
        self._bandwidths = np.array([bandwidth])

    def cdf(self, u: Floats, v: Floats) -> Floats:
        u, v = np.broadcast_arrays(u, v)
        (u_levels, rows), (v_levels, columns) = (np.unique(w, return_inverse=True) for w in (u, v))
        is_grid = 0 < u_levels.size * v_levels.size <= 4 * u.size
        if is_grid and (u_levels.size + v_levels.size) * self._exact.n <= _GRID_WEIGHTS:
            values = self._exact.on_grid(self._sample, self._bandwidths, u_levels, v_levels)
            return values[0][rows, columns]
        permutation = self._sample.permutations[0]
        values = self._exact.at_points(permutation, self._bandwidth, u.ravel(), v.ravel())
        return values.reshape(u.shape)[()]

    def survival(self, u: Floats, v: Floats) -> Floats:
        chance = 1 - self._mean_weight(u, 0) - self._mean_weight(v, 1) + self.cdf(u, v)
        return np.where(np.abs(chance) < 1e-14, 0.0, chance)[()]  # 0, but for rounding

    def on_grid(self, u: Floats, v: Floats) -> Floats:
        return self._smoother.on_grid(self._sample, self._bandwidths, u, v)[0]

    def at_sample(self) -> Floats:
        return self._smoother.at_sample(self._sample, self._bandwidths)[0]

    def grids_of(self, batch: Batch) -> Floats:
        return self._smoother.on_grid(batch, self._bandwidths.repeat(len(batch)), GRID, GRID)

    def weights(self, u: Floats, axis: int) -> Floats:
        return self.axes[axis].block_weights(u, self._bandwidth)

    def as_copula(self) -> EstimatedCopula:
        raise InputError(
            f"{self._label} gives only a cdf, with no density, conditionals or sampler. For a "
            'true copula that has them, estimate with method="tll".'
        )

    @cached_property
    def _smoother(self) -> Smoother:
        return fastest_smoother(self._exact, self._bandwidth)

    def _mean_weight(self, u: Floats, axis: int) -> Floats:
        levels, rows = np.unique(u, return_inverse=True)
        return self.axes[axis].mean_weights(levels, self._bandwidth)[rows]
