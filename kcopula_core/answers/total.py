"""How bad can a weighted sum get? Its quantile, and the mean beyond that.

For S = a X + b Y and the chance p = 1 - level (Rockafellar and Uryasev 2000):

    quantile     the q at which P(S > q) = p
    mean beyond  q + E[max(S - q, 0)] / p

Both come from a fixed lattice of weighted points that is stretched into the tails. So they need
no seed, and a rare level is as accurate as a common one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from kcopula_core.answers import answer
from kcopula_core.answers.grounds import Grounds, Margins
from kcopula_core.answers.interval import Assessment, assess
from kcopula_core.families import copula as make_copula
from kcopula_core.families.level import Level
from kcopula_core.kernel.tll.copula import AnyCopula
from kcopula_core.marginals.spliced import Spliced
from kcopula_core.plausible.copula_set import CopulaSet, member_of
from kcopula_core.plausible.search import Group
from kcopula_core.risk.side_by_side import Bracketed
from kcopula_core.risk.thresholds import is_upper
from kcopula_core.samples.reweighting import INTERVAL_ENDS
from kcopula_core.support.checks import check_number, listed
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import quoted
from kcopula_core.types import Floats

HIGHEST_LEVEL = 0.999999

_FIGURES = "quantile", "mean_beyond"
# A lattice's size and step are neighbouring Fibonacci numbers, larger if the figure is fine.
_FIBONACCI = {True: (46_368, 28_657), False: (4_181, 2_584)}
_STRETCH = 2.0  # of the normal scores
_TABLE_SCORES = np.linspace(-8.25, 8.25, 133)
_CHART_POINTS = 80


@dataclass(frozen=True, eq=False, kw_only=True)
class Total(answer.Answer):
    """An `Answer` about a weighted sum, in the sum's own sign.

    Attributes
    ----------
    quantile, mean_beyond : Bracketed
        The value at risk and the expected shortfall, each with `.value`, `.low` and `.high`.
        Where a tail has no mean, that is infinite.
    independent_quantile, independent_mean_beyond : Bracketed
        What they would be if x and y were independent.
    why_no_mean : str or None
        Which tail is, or may be, too heavy to have a mean.
    curve : DataFrame
        The `chance` of passing each `sum`, the sum of that chance if `independent`, and the
        `observed` one, where the record reaches.
    weights, level, tail
        The question.
    """

    quantile: Bracketed
    mean_beyond: Bracketed
    independent_quantile: Bracketed
    independent_mean_beyond: Bracketed
    weights: tuple[float, float]
    level: float
    tail: str
    why_no_mean: str | None = field(repr=False)
    curve: pd.DataFrame = field(repr=False)


def total(grounds: Grounds, weights: Sequence[float], level: float, tail: str) -> Total:
    given, sign = _check_weights(weights), 1 if is_upper(tail) else -1
    chance = 1 - (level := check_number(level, "The level", 0.5, HIGHEST_LEVEL))
    slopes, offset = np.array(given), 0.0
    if volatility := grounds.pair.volatility:  # tomorrow's return is mean + forecast * residual
        slopes, offset = slopes * volatility.forecast, float(slopes @ volatility.mean)
    lead = answer.choose_lead(grounds, answer.is_observed_enough(grounds, chance))

    def assessed(copula: AnyCopula, groups: Sequence[Group]) -> tuple[Assessment, Floats]:
        # The lower tail of a sum is the upper tail of its negative.
        sums = _Sums(copula, sign * slopes)
        own = partial(sums.figures, CopulaSet.of(copula), grounds.margins, chance)
        exact = own(fine=True)

        def figures(copulas: CopulaSet, margins: Margins, fine: bool) -> Floats:
            if fine:
                return offset + sign * exact
            # All rough figures share one lattice, so its error at the estimate corrects them all.
            error = np.nan_to_num(own(fine=False) - exact)
            return offset + sign * (sums.figures(copulas, margins, chance, fine) - error)

        curve = offset + sign * sums.quantiles(grounds.margins, chances)
        return assess(grounds, copula, groups, figures, _FIGURES), curve

    chances = np.geomspace(0.5, chance / 10, _CHART_POINTS)
    independence = make_copula("independence")
    found, curve = assessed(lead.copula, lead.groups)
    alone = [Group(independence.label, np.nan, (member_of(independence),))] if lead.groups else []
    apart, independent = assessed(independence, alone)

    # The observed sums, worst first, at their plotting positions.
    observed = np.sort(sign * grounds.sample.values @ slopes)[::-1]
    passed = np.arange(1, observed.size + 1) / (observed.size + 1)
    seen = offset + sign * np.interp(chances, passed, observed, left=np.nan)
    # Each variable that counts, and whether it is its upper tail that makes the sum worse.
    sides = [(axis, bool(sign * slope > 0)) for axis, slope in enumerate(slopes) if slope]
    why_no_mean = _why_no_mean(grounds, sides, bool(lead.groups))
    is_beyond = bool(sign * (found["quantile"].value - offset) > observed[0])
    shared = answer.shared_fields(
        grounds,
        lead,
        found,
        ["quantile"],
        out_of_reach=[
            answer.doubt_of_reach(grounds, axis, level if up else chance) for axis, up in sides
        ],
        doubts=[answer.doubt_of_width(found["quantile"], observed, "the sum")],
        warnings=[why_no_mean, *(answer.cut_short(grounds, axis, up) for axis, up in sides)],
        notes=["The quantile is extrapolated: no observed sum reaches it."] * is_beyond,
        in_returns=True,
    )
    shared["is_extrapolated"] = is_beyond
    return Total(
        quantile=found["quantile"],
        mean_beyond=found["mean_beyond"],
        independent_quantile=apart["quantile"],
        independent_mean_beyond=apart["mean_beyond"],
        weights=given,
        level=level,
        tail=tail,
        why_no_mean=why_no_mean,
        curve=pd.DataFrame(
            {"chance": chances, "sum": curve, "independent": independent, "observed": seen}
        ),
        **shared,
    )


class _Sums:
    """The upper tail of a sum, on lattices that follow one copula.

    Another copula uses the same points, weighted by the ratio of its density to that one's.
    """

    def __init__(self, copula: AnyCopula, slopes: Floats) -> None:
        self._copula, self._slopes = copula, slopes
        self._lattice = cache(self._build_lattice)

    @np.errstate(all="ignore")
    def figures(self, copulas: CopulaSet, margins: Margins, chance: float, fine: bool) -> Floats:
        sums, weights = self._in_descending_order(copulas, margins, fine)
        quantile = np.array([_quantiles(*row, chance) for row in zip(sums, weights, strict=True)])
        mean = quantile + np.vecdot(weights, np.maximum(sums - quantile[:, None], 0)) / chance
        for margin, slope in zip(margins, self._slopes, strict=True):
            has_no_mean = (slope != 0) & (margin.tail_index(slope > 0) >= 1)
            mean = np.where(has_no_mean, np.inf, mean)
        return np.column_stack([quantile, mean])

    def quantiles(self, margins: Margins, chances: Floats) -> Floats:
        sums, weights = self._in_descending_order(CopulaSet.of(self._copula), margins, fine=True)
        return _quantiles(sums[0], weights[0], chances)

    def _in_descending_order(
        self, copulas: CopulaSet, margins: Margins, fine: bool
    ) -> Sequence[Floats]:
        u, v, weights = self._lattice(fine)
        if copulas.everyone.size > 1:
            own = CopulaSet.of(self._copula).pdf(u, v, np.zeros((1, 1), np.int64))
            ratios = copulas.pdf(u, v, copulas.everyone[:, None]) / own
            weights = weights * np.nan_to_num(ratios, posinf=0)
        values = Spliced.value_at if fine else _tabulated_values
        sums = self._slopes[0] * values(margins[0], u) + self._slopes[1] * values(margins[1], v)
        order = np.argsort(-sums, axis=1)
        return np.broadcast_arrays(*(np.take_along_axis(a, order, 1) for a in (sums, weights)))

    def _build_lattice(self, fine: bool) -> tuple[Level, Level, Floats]:
        """Points (u, v) and their weights, which undo the stretch: phi(stretched) / phi(even)."""
        size, step = _FIBONACCI[fine]
        even = ndtri((np.outer([1, step], np.arange(size)) % size + 0.5) / size)
        scores = np.clip(_STRETCH * even, *_TABLE_SCORES[[0, -1]])
        weights = np.exp((1 - _STRETCH**2) * (even**2).sum(axis=0) / 2)
        u, p = np.clip(ndtr(scores), 1e-16, 1 - 2e-16)
        v = np.clip(self._copula.conditional_inverse(u, p), 1e-16, 1 - 2e-16)
        return Level.of(u), Level.of(v), weights[None] / weights.sum()


def _quantiles(descending: Floats, weights: Floats, chances: Floats | float) -> Floats:
    """A sum is passed by all those before it, and by half of its own weight."""
    return np.asarray(np.interp(chances, np.cumsum(weights) - weights / 2, descending))


def _tabulated_values(margin: Spliced, level: Level) -> Floats:
    """By straight lines between normal scores, since a quantile of every redraw would be slow."""
    table = margin.value_at(Level.from_normal_score(_TABLE_SCORES))
    place = np.interp(ndtri(level.p), _TABLE_SCORES, np.arange(_TABLE_SCORES.size))
    before = np.minimum(place.astype(np.int64), _TABLE_SCORES.size - 2)
    return table[:, before] + (place - before) * np.diff(table, axis=1)[:, before]


def _why_no_mean(grounds: Grounds, sides: list[tuple[int, bool]], redraws: bool) -> str | None:
    for axis, upper in sides:
        tail = f"The {'upper' if upper else 'lower'} tail of {quoted(grounds.pair.names[axis])}"
        if grounds.margins[axis].tail_index(upper)[0] >= 1:
            return f"{tail} is too heavy to have a mean, so there is no mean beyond the quantile."
        if redraws and (grounds.redraws()[axis].tail_index(upper) >= 1).mean() >= INTERVAL_ENDS[0]:
            return (
                f"{tail} may be too heavy to have a mean, so the data set no limit to the mean "
                "beyond the quantile."
            )
    return None


def _check_weights(weights: Sequence[float]) -> tuple[float, float]:
    if len(numbers := listed(weights)) != 2:
        raise InputError(f"The weights are {weights!r}. Give one for x and one for y.")
    first, second = (check_number(each, "A weight", -1e100, 1e100) for each in numbers)
    if not (first or second):
        raise InputError("Both weights are 0, so the sum is always 0. Give another weight.")
    return first, second
