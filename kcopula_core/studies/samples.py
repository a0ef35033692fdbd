"""The samples of a study. The seed, the copula and n fix them, however the work is split."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kcopula_core.families import Copula
from kcopula_core.samples.batch import Batch, draw_batch
from kcopula_core.samples.simulation import MARGINAL_QUANTILES
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.types import Floats

_POINTS_IN_A_BLOCK = 65_536
_SAMPLES_IN_A_BLOCK = 100

untied = lru_cache(maxsize=16)(TieBlocks.untied)


@dataclass(frozen=True)
class Samples:
    """Some `rows` of a block of samples, which is always drawn whole from its own `seed`."""

    copula: Copula
    n: int
    seed: tuple[int, ...]
    rows: slice

    def ranks(self) -> Batch:
        blocks, size = untied(self.n), block_size(self.n)
        generator = np.random.default_rng(self.seed)
        batch = draw_batch(self.copula.model, self.copula.vector, blocks, blocks, size, generator)
        return batch.part(self.rows)

    def values(self, margins: str) -> Floats:
        """(samples, n, 2). These are not the samples of `ranks`, which has a quicker sampler."""
        pairs = self.copula.sample(block_size(self.n) * self.n, np.random.default_rng(self.seed))
        return MARGINAL_QUANTILES[margins](pairs).reshape(-1, self.n, 2)[self.rows]

    def generators(self, purpose: int) -> list[np.random.Generator]:
        """A random stream for each sample. Each `purpose` gives independent ones."""
        seeds = np.random.SeedSequence(self.seed, spawn_key=[purpose]).spawn(self.rows.stop)
        return [np.random.default_rng(seed) for seed in seeds[self.rows]]


def blocks_of_samples(
    copula: Copula, n: int, wanted: range, entropy: int, stream: str
) -> Iterator[Samples]:
    held = " ".join(map(str, copula.model.held)) or None
    source = f"{stream} {copula.family} {copula.flip} {held} {copula.tau:.9f} {n}"
    size = block_size(n)
    for first in range(wanted.start - wanted.start % size, wanted.stop, size):
        rows = slice(max(wanted.start - first, 0), min(wanted.stop - first, size))
        yield Samples(copula, n, (entropy, zlib.crc32(source.encode()), first), rows)


def block_size(n: int) -> int:
    return min(max(_POINTS_IN_A_BLOCK // n, 1), _SAMPLES_IN_A_BLOCK)
