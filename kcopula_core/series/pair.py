"""Two columns of numbers, with their dates and an account of where they came from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from kcopula_core.series.cautions import cautions
from kcopula_core.series.origins import Events, Volatility
from kcopula_core.series.rate import Dating, Rate, Times, rate_of
from kcopula_core.support.caching import cached_property
from kcopula_core.support.checks import as_floats, listed
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import quoted
from kcopula_core.types import Floats


@dataclass(frozen=True, eq=False)
class Pair:
    """Two columns of numbers, with their dates and an account of where they came from.

    `read_pair` reads one from a file, and `Pair.of` builds one from an array. Every function that
    takes data takes a pair. The dates and the warnings are worked out when first asked for.

    Attributes
    ----------
    values : ndarray of shape (n, 2)
        The observations, with x in the first column.
    names : tuple of str
        The names of x and y.
    units : tuple of str
        The units of x and y, if their file has a row of units below the names. Otherwise "".
    n : int
        The number of rows.
    times : ndarray of datetime64, or None
        When each row was observed, with NaT for a row that has no date. None without dates.
    events_per_year : float or None
        How many rows make a year, if the dates tell.
    rate : Rate or None
        The same number as `per_year`, and what in the dates gives it as `basis`.
    why_undated : str or None
        What kept the file's dates from being read, if it has any.
    notes : tuple of str
        What was assumed, left out or done to the data.
    warnings : tuple of str
        What could make an estimate or a test of these data mislead.
    n_left_out : int
        How many of the file's rows were left out.
    missing_codes : tuple of float
        The numbers that were taken to mean "missing".
    decimals : tuple of str
        The decimal mark of each column in its file: "point" or "comma".
    python : str or None
        A script that makes this pair again and leaves it in `data`. None if no script could find
        its source, as for a file that was given as bytes.
    events : Events or None
        How the rows were chosen, if `annual_maxima` or `peaks_over_threshold` gave them.
    volatility : Volatility or None
        The means and the forecasts of volatility, if `filter_volatility` gave the rows.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> pair = kc.read_pair(b"year,peak,volume\\n1990,31,5\\n1991,24,3\\n1992,,4\\n"
    ...                     b"1993,45,8\\n1994,28,6\\n")
    >>> pair.names, pair.n, pair.events_per_year
    (('peak', 'volume'), 4, 1.0)
    >>> pair.notes
    ("1 row left out: no value for 'peak' (line 4).",)
    """

    values: Floats = field(repr=False)
    names: tuple[str, str]
    python: str | None = field(default=None, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    n_left_out: int = field(default=0, repr=False)
    missing_codes: tuple[float, ...] = field(default=(), repr=False)
    decimals: tuple[str, ...] = field(default=(), repr=False)
    # Warnings of where the data came from still hold after a step. Cautions judge the values
    # themselves, so a step finds them anew: prices have a trend, and their returns do not.
    _source_warnings: tuple[str, ...] = field(default=(), repr=False)
    _find_cautions: Callable[[], tuple[str, ...]] = field(default=tuple, repr=False)
    _find_dating: Callable[[], Dating] = field(default=Dating, repr=False)
    units: tuple[str, ...] = field(default=("", ""), repr=False, kw_only=True)
    events: Events | None = field(default=None, repr=False, kw_only=True)
    volatility: Volatility | None = field(default=None, repr=False, kw_only=True)

    @classmethod
    def of(
        cls,
        values: ArrayLike,
        names: Sequence[str],
        *,
        python: str | None = None,
        notes: Sequence[str] = (),
        warnings: Sequence[str] = (),
        times: ArrayLike | None = None,
        rate: Rate | None = None,
        why_undated: str | None = None,
    ) -> "Pair":
        """Build a pair from numbers that are already at hand.

        Parameters
        ----------
        values : array_like of shape (n, 2)
            The observations. A masked one becomes NaN.
        names : sequence of str
            The names of x and y.
        python : str, optional
            A script that leaves the same data in `data`.
        notes : sequence of str, optional
            What was done to the data.
        warnings : sequence of str, optional
            The pair's warnings, as given. The values are not examined for more.
        times : array_like of datetime64 or of ISO dates, optional
            When each row was observed. Pandas times with a zone are moved to UTC, unless all are
            at midnight.
        rate : Rate, optional
            How many rows make a year. By default it is found from `times`.
        why_undated : str, optional
            What kept the source's dates from being read.

        Returns
        -------
        Pair

        Examples
        --------
        >>> import kcopula_core as kc
        >>> days = ["2024-03-01", "2024-03-02", "2024-03-03", "2024-03-04"]
        >>> pair = kc.Pair.of([[1, 5], [3, 4], [2, 8], [6, 9]], ("rain", "tide"), times=days)
        >>> pair.events_per_year, pair.rate.basis
        (365.25, 'daily rows')
        """
        # The caller could change an array later, so only one that is read-only goes uncopied.
        is_safe = (
            type(values) is np.ndarray and values.dtype == float and not values.flags.writeable
        )
        try:
            numbers = np.ascontiguousarray(values if is_safe else as_floats(values))
            dates = None if times is None else _as_times(times)
        except (TypeError, ValueError) as error:
            raise InputError(f"{error}. Give numbers, and dates such as 2024-01-31.") from None
        if numbers.shape[1:] != (2,) or len(names) != 2:
            raise InputError("A pair has two columns. Give values of shape (n, 2), and two names.")
        if dates is not None and dates.shape != (len(numbers),):
            raise InputError(f"There are {dates.size:,} times. Give one for each row.")
        return cls(
            numbers,
            (str(names[0]), str(names[1])),
            python,
            tuple(listed(notes)),
            _source_warnings=tuple(listed(warnings)),
            _find_dating=partial(Dating, dates, known_rate=rate, why_undated=why_undated),
        )

    def step(
        self,
        values: ArrayLike,
        names: Sequence[str] | None = None,
        *,
        times: ArrayLike | None,
        rate: Rate | None = None,
        notes: Sequence[str] = (),
        python: str | None = None,
    ) -> "Pair":
        """Make a new pair out of this one, and carry its history along.

        The new pair keeps the notes, the account of the file and the warnings about the source.
        Warnings about the values themselves, such as of a trend or of ties, are found anew.

        Parameters
        ----------
        values : array_like of shape (m, 2)
            The new observations.
        names : sequence of str, optional
            Their names. By default they stay, and so do the units.
        times : array_like of datetime64, or None
            When each new row was observed. None gives a pair without dates.
        rate : Rate, optional
            How many new rows make a year. By default it is found from `times`.
        notes : sequence of str, optional
            What the step did. They follow the earlier notes.
        python : str, optional
            The line that repeats the step, from `data` to `data`. Without it, the new pair has
            no script.

        Returns
        -------
        Pair

        Examples
        --------
        >>> import kcopula_core as kc
        >>> pair = kc.Pair.of([[0, 5], [3, 4], [2, 8], [6, 9]], ("rain", "tide"), notes=["Site A."])
        >>> wet = pair.step(pair.values[1:], times=None, notes=["The dry day was left out."])
        >>> wet.n, wet.notes
        (3, ('Site A.', 'The dry day was left out.'))
        """
        names, units = (self.names, self.units) if names is None else (names, ("", ""))
        why_undated = self.why_undated if times is None else None
        new = Pair.of(values, names, times=times, rate=rate, why_undated=why_undated)
        return replace(
            self,
            values=new.values,
            names=new.names,
            units=units,
            python=f"{self.python}\n{python}" if self.python and python else None,
            notes=(*self.notes, *listed(notes)),
            _find_cautions=partial(cautions, new.values, new.names),
            _find_dating=new._find_dating,
            events=None,
            volatility=None,
        )

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def times(self) -> Times | None:
        return self._dating.times

    @property
    def events_per_year(self) -> float | None:
        return self.rate.per_year if self.rate else None

    @cached_property
    def rate(self) -> Rate | None:
        if self._dating.known_rate or self.times is None:
            return self._dating.known_rate
        return rate_of(self.times, self._dating.record)

    @property
    def why_undated(self) -> str | None:
        return self._dating.why_undated

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return (*self._source_warnings, *self._find_cautions())

    @cached_property
    def _dating(self) -> Dating:
        return self._find_dating()


def source_warnings(pair: Pair) -> tuple[str, ...]:
    """Those of its warnings that outlast a step."""
    return pair._source_warnings


def with_cautions(pair: Pair, found: Sequence[str]) -> Pair:
    """The pair with warnings about its values that were found earlier. A step finds them anew."""
    return replace(pair, _find_cautions=partial(tuple, found))


def with_remedy(pair: Pair, remedy: str) -> Pair:
    """The pair with other advice on any serial dependence that its step has left."""
    return replace(pair, _find_cautions=partial(cautions, pair.values, pair.names, remedy=remedy))


def check_columns(pair: Pair) -> Pair:
    """The same pair, unless a column is constant or has overflowed."""
    for column, name in zip(pair.values.T, pair.names, strict=True):
        if not np.isfinite(column).all():
            raise InputError(f"Column {quoted(name)} overflows. Rescale it, or use its values.")
        if np.all(column == column[0]):
            raise InputError(
                f"Column {quoted(name)} is constant: every value is {column[0]:.10g}. "
                "Choose a column that varies."
            )
    return pair


def _as_times(times: Any) -> Times:
    """Times with a zone follow the rule for those in a file."""
    if isinstance(getattr(times, "dtype", None), pd.DatetimeTZDtype):
        zoned = pd.DatetimeIndex(times)
        local = zoned.tz_localize(None)
        times = local if local.dropna().is_normalized else zoned.tz_convert(None)
    return np.asarray(times, dtype="datetime64")
