"""What is known of a data set without loading it. That is enough to estimate any work on it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from kcopula_app.datasets.dataset import Dataset, Identity, bytes_held, is_warm, kept_warm
from kcopula_app.server.jobs import Cost, expect
from kcopula_app.server.storage import StoreUnavailable, store
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.series.record import is_record
from kcopula_core.series.steps import title_of

NO_WORK = Cost()

_AT_ONCE_SECONDS = 0.02  # data that load faster are loaded for their outline, which is then exact
_LARGE_TIE = 0.02  # as a share of the sample, as in the likelihood


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Facts:
    """Until the data have been loaded once, they are a guess that errs on the costly side.

    `n_values` counts the distinct values of the column that has more of them.
    `n_rectangles` counts the distinct pairs in large ties, each of which a likelihood integrates.
    `making` is what it takes to make the data from their source.
    """

    name: str
    n: int
    n_values: int
    has_ties: bool = True
    has_heavy_ties: bool = True
    n_rectangles: int = 0
    tau: float = 0.0
    is_record: bool = False
    title: str | None = None  # of their step
    source: Mapping[str, Any] = field(default_factory=dict)
    making: Cost = NO_WORK


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Outline(Identity, Facts):
    """`fetch` gives the data at once. Its caller must have announced `loading` to `expect`."""

    loading: Cost
    fetch: Callable[[], Dataset]

    @classmethod
    def of(cls, data: "Dataset | Outline") -> "Outline":
        if isinstance(data, Outline):
            return data
        held = Cost(bytes=bytes_held(data.sample.n))
        return _outline(data, _facts_of(data), held, lambda: data)

    def with_loading(self, work: Cost) -> Cost:
        """The cost of loading the data, and then of some work during which they are held."""
        return self.loading + Cost(work.seconds, work.bytes + bytes_held(self.n))

    def load_for(self, work: Cost, *, is_whole_answer: bool = False) -> Dataset:
        """The data. If loading them and the work cost much, the request first becomes a job.

        `is_whole_answer` says that the answer depends on nothing else of the user's, so that
        users of the same example can share one job.
        """
        expect(self.with_loading(work), shared=is_whole_answer and self.is_shared)
        return self.fetch()


def outlined(
    identity: Identity,
    build: Callable[[], Dataset],
    guess: Callable[[], Facts],
    before: Cost = NO_WORK,
) -> Outline:
    """The outline of the data that `build` makes. `before` is the cost of loading their source."""
    with identity.as_owner():
        facts = None if is_warm(identity.key) else _recalled(identity) or guess()
    if facts is None or (before + facts.making).seconds <= _AT_ONCE_SECONDS:
        return Outline.of(held(identity, build))
    making = facts.making
    loading = before + Cost(making.seconds, before.bytes + making.bytes)
    return _outline(identity, facts, loading, lambda: held(identity, build, making))


def held(identity: Identity, build: Callable[[], Dataset], making: Cost = NO_WORK) -> Dataset:
    """The data, built once in each process. If that is slow, their facts are stored for others."""

    def build_and_tell() -> Dataset:
        data = build()
        if making.seconds:
            with suppress(StoreUnavailable):
                store.put(_name(identity), replace(_facts_of(data), making=making))
        return data

    with identity.as_owner():
        return kept_warm(identity.key, build_and_tell)


def _recalled(identity: Identity) -> Facts | None:
    with suppress(StoreUnavailable):
        return store.get(_name(identity))
    return None


def _name(identity: Identity) -> str:
    return f"outline/{identity.key}"


def _outline(who: Identity, facts: Facts, loading: Cost, fetch: Callable[[], Dataset]) -> Outline:
    return Outline(who.key, who.reference, who.kind, **vars(facts), loading=loading, fetch=fetch)


def _facts_of(data: Dataset) -> Facts:
    sample = data.sample
    return Facts(
        name=data.name,
        n=sample.n,
        n_values=max(sample.x.n_distinct, sample.y.n_distinct),
        has_ties=sample.has_ties,
        has_heavy_ties=sample.has_heavy_ties,
        n_rectangles=_count_rectangles(sample) if sample.has_ties else 0,
        tau=sample.tau,
        is_record=is_record(data.pair),
        title=title_of(data.pair),
        source=data.source,
    )


def _count_rectangles(sample: RankedSample) -> int:
    count = 0
    for own, other in (sample.x, sample.y), (sample.y, sample.x):
        large = own.sizes[own.sizes >= max(2, _LARGE_TIE * sample.n)]
        count += int(large.clip(max=other.n_distinct).sum())
    return min(count, sample.n, sample.x.n_distinct * sample.y.n_distinct)
