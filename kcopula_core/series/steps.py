"""The steps that make a record's rows independent, and which of them suits a pair."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from kcopula_core.series.annual import annual_maxima
from kcopula_core.series.cautions import is_dependent_beyond_trend, order_of
from kcopula_core.series.pair import Pair
from kcopula_core.series.peaks import peaks_over_threshold
from kcopula_core.series.persistence import LIKE_PRICES, neighbour_correlation
from kcopula_core.series.record import is_record, record_of
from kcopula_core.series.volatility import FEWEST_RETURNS, filter_volatility, why_not_returns
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats

ANNUAL, PEAKS, FILTER = "annual-maxima", "peaks-over-threshold", "filter-volatility"
NEITHER = "neither"  # a lead of None, where only text can be given

_ENOUGH_YEARS = 30  # of maxima; fewer get a warning of their own
_STRAY_REPEATS = 0.1  # of the dates; more mean several series
_LIKE_RETURNS = 0.3  # the most that neighbouring rows correlate
# A random walk of n rows has n (1 - r) below this, where r is the correlation of neighbours.
_LIKE_A_WALK = 30


class Step(NamedTuple):
    label: str
    take: Callable[..., Pair]


STEPS = {
    ANNUAL: Step("Annual maxima", annual_maxima),
    PEAKS: Step("Peaks over a threshold", peaks_over_threshold),
    FILTER: Step("Filtered returns (GARCH)", filter_volatility),
}


def title_of(pair: Pair) -> str | None:
    """What a step made of a record, as in "33 annual maxima of Rainfall, with OsWL"."""
    origin = pair.events or pair.volatility
    return origin.title if origin else None


def suited_step(pair: Pair) -> str | None:
    """The step that answers a record's serial dependence at its defaults, if one does.

    Prices need their returns first, and a mere trend needs its removal, so those have none.
    """
    if title_of(pair) or not is_record(pair):
        return None
    pair = _without_stray_repeats(pair)
    with suppress(InputError):
        columns = list(record_of(pair).values.T)
        orders = [order_of(column) for column in columns]
        if not any(order.is_dependent for order in orders) or any(map(_wanders, columns)):
            return None
        if all(map(_is_like_returns, columns)):
            has_clusters = any(order.has_clusters for order in orders)
            return FILTER if has_clusters and pair.n >= FEWEST_RETURNS else None
        if any(map(is_dependent_beyond_trend, columns)):
            return _step_to_events(pair)
    return None


def _without_stray_repeats(pair: Pair) -> Pair:
    """A few repeated dates do not change which step suits, and its refusal will name them."""
    assert pair.times is not None
    if np.all(pair.times[1:] > pair.times[:-1]):
        return pair
    times, rows = np.unique(pair.times, return_index=True)
    is_stray = rows.size > (1 - _STRAY_REPEATS) * pair.n
    return Pair.of(pair.values[rows], pair.names, times=times) if is_stray else pair


def _step_to_events(pair: Pair) -> str:
    with suppress(InputError):
        if annual_maxima(pair).n >= _ENOUGH_YEARS:
            return ANNUAL
    peaks_over_threshold(pair)  # it may be refused, and is then not offered
    return PEAKS


def _wanders(column: Floats) -> bool:
    """Whether it is like a random walk, as prices are."""
    return neighbour_correlation(column) > max(LIKE_PRICES, 1 - _LIKE_A_WALK / len(column))


def _is_like_returns(column: Floats) -> bool:
    return not why_not_returns(column) and abs(neighbour_correlation(column)) < _LIKE_RETURNS
