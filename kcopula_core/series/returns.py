"""A step from values to their differences or log returns."""

from dataclasses import replace

import numpy as np

from kcopula_core.series.pair import Pair
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import quoted
from kcopula_core.types import Floats, Indices

TRANSFORMS = {"values": "Values", "differences": "Differences", "log-returns": "Log returns"}

_LABELS = {"differences": "change in", "log-returns": "log return of"}
_MOST_PLACES = 9  # a column with more decimal places was computed, and has no ties to save
_EXACT_DIGITS = 14  # significant digits that survive a subtraction of floats


def changes(pair: Pair, transform: str, lines: Indices) -> Pair:
    """The differences or log returns from each row to the next. The rows run oldest first.

    A change takes the date of the later of its two rows. `lines` says where each value stands in
    its file, for a refusal to name.
    """
    values, is_ratio = pair.values, transform == "log-returns"
    if is_ratio and np.any(values <= 0):
        row, column = np.argwhere(values <= 0)[0]
        raise InputError(
            f"Log returns need positive values, but {quoted(pair.names[column])} is "
            f"{values[row, column]:g} on line {lines[row, column]}. "
            "Use values or differences, or list that number among the missing codes."
        )
    with np.errstate(over="ignore", divide="ignore"):
        found = np.log(values[1:] / values[:-1]) if is_ratio else _differences(values)
    names = [f"{_LABELS[transform]} {name}" for name in pair.names]
    changed = pair.step(found, names, times=None if pair.times is None else pair.times[1:])
    return changed if is_ratio else replace(changed, units=pair.units)


def name_before_changes(name: str) -> str:
    """A column's name, less what `changes` puts before it."""
    for label in _LABELS.values():
        name = name.removeprefix(f"{label} ")
    return name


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
