"""Where the ranks of a column lie on its true distribution: as expected, or in each redraw."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.types import Floats, Integers


@dataclass(frozen=True, eq=False)
class RankLevels:
    """`levels` has a row for each set, rising from 0 at the knot 0 to 1 at the knot n + 1."""

    knots: Floats
    levels: Floats

    @classmethod
    def expected(cls, n: int) -> Self:
        """Rank r has the level r / (n + 1)."""
        return cls(np.array([0.0, n + 1]), np.array([[0.0, 1.0]]))

    def __len__(self) -> int:
        return len(self.levels)

    def at(self, ranks: ArrayLike) -> Floats:
        """The levels of these ranks, in the shape (sets, ranks)."""
        return np.array([np.interp(np.asarray(ranks), self.knots, row) for row in self.levels])

    def ranks_at(self, levels: Floats, sets: Integers) -> Floats:
        """The inverse, for each level in its own set."""
        # Set k is moved to the stretch from 2k to 2k + 1, so that one search serves them all.
        moved = self.levels + 2 * np.arange(len(self))[:, None]
        return np.interp(levels + 2 * sets, moved.ravel(), np.tile(self.knots, len(self)))
