"""Given the value of one variable, what of the other?

With the marginals F and G, and u = F(x), the q-quantile of y is G^-1(v), where

    dC/du (u, v) = q

A value that many rows share, such as 0, covers all the levels from u0 to u. There

    (C(u, v) - C(u0, v)) / (u - u0) = q

Given y, the two variables trade places.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root

from kcopula_core.answers import answer
from kcopula_core.answers.grounds import Grounds, Margins
from kcopula_core.answers.interval import assess
from kcopula_core.families.level import Level
from kcopula_core.marginals.marginal import is_beyond_record
from kcopula_core.plausible.copula_set import CopulaSet
from kcopula_core.risk.side_by_side import Bracketed
from kcopula_core.risk.thresholds import RAREST
from kcopula_core.series.origins import AXES
from kcopula_core.support.checks import check_number
from kcopula_core.support.phrases import quoted
from kcopula_core.types import Floats

_FAN = 0.05, 0.25, 0.5, 0.75, 0.95
_FAN_POINTS = 81
_MOST_EXTREME = 1e-6  # the nearest that a quantile may be to 0 or 1
_LOGITS = 35.0  # a level is sought between the logits ± this
_HEAP = 1e-6  # a value with more than this chance of its own is a heap


@dataclass(frozen=True, eq=False, kw_only=True)
class Conditional(answer.Answer):
    """An `Answer` with a quantile of one variable, given the other.

    Attributes
    ----------
    value, low, high : float
        The quantile in the data's units, and the ends of its 95% interval.
    median : Bracketed
        The median likewise.
    fan : DataFrame
        The column `given`, and one for each of several quantiles, named by its number.
    given, at, quantile
        The question: the variable that is given, its value, and the quantile of the other.
    """

    value: float
    low: float
    high: float
    median: Bracketed
    given: str
    at: float
    quantile: float
    fan: pd.DataFrame = field(repr=False)


def conditional(grounds: Grounds, given: str, at: float, quantile: float) -> Conditional:
    axis, names = AXES.index(given), grounds.pair.names
    known, other = grounds.marginals[axis], grounds.marginals[1 - axis]
    at = check_number(at, f"The value of {names[axis]}")
    what = f"The quantile of {names[1 - axis]}"
    quantile = check_number(quantile, what, _MOST_EXTREME, 1 - _MOST_EXTREME)
    level = float(known.spliced.level_of(np.array([at])).p[0, 0])
    lead = answer.choose_lead(grounds, answer.is_observed_enough(grounds, level, quantile))
    own, asked = CopulaSet.of(lead.copula), np.array([quantile, 0.5])

    def figures(copulas: CopulaSet, margins: Margins, fine: bool) -> Floats:
        levels = _other_levels(copulas, margins, axis, np.full(2, at), asked)
        return margins[1 - axis].value_at(levels)

    columns, bounds = ("quantile", "median"), other.spliced.support
    found = assess(grounds, lead.copula, lead.groups, figures, columns, bounds=bounds)
    figure = found["quantile"]
    reached = float(_other_levels(own, grounds.margins, axis, np.array([at]), asked[:1]).p[0, 0])
    outside = None
    if is_beyond_record(known, at) and not RAREST < level < 1 - RAREST:
        outside = f"The marginal of {quoted(names[axis])} does not reach {at:,.6g}."
    shared = answer.shared_fields(
        grounds,
        lead,
        found,
        ["quantile"],
        values=(at, figure.value) if given == "x" else (figure.value, at),
        out_of_reach=[
            answer.doubt_of_reach(grounds, axis, level) if outside else None,
            outside,
            answer.doubt_of_reach(grounds, 1 - axis, reached),
        ],
        doubts=[answer.doubt_of_width(figure, other.values, quoted(names[1 - axis]))],
        warnings=[answer.cut_short_at(grounds, 1 - axis, reached)],
    )
    return Conditional(
        **figure._asdict(),
        median=found["median"],
        given=given,
        at=at,
        quantile=quantile,
        fan=_fan(own, grounds.margins, axis, at, sorted({*_FAN, quantile})),
        **shared,
    )


def _fan(
    copula: CopulaSet, margins: Margins, axis: int, at: float, quantiles: list[float]
) -> pd.DataFrame:
    observed = margins[axis].values
    # Evenly spaced points follow a long tail, and the observations' quantiles follow the crowd.
    even = np.linspace(min(observed[0], at), max(observed[-1], at), _FAN_POINTS // 2)
    places = np.unique([*even, *np.quantile(observed, np.linspace(0, 1, _FAN_POINTS // 2)), at])
    grid = places.repeat(len(quantiles)), np.tile(quantiles, places.size)
    values = margins[1 - axis].value_at(_other_levels(copula, margins, axis, *grid))
    fan = pd.DataFrame(values.reshape(places.size, -1), columns=[f"{q:g}" for q in quantiles])
    return fan.assign(given=places)[["given", *fan.columns]]


@np.errstate(all="ignore")
def _other_levels(
    copulas: CopulaSet, margins: Margins, axis: int, at: Floats, quantiles: Floats
) -> Level:
    """The other variable's level at each value and quantile, for each copula or each redraw."""
    start, stop = (margins[axis].level_of(each).p for each in (np.nextafter(at, -np.inf), at))
    is_heap = stop - start > _HEAP
    stop = np.where(is_heap, stop, np.clip(stop, RAREST, 1 - RAREST))

    def miss(
        logit: Floats, start: Floats, stop: Floats, is_heap: Floats, quantile: Floats, which: Floats
    ) -> Floats:
        other, members = Level.from_logit(logit), which.astype(np.int64)

        def point(known: Floats) -> tuple[Level, Level]:
            return (Level.of(known), other) if axis == 0 else (other, Level.of(known))

        chance = copulas.conditional(*point(stop), members, AXES[axis])
        if is_heap.any():
            through, before = (copulas.corner(*point(u), members, False) for u in (stop, start))
            chance = np.where(is_heap, (through - before) / (stop - start), chance)
        return chance - quantile

    arguments = start, stop, is_heap, quantiles, copulas.everyone[:, None]
    search = find_root(miss, (-_LOGITS, _LOGITS), args=arguments, tolerances={"xatol": 1e-8})
    nearest_end = np.where(search.f_bracket[0] > 0, -_LOGITS, _LOGITS)
    return Level.from_logit(np.where(search.success, search.x, nearest_end))
