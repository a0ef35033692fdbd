"""How often are two thresholds passed together, or either of them?

With x and y the chances of passing each, and `both` the copula's mass in that corner:

    either = x + y - both,  x_given_y = both / y,  period = 1 / (events a year * chance)
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from kcopula_core.answers import answer
from kcopula_core.answers.grounds import Grounds, Margins
from kcopula_core.answers.interval import LOGIT, Assessment, assess
from kcopula_core.families.level import Level
from kcopula_core.marginals import Marginal
from kcopula_core.marginals.spliced import Spliced
from kcopula_core.plausible.copula_set import CopulaSet
from kcopula_core.risk.probabilities import why_withheld
from kcopula_core.risk.rates import RateInUse
from kcopula_core.risk.side_by_side import (
    CHANCES,
    ENDS,
    QUANTITIES,
    Bracketed,
    tail_doubts,
    why_no_value,
)
from kcopula_core.risk.thresholds import RAREST, Threshold, is_upper, thresholds
from kcopula_core.samples.reweighting import INTERVAL_ENDS
from kcopula_core.series.origins import AXES, is_low
from kcopula_core.support.phrases import quoted
from kcopula_core.types import Floats

_WIDEST = 100  # the ratio of an interval's ends


@dataclass(frozen=True, eq=False, kw_only=True)
class JointChance(answer.Answer):
    """An `Answer` about two thresholds.

    Attributes
    ----------
    both, either, x_given_y, y_given_x : Bracketed
        The chances in one event, each with `.value`, `.low` and `.high`.
    both_period, either_period : Bracketed
        The return periods, in years.
    x, y : Threshold
        The thresholds, in every unit.
    events_per_year : float
        The number of rows that make a year. `rate` says where it came from.
    tail, marginals, names
        The question's tail, and the marginals and the columns that answer it.
    in_years : bool
        False where periods are to be read as numbers of rows, since no rate is known.
    """

    both: Bracketed
    either: Bracketed
    x_given_y: Bracketed
    y_given_x: Bracketed
    both_period: Bracketed
    either_period: Bracketed
    x: Threshold
    y: Threshold
    tail: str = field(repr=False)
    rate: RateInUse = field(repr=False)
    marginals: Sequence[Marginal] = field(repr=False)
    in_years: bool = field(default=True, repr=False)

    @property
    def names(self) -> tuple[str, str]:
        return self.x.name, self.y.name

    @property
    def events_per_year(self) -> float:
        return self.rate.per_year


def joint_chance(
    grounds: Grounds, x: float, y: float, unit: str | Sequence[str], tail: str
) -> JointChance:
    sample, rate, upper = grounds.sample, grounds.rate, is_upper(tail)
    limits = thresholds(
        sample, (x, y), unit, tail, rate.per_year, grounds.pair.names, grounds.marginals
    )
    is_observed = not why_withheld(sample, limits[0].level, limits[1].level, upper)
    lead = answer.choose_lead(grounds, is_observed)

    def figures(copulas: CopulaSet, margins: Margins, fine: bool) -> Floats:
        u, v = (_level(*each) for each in zip(limits, margins, strict=True))
        both = copulas.corner(u, v, copulas.everyone[:, None], upper)
        x, y = (u.q, v.q) if upper else (u.p, v.p)
        return np.hstack([both, np.minimum(x + y - both, 1), both / y, both / x])

    given = [(axis, limit) for axis, limit in enumerate(limits) if limit.unit == "value"]
    chances = assess(grounds, lead.copula, lead.groups, figures, CHANCES, LOGIT, bool(given))
    found = _with_periods(chances, rate.per_year)
    shared = answer.shared_fields(
        grounds,
        lead,
        found,
        ["both"],
        values=[limit.value for limit in limits],
        out_of_reach=[_doubt_of_value(grounds, *each) for each in given],
        doubts=[_too_wide(found["both"])],
        warnings=tail_doubts(grounds.pair, tail),
        notes=[*(why_no_value(one) for one in limits if one.value is None), rate.statement],
        uses_marginals=any(limit.value is not None for limit in limits),
    )
    shared |= {name: found[name] for name in QUANTITIES}
    return JointChance(
        x=limits[0],
        y=limits[1],
        tail=tail,
        rate=rate,
        marginals=grounds.marginals,
        **shared,
    )


def _level(limit: Threshold, margin: Spliced) -> Level:
    """Its level in each redraw. Only that of a threshold given as a value is uncertain."""
    if limit.unit != "value" or len(margin.ranks) == 1:
        return Level.of([[limit.level]])
    values = margin.values
    # No redraw may rule out an observed value. 0.025 / n is the low end for one event in n.
    least = RAREST if limit.is_extrapolated else INTERVAL_ENDS[0] / values.size
    level = margin.level_of(np.array([limit.value]))
    return Level(*np.clip([level.p, level.q], least, 1 - least))


def _with_periods(found: Assessment, rate: float) -> Assessment:
    periods = {
        f"{name}_period{end}": 1 / (rate * found.table[name + other])
        for name in ("both", "either")
        for end, other in zip(ENDS, ("", "_high", "_low"), strict=True)
    }
    return Assessment(found.table.assign(**periods), found.shares)


def _doubt_of_value(grounds: Grounds, axis: int, limit: Threshold) -> str | None:
    events = grounds.pair.events
    assert limit.value is not None
    if events and events.lead == AXES[axis] and events.threshold is not None:
        sign = -1 if is_low(events.low, axis) else 1
        if sign * limit.value < sign * events.threshold:
            return (
                f"The events are peaks beyond {events.threshold:,.6g}, so they leave out milder "
                f"values of {quoted(limit.name)}. Take them from a milder threshold."
            )
    if not limit.is_extrapolated:
        return None
    level = float(limit.level > 0.5)  # the very end, on the threshold's side
    if reach := answer.doubt_of_reach(grounds, axis, level):
        return reach
    if limit.chance > 2 * RAREST:
        return None
    return f"The marginal of {quoted(limit.name)} all but rules out {limit.value:,.6g}."


def _too_wide(chance: Bracketed) -> str | None:
    if chance.high <= _WIDEST * chance.low:
        return None
    return (
        f"The ends of the interval are over {_WIDEST} times apart. Ask about a less rare event, "
        "or give a longer record."
    )
