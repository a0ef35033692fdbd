"""A threshold as a value, a quantile or a return period."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kcopula_core.marginals import Empirical, Marginal
from kcopula_core.marginals.marginal import is_beyond_record, is_out_of_reach
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.samples.reweighting import ends_around
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.support.checks import check_choice, check_number, check_rate
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats, Integers

TAILS = {"upper": "above the threshold", "lower": "at or below the threshold"}
UNITS = {"value": "the data's units", "quantile": "quantile", "period": "return period in years"}

_MOST_EVENTS = 1e10  # in one return period; a rarer event's quantile has too few digits left
RAREST = 1 / _MOST_EVENTS
_LARGE_TIE = 0.05  # of the sample


@dataclass(frozen=True)
class Threshold:
    """One threshold in every unit.

    Attributes
    ----------
    level : float
        Its quantile.
    value : float or None
        In the data's units. None where the marginal ends short of the quantile, or that splits
        a large tie.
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
    is_extrapolated : bool
        Whether its value lies beyond the record.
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
    is_extrapolated: bool = False


def thresholds(
    sample: RankedSample,
    amounts: tuple[float, float],
    unit: str | Sequence[str],
    tail: str,
    rate: float,
    names: tuple[str, str],
    marginals: Sequence[Marginal | None] = (None, None),
) -> list[Threshold]:
    """Both columns' thresholds. `unit` is one for both, or one for each."""
    units = unit if isinstance(unit, list | tuple) else (unit, unit)
    if len(units) != 2:
        raise InputError(f"There are {len(units)} units. Give one, or one for each threshold.")
    return [
        threshold(sample, axis, amount, unit, tail=tail, events_per_year=rate, name=name, by=by)
        for axis, (amount, unit, name, by) in enumerate(
            zip(amounts, units, names, marginals, strict=True)
        )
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
    by: Marginal | None = None,
) -> Threshold:
    """Convert a threshold on column `axis`, which messages call by `name`.

    With no marginal to go `by`, a value's quantile is its rank over n + 1, and it must lie within
    the data.
    """
    sample = rank_sample(data)
    upper, rate = is_upper(tail), check_rate(events_per_year)
    marginal, blocks = sample.marginals[axis], (sample.x, sample.y)[axis]
    name = name or "xy"[axis]
    if check_choice(unit, UNITS, "unit") == "value":
        amount = check_number(amount, f"The threshold for {name}")
        least, most = marginal.values[[0, -1]]
        if by is None and not least <= amount <= most:
            raise InputError(
                f"The threshold for {name} is {amount:.15g}, beyond the data, which run from "
                f"{least:.15g} to {most:.15g} and cannot say how rare it is. "
                "Give it as a return period instead."
            )
        level = float(np.clip((by or marginal).cdf(amount), RAREST, 1 - RAREST))
    elif unit == "quantile":
        level = check_number(amount, f"The quantile of {name}", RAREST, 1 - RAREST)
    else:
        chance = chance_of(amount, rate, f"The return period of {name}")
        level = 1 - chance if upper else chance
    below, above = ends_around(blocks, level)
    observed, n_split = marginal.observation_at(level), int(above - below)
    # If 60% of the rows are 0, no value is passed with anything like the chance of the median.
    value = amount if unit == "value" else observed if n_split < _LARGE_TIE * sample.n else None
    chance, n_beyond = 1 - level if upper else level, int(count_beyond(blocks, level, upper))
    found = Threshold(
        level, value, chance, 1 / (rate * chance), n_beyond, name, unit, observed, n_split
    )
    return found if by is None else _by_marginal(found, by, upper)


def _by_marginal(limit: Threshold, marginal: Marginal, upper: bool) -> Threshold:
    """With the value that the marginal gives, and the observations that pass that value."""
    values, value = marginal.values, limit.value
    if limit.unit != "value" and not isinstance(marginal, Empirical):
        if is_out_of_reach(marginal, limit.level):
            return limit
        value = float(marginal.ppf(limit.level))
        if (n_tied := int((values == value).sum())) >= max(2, _LARGE_TIE * values.size):
            return replace(limit, value=None, observed=value, n_split=n_tied)
    if value is None:
        return limit
    n_beyond = int((values > value).sum() if upper else (values <= value).sum())
    limit = replace(limit, value=value, n_beyond=n_beyond)
    if not isinstance(marginal, Empirical):
        limit = replace(limit, observed=value, n_split=0)
    return replace(limit, is_extrapolated=is_beyond_record(marginal, value))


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
