"""What every answer has, and what is said beside it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kcopula_core.answers.grounds import Grounds
from kcopula_core.answers.interval import Assessment
from kcopula_core.families import Copula
from kcopula_core.kernel.tll.copula import AnyCopula
from kcopula_core.marginals.marginal import is_beyond_record, is_out_of_reach
from kcopula_core.plausible.search import MIXTURES, Group
from kcopula_core.risk.probabilities import MIN_BEYOND
from kcopula_core.risk.side_by_side import Bracketed
from kcopula_core.series.origins import AXES
from kcopula_core.support.phrases import counted, figure, listing, quoted
from kcopula_core.types import Floats

_FEWEST_PAIRS = 15
_WIDEST_IN_RANGES = 10  # an interval for a value, as a multiple of the observations' range

_REMEDIES = {
    "family": "The choice of family matters most. More pairs would help, above all joint extremes.",
    "parameters": "The strength of the dependence matters most. More pairs would help.",
    "marginals": "The marginals matter most. A longer record of each variable would help, even "
    "one without the other.",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Answer:
    """What the answers to all four questions have.

    Attributes
    ----------
    doubt : str or None
        Why the data cannot answer, if they cannot. The figures are then a guide at most.
    notes : tuple of str
        All that a reader should know: the doubt, the warnings, and what the answer rests on.
    warnings : tuple of str
        Those of the notes that could make the answer mislead.
    rests_on : str
        The families that were tried, or the one that was fixed, and the marginals.
    scope : str or None
        The events or the residuals for which it holds, after a step.
    shares : dict of str to float
        How much of the interval comes from the "family", its "parameters" and the "marginals".
    matters_most : str or None
        The largest of those. `advice` says it in words.
    is_extrapolated : bool
        Whether a value in the question or the answer lies beyond the record.
    is_range_a_guide : bool
        False if a marginal ends short of the question, so that even the interval is cut off.
    copula : Copula or EstimatedCopula
        The one that gives the estimate.
    table : DataFrame
        The figures with their interval, then each plausible family's range, and the marginals'.
    """

    doubt: str | None
    notes: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    rests_on: str = field(repr=False)
    scope: str | None = field(repr=False)
    shares: dict[str, float] = field(repr=False)
    is_extrapolated: bool
    is_range_a_guide: bool = field(repr=False)
    copula: AnyCopula
    table: pd.DataFrame = field(repr=False)

    @property
    def has_interval(self) -> bool:
        return len(self.table) > 1

    @property
    def matters_most(self) -> str | None:
        return _largest(self.shares)

    @property
    def advice(self) -> str:
        return _REMEDIES.get(self.matters_most or "", "")


class Lead(NamedTuple):
    """The copula that gives a question's estimate, and the groups that give its interval."""

    copula: AnyCopula
    groups: Sequence[Group]
    basis: str
    warning: str | None = None
    doubt: str | None = None


def choose_lead(grounds: Grounds, is_in_reach: bool) -> Lead:
    """`is_in_reach` says whether enough observations lie where the question does."""
    plausible, copula = grounds.plausible(), grounds.copula()
    if plausible.is_pending:
        return Lead(copula, (), f"The estimate is by {copula.label}")
    if plausible.kernel and plausible.kernel_group and (is_in_reach or plausible.is_fixed):
        basis = "It rests on the kernel estimate (TLL), which assumes no family"
        rejected = (
            "The test rejects every family, so the kernel estimate (TLL) answers instead. "
            f"Scenarios still come from {copula.label}, unless you ask for TLL."
        )
        beyond = "Too few observations lie this far out for a kernel estimate. Choose a family."
        warning = rejected if plausible.are_all_rejected else None
        doubt = None if is_in_reach else beyond
        return Lead(plausible.kernel, [plausible.kernel_group], basis, warning, doubt)
    groups = plausible.families
    if plausible.is_fixed:
        basis = f"It rests on {copula.label}, which was fixed and not chosen"
        return Lead(copula, groups, basis, rejection(copula) if plausible.is_rejected else None)
    n_left = sum(group.label != MIXTURES for group in groups)
    basis = (
        f"The estimate is by {copula.label}. The interval holds among the {plausible.n_tried} "
        f"families and flips that were tried, and some mixtures. The data leave {n_left} open"
    )
    if plausible.are_all_rejected:
        doubt = (
            "The test rejects every family, and too few observations lie this far out for a "
            "kernel estimate. The families' range is a guide, and no more."
        )
        return Lead(copula, groups, basis, doubt=doubt)
    rough = f"The test rejects {copula.label}, so trust the interval more than the estimate."
    return Lead(copula, groups, basis, rough if plausible.is_rejected else _spike(copula))


def rejection(fixed: AnyCopula) -> str:
    return f"The test rejects {fixed.label}, so rely neither on its figures nor on their interval."


def _spike(copula: AnyCopula) -> str | None:
    """In a small sample, a family with two parameters can win by a ridge through a few pairs."""
    if not isinstance(copula, Copula) or not copula.model.free:
        return None
    if copula.theta < copula.model.formulas.largest_theta:
        return None
    return (
        f"{copula.label} fits best by a sharp ridge through a few pairs, which may be chance. "
        "Trust the interval more than the estimate."
    )


