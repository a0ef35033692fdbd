"""What annual maxima and peaks share: from the times of a lead variable's peaks to a pair.

The *lead* picks each event's time t*. The other variable takes its largest value at the times t
with |t - t*| <= the window. Low extremes are the high ones of the negated column.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kcopula_core.series.cautions import BEYOND_STEPS, WIDER_APART
from kcopula_core.series.origins import AXES, LOWS, Events, is_low
from kcopula_core.series.pair import Pair, with_remedy
from kcopula_core.series.rate import Rate
from kcopula_core.series.record import DAY, Record
from kcopula_core.support.checks import check_choice, check_number
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, quoted
from kcopula_core.support.python_source import python_step
from kcopula_core.types import Floats, Integers

MOST_DAYS = 3660
_MOST_ROWS_IN_WINDOWS = 2e9  # about a second's work


@dataclass(frozen=True)
class Extremes:
    """Which extremes of a record are wanted. Columns go by their positions, 0 and 1."""

    record: Record
    lead: str | None
    low: str | None
    window_days: float

    @classmethod
    def checked(
        cls, record: Record, lead: str | None, low: str | None, window_days: float
    ) -> "Extremes":
        return cls(
            record,
            None if lead is None else check_choice(lead, AXES, "lead variable"),
            None if low is None else check_choice(low, LOWS, "choice of low variables"),
            check_number(window_days, "The window, in days,", 0, MOST_DAYS),
        )

    @property
    def leading(self) -> int:
        """The column whose peaks date the events. Without a lead, that is x."""
        return int(self.lead == "y")

    def is_low(self, column: int) -> bool:
        return is_low(self.low, column)

    def sign(self, column: int) -> int:
        return -1 if self.is_low(column) else 1

    def upward(self, column: int) -> Floats:
        """The column, negated if its low values are wanted, so that extreme always means large."""
        return self.sign(column) * self.record.values[:, column]

    def name(self, column: int) -> str:
        return self.record.pair.names[column]

    def superlative(self, column: int) -> str:
        return "smallest" if self.is_low(column) else "largest"

    def rows_at(self, peaks: Integers) -> Integers:
        """The rows of each event's x and y, given those of the lead's peaks."""
        rows, other = np.column_stack([peaks, peaks]), 1 - self.leading
        if round(self.window_days * DAY):
            rows[:, other] = first_largest(self.upward(other), *self._windows(peaks))
        return rows

    def values_at(self, rows: Integers) -> Floats:
        return self.record.values[rows, [0, 1]]

    def _windows(self, peaks: Integers) -> tuple[Integers, Integers]:
        """The range of rows from t* - window to t* + window, ends included, for each peak."""
        ticks, window = self.record.ticks, round(self.window_days * DAY)
        starts = np.searchsorted(ticks, ticks[peaks] - window, side="left")
        stops = np.searchsorted(ticks, ticks[peaks] + window, side="right")
        if np.sum(stops - starts) > _MOST_ROWS_IN_WINDOWS:
            raise InputError(
                f"A window of {days(self.window_days)} spans many of the {len(peaks):,} "
                "events. Narrow it, or take fewer events."
            )
        return starts, stops


def first_largest(values: Floats, starts: Integers, stops: Integers) -> Integers:
    """The row of the largest value in each range of rows, and the first if it is tied."""
    ranges = zip(starts.tolist(), stops.tolist(), strict=True)
    return starts + np.array([values[start:stop].argmax() for start, stop in ranges], np.int64)


def as_pair(
    wanted: Extremes,
    rows: Integers,
    rate: Rate,
    *,
    title: str,
    notes: Sequence[str],
    call: str,
    threshold: float | None = None,
    separation_days: float | None = None,
) -> Pair:
    """The events in these rows. `call` is the source of the call that finds them again."""
    record, values = wanted.record, wanted.values_at(rows)
    for column, name in zip(values.T, record.pair.names, strict=True):
        if np.all(column == column[0]):
            raise InputError(
                f"{quoted(name)} is {column[0]:.10g} in all {len(column):,} events, so they show "
                "no dependence. Change the lead, the window, or which extremes are low."
            )
    notes = [*record.notes, *notes, *(_about_the_other(wanted, rows) if wanted.lead else [])]
    times = record.times[rows]
    taken = record.pair.step(
        values,
        times=times[:, wanted.leading],
        rate=rate,
        notes=notes,
        python=python_step(call, notes),
    )
    rule = wanted.lead, wanted.low, wanted.window_days, threshold, separation_days
    remedy = WIDER_APART if threshold is not None else BEYOND_STEPS
    return replace(with_remedy(taken, remedy), events=Events(title, *rule, times))


def days(count: float) -> str:
    return f"{count:,.6g} day{'' if count == 1 else 's'}"


def _about_the_other(wanted: Extremes, rows: Integers) -> list[str]:
    other = 1 - wanted.leading
    lead_name, name = quoted(wanted.name(wanted.leading)), quoted(wanted.name(other))
    taken = "its value at the same time"
    if wanted.window_days:
        taken = f"its {wanted.superlative(other)} value within {days(wanted.window_days)} of each"
    notes = [
        f"{name} takes {taken}. Its distribution is that during the events of {lead_name}, and "
        "not that of its own extremes."
    ]
    if shared := len(rows) - np.unique(rows[:, other]).size:
        notes.append(
            f"In {counted(shared, 'event')}, {name} has the same observation as in an earlier one, "
            "because their windows overlap. A narrower window avoids that."
        )
    return notes
