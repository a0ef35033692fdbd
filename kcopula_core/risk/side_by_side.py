"""One question of joint risk, answered by several fits and by the kernel estimate."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kcopula_core.families import Copula, check_copula
from kcopula_core.families.level import Level
from kcopula_core.fitting.fitter import FITS, fit_notes
from kcopula_core.kernel.estimate import KernelCopula, kernel_copula
from kcopula_core.kernel.estimators import ESTIMATORS, Bandwidth
from kcopula_core.marginals import Marginal
from kcopula_core.risk.probabilities import JointProbabilities, joint_probabilities, why_withheld
from kcopula_core.risk.rates import RateInUse
from kcopula_core.risk.resampling import resample_ranks, resample_vectors
from kcopula_core.risk.thresholds import Threshold, is_upper, thresholds
from kcopula_core.samples.ranks import Data, rank_sample
from kcopula_core.samples.reweighting import INTERVAL_ENDS
from kcopula_core.series.pair import Pair
from kcopula_core.support import checks
from kcopula_core.support.errors import InputError
from kcopula_core.types import Floats, Progress, Seed

ENDS = "", "_low", "_high"  # of the columns that hold a figure and its interval
CHANCES = "both", "either", "x_given_y", "y_given_x"
QUANTITIES = *CHANCES, "both_period", "either_period"
_COLUMNS = ["label", "family", "flip", *(name + end for name in QUANTITIES for end in ENDS)]


class Bracketed(NamedTuple):
    """A number with its 95% interval.

    Attributes
    ----------
    value : float
        The estimate.
    low, high : float
        The ends of the interval.
    """

    value: float
    low: float
    high: float


def first_row(table: pd.DataFrame, name: str) -> Bracketed:
    return Bracketed(*(float(table[name + end].iloc[0]) for end in ENDS))


def _of_first_row(name: str) -> Any:
    doc = f"`{name}` by the table's first row, with its interval."
    return property(lambda risk: first_row(risk.table, name), doc=doc)


@dataclass(frozen=True, eq=False)
class JointRisk:
    """The result of `joint_risk`.

    Attributes
    ----------
    both, either, x_given_y, y_given_x, both_period, either_period : Bracketed
        The first copula's chances and return periods, each with `.value`, `.low` and `.high`.
    x, y : Threshold
        The thresholds, in every unit.
    table : DataFrame
        The same figures by each copula, and then by the kernel estimate.
    withheld : str or None
        Why the table has no row for the kernel estimate.
    notes : tuple of str
        What the figures rest on.
    events_per_year : float
        The number of rows that make a year. `rate` says where it came from.
    tail, method, copulas, marginals, names
        The question's tail, and the estimator, copulas, marginals and columns that answer it.
    rejected : tuple of bool or None
        From an analysis: whether its ranking rejects each copula, with None for one not ranked.
    in_years : bool
        False where periods are to be read as numbers of rows, since no rate is known.
    """

    x: Threshold
    y: Threshold
    table: pd.DataFrame
    withheld: str | None
    notes: tuple[str, ...]
    rate: RateInUse = field(repr=False)
    tail: str = field(repr=False)
    method: str = field(repr=False)
    copulas: Sequence[Copula] = field(repr=False)
    marginals: Sequence[Marginal] = field(repr=False)
    rejected: tuple[bool | None, ...] = field(default=(), repr=False)
    in_years: bool = field(default=True, repr=False)

    both, either, x_given_y, y_given_x, both_period, either_period = map(_of_first_row, QUANTITIES)

    @property
    def names(self) -> tuple[str, str]:
        return self.x.name, self.y.name

    @property
    def events_per_year(self) -> float:
        return self.rate.per_year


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
    """The chances and return periods of passing two thresholds, with 95% bootstrap intervals.

    Parameters
    ----------
    data : Pair, DataFrame or array of shape (n, 2)
        The observations.
    fits : sequence of Copula
        The copulas to set side by side, each fitted to these data.
    x, y : float
        The thresholds.
    unit : str or pair of str
        Theirs: "value", "quantile" or "period" (in years), or one for each.
    tail : str
        "upper" asks how often they are exceeded, and "lower" how often they are not.
    events_per_year : float, optional
        How many rows make a year. By default it comes from the dates of a `Pair`, or is 1.
    method, bandwidth
        The kernel estimate in the table's last row, as in `kernel_copula`.
    fit : str
        How the copulas were fitted, so that each resample is fitted in the same way.
    n_resamples : int
        The number of resamples behind each interval.
    rng : int or Generator, optional
        The seed.
    progress : callable, optional
        Called as `progress(done, total)` after each copula.
    names : pair of str, optional
        What messages call the columns. By default, the names in a `Pair` or a DataFrame.

    Returns
    -------
    JointRisk
        Its table has a row for each copula, and a last one for the kernel estimate.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> data = kc.simulate("gumbel", 0.5, 100, rng=1)
    >>> risk = kc.joint_risk(data, [kc.fit_copula(data, "gumbel")], 50, 50, unit="period", rng=1)
    >>> [round(years) for years in risk.both_period]
    [89, 75, 113]
    """
    sample, upper, names = rank_sample(data), is_upper(tail), column_names(data, names)
    dating = (data.rate, data.why_undated) if isinstance(data, Pair) else ()
    in_use = RateInUse(events_per_year, *dating)
    rate = in_use.per_year
    fits = [check_copula(each) for each in checks.listed(fits)]
    limits = thresholds(sample, (x, y), unit, tail, rate, names)
    u, v = limits[0].level, limits[1].level
    is_value = [limit.unit == "value" for limit in limits]
    checks.check_choice(fit, FITS, "fit")
    checks.check_callback(progress, "progress")
    n_resamples = checks.check_resamples(n_resamples)
    estimate = kernel_copula(sample, method, bandwidth)
    rank_seed, theta_seed = checks.check_seed(rng).integers(2**63, size=2).tolist()
    ranks = resample_ranks(sample, (u, v), is_value, upper, n_resamples, rank_seed)

    def row(source: Copula | KernelCopula, *resampled_both: Floats) -> list[float]:
        resampled = JointProbabilities.of(np.array(resampled_both), ranks.u, ranks.v, upper)
        return _summarise(joint_probabilities(source, u, v, tail=tail), resampled, rate)

    rows = []
    for copula in fits:
        vectors = resample_vectors(sample, copula, fit, n_resamples, theta_seed)
        both = copula.model.corner_probability(
            Level.of(ranks.u), Level.of(ranks.v), vectors, upper=upper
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
    notes = tail_doubts(data, tail) + _method_notes(fits, is_value, smoothed)
    notes += [why_no_value(limit) for limit in limits if limit.value is None]
    notes += [note for copula in fits for note in fit_notes(sample, copula, fit)]
    if events_per_year is None or in_use.contradicts_dates:
        notes.append(in_use.statement)
    said = tuple(dict.fromkeys(notes))
    return JointRisk(
        limits[0], limits[1], table, withheld, said, in_use, tail, method, fits, sample.marginals
    )


def column_names(data: Data, given: Sequence[str] | None) -> tuple[str, str]:
    if given is None:
        given = data.names if isinstance(data, Pair) else list(getattr(data, "columns", "xy"))
    names = [str(name) for name in checks.listed(given)]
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


def tail_doubts(data: object, tail: str) -> list[str]:
    """A note, if the data are events that were chosen for another tail."""
    doubt = isinstance(data, Pair) and data.events and data.events.doubt_about(tail)
    return [doubt] if doubt else []


def _method_notes(copulas: Sequence[Copula], is_value: Sequence[bool], smoothed: bool) -> list[str]:
    notes = ["Each family's interval assumes that this family is the right one."] if copulas else []
    for copula in copulas:
        notes += [
            f"{copula.model.formulas.label}'s interval treats its {each.label.lower()} as known."
            for each in copula.model.held_values
        ]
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


def why_no_value(limit: Threshold) -> str:
    if limit.observed is None:
        return (
            f"The threshold for {limit.name} lies beyond the data, so the answer rests on the "
            "families' tails, which the data cannot check."
        )
    return (
        f"The quantile of {limit.name} falls among {limit.n_split:,} tied values of "
        f"{limit.observed:g}, which no real threshold can split. Give it as a value."
    )
