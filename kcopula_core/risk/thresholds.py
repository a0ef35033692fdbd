"""A threshold as a value, a quantile or a return period, under the empirical marginal."""

from collections.abc import Sequence
from dataclasses import dataclass

from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.samples.reweighting import ends_around
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.checks import check_choice, check_number, check_rate
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats, Integers

TAILS = {"upper": "above the threshold", "lower": "at or below the threshold"}
UNITS = {"value": "the data's units", "quantile": "quantile", "period": "return period in years"}

_MOST_EVENTS = 1e10  # in one return period; a rarer event's quantile has too few digits left
_LARGE_TIE = 0.05  # of the sample


@dataclass(frozen=True)
class Threshold:
    """One threshold in every unit.

    Attributes
    ----------
    level : float
        Its quantile.
    value : float or None
        In the data's units. None where the quantile lies beyond the data, or splits a large tie.
    chance : float
        That one event passes it.
    period : float
        Its return period, in years.
    n_beyond : int
        The observations that pass it.
    name, unit : str
        Its column, and the unit in which it was given.
    observed : float or None
        The first observation at or above its quantile, even in a tie. None beyond the data.
    n_split : int
        The size of the tie that its quantile falls in, or 0.
    """

    level: float
    value: float | None
    chance: float
    period: float
    n_beyond: int
    name: str
    unit: str
    observed: float | None
    n_split: int


def thresholds(
    sample: RankedSample,
    amounts: tuple[float, float],
    unit: str | Sequence[str],
    tail: str,
    rate: float,
    names: tuple[str, str],
) -> list[Threshold]:
    """Both columns' thresholds. `unit` is one for both, or one for each."""
    units = unit if isinstance(unit, list | tuple) else (unit, unit)
    if len(units) != 2:
        raise InputError(f"There are {len(units)} units. Give one, or one for each threshold.")
    return [
        threshold(sample, axis, amount, units[axis], tail=tail, events_per_year=rate, name=name)
        for axis, (amount, name) in enumerate(zip(amounts, names, strict=True))
    ]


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
    marginal, blocks = sample.marginals[axis], (sample.x, sample.y)[axis]
    name = name or "xy"[axis]
    if check_choice(unit, UNITS, "unit") == "value":
        amount = check_number(amount, f"The threshold for {name}")
        least, most = marginal.values[[0, -1]]
        if not least <= amount <= most:
            raise InputError(
                f"The threshold for {name} is {amount:.15g}, beyond the data, which run from "
                f"{least:.15g} to {most:.15g} and cannot say how rare it is. "
                "Give it as a return period instead."
            )
        level = float(marginal.cdf(amount))
    elif unit == "quantile":
        rarest = 1 / _MOST_EVENTS
        level = check_number(amount, f"The quantile of {name}", rarest, 1 - rarest)
    else:
        chance = chance_of(amount, rate, f"The return period of {name}")
        level = 1 - chance if upper else chance
    below, above = ends_around(blocks, level)
    observed, n_split = marginal.observation_at(level), int(above - below)
    # If 60% of the rows are 0, no value is passed with anything like the chance of the median.
    value = amount if unit == "value" else observed if n_split < _LARGE_TIE * sample.n else None
    chance, n_beyond = 1 - level if upper else level, int(count_beyond(blocks, level, upper))
    return Threshold(
        level, value, chance, 1 / (rate * chance), n_beyond, name, unit, observed, n_split
    )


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
