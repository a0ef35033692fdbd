"""What the pages know about a set of pairs."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any

from kcopula_app.server.storage import memory
from kcopula_app.server.users import EVERYONE, acting_as, current_user
from kcopula_core import Copula, Pair
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.series.rate import Rate

Reference = dict[str, Any] | None

AS_ARRAY = "data = pair.values"  # the last line of a script that loads dated rows

# The values, their times, ranks and orders, and what the estimators keep beside them.
_BYTES_A_PAIR = 128


@dataclass(frozen=True, repr=False, eq=False)
class Dataset:
    """`sample` is the pair, ranked. `truth` is the copula of simulated pairs."""

    key: str
    reference: dict[str, Any]
    kind: str
    name: str
    pair: Pair
    sample: RankedSample
    truth: Copula | None = None
    source: Mapping[str, Any] = field(default_factory=dict)

    @property
    def columns(self) -> tuple[str, str]:
        return self.pair.names

    @property
    def python(self) -> str:
        """It loads the pairs into `data`. That is a `Pair` after a step, and otherwise an array."""
        return self.pair.python or ""

    @property
    def notes(self) -> tuple[str, ...]:
        return self.pair.notes

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.pair.warnings

    @property
    def rate(self) -> Rate | None:
        return self.pair.rate

    @property
    def why_undated(self) -> str | None:
        return self.pair.why_undated

    def as_owner(self) -> AbstractContextManager[None]:
        """Examples and simulations belong to no one, so what is cached in here serves everyone."""
        return acting_as(current_user() if self.kind == "upload" else EVERYONE)

    def __repr__(self) -> str:
        # The cache keys its entries by their arguments' repr, and logs must hold no values.
        return f"Dataset({self.key})"


def kept_warm(key: str, build: Callable[[], Dataset]) -> Dataset:
    """The data set with this key, which is ranked only once in each process."""
    return memory.get(f"dataset/{key}", build, size=lambda data: data.sample.n * _BYTES_A_PAIR)
