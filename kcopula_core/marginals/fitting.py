"""From a column to its marginal: which kind, and which of its values a law describes."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.marginals import heaps
from kcopula_core.marginals.empirical import EMPIRICAL, Empirical
from kcopula_core.marginals.fitted_law import FittedLaw
from kcopula_core.marginals.laws import LAWS, LOG_PARETO, PARETO, Law
from kcopula_core.marginals.marginal import Marginal
from kcopula_core.marginals.spliced import Piece, Spliced
from kcopula_core.support.caching import cached_property
from kcopula_core.support.checks import as_floats, check_choice, check_number, check_rate
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, quoted
from kcopula_core.types import Floats, Integers

AUTO, PARETO_TAILS = "auto", "pareto-tails"
MARGINALS = {
    EMPIRICAL: "Empirical",
    **{key: law.label for key, law in LAWS.items()},
    PARETO_TAILS: "Pareto tails",
}

_FEWEST_VALUES, _FEWEST_DISTINCT = 10, 5  # for one law
_FEWEST_FOR_TAILS, _ENOUGH_FOR_TAILS = 30, 50
_LARGEST_TAIL = 0.4  # as a share of the column
_NOTICEABLE = 0.001  # a chance


def fit_marginal(
    values: ArrayLike,
    key: str = AUTO,
    *,
    events_per_year: float | None = None,
    threshold: float | None = None,
    low: bool = False,
    name: str | None = None,
) -> Marginal:
    """Fit a distribution to one variable, so that its quantiles reach beyond the record.

    Parameters
    ----------
    values : array_like
        The observations.
    key : str
        "gev", "gumbel", "normal", "lognormal", "gamma", "weibull", "log-pearson3",
        "pareto-tails" or "empirical". "auto" takes "gev" for one event a year, and otherwise
        "pareto-tails" from 50 values on.
    events_per_year : float, optional
        How many values make a year, for "auto".
    threshold : float, optional
        The one that all the values pass, if they are peaks over it. "pareto-tails" is then one
        tail from there, and "auto" takes that.
    low : bool
        Whether the values are low extremes. "gev" and "gumbel" are then the laws of minima.
    name : str, optional
        What messages call the column.

    Returns
    -------
    Marginal
        A heap at either end, such as of zeros, keeps its observed share. A column with few
        distinct values stays empirical. Its `.notes` say so.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> peaks = [31, 24, 45, 28, 39, 52, 33, 27, 36, 70]
    >>> round(float(kc.fit_marginal(peaks, "gev").ppf(0.99)))
    104
    """
    check_choice(key, [AUTO, *MARGINALS], "marginal")
    rate = None if events_per_year is None else check_rate(events_per_year)
    called = "the column" if name is None else quoted(name)
    column = _Column(_check_column(values, called), called, low)
    if threshold is not None:
        column = replace(column, threshold=_check_threshold(column, threshold))
    kind, notes = _automatic(column, rate) if key == AUTO else (key, [])
    if kind != EMPIRICAL and heaps.has_few_values(column.counts):
        kind = EMPIRICAL
        notes = [
            f"{column.title} has only {column.counts.size} distinct values, so it is empirical."
        ]
    pieces: list[Piece] = []
    parameters: dict[str, float] = {}
    if kind != EMPIRICAL:
        try:
            pieces, parameters = _tails(column) if kind == PARETO_TAILS else _whole(column, kind)
        except InputError as reason:
            if key != AUTO:
                raise
            kind, notes = EMPIRICAL, [f"{str(reason).partition('. ')[0]}, so it is empirical."]
    again = partial(
        fit_marginal, key=kind, events_per_year=rate, threshold=threshold, low=low, name=name
    )
    notes += _notes_on(column, pieces)
    cautions = tuple(heaps.capping_warnings(column.distinct, column.counts, column.title))
    if kind == EMPIRICAL:
        return Empirical(
            column.values, name=called, notes=tuple(notes), cautions=cautions, fit_again=again
        )
    spliced = Spliced.of(column.values, *pieces)
    label = MARGINALS[kind] + " of minima" * (low and kind in LAWS and LAWS[kind].of_maxima)
    if column.values[0] > 0 and (below := spliced.level_of(np.zeros(1)).p.item()) >= _NOTICEABLE:
        notes.append(f"{label} makes {called} negative in {below:.1%} of events, unlike the data.")
    return Marginal(kind, label, spliced, called, parameters, tuple(notes), cautions, again)


@dataclass(frozen=True)
class _Column:
    values: Floats  # ascending
    name: str
    low: bool
    threshold: float | None = None

    @property
    def title(self) -> str:
        return self.name[0].upper() + self.name[1:]

    @cached_property
    def distinct(self) -> Floats:
        return np.unique(self.values)

    @cached_property
    def counts(self) -> Integers:
        return np.diff(np.searchsorted(self.values, self.distinct), append=self.values.size)


_Fit = tuple[list[Piece], dict[str, float]]


def _automatic(column: _Column, rate: float | None) -> tuple[str, list[str]]:
    n, is_smooth = column.values.size, not heaps.has_heap_inside(column.counts)
    if column.threshold is not None:
        return PARETO_TAILS, []
    if is_smooth and rate is not None and math.isclose(rate, 1, rel_tol=0.05):
        return "gev", []
    if n >= _ENOUGH_FOR_TAILS:
        return PARETO_TAILS, []
    too_few = f"{column.title} has {n} values, and Pareto tails want {_ENOUGH_FOR_TAILS}"
    if is_smooth and rate is None:
        return "gev", [f"{too_few}. It is fitted as annual extremes are, by the GEV."]
    return EMPIRICAL, [f"{too_few}, so it is empirical."]


def _whole(column: _Column, key: str) -> _Fit:
    law, values = LAWS[key], column.values
    if law.is_positive and values[0] < 0:
        raise InputError(
            f"{column.title} has {counted(int((values < 0).sum()), 'negative value')}, down to "
            f"{values[0]:.6g}, and {law.label} has none. Choose gev, normal or pareto-tails."
        )
    sign = -1 if column.low and law.of_maxima else 1
    return _between_heaps(column, law, sign, -np.inf, np.inf)


def _between_heaps(column: _Column, law: Law, sign: int, low: float, high: float) -> _Fit:
    """One law for all the values, but for a heap at either end."""
    values, n, counts = column.values, column.values.size, column.counts
    start, stop = heaps.heap_at_bottom(column.distinct, counts), n - heaps.heap_at_top(counts)
    if law.is_positive and values[0] == 0:
        start = int(counts[0])
    own = values[start:stop]
    if own.size < _FEWEST_VALUES or np.unique(own).size < _FEWEST_DISTINCT:
        apart = " apart from its heaps" * (own.size < n)
        raise InputError(
            f"{column.title} has {counted(own.size, 'value')}{apart}, {np.unique(own).size} of "
            f"them distinct, and {law.label} needs {_FEWEST_VALUES} and {_FEWEST_DISTINCT}. "
            "Choose the empirical marginal, or give more data."
        )
    fitted = FittedLaw.fit(law, own, sign, column.threshold if law.of_excesses else None)
    if not (np.isfinite([fitted.location, fitted.scale]).all() and fitted.scale[0] > 0):
        raise InputError(f"{law.label} cannot be fitted to {column.name}. Choose another marginal.")
    before = [Piece(0, start, values[0], values[0])] if start else []
    after = [Piece(stop, n, values[-1], values[-1])] if stop < n else []
    middle = Piece(start, stop, values[0] if start else low, values[-1] if after else high, fitted)
    return [*before, middle, *after], fitted.parameters


def _tails(column: _Column) -> _Fit:
    """The observations between two Pareto tails, or for peaks one tail from their threshold."""
    values, n = column.values, column.values.size
    if (threshold := column.threshold) is not None:
        ends = (-np.inf, threshold) if column.low else (threshold, np.inf)
        # Low peaks of a positive quantity, such as a river's flow, cannot go below zero.
        law = LOG_PARETO if column.low and values[0] > 0 else PARETO
        pieces, parameters = _between_heaps(column, law, -1 if column.low else 1, *ends)
        return pieces, {"threshold": threshold, **parameters}
    if n < _FEWEST_FOR_TAILS:
        raise InputError(
            f"{column.title} has {counted(n, 'value')}, and Pareto tails need {_FEWEST_FOR_TAILS}. "
            "Choose one distribution for all of them, such as gev."
        )
    below = 0 if values[0] == 0 else _tail_size(column.counts[::-1])
    above = _tail_size(column.counts)
    if not below and not above:
        raise InputError(
            f"{column.title} has heaps or too few distinct values in both tails. "
            "Choose the empirical marginal."
        )
    low = values[below - 1 : below + 1].mean() if below else values[0]
    high = values[n - above - 1 : n - above + 1].mean() if above else values[-1]
    pieces, parameters = [Piece(below, n - above, low, high)], {}
    if below:
        fitted = FittedLaw.fit(LOG_PARETO if values[0] > 0 else PARETO, values[:below], -1, low)
        pieces.insert(0, Piece(0, below, -np.inf, low, fitted))
        parameters |= _of_tail("lower", low, fitted)
    if above:
        fitted = FittedLaw.fit(PARETO, values[-above:], 1, high)
        pieces.append(Piece(n - above, n, high, np.inf, fitted))
        parameters |= _of_tail("upper", high, fitted)
    return pieces, parameters


def _tail_size(counts: Integers) -> int:
    """How many of the last values make a tail, without splitting a tie. 0 if none can."""
    n, sizes = counts.sum(), np.cumsum(counts[::-1])[_FEWEST_DISTINCT - 1 :]
    sizes = sizes[(sizes >= _FEWEST_VALUES) & (sizes <= _LARGEST_TAIL * n)]
    if heaps.heap_at_top(counts) or not sizes.size:
        return 0
    # The share falls as n grows, since a Pareto tail holds only in the limit.
    return int(sizes[np.abs(sizes - min(n / 5, 3 * math.sqrt(n))).argmin()])


def _of_tail(side: str, threshold: float, fitted: FittedLaw) -> dict[str, float]:
    named = {"threshold": float(threshold), **fitted.parameters}
    return {f"{side}_{name}": value for name, value in named.items()}


def _notes_on(column: _Column, pieces: list[Piece]) -> list[str]:
    notes = []
    for piece in pieces:
        if piece.low == piece.high:
            notes.append(
                f"{column.title} has {counted(piece.stop - piece.start, 'value')} of "
                f"{piece.low:,.10g}. That share is kept as observed, and the rest is fitted."
            )
        elif piece.law and piece.law.was_widened:
            notes.append(
                f"The plain fit to {column.name} ended short of an observed value, so its shape "
                "was moved towards 0 until that value became possible."
            )
        elif not piece.law and piece.stop == column.values.size:
            notes.append(f"The upper tail of {column.name} has ties, so it is empirical.")
    return list(dict.fromkeys(notes))


def _check_column(values: ArrayLike, name: str) -> Floats:
    try:
        column = as_floats(values)
    except ValueError:
        raise InputError(f"The values of {name} are not real numbers. Give numbers.") from None
    if column.ndim != 1:
        raise InputError(f"The values have the shape {column.shape}. Give one column.")
    if bad := int((~np.isfinite(column)).sum()):
        raise InputError(
            f"There {'is' if bad == 1 else 'are'} {counted(bad, 'missing or infinite value')} in "
            f"{name}. Leave out or mend those rows."
        )
    if column.size < 2:
        raise InputError(f"Too few values: {name} has {column.size}. Give more.")
    if column.min() == column.max():
        raise InputError(
            f"The values of {name} are constant, all {column[0]:g}. Give some that vary."
        )
    return np.sort(column)


def _check_threshold(column: _Column, threshold: float) -> float:
    threshold = check_number(threshold, "The threshold")
    nearest = column.values[-1] if column.low else column.values[0]
    if nearest > threshold if column.low else nearest < threshold:
        raise InputError(
            f"The value {nearest:.10g} does not pass the threshold {threshold:.10g}. "
            "Give only the peaks beyond it."
        )
    return threshold
