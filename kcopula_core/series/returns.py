"""A step from values to their differences or log returns."""

import numpy as np

from kcopula_core.series.pair import Pair, check_columns
from kcopula_core.series.rate import Times
from kcopula_core.support.checks import check_choice
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, quoted
from kcopula_core.types import Floats, Indices, Integers

TRANSFORMS = {"values": "Values", "differences": "Differences", "log-returns": "Log returns"}

_LABELS = {"differences": "change in", "log-returns": "log return of"}
_MOST_PLACES = 9  # a column with more decimal places was computed, and has no ties to save
_EXACT_DIGITS = 14  # significant digits that survive a subtraction of floats


def changes(pair: Pair, transform: str, lines: Indices | None = None) -> Pair:
    """The differences or log returns from each row to the next, oldest first.

    A change takes the date of the later of its two rows. `lines` says where each value stands in
    its file, for a refusal to name.
    """
    check_choice(transform, _LABELS, "transform")
    if pair.n < 2 or np.isnan(pair.values).any():
        raise InputError("Changes need two rows or more, and no NaN. Give only complete rows.")
    if transform == "log-returns" and np.any(pair.values <= 0):
        row, column = np.argwhere(pair.values <= 0)[0]
        place = f"in row {row + 1}" if lines is None else f"on line {lines[row, column]}"
        raise InputError(
            f"Log returns need positive values, but {quoted(pair.names[column])} is "
            f"{pair.values[row, column]:g} {place}. "
            "Use values or differences, or list that number among the missing codes."
        )
    values, times, notes = pair.values, pair.times, []
    if times is not None and np.any(
        np.diff(known := times[~np.isnat(times)]) < np.timedelta64(0, "s")
    ):
        rows = np.flatnonzero(~np.isnat(times))[oldest_first(known)]
        values, times, notes = values[rows], times[rows], ["The rows were put in order of date."]
        if rows.size < pair.n:
            notes.append(f"{counted(pair.n - rows.size, 'row')} left out: no date.")
    with np.errstate(over="ignore", divide="ignore"):
        is_ratio = transform == "log-returns"
        found = np.log(values[1:] / values[:-1]) if is_ratio else _differences(values)
    changed = pair.step(
        found,
        [f"{_LABELS[transform]} {name}" for name in pair.names],
        times=None if times is None else times[1:],
        notes=notes,
        python=f'from {__name__} import changes\ndata = changes(data, "{transform}")',
    )
    return check_columns(changed)


def name_before_changes(name: str) -> str:
    """A column's name, less what `changes` puts before it."""
    for label in _LABELS.values():
        name = name.removeprefix(f"{label} ")
    return name


def oldest_first(times: Times | Floats) -> Integers:
    """Rows that share a date keep their order, or reverse it if the newest come first."""
    if len(times) and np.all(np.diff(times) <= 0) and times[0] > times[-1]:
        return np.arange(len(times))[::-1]
    return np.argsort(times, kind="stable")


def _differences(values: Floats) -> Floats:
    """Rounded to as many decimal places as the values have.

    As floats, 0.3 - 0.2 and 0.2 - 0.1 differ, which would hide their tie from the ranks.
    """
    differences = np.diff(values, axis=0)
    for column, source in zip(differences.T, values.T, strict=True):
        for places in range(_MOST_PLACES + 1):
            is_exact = np.abs(source).max() < 10.0 ** (_EXACT_DIGITS - places)
            if is_exact and np.all(source.round(places) == source):
                column[:] = column.round(places)
                break
    return differences
