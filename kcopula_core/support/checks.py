"""Argument checks. Each returns the value in the form that the core works with."""

import math
import sys
from collections.abc import Collection, Iterable
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats, Seed

FEWEST_PAIRS = 4  # that the statistics accept
MAX_RESAMPLES = 10_000_000
_LARGEST = sys.float_info.max  # `math.isfinite` would raise on a larger integer


def check_choice(value: object, choices: Collection[str], what: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"Unknown {what} {value!r}. Choose one of: {', '.join(choices)}.")
    return value


def check_number(value: Any, what: str, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite number from `low` to `high`, both included."""
    value = plain(value)
    size: Any = abs(value) if isinstance(value, Real) else math.nan
    if isinstance(value, bool) or not size <= _LARGEST:
        raise InputError(f"{what} is {value!r}. Give a finite number.")
    if not low <= float(value) <= high:
        raise InputError(f"{what} is {value}. Give a number {_span(low, high)}.")
    return float(value)


def check_count(value: object, what: str, low: int = 1, high: float = math.inf) -> int:
    """A whole number from `low` to `high`, both included."""
    value = plain(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{what} is {value!r}. Give a whole number {_span(low, high)}.")
    return int(value)


def check_resamples(n_resamples: object) -> int:
    return check_count(n_resamples, "The number of resamples", high=MAX_RESAMPLES)


def check_rate(events_per_year: object) -> float:
    return check_number(events_per_year, "The number of events a year", 1e-6, 1e9)


def listed(values: Any) -> list[Any]:
    """One value, or several, as a list."""
    values = plain(values)
    several = isinstance(values, Iterable) and not isinstance(values, str)
    return [plain(value) for value in values] if several else [values]


def as_floats(values: object) -> Floats:
    """A copy in which masked entries are NaN. It raises `ValueError` for all but real numbers."""
    # Only `np.ma.asarray` keeps the masks of a list's rows. It is slow, so use it only for those.
    has_masks = isinstance(values, list | tuple) and any(map(np.ma.isMaskedArray, values))
    try:
        given = np.ma.asarray(values) if has_masks else np.asanyarray(values)
        if given.dtype.kind not in "cmM":  # NumPy would cast complex numbers and dates
            with np.errstate(over="ignore"):
                return np.asarray(np.ma.filled(given.astype(np.float64), np.nan))
    except (TypeError, OverflowError):
        pass
    raise ValueError("not real numbers")


def check_probabilities(values: ArrayLike, what: str) -> Floats:
    try:
        array = as_floats(values)
    except ValueError:
        raise InputError(f"{what} is not numeric. Give numbers from 0 to 1.") from None
    outside = ~((array >= 0) & (array <= 1))
    if outside.any():
        raise InputError(f"{what} holds {array[outside].flat[0]}. Give numbers from 0 to 1.")
    return array


def check_points(u: ArrayLike, v: ArrayLike, v_name: str = "v") -> tuple[Floats, Floats]:
    """Two arrays of probabilities that broadcast, in their own shapes."""
    u, v = check_probabilities(u, "u"), check_probabilities(v, v_name)
    try:
        np.broadcast(u, v)
    except ValueError:
        raise InputError(
            f"u has the shape {u.shape} and {v_name} has {v.shape}. Give shapes that broadcast."
        ) from None
    return u, v


def check_seed(rng: Seed) -> np.random.Generator:
    if not isinstance(seed := plain(rng), bool):
        with suppress(TypeError, ValueError):
            return np.random.default_rng(seed)
    raise InputError(f"The seed is {rng!r}. Give a whole number of at least 0.")


def draw_seed(rng: Seed) -> int:
    """One number from which each part of a piece of work derives its own random stream."""
    return int(check_seed(rng).integers(2**63))


def check_callback(callback: object, what: str) -> None:
    if callback is not None and not callable(callback):
        raise InputError(f"{what} is {callback!r}. Give a function, or None.")


def plain(value: Any) -> Any:
    """Python's own value for a NumPy scalar or an array with no axes."""
    if isinstance(value, np.ndarray | np.generic) and not value.ndim:
        return math.nan if np.ma.is_masked(value) else value.item()
    return value


def _span(low: float, high: float) -> str:
    return f"of at least {low:,.10g}" if high == math.inf else f"from {low:,.10g} to {high:,.10g}"
