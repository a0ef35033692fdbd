"""The point where an estimate lies furthest from a copula, and the words for it."""

from typing import NamedTuple

import numpy as np

from kcopula_app.ui import text
from kcopula_core.kernel.grid import GRID
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.types import Floats

ROUNDING = 1e-9  # a smaller gap between two cdfs is only rounding error
_LARGE_TIE = 0.1  # of the sample


class Gap(NamedTuple):
    """The estimate minus the copula at one point."""

    value: float
    u: float
    v: float

    @property
    def is_nil(self) -> bool:
        return abs(self.value) < ROUNDING

    @property
    def place(self) -> str:
        return f"{text.place(self.u, self.v)}, at ({self.u:.2f},\u00a0{self.v:.2f})"

    def tie_note(self, sample: RankedSample) -> str:
        """A remark if the gap is inside a large tie, where the data show nothing of the copula."""
        in_a_tie = _in_a_large_tie(sample.x, self.u) or _in_a_large_tie(sample.y, self.v)
        if self.is_nil or not in_a_tie:
            return ""
        return "That is inside a large tie, where even the right family can show a gap."


def largest_gap(gaps: Floats) -> Gap:
    """The largest of the gaps on the standard grid, whose first index is u."""
    u, v = np.unravel_index(np.abs(gaps).argmax(), gaps.shape)
    return Gap(float(gaps[u, v]), float(GRID[u]), float(GRID[v]))


def _in_a_large_tie(blocks: TieBlocks, level: float) -> bool:
    ends = blocks.edges / blocks.n
    large = blocks.sizes >= max(2, _LARGE_TIE * blocks.n)
    return bool(np.any(large & (ends[:-1] < level) & (level < ends[1:])))
