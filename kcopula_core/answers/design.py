"""The design event: the likeliest point on a return period's curve.

A period of T years has the chance p = 1 / (T events a year). Its curve is one of three
(Salvadori, De Michele and Durante 2011):

    both     P(U > u, V > v) = p
    either   1 - C(u, v) = p
    kendall  C(u, v) = t, where P(C(U, V) > t) = p

The event is the point of the curve with the greatest density c(u, v) f(x) g(y). For low extremes,
each variable is read upside down.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root
from scipy.special import logit

from kcopula_core.answers import answer
from kcopula_core.answers.grounds import Grounds, Margins
from kcopula_core.answers.interval import assess
from kcopula_core.families.level import Level
from kcopula_core.marginals import Marginal
from kcopula_core.marginals.heaps import has_few_values
from kcopula_core.plausible.copula_set import CopulaSet
from kcopula_core.risk.curves import chances_on_curve, gaps_along
from kcopula_core.risk.rates import RateInUse
from kcopula_core.risk.side_by_side import Bracketed, tail_doubts
from kcopula_core.risk.thresholds import chance_of, is_upper
from kcopula_core.support.checks import check_choice
from kcopula_core.support.phrases import figure, quoted
from kcopula_core.types import Floats, Integers

KINDS = {
    "both": "both are passed",
    "either": "either is passed",
    "kendall": "an event lies beyond the curve",
}

_POINTS = {True: 641, False: 65}  # along a curve, by whether the figure is fine
_ZOOMS = {True: 4, False: 2}
_ZOOMED_POINTS = 9
_N_EVENTS = 201
_MILD = 0.25  # a value is not extreme if this share of all events pass it
_NEGLIGIBLE = 1e-4  # of the highest density on the curve
_AT_A_JOIN = 1e-3  # standard deviations
_NO_DENSITY = -1e3  # stands in for log 0, as in a heap, so that some point is still the likeliest


@dataclass(frozen=True, eq=False, kw_only=True)
class DesignEvent(answer.Answer):
    """An `Answer` with the likeliest event of one return period.

    Attributes
    ----------
    x, y : Bracketed
        The event in the data's units, each with `.value`, `.low` and `.high`.
    curve : DataFrame
        All the pairs with this return period, in the columns x and y.
    events : DataFrame
        Evenly spaced events along the likely part of the curve: x, y, their joint `density`, and
        a `weight` in proportion to it. The weights add up to 1.
    period, kind, tail
        The question.
    rate : RateInUse
        The events a year, and where that number came from.
    """

    x: Bracketed
    y: Bracketed
    period: float
    kind: str
    tail: str = field(repr=False)
    rate: RateInUse = field(repr=False)
    curve: pd.DataFrame = field(repr=False)
    events: pd.DataFrame = field(repr=False)


def design_event(grounds: Grounds, period: float, kind: str, tail: str) -> DesignEvent:
    check_choice(kind, KINDS, "kind of return period")
    chance, upper = chance_of(period, grounds.rate.per_year), is_upper(tail)
    lead = answer.choose_lead(grounds, answer.is_observed_enough(grounds, chance))

    def figures(copulas: CopulaSet, margins: Margins, fine: bool) -> Floats:
        return _Curves(copulas, chance, kind, upper, fine).likeliest(margins)[0]

    bounds = _bounds(grounds.margins, upper)
    found = assess(grounds, lead.copula, lead.groups, figures, ("x", "y"), bounds=bounds)
    curves = _Curves(CopulaSet.of(lead.copula), chance, kind, upper, fine=True)
    levels = curves.likeliest(grounds.margins)[1][0]
    columns = list(zip("xy", grounds.marginals, grounds.pair.names, strict=True))
    curve, events = curves.tables(grounds.margins)
    weak = [
        f"{why} {_look_along(events, axis)}"
        for (axis, one, name), passed in zip(columns, 1 - levels if upper else levels, strict=True)
        if chance <= _MILD**2 and (why := _why_weak(one, name, found[axis].value, passed))
    ]
    shared = answer.shared_fields(
        grounds,
        lead,
        found,
        ("x", "y"),
        values=(found["x"].value, found["y"].value),
        out_of_reach=[
            *(_has_no_density(one, name) for _, one, name in columns),
            *(answer.doubt_of_reach(grounds, *each) for each in enumerate(levels.tolist())),
        ],
        doubts=[
            answer.doubt_of_width(found[a], one.values, quoted(name)) for a, one, name in columns
        ],
        warnings=[
            *tail_doubts(grounds.pair, tail),
            *weak,
            *(answer.cut_short_at(grounds, *each) for each in enumerate(levels.tolist())),
        ],
        notes=[grounds.rate.statement],
    )
    shared |= {"period": float(period), "kind": kind, "tail": tail, "rate": grounds.rate}
    return DesignEvent(x=found["x"], y=found["y"], curve=curve, events=events, **shared)


def _bounds(margins: Margins, upper: bool) -> Floats:
    """The least x and y, and the greatest. No design event is milder than every observation."""
    least, most = np.column_stack([margin.support for margin in margins])
    if upper:
        return np.array([[margin.values[0] for margin in margins], most])
    return np.array([least, [margin.values[-1] for margin in margins]])


def _has_no_density(marginal: Marginal, name: str) -> str | None:
    if not has_few_values(np.unique(marginal.values, return_counts=True)[1]):
        return None
    return (
        f"{quoted(name)} has few distinct values, so it has no density and no likeliest event. "
        "Ask how often two values are passed instead."
    )


def _why_weak(marginal: Marginal, name: str, value: float, passed: float) -> str | None:
    """The peak of a density can be a poor guide. `passed` is the chance of passing the value."""
    if passed >= _MILD:
        return f"{quoted(name)} is not extreme in this event: {passed:.0%} of all events pass it."
    joins = [piece.high for piece in marginal.spliced.pieces[:-1]]
    if np.isclose(joins, value, rtol=0, atol=_AT_A_JOIN * marginal.values.std()).any():
        return (
            f"{quoted(name)} lies just where its fitted tail begins, which is a matter of choice."
        )
    return None


def _look_along(events: pd.DataFrame, axis: str) -> str:
    median = np.quantile(events[axis], 0.5, weights=events.weight, method="inverted_cdf")
    return (
        f"Its median among the events along the curve is {figure(median)}. The likeliest event "
        "need not do the most harm, so check a design against those too."
    )


class _Curves:
    """One return period's curve, for each copula of a set.

    A place along it is named by its *gap*: the logit of x's chance of passing, less that of y's.
    """

    def __init__(self, copulas: CopulaSet, chance: float, kind: str, upper: bool, fine: bool):
        self._copulas, self._upper, self._fine = copulas, upper, fine
        self._which = copulas.everyone[:, None]
        self._event = "both" if kind == "both" else "either"
        self._target = Level.of(np.full(self._which.shape, chance))
        if kind == "kendall":
            self._target = self._kendall_target(chance)
        self._gaps = gaps_along(self._target, _POINTS[fine])

    @np.errstate(all="ignore")
    def likeliest(self, margins: Margins) -> tuple[Floats, Floats]:
        """The design event's x and y, and their levels, for each copula or each redraw.

        It takes the best of some places along the curve, and zooms in between its neighbours.
        """
        gaps = self._gaps
        for _ in range(1 + _ZOOMS[self._fine]):
            u, v, log_density = self._points(gaps, margins)
            rows, best = np.arange(len(log_density)), log_density.argmax(axis=1)
            gaps = np.broadcast_to(gaps, log_density.shape)
            ends = [gaps[rows, np.clip(best + step, 0, gaps.shape[1] - 1)] for step in (-1, 1)]
            gaps = np.linspace(ends[0], ends[1], _ZOOMED_POINTS, axis=1)
        levels = [Level(one.p[rows, best, None], one.q[rows, best, None]) for one in (u, v)]
        values = [margin.value_at(level) for margin, level in zip(margins, levels, strict=True)]
        return np.hstack(values), np.hstack([level.p for level in levels])

    @np.errstate(all="ignore")
    def tables(self, margins: Margins) -> tuple[pd.DataFrame, pd.DataFrame]:
        """For one copula: the whole curve, and the events along its likely part."""

        def table(gaps: Floats) -> pd.DataFrame:
            u, v, log_density = self._points(gaps[None], margins)
            x, y = margins[0].value_at(u)[0], margins[1].value_at(v)[0]
            weight = np.exp(log_density[0] - log_density.max())
            density = np.exp(log_density[0])
            return pd.DataFrame(
                {"x": x, "y": y, "density": density, "weight": weight / weight.sum()}
            )

        curve = table(gaps := self._gaps[0])
        likely = np.flatnonzero(curve.weight >= _NEGLIGIBLE * curve.weight.max())
        spare = int(likely.size == 1)
        part = slice(max(likely[0] - spare, 0), likely[-1] + 1 + spare)
        # Length is measured in each variable's standard deviations, so that units do not matter.
        scaled = curve[["x", "y"]].to_numpy()[part] / [margin.values.std() for margin in margins]
        length = np.append(0, np.hypot(*np.diff(scaled, axis=0).T).cumsum())
        even = np.interp(np.linspace(0, length[-1], _N_EVENTS), length, gaps[part])
        return curve[["x", "y"]], table(even)

    def _points(self, gaps: Floats, margins: Margins) -> tuple[Level, Level, Floats]:
        """The levels at these places, and the log of the joint density in the data's units."""
        u, v = self._levels(*self._chances(self._target, gaps, self._which))
        log_density = np.fmax(np.log(self._copulas.pdf(u, v, self._which)), _NO_DENSITY)
        for margin, level in zip(margins, (u, v), strict=True):
            log_density = log_density + np.fmax(margin.smooth_log_density_at(level), _NO_DENSITY)
            # A density can rise without limit at its mild end, where no event was ever seen.
            is_unseen = (level.p if self._upper else level.q) < 1 / (margin.values.size + 1)
            log_density = log_density + _NO_DENSITY * is_unseen
        u, v = (Level(*np.broadcast_arrays(one.p, one.q, log_density)[:2]) for one in (u, v))
        return u, v, log_density

    def _levels(self, x: Level, y: Level) -> tuple[Level, Level]:
        """u and v, from each variable's chance of passing."""
        return (~x, ~y) if self._upper else (x, y)

    def _chances(self, target: Level, gaps: Floats, which: Integers) -> tuple[Level, Level]:
        def both(x: Level, y: Level, which: Integers) -> Floats:
            return self._copulas.corner(*self._levels(x, y), which, self._upper)

        return chances_on_curve(both, target, self._event, gaps, which)

    @np.errstate(all="ignore")
    def _kendall_target(self, chance: float) -> Level:
        """1 - t, where P(C(U, V) > t) is this chance. It is the target of a curve of "either".

        P(C(U, V) > t) is the integral over u of 1 - dC/du, taken along the curve C(u, v) = t.
        """

        def miss(target_logit: Floats, which: Floats) -> Floats:
            target, members = Level.from_logit(target_logit[:, None]), which.astype(int)[:, None]
            x, y = self._chances(target, gaps_along(target, _POINTS[self._fine]), members)
            below = self._copulas.conditional(*self._levels(x, y), members, "x")
            beyond = np.trapezoid(1 - below if self._upper else below, x.p, axis=1)
            return np.log(np.maximum(beyond, 1e-300) / chance)

        bracket = logit(chance) - 0.1, 16.0
        tolerances = {"fatol": 1e-6 if self._fine else 1e-3}
        search = find_root(miss, bracket, args=(self._which.ravel(),), tolerances=tolerances)
        return Level.from_logit(np.where(search.success, search.x, bracket[1])[:, None])
