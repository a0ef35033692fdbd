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

# The values, their ranks and orders, and what the estimators keep beside them.
_BYTES_A_PAIR = 120
_ACCOUNT = "python", "notes", "warnings", "rate", "why_undated"


@dataclass(frozen=True, repr=False, eq=False)
class Dataset:
    """`python` loads the pairs into `data`. `truth` is the copula of simulated pairs.

    `rate` is the events a year that the dates give, if there are any. `why_undated` is the
    cause, if there are dates and they could not be read.
    """

    key: str
    reference: dict[str, Any]
    kind: str
    name: str
    columns: tuple[str, str]
    sample: RankedSample
    python: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    truth: Copula | None = None
    source: Mapping[str, Any] = field(default_factory=dict)
    rate: Rate | None = None
    why_undated: str | None = None

    @property
    def pair(self) -> Pair:
        account: dict[str, Any] = {name: getattr(self, name) for name in _ACCOUNT}
        return Pair.of(self.sample.values, self.columns, **account)

    def as_owner(self) -> AbstractContextManager[None]:
        """Examples and simulations belong to no one, so what is cached in here serves everyone."""
        return acting_as(current_user() if self.kind == "upload" else EVERYONE)

    def __repr__(self) -> str:
        # The cache keys its entries by their arguments' repr, and logs must hold no values.
        return f"Dataset({self.key})"


def kept_warm(key: str, build: Callable[[], Dataset]) -> Dataset:
    """The data set with this key, which is ranked only once in each process."""
    return memory.get(f"dataset/{key}", build, size=lambda data: data.sample.n * _BYTES_A_PAIR)
