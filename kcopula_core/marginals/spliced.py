"""A distribution in pieces, each of which follows a law or the observations themselves.

Piece k holds the levels from the edge e_k to e_(k+1), which lie halfway between two ranks. If it
has the law G, and runs from `low` to `high`, then within it

    F(x) = e_k + share (G(x) - G(low)),  where share = (e_(k+1) - e_k) / (G(high) - G(low))

So a Pareto tail has the chance of the observations that it replaces. A piece with no law runs
straight from each observation to the next.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.special import ndtri

from kcopula_core.families.level import Level
from kcopula_core.marginals.fitted_law import FittedLaw
from kcopula_core.marginals.rank_levels import RankLevels
from kcopula_core.support.caching import cached_property
from kcopula_core.types import Floats, Integers, Mask

_SCORES = np.linspace(-4, 4, 81)
_SMOOTHING = 0.4  # in normal scores
_MOST_SMOOTHED = 2000
_HEAP = 0.1  # of the column

_quietly = np.errstate(all="ignore")


class Piece(NamedTuple):
    """The sorted values from `start` up to `stop`, spread from `low` to `high`."""

    start: int
    stop: int
    low: float
    high: float
    law: FittedLaw | None = None


@dataclass(frozen=True, eq=False)
class Spliced:
    """Results have a row for each set of `ranks`: one for the fit, or one for each redraw."""

    values: Floats = field(repr=False)
    pieces: tuple[Piece, ...]
    ranks: RankLevels = field(repr=False)

    @classmethod
    def of(cls, values: Floats, *pieces: Piece) -> Self:
        """With no piece, all of it follows the observations."""
        whole = Piece(0, values.size, values[0], values[-1])
        return cls(values, pieces or (whole,), RankLevels.expected(values.size))

    def redrawn(self, ranks: RankLevels) -> Self:
        """What the distribution would be, if the ranks truly lay at these levels."""
        edges, pieces = ranks.at(self._cuts), list(self.pieces)
        for k, piece in enumerate(pieces):
            if piece.law:
                low, high = edges[:, k, None], edges[:, k + 1, None]
                own = ranks.at(piece.start + 1.0 + piece.law.resampled_places)
                pieces[k] = piece._replace(law=piece.law.redrawn((own - low) / (high - low)))
        return replace(self, pieces=tuple(pieces), ranks=ranks)

    @_quietly
    def value_at(self, level: Level) -> Floats:
        """The rows of the levels broadcast with the sets."""
        found = np.full(self._shape(level), np.nan)
        for k, here, own, sets in self._split(level):
            piece = self.pieces[k]
            if piece.law:
                values = piece.law.value_at(self._on_law(k, own, sets), sets)
            else:
                values = np.interp(self.ranks.ranks_at(own.p, sets), *self._observed(k))
            found[here] = np.clip(values, piece.low, piece.high)
        return found

    @_quietly
    def level_of(self, x: Floats) -> Level:
        """The chance of each value or less."""
        p = np.tile(np.where(np.isnan(x), np.nan, x >= self.values[-1]), (len(self.ranks), 1))
        q = 1 - p
        for k, piece in enumerate(self.pieces):
            here = (x >= piece.low) & (x <= piece.high)
            if piece.law:
                sets = np.arange(len(p))[:, None]
                own, (low, high) = piece.law.level_of(x[here], sets), self._law_ends(k, sets)
                share = self._share(k, sets)
                p[:, here] = self._edges[sets, k] + (own - low) * share
                q[:, here] = 1 - self._edges[sets, k + 1] + (high - own) * share
            else:
                ranks = np.interp(x[here], *self._observed(k)[::-1])
                p[:, here] = self.ranks.at(np.minimum(ranks, self.values.size))
                q[:, here] = 1 - p[:, here]
        return Level(np.clip(p, 0, 1), np.clip(q, 0, 1))

    @_quietly
    def density(self, x: Floats) -> Floats:
        """The slope of the first set's `level_of`. A heap has none."""
        found, first = np.where(np.isnan(x), np.nan, 0), np.zeros(1, np.int64)
        for k, piece in enumerate(self.pieces):
            here = (x >= piece.low) & (x <= piece.high) & (piece.low < piece.high)
            if piece.law:
                found[here] = np.exp(piece.law.log_density(x[here], first)) * self._share(k, first)
            else:
                ranks, values = self._observed(k)
                slopes = np.diff(ranks) / np.diff(values) / (self.values.size + 1)
                found[here] = np.append(slopes, 0)[np.searchsorted(values, x[here], "right") - 1]
        return found

    @_quietly
    def smooth_log_density_at(self, level: Level) -> Floats:
        """Among the observations the density is smoothed, or its peak would be mere noise."""
        found, values = np.full(self._shape(level), -np.inf), self.value_at(level)
        for k, here, own, sets in self._split(level):
            piece = self.pieces[k]
            if piece.law:
                share = np.log(self._share(k, sets))
                found[here] = piece.law.log_density(values[here], sets) + share
            elif piece.low < piece.high:
                smooth = self._joined_log_density(k, ndtri(own.p), sets)
                next_up = self.values[np.searchsorted(self.values[:-1], values[here])]
                found[here] = np.where(np.isin(next_up, self._heaps), -np.inf, smooth)
        return found

    @property
    def support(self) -> Floats:
        """The least and the greatest value of the first set."""
        return self.value_at(Level.of([0.0, 1.0]))[0]

    def end(self, upper: bool) -> Piece:
        return self.pieces[-1 if upper else 0]

    def tail_index(self, upper: bool) -> Floats:
        """That of `FittedLaw` for each set, or 0 where the distribution has a last value."""
        piece = self.end(upper)
        is_open = piece.law and np.isinf(piece.high if upper else piece.low)
        return piece.law.tail_index(upper) if piece.law and is_open else np.zeros(len(self.ranks))

    @cached_property
    def _cuts(self) -> Floats:
        """The ranks at which the pieces meet, halfway between two observations."""
        inner = [piece.stop + 0.5 for piece in self.pieces[:-1]]
        return np.array([0, *inner, self.values.size + 1])

    @cached_property
    def _edges(self) -> Floats:
        return self.ranks.at(self._cuts)

    @cached_property
    def _slopes(self) -> Floats:
        """Of the values against their normal scores, at `_SCORES`, by local straight lines."""
        n = self.values.size
        places = np.unique(np.linspace(0, n - 1, _MOST_SMOOTHED).astype(np.int64))
        scores, values = ndtri((places + 1) / (n + 1)), self.values[places]
        nearest = np.clip(_SCORES, scores[0], scores[-1])[:, None]
        weights = np.exp(-(((scores - nearest) / _SMOOTHING) ** 2) / 2)
        centred = scores - (weights @ scores / weights.sum(axis=1))[:, None]
        slopes = (weights * centred) @ (values - values[0]) / (weights * centred**2).sum(axis=1)
        # Inside a tie the slope is 0, so without a floor the density would peak there.
        return np.maximum(slopes, slopes[slopes.size // 4 : -slopes.size // 4].mean() / 10)

    @cached_property
    def _heaps(self) -> Floats:
        distinct, counts = np.unique(self.values, return_counts=True)
        return distinct[counts >= max(3, _HEAP * self.values.size)]

    def _smoothed_log_density(self, scores: Floats) -> Floats:
        slopes = np.interp(scores, _SCORES, self._slopes)
        return -(scores**2) / 2 - np.log(np.sqrt(2 * np.pi) * slopes)

    def _joined_log_density(self, k: int, scores: Floats, sets: Integers) -> Floats:
        """The smoothed one, bent to meet the law on either side. A step would be a false peak."""
        piece, found = self.pieces[k], self._smoothed_log_density(scores)
        for other, edge, value in (k - 1, k, piece.low), (k + 1, k + 1, piece.high):
            if 0 <= other < len(self.pieces) and (law := self.pieces[other].law):
                meeting = ndtri(self._edges[sets, edge])
                wanted = law.log_density(np.array(value), sets) + np.log(self._share(other, sets))
                step = np.nan_to_num(wanted - self._smoothed_log_density(meeting), neginf=0)
                found += step * np.exp(-(((scores - meeting) / (2 * _SMOOTHING)) ** 2))
        return found

    def _shape(self, level: Level) -> tuple[int, ...]:
        return np.broadcast_shapes((len(self.ranks), 1), level.p.shape)

    def _split(self, level: Level) -> Iterator[tuple[int, Mask, Level, Integers]]:
        """For each piece: which of the levels it holds, those levels, and the set of each."""
        p, q = (np.broadcast_to(each, self._shape(level)) for each in (level.p, level.q))
        owner = sum(p > edge[:, None] for edge in self._edges.T[1:-1])
        for k in range(len(self.pieces)):
            if (here := (owner == k) & ~np.isnan(p)).any():
                yield k, here, Level(p[here], q[here]), np.nonzero(here)[0] % len(self.ranks)

    def _observed(self, k: int) -> tuple[Floats, Floats]:
        """The ranks and the values between which a piece without a law runs straight."""
        start, stop, low, high, _ = self.pieces[k]
        ranks = np.concatenate([[self._cuts[k]], np.arange(start, stop) + 1, [self._cuts[k + 1]]])
        return ranks, np.concatenate([[low], self.values[start:stop], [high]])

    def _law_ends(self, k: int, sets: Integers) -> tuple[Level, Level]:
        """The law's own levels at the ends of its piece. It is cut off there, beside a heap."""
        piece = self.pieces[k]
        assert piece.law
        every = np.arange(len(self.ranks))
        low, high = (piece.law.level_of(np.array(end), every) for end in (piece.low, piece.high))
        return Level(low.p[sets], low.q[sets]), Level(high.p[sets], high.q[sets])

    def _share(self, k: int, sets: Integers) -> Floats:
        """The piece's chance, for each unit of its law's."""
        low, high = self._law_ends(k, sets)
        return (self._edges[sets, k + 1] - self._edges[sets, k]) / (high - low)

    def _on_law(self, k: int, level: Level, sets: Integers) -> Level:
        """G(x), from the level F(x)."""
        (low, high), share = self._law_ends(k, sets), self._share(k, sets)
        below = low.p + (level.p - self._edges[sets, k]) / share
        above = high.q + (level.q - (1 - self._edges[sets, k + 1])) / share
        return Level(np.clip(below, 0, 1), np.clip(above, 0, 1))
