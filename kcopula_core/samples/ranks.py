"""Paired observations, checked and reduced to their ranks."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.marginals import Empirical
from kcopula_core.samples.batch import Batch
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.series.pair import Pair
from kcopula_core.support.caching import cached_property
from kcopula_core.support.checks import FEWEST_PAIRS, as_floats
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats, Integers


@dataclass(frozen=True, eq=False)
class RankedSample:
    values: Floats  # (n, 2), in the order given
    rows: Integers  # the row of `values` that has each x rank
    batch: Batch  # the sample as a batch of one

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def x(self) -> TieBlocks:
        return self.batch.x

    @property
    def y(self) -> TieBlocks:
        return self.batch.y

    @property
    def has_ties(self) -> bool:
        return self.x.has_ties or self.y.has_ties

    @property
    def has_heavy_ties(self) -> bool:
        return self.x.has_heavy_ties or self.y.has_heavy_ties

    @property
    def tau(self) -> float:
        """Kendall's tau-b."""
        return float(self.batch.taus[0])

    @cached_property
    def spearman(self) -> float:
        return float(np.corrcoef(*self.batch.average_ranks)[0, 1])

    @cached_property
    def blocks(self) -> Integers:
        """The tie block of each value, (n, 2)."""
        return self._in_given_order(*self.batch.block_indices)

    @cached_property
    def pseudo_observations(self) -> Floats:
        """Highest ranks over n + 1, as in (3)."""
        return np.column_stack((self.x.levels[self.blocks[:, 0]], self.y.levels[self.blocks[:, 1]]))

    @cached_property
    def average_ranks(self) -> Floats:
        return self._in_given_order(*self.batch.average_ranks)

    @property
    def average_levels(self) -> Floats:
        """Average ranks over n + 1, which draw a tie at the middle of its block."""
        return self.average_ranks / (self.n + 1)

    @cached_property
    def marginals(self) -> tuple[Empirical, Empirical]:
        return Empirical(self.values[:, 0]), Empirical(self.values[:, 1])

    def _in_given_order(self, x: Any, y: Any) -> Any:
        table = np.empty((self.n, 2), x.dtype)
        table[self.rows] = np.column_stack((x[0], y[0]))
        return table


Data = ArrayLike | Pair | RankedSample


def rank_sample(data: Data, names: tuple[str, str] | None = None) -> RankedSample:
    """Check and rank an array, a DataFrame, a list of pairs or a `Pair`. `names` are for errors."""
    if isinstance(data, RankedSample):
        return data
    if isinstance(data, Pair):
        names, data = names or data.names, data.values
    values = _as_pairs(data)
    x, y = values.T
    rows = np.argsort(x)
    x_blocks = TieBlocks.of_sorted(x[rows])
    if x_blocks.has_ties:  # so that even rounding errors do not depend on the order of the rows
        rows = np.lexsort((y, x))
    by_y = np.argsort(y[rows], kind="stable")
    y_blocks = TieBlocks.of_sorted(y[rows][by_y])
    labels = [repr(str(name)) for name in names or getattr(data, "columns", ("x", "y"))]
    for label, blocks, value in zip(labels, (x_blocks, y_blocks), values[0], strict=True):
        if blocks.n_distinct == 1:
            raise InputError(
                f"Column {label} is constant: every value is {value:g}. Choose one that varies."
            )
    permutation = np.empty((1, len(values)), np.int32)
    permutation[0, by_y] = np.arange(len(values))
    sample = RankedSample(values, rows, Batch(permutation, x_blocks, y_blocks))
    if abs(sample.tau) == 1:
        raise InputError(
            f"Columns {labels[0]} and {labels[1]} are perfectly monotone (Kendall's tau is "
            f"{sample.tau:+.0f}): one fixes the other's order, so there is no copula to estimate. "
            "Choose two columns of which neither is a function of the other."
        )
    return sample


def _as_pairs(data: Any) -> Floats:
    remedy = "Give an array or a DataFrame with two numeric columns, or a list of pairs."
    try:
        if hasattr(data, "to_numpy") and hasattr(data, "isna"):  # NumPy cannot convert pandas' NA
            data = data.to_numpy(na_value=np.nan) if data.isna().any(axis=None) else data.to_numpy()
        values = np.ascontiguousarray(as_floats(list(data) if isinstance(data, Iterator) else data))
    except (TypeError, ValueError):
        raise InputError(f"The data are not pairs of real numbers. {remedy}") from None
    if values.size and (values.ndim != 2 or values.shape[1] != 2):
        raise InputError(f"The data have the shape {values.shape}, not (n, 2). {remedy}")
    values = values.reshape(-1, 2)
    for is_bad, what in ((np.isnan, "a missing value (NaN)"), (np.isinf, "an infinite value")):
        bad_rows = np.flatnonzero(is_bad(values).any(axis=1))
        if bad_rows.size:
            raise InputError(
                f"{bad_rows.size:,} of the {len(values):,} rows "
                f"{'has' if bad_rows.size == 1 else 'have'} {what}, the first at index "
                f"{bad_rows[0]}. Leave out or mend those rows."
            )
    if len(values) < FEWEST_PAIRS:
        raise InputError(
            f"Too few pairs: the data have {len(values)}. Give at least {FEWEST_PAIRS}."
        )
    values.flags.writeable = False
    return values
