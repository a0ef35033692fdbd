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

# A script that loads dated rows ends with this line. A step needs their dates, and removes it.
AS_ARRAY = "data = pair.values"

# The values, their times, ranks and orders, and what the estimators keep beside them.
_BYTES_A_PAIR = 128


@dataclass(frozen=True, repr=False, eq=False)
class Identity:
    """Which data are meant, and whose they are."""

    key: str
    reference: dict[str, Any]
    kind: str

    @property
    def is_shared(self) -> bool:
        """Examples and simulations belong to no one."""
        return self.kind != "upload"

    def as_owner(self) -> AbstractContextManager[None]:
        """What is cached in here serves everyone, if the data are shared."""
        return acting_as(EVERYONE if self.is_shared else current_user())

    def __repr__(self) -> str:
        # Caches key their entries by it, and logs must hold no values.
        return f"{type(self).__name__}({self.key})"


@dataclass(frozen=True, repr=False, eq=False)
class Dataset(Identity):
    """`sample` is the pair, ranked. `truth` is the copula of simulated pairs."""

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


def kept_warm(key: str, build: Callable[[], Dataset]) -> Dataset:
    """The data set with this key, which is ranked only once in each process."""
    return memory.get(f"dataset/{key}", build, size=lambda data: bytes_held(data.sample.n))


def is_warm(key: str) -> bool:
    return memory.has(f"dataset/{key}")


def bytes_held(n: int) -> int:
    return n * _BYTES_A_PAIR
