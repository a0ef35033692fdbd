"""One question of joint risk, answered by several fits and by the kernel estimate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from kcopula_core.families import Copula, check_copula
from kcopula_core.families.level import Level
from kcopula_core.fitting.fitter import FITS, fit_notes
from kcopula_core.kernel.estimate import KernelCopula, kernel_copula
from kcopula_core.kernel.estimators import ESTIMATORS, Bandwidth
from kcopula_core.risk.probabilities import JointProbabilities, joint_probabilities, why_withheld
from kcopula_core.risk.rates import RateInUse
from kcopula_core.risk.resampling import resample_ranks, resample_thetas
from kcopula_core.risk.thresholds import Threshold, is_upper, rows_split, threshold, value_at
from kcopula_core.samples.ranks import Data, RankedSample, rank_sample
from kcopula_core.samples.reweighting import INTERVAL_ENDS
from kcopula_core.series.pair import Pair
from kcopula_core.support.checks import (
    check_callback,
    check_choice,
    check_resamples,
    check_seed,
    listed,
)
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats, Progress, Seed

_QUANTITIES = "both", "either", "x_given_y", "y_given_x", "both_period", "either_period"
_SUFFIXES = "", "_low", "_high"
_COLUMNS = ["label", "family", "flip", *(name + end for name in _QUANTITIES for end in _SUFFIXES)]


@dataclass(frozen=True, eq=False)
class JointRisk:
    """The result of `joint_risk`."""

    x: Threshold
    y: Threshold
    table: pd.DataFrame
    withheld: str | None  # why the table has no row for the kernel estimate
    notes: tuple[str, ...]
    events_per_year: float = 1


def joint_risk(
    data: Data,
    fits: Sequence[Copula],
    x: float,
    y: float,
    *,
    unit: str | Sequence[str] = "quantile",
    tail: str = "upper",
    events_per_year: float | None = None,
    method: str = "lls",
    bandwidth: Bandwidth = "auto",
    fit: str = "tau",
    n_resamples: int = 499,
    rng: Seed = None,
    progress: Progress | None = None,
    names: Sequence[str] | None = None,
) -> JointRisk:
    """Probabilities and return periods of the thresholds x and y, with 95% bootstrap intervals.

    The table has a row for each of `fits`, which were fitted to the data by `fit`, and a last
    one for the kernel estimate. `unit` is "value", "quantile" or "period", or one for each
    threshold. Unless `events_per_year` is given, it comes from the dates of a `Pair`, or is 1.
    Messages call the columns by `names`, or else by those of a `Pair` or a DataFrame.
    """
    sample, upper, names = rank_sample(data), is_upper(tail), _names(data, names)
    dating = (data.rate, data.why_undated) if isinstance(data, Pair) else ()
    in_use = RateInUse(events_per_year, *dating)
    rate = in_use.per_year
    fits = [check_copula(each) for each in listed(fits)]
    units = unit if isinstance(unit, list | tuple) else (unit, unit)
    if len(units) != 2:
        raise InputError(f"There are {len(units)} units. Give one, or one for each threshold.")
    limits = [
        threshold(sample, axis, amount, units[axis], tail=tail, events_per_year=rate, name=name)
        for axis, (amount, name) in enumerate(zip((x, y), names, strict=True))
    ]
    u, v = limits[0].level, limits[1].level
    is_value = [each == "value" for each in units]
    check_choice(fit, FITS, "fit")
    check_callback(progress, "progress")
    n_resamples = check_resamples(n_resamples)
    estimate = kernel_copula(sample, method, bandwidth)
    rank_seed, theta_seed = check_seed(rng).integers(2**63, size=2).tolist()
    ranks = resample_ranks(sample, (u, v), is_value, upper, n_resamples, rank_seed)

    def row(source: Copula | KernelCopula, *resampled_both: Floats) -> list[float]:
        resampled = JointProbabilities.of(np.array(resampled_both), ranks.u, ranks.v, upper)
        return _summarise(joint_probabilities(source, u, v, tail=tail), resampled, rate)

    rows = []
    for copula in fits:
        thetas = resample_thetas(sample, copula, fit, n_resamples, theta_seed)
        both = copula.model.corner_probability(
            Level.of(ranks.u), Level.of(ranks.v), thetas, upper=upper
        )
        rows.append([copula.label, copula.family, copula.flip, *row(copula, both)])
        if progress:
            progress(len(rows), len(fits))
    if not (withheld := why_withheld(sample, u, v, upper, names)):
        label = f"Kernel estimate ({ESTIMATORS[method].label})"
        rows.append([label, None, None, *row(estimate, ranks.least, ranks.most)])
    table = pd.DataFrame(rows, columns=_COLUMNS, dtype=object)
    table = table.astype(dict.fromkeys(_COLUMNS[3:], float))
    smoothed = not withheld and estimate.bandwidth is not None
    notes = _method_notes(fits, is_value, smoothed) + _threshold_notes(sample, limits, names)
    notes += [note for copula in fits for note in fit_notes(sample, copula, fit)]
    if events_per_year is None or in_use.contradicts_dates:
        notes.append(in_use.statement)
    return JointRisk(limits[0], limits[1], table, withheld, tuple(dict.fromkeys(notes)), rate)


def _names(data: Data, given: Sequence[str] | None) -> tuple[str, str]:
    if given is None:
        given = data.names if isinstance(data, Pair) else list(getattr(data, "columns", "xy"))
    names = [str(name) for name in listed(given)]
    if len(names) != 2:
        raise InputError(f"The names are {given!r}. Give one for each of the two columns.")
    return (names[0], names[1]) if names[0] != names[1] else ("x", "y")


def _summarise(
    found: JointProbabilities, resampled: JointProbabilities, rate: float
) -> list[float]:
    """Each quantity with its percentile interval, which is stretched to hold it if need be."""
    columns = []
    for value, values in zip(vars(found).values(), vars(resampled).values(), strict=True):
        lows, highs = np.quantile(values, INTERVAL_ENDS, axis=1)
        columns.append([value, min(*lows, value), max(*highs, value)])
    chances = JointProbabilities(*np.array(columns))
    periods = [each[[0, 2, 1]] for each in vars(chances.periods(rate)).values()]
    return np.concatenate([*columns, *periods]).tolist()


def _method_notes(fits: Sequence[Copula], is_value: Sequence[bool], smoothed: bool) -> list[str]:
    notes = ["Each family's interval assumes that this family is the right one."] if fits else []
    if any(copula.df for copula in fits):
        notes.append("Student's interval treats its degrees of freedom as known.")
    if any(is_value):
        notes.append(
            "The data only estimate how rare a given value is, and the intervals allow for that."
        )
    if smoothed:
        notes.append(
            "Smoothing tends to understate a joint tail where extremes come together, so the "
            "kernel estimate's interval comes from the unsmoothed ranks."
        )
    return notes


def _threshold_notes(
    sample: RankedSample, limits: Sequence[Threshold], names: Sequence[str]
) -> list[str]:
    """On each threshold that has no value in the data's units."""
    notes = []
    for axis, (limit, name) in enumerate(zip(limits, names, strict=True)):
        if limit.value is not None:
            continue
        if (tied := value_at(sample, axis, limit.level)) is None:
            notes.append(
                f"The threshold for {name} lies beyond the data, so the answer rests on the "
                "families' tails, which the data cannot check."
            )
        else:
            notes.append(
                f"The quantile of {name} falls among {rows_split(sample, axis, limit.level):,} "
                f"tied values of {tied:g}, which no real threshold can split. Give it as a value."
            )
    return notes
