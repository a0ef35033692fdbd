"""A threshold as a value, a quantile or a return period, under the empirical margin."""

from dataclasses import dataclass

import numpy as np

from kcopula_core.risk.rates import check_rate
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.samples.reweighting import ends_around, ranks_up_to
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.checks import check_choice, check_count, check_number
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats, Integers

TAILS = {"upper": "above the threshold", "lower": "at or below the threshold"}
UNITS = {"value": "the data's units", "quantile": "quantile", "period": "return period in years"}

_MOST_EVENTS = 1e10  # in one return period; a rarer event's quantile has too few digits left
_LARGE_TIE = 0.05  # of the sample


@dataclass(frozen=True)
class Threshold:
    """One threshold in every unit."""

    level: float  # its quantile
    value: float | None  # None where the quantile lies beyond the data, or splits a large tie
    chance: float  # that one event passes it
    period: float  # in years
    n_beyond: int  # observations that pass it


def threshold(
    data: Data,
    axis: int,
    amount: float,
    unit: str = "value",
    *,
    tail: str = "upper",
    events_per_year: float = 1,
    name: str | None = None,
) -> Threshold:
    """Convert a threshold on column `axis`. A value's quantile is its rank over n + 1.

    Messages call the column by `name`.
    """
    sample = rank_sample(data)
    upper, rate = is_upper(tail), check_rate(events_per_year)
    column = sample.sorted_columns[check_count(axis, "The axis", 0, 1)]
    name = name or "xy"[axis]
    value: float | None
    if check_choice(unit, UNITS, "unit") == "value":
        value = check_number(amount, f"The threshold for {name}")
        if not column[0] <= value <= column[-1]:
            raise InputError(
                f"The threshold for {name} is {value:.15g}, beyond the data, which run from "
                f"{column[0]:.15g} to {column[-1]:.15g} and cannot say how rare it is. "
                "Give it as a return period instead."
            )
        level = level_of(sample, axis, value)
    else:
        if unit == "quantile":
            rarest = 1 / _MOST_EVENTS
            level = check_number(amount, f"The quantile of {name}", rarest, 1 - rarest)
        else:
            chance = chance_of(amount, rate, f"The return period of {name}")
            level = 1 - chance if upper else chance
        value = None if splits_large_tie(sample, axis, level) else value_at(sample, axis, level)
    chance = 1 - level if upper else level
    n_beyond = int(count_beyond((sample.x, sample.y)[axis], level, upper))
    return Threshold(level, value, chance, 1 / (rate * chance), n_beyond)


def level_of(sample: RankedSample, axis: int, value: float) -> float:
    """A value's quantile: the observations at or below it, over n + 1."""
    return int(np.searchsorted(sample.sorted_columns[axis], value, side="right")) / (sample.n + 1)


def value_at(sample: RankedSample, axis: int, level: float) -> float | None:
    """The first observation at or above a quantile, unless that lies beyond the data."""
    rank = level * (sample.n + 1)
    if not 1 - 1e-7 <= rank <= sample.n + 1e-7:
        return None
    return float(sample.sorted_columns[axis][int(np.ceil(rank - 2e-7)) - 1])


def value_below(sample: RankedSample, axis: int, level: float) -> float:
    """The last observation at or below a quantile that lies within the data."""
    return float(sample.sorted_columns[axis][ranks_up_to(level, sample.n) - 1])


def rows_split(sample: RankedSample, axis: int, level: float) -> int:
    """The size of the tie that a quantile falls in, or 0."""
    below, above = ends_around((sample.x, sample.y)[axis], level)
    return int(above - below)


def splits_large_tie(sample: RankedSample, axis: int, level: float) -> bool:
    """No value is then passed with anything like the quantile's chance."""
    return rows_split(sample, axis, level) >= _LARGE_TIE * sample.n


def count_beyond(blocks: TieBlocks, levels: Floats | float, upper: bool) -> Integers:
    """Observations past each quantile. A tie block that straddles it does not count."""
    below, above = ends_around(blocks, levels)
    return blocks.n - above if upper else below


def chance_of(period: object, rate: float, what: str = "The return period") -> float:
    """The chance in one event of what has this return period."""
    years = check_number(period, what)
    if not 1 < years * rate <= _MOST_EVENTS:
        raise InputError(
            f"{what} is {_counted(years, 'year')}. With {_counted(rate, 'event')} a "
            f"year, give one longer than {_counted(1 / rate, 'year')} and no longer than "
            f"{_counted(_MOST_EVENTS / rate, 'year')}."
        )
    return 1 / (years * rate)


def is_upper(tail: object) -> bool:
    return check_choice(tail, TAILS, "tail") == "upper"


def _counted(amount: float, noun: str) -> str:
    figure = f"{amount:,.0f}" if 1e4 <= amount < 1e15 else f"{amount:.4g}"
    return f"{figure} {noun}{'' if figure == '1' else 's'}"