def is_observed_enough(grounds: Grounds, *chances: float) -> bool:
    """Whether the record holds a few events as rare as each of these."""
    return grounds.sample.n * min(*chances, *(1 - each for each in chances)) >= MIN_BEYOND


def shared_fields(
    grounds: Grounds,
    lead: Lead,
    found: Assessment,
    headline: Sequence[str],
    *,
    values: Sequence[float | None] = (None, None),
    out_of_reach: Iterable[str | None] = (),
    doubts: Iterable[str | None] = (),
    warnings: Iterable[str | None] = (),
    notes: Iterable[str] = (),
    uses_marginals: bool = True,
    in_returns: bool = False,
) -> dict[str, Any]:
    """The fields of `Answer`. `values` are the x and the y in the question or in its answer."""
    n, marginals = grounds.sample.n, grounds.marginals
    few = f"There are only {counted(n, 'pair')}." if n < _FEWEST_PAIRS else None
    cut_off = next(filter(None, out_of_reach), None)
    doubt = next(filter(None, [cut_off, few, lead.doubt, *doubts]), None)
    kinds = listing(dict.fromkeys(each.label for each in marginals))
    rests_on = f"{lead.basis}. Marginals: {kinds}."
    beyond = [
        f"{quoted(name)} at {figure(value)} is extrapolated: its record runs from "
        f"{figure(each.values[0])} to {figure(each.values[-1])}."
        for name, each, value in zip(grounds.pair.names, marginals, values, strict=True)
        if value is not None and is_beyond_record(each, value)
    ]
    of_marginals = [one for each in marginals for one in each.warnings] if uses_marginals else []
    negative = [
        f"{quoted(name)} is negative here, though no observation is. If it cannot be, choose a "
        "marginal that stays above 0, such as lognormal."
        for name, each, value in zip(grounds.pair.names, marginals, values, strict=True)
        if value is not None and value < 0 <= each.values[0]
    ]
    of_data = [*negative, *of_marginals, *grounds.pair.warnings]
    warned = tuple(filter(None, [lead.warning, *warnings, *of_data]))
    shares = {
        part: float(np.mean([found.shares[name][part] for name in headline])) for part in _REMEDIES
    }
    scope = _scope(grounds, in_returns)
    said = [
        doubt and f"The data cannot answer this. {doubt}",
        *(*warned, scope, *beyond, rests_on, _REMEDIES.get(_largest(shares) or "")),
        *(*notes, *(note for each in marginals for note in each.notes)),
    ]
    return {
        "doubt": doubt,
        "notes": tuple(filter(None, said)),
        "warnings": warned,
        "rests_on": rests_on,
        "scope": scope,
        "shares": shares,
        "is_extrapolated": bool(beyond),
        "is_range_a_guide": cut_off is None,
        "copula": lead.copula,
        "table": found.table,
    }


def doubt_of_reach(grounds: Grounds, axis: int, level: float) -> str | None:
    if not is_out_of_reach(grounds.marginals[axis], level):
        return None
    return (
        f"The marginal of {quoted(grounds.pair.names[axis])} is empirical at that end, and stops "
        "with the record. To reach beyond it, choose a fitted marginal."
    )


def cut_short(grounds: Grounds, axis: int, upper: bool, chance: float = 0) -> str | None:
    """A warning if the marginal stops with the record, and few observations are this rare."""
    is_open = not is_out_of_reach(grounds.marginals[axis], float(upper))
    if is_open or grounds.sample.n * chance >= MIN_BEYOND:
        return None
    return (
        f"The marginal of {quoted(grounds.pair.names[axis])} stops with the record, so this answer "
        "and its interval understate its tail. Choose a fitted marginal, if one suits."
    )


def cut_short_at(grounds: Grounds, axis: int, level: float) -> str | None:
    return cut_short(grounds, axis, level > 0.5, min(level, 1 - level))


def doubt_of_width(found: Bracketed, observed: Floats, name: str) -> str | None:
    if found.high - found.low <= _WIDEST_IN_RANGES * np.ptp(observed):
        return None
    return (
        f"The interval for {name} is over {_WIDEST_IN_RANGES} times as wide as the whole record. "
        "Ask about a less rare event, or give a longer record."
    )


def _largest(shares: dict[str, float]) -> str | None:
    return max(shares, key=shares.__getitem__) if any(shares.values()) else None


def _scope(grounds: Grounds, in_returns: bool) -> str | None:
    pair = grounds.pair
    if pair.volatility and in_returns:
        return "It is tomorrow's figure, in returns, and takes the forecast of volatility as known."
    if pair.volatility:
        return "Values are filtered returns, in standard deviations of their day."
    if not pair.events:
        return None
    if pair.events.lead is None:
        return "It holds for each year's own two extremes, which need not come together."
    axis = AXES.index(pair.events.lead)
    lead, other = quoted(pair.names[axis]), quoted(pair.names[1 - axis])
    return f"It holds for events led by {lead}, and not for the extremes of {other} at other times."
