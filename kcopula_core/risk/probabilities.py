"""The chances that two thresholds are passed, and their return periods."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kcopula_core.kernel.estimate import KernelCopula
from kcopula_core.kernel.tll.copula import AnyCopula
from kcopula_core.risk.thresholds import count_beyond, is_upper
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.samples.reweighting import ends_around
from kcopula_core.support.checks import check_probabilities, check_rate
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats, Mask

MIN_BEYOND = 5  # observations past a threshold, for an answer that rests on the data alone


@dataclass(frozen=True)
class ReturnPeriods:
    """The result of `return_periods`.

    Attributes
    ----------
    both, either : float or ndarray
        The mean years between events that pass both thresholds, and either of them.
    """

    both: Floats
    either: Floats


@dataclass(frozen=True)
class JointProbabilities:
    """Chances in one event. `x_given_y` is that x passes its threshold when y does."""

    both: Floats
    either: Floats
    x_given_y: Floats
    y_given_x: Floats

    @classmethod
    def of(cls, both: Floats, u: Floats, v: Floats, upper: bool) -> "JointProbabilities":
        """From the chance of both. A smoothed one is kept within what x's and y's own allow."""
        x, y = (1 - u, 1 - v) if upper else (u, v)
        both = np.clip(both, np.maximum(x + y - 1, 0), np.minimum(x, y))
        return cls(both, np.minimum(x + y - both, 1), both / y, both / x)

    def periods(self, rate: float) -> ReturnPeriods:
        with np.errstate(divide="ignore", over="ignore"):
            return ReturnPeriods(1 / (rate * self.both), 1 / (rate * self.either))


def joint_probabilities(
    source: AnyCopula | KernelCopula, u: ArrayLike, v: ArrayLike, *, tail: str = "upper"
) -> JointProbabilities:
    """The chances that x and y pass their quantiles u and v, by a fit or by a kernel estimate.

    In the upper tail to pass is to exceed, and in the lower it is not to exceed.
    """
    upper = is_upper(tail)
    u, v = _check_quantiles(u, "u"), _check_quantiles(v, "v")
    if not isinstance(source, AnyCopula | KernelCopula):
        raise InputError(
            "Joint probabilities come from a copula. Give the result of fit_copula, copula or "
            "kernel_copula first."
        )
    return JointProbabilities.of((source.survival if upper else source.cdf)(u, v), u, v, upper)


def return_periods(
    source: AnyCopula | KernelCopula,
    u: ArrayLike,
    v: ArrayLike,
    *,
    events_per_year: float = 1,
    tail: str = "upper",
) -> ReturnPeriods:
    """The return periods, in years, of x and y passing their quantiles.

    Parameters
    ----------
    source : Copula, EstimatedCopula or KernelCopula
        A `KernelCopula` needs five observations beyond each threshold, and one beyond both.
    u, v : float or array
        The quantiles of x and of y, strictly between 0 and 1. They broadcast.
    events_per_year : float
        How many observations make a year.
    tail : str
        "upper" asks how often the quantiles are exceeded, and "lower" how often they are not.

    Returns
    -------
    ReturnPeriods
        `.both` and `.either`: the mean years between events that pass both, and either.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> periods = kc.return_periods(kc.copula("independence"), 0.9, 0.9)
    >>> round(float(periods.both), 2), round(float(periods.either), 2)
    (100.0, 5.26)
    """
    chances = joint_probabilities(source, u, v, tail=tail)
    if isinstance(source, KernelCopula):
        levels = check_probabilities(u, "u"), check_probabilities(v, "v")
        if reason := why_withheld(source.sample, *levels, is_upper(tail)):
            raise InputError(reason)
    return chances.periods(check_rate(events_per_year))


def why_withheld(
    sample: RankedSample,
    u: Floats | float,
    v: Floats | float,
    upper: bool,
    names: tuple[str, str] = ("x", "y"),
) -> str | None:
    """Why the data cannot bear a kernel estimate of passing both quantiles, if they cannot."""
    remedy = "Use a fitted family, or a less extreme threshold."
    for name, blocks, levels in zip(names, (sample.x, sample.y), (u, v), strict=True):
        if (count := count_beyond(blocks, levels, upper).min(initial=MIN_BEYOND)) < MIN_BEYOND:
            return (
                f"The kernel estimate is withheld: it needs {MIN_BEYOND} observations beyond each "
                f"threshold, and {name} has {count}. {remedy}"
            )
    if not _some_row_passes_both(sample, u, v, upper).all():
        return (
            "The kernel estimate is withheld: no row passes both thresholds, so it would rest on "
            f"the smoothing alone. {remedy}"
        )
    return None


def _some_row_passes_both(
    sample: RankedSample, u: Floats | float, v: Floats | float, upper: bool
) -> Mask:
    """For quantiles that some rows pass singly."""
    (x_below, x_above), (y_below, y_above) = ends_around(sample.x, u), ends_around(sample.y, v)
    y_ranks = sample.batch.permutations[0]  # in the order of x
    if upper:
        return np.maximum.accumulate(y_ranks[::-1])[::-1][x_above] >= y_above
    return np.minimum.accumulate(y_ranks)[x_below - 1] < y_below


def _check_quantiles(values: ArrayLike, name: str) -> Floats:
    levels = check_probabilities(values, name)
    if ((levels == 0) | (levels == 1)).any():
        raise InputError(
            "A threshold is the quantile 0 or 1, which is always or never passed. "
            "Give one in between, such as 0.99 for one event in a hundred."
        )
    return levels
