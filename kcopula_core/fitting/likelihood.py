"""The log-likelihood of ranks: the density at average ranks, or its mean over a large tie.

A pair adds log c(u, v), at its average ranks over n + 1. A pair in a large tie is known only to
lie in a rectangle, from (u0, v0) to (u1, v1) in ranks over n. If censored, it adds instead

    log(mass / area),  where mass = C(u1, v1) - C(u0, v1) - C(u1, v0) + C(u0, v0)
"""

import copy
from collections.abc import Iterator

import numpy as np

from kcopula_core.families import Copula, Model
from kcopula_core.families.flipped import RankCdf
from kcopula_core.families.level import Level
from kcopula_core.fitting.rectangles import Rectangles
from kcopula_core.samples.batch import Batch
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.types import Floats, Indices, Integers, Mask

_LARGE_TIE = 0.02  # as a share of the sample
_TILE = 12_000  # values at a time, so that a formula's arrays stay in the processor's cache


class Likelihood:
    """The log-likelihood of each sample in a batch. Tied values take their average rank.

    If `censored`, a pair in a large tie has the mean density over its rectangle of ranks. At
    average ranks such a tie is a spike on the diagonal, which favours whichever copula has the
    sharpest ridge there, whatever the data's own.
    """

    def __init__(self, batch: Batch, censored: bool = False) -> None:
        x, y = batch.x, batch.y
        self.batch, self.rows = batch, np.arange(len(batch))
        self.is_censored = censored and has_large_ties(batch)
        # Ranks repeat across columns and resamples, so each distinct one is transformed once.
        self._u = _average_levels(x)
        self._v = _average_levels(y) if x.has_ties or y.has_ties else self._u
        self._arrange(*batch.block_indices)

    def __call__(self, model: Model, vectors: Floats, rows: Integers) -> Floats:
        """That of sample `rows[i]` at `vectors[i]`. A sample may come several times."""
        totals = np.zeros(rows.size)
        for part, stretches in _tiles(rows.size, self._x_blocks.shape[1]):
            for columns in stretches:
                place = rows[part], columns
                u, v = self._u.take(self._x_blocks[place]), self._v.take(self._y_blocks[place])
                logs = model.log_pdf(u, v, vectors[part, None])
                if self._rectangles:
                    logs = np.where(self._is_pair[place], logs, 0)
                totals[part] += logs.sum(axis=1)
        if self._rectangles:
            for part, stretches in _tiles(rows.size, self._rectangles.n_corners):
                totals[part] += self._rectangles.totals(model, vectors[part], rows[part], stretches)
        return totals

    def of(self, copula: Copula) -> float:
        """For a batch of one sample."""
        return float(self(copula.model, copula.vector[None], self.rows)[0])

    def densities(self, model: Model, vectors: Floats) -> Floats:
        """For a batch of one sample: the density of each pair or rectangle, at each vector.

        The log-likelihood is the sum of their logs, each taken `counts` times.
        """
        u, v = self._u.take(self._x_blocks[0]), self._v.take(self._y_blocks[0])
        found = [np.exp(model.log_pdf(u, v, vectors[:, None]))]
        if self._rectangles:
            rows, corners = np.zeros(len(vectors), np.int64), slice(self._rectangles.n_corners)
            found.append(self._rectangles.densities(model, vectors, rows, [corners]))
        return np.hstack(found)

    @property
    def counts(self) -> Floats:
        pairs = np.ones(self._x_blocks.shape[1])
        return np.append(pairs, self._rectangles.counts[0]) if self._rectangles else pairs

    def take_corners_from(self, model: Model, cdf: RankCdf) -> None:
        """Use this in place of the model's own cdf at the edges of the blocks."""
        if self._rectangles:
            self._rectangles.cdfs[model] = cdf

    @property
    def cost(self) -> int:
        """At how many points a formula is evaluated for one sample."""
        return self._x_blocks.shape[1] + (self._rectangles.n_corners if self._rectangles else 0)

    def thinned(self, cost: int) -> "Likelihood":
        """That of pairs which are evenly spaced in x, and few enough for about this cost."""
        if self.cost < 2 * cost:
            return self
        thinned, step = copy.copy(self), self.cost // cost
        pairs = slice(step // 2, None, step)
        x, y, permutations = self.batch.x, self.batch.y, self.batch.permutations
        thinned._arrange(
            np.tile(x.of_rank[pairs], (self.rows.size, 1)), y.of_rank[permutations[:, pairs]]
        )
        return thinned

    def rough(self, cost: int) -> "Likelihood":
        """A thinned one, at average ranks if that is far cheaper, as it is where ties are light."""
        has_light_ties = self.cost > 1.5 * self.batch.x.n
        return (Likelihood(self.batch) if has_light_ties else self).thinned(cost)

    def _arrange(self, x_blocks: Indices, y_blocks: Indices) -> None:
        self._rectangles = None
        if self.is_censored:
            x, y = self.batch.x, self.batch.y
            x_blocks, y_blocks = np.ascontiguousarray(x_blocks), np.ascontiguousarray(y_blocks)
            is_tied = _is_large(x)[x_blocks] | _is_large(y)[y_blocks]
            self._rectangles = Rectangles(x, y, x_blocks, y_blocks, is_tied)
            # The other pairs move to the front of their rows, which are cut to the longest.
            counts = (~is_tied).sum(axis=1)
            self._is_pair = np.arange(counts.max()) < counts[:, None]
            kept = np.zeros((2, *self._is_pair.shape), np.int32)
            kept[0][self._is_pair], kept[1][self._is_pair] = x_blocks[~is_tied], y_blocks[~is_tied]
            x_blocks, y_blocks = kept
        self._x_blocks, self._y_blocks = x_blocks.astype(np.intp), y_blocks.astype(np.intp)


def has_large_ties(batch: Batch) -> bool:
    """Whether censoring changes the likelihood."""
    return any(blocks.has_ties and _is_large(blocks).any() for blocks in (batch.x, batch.y))


def _is_large(blocks: TieBlocks) -> Mask:
    return blocks.sizes >= max(2, _LARGE_TIE * blocks.n)


def _average_levels(blocks: TieBlocks) -> Level:
    return Level.of((blocks.edges[:-1] + blocks.edges[1:] + 1) / 2 / (blocks.n + 1))


def _tiles(n_rows: int, n_columns: int) -> Iterator[tuple[slice, list[slice]]]:
    """A few rows at a time, each time with the stretches that cover their columns."""
    stretches = [slice(start, start + _TILE) for start in range(0, n_columns, _TILE)]
    step = max(_TILE // max(n_columns, 1), 1)
    return ((slice(start, start + step), stretches) for start in range(0, n_rows, step))
