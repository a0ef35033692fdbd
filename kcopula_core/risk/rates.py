"""The events a year on which return periods rest, and where that number comes from."""

import math
from dataclasses import dataclass

from kcopula_core.series.rate import Rate
from kcopula_core.support.checks import check_rate

_SAME_RATE = 0.05  # 252 trading days do not contradict dates that give 253


@dataclass(frozen=True)
class RateInUse:
    """The user's rate comes first, and then that of the dates. With neither, it is 1."""

    given: float | None = None
    dated: Rate | None = None
    why_undated: str | None = None

    def __post_init__(self) -> None:
        if self.given is not None:
            object.__setattr__(self, "given", check_rate(self.given))

    @property
    def per_year(self) -> float:
        return self.given or (self.dated.per_year if self.dated else 1.0)

    @property
    def is_known(self) -> bool:
        return self.given is not None or self.dated is not None

    @property
    def contradicts_dates(self) -> bool:
        dated = self.dated
        return bool(dated and not math.isclose(self.per_year, dated.per_year, rel_tol=_SAME_RATE))

    @property
    def statement(self) -> str:
        start = f"Return periods count {events_a_year(self.per_year)}, one for each row"
        if self.dated and self.given is None:
            return f"{start}, as the dates show ({self.dated.basis})."
        if self.dated:
            return (
                f"{start}, as given{', but' if self.contradicts_dates else ';'} the dates show "
                f"{events_a_year(self.dated.per_year)} ({self.dated.basis})."
            )
        if self.given is not None:
            return f"{start}, as given: no dates confirm it."
        return (
            f"{start}. That is only assumed, since no dates give it: unless each row stands for "
            f"a year, give the number of events a year. {self.why_undated or ''}"
        ).strip()


def events_a_year(per_year: float) -> str:
    figure = f"{per_year:,.0f}" if per_year >= 1e4 else f"{per_year:,.5g}"
    return f"{figure} event{'' if figure == '1' else 's'} a year"
