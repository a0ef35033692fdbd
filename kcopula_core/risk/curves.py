"""Curves of the pairs of thresholds that share one joint return period."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root

from kcopula_core.families.distribution import corner_probability
from kcopula_core.families.level import Level
from kcopula_core.kernel.tll.copula import AnyCopula, check_any_copula
from kcopula_core.marginals import Empirical, Marginal
from kcopula_core.risk.thresholds import chance_of, is_upper
from kcopula_core.samples.ranks import Data, rank_sample
from kcopula_core.support.checks import check_choice, check_rate, listed
from kcopula_core.types import Floats, Integers

# The chance that x and y both pass, from the chance of each and the copula's place in a set.
Both = Callable[[Level, Level, Integers], Floats]

_N_POINTS = 161
_CROWDING = 4.0  # points crowd at the diagonal, where strong dependence bends a curve sharply
_ARM_LOGITS = 14.0  # how far a curve's arms run, which is past the ends of a million pairs


def return_period_curves(
    data: Data,
    copula: AnyCopula,
    periods: Iterable[float] = (10, 50, 100),
    *,
    event: str = "both",
    tail: str = "upper",
    events_per_year: float = 1,
    marginals: Sequence[Marginal] | None = None,
) -> pd.DataFrame:
    """Points along the curve of each period: as quantiles, as values and as each variable's period.

    With no marginals, values are interpolated between the observations, and are NaN beyond them.
    """
    sample, upper, rate = rank_sample(data), is_upper(tail), check_rate(events_per_year)
    check_choice(event, ("both", "either"), "event")
    years = listed(periods)
    chances = np.array([chance_of(period, rate) for period in years])
    target, copula = Level.of(chances[:, None]), check_any_copula(copula)

    def both(x: Level, y: Level, _which: Integers) -> Floats:
        u, v = (~x, ~y) if upper else (x, y)
        return corner_probability(copula, u, v, upper)

    solved = chances_on_curve(both, target, event, gaps_along(target, _N_POINTS), np.zeros(1, int))
    x, y = (Level(each.p.ravel(), each.q.ravel()) for each in solved)
    u, v = (x.q, y.q) if upper else (x.p, y.p)
    of_x, of_y = (
        one.smooth_ppf if isinstance(one, Empirical) else one.ppf
        for one in marginals or sample.marginals
    )
    return pd.DataFrame(
        {
            "period": np.repeat(years, _N_POINTS),
            "u": u,
            "v": v,
            "x": of_x(u),
            "y": of_y(v),
            "x_period": 1 / (rate * x.p),
            "y_period": 1 / (rate * y.p),
        }
    )


def gaps_along(target: Level, n_points: int) -> Floats:
    """Places on a curve, each named by the logit of x's chance minus that of y's."""
    spacing = np.sinh(np.linspace(-_CROWDING, _CROWDING, n_points)) / np.sinh(_CROWDING)
    return spacing * (np.abs(target.logit) + _ARM_LOGITS)


def chances_on_curve(
    both: Both, target: Level, event: str, gaps: Floats, which: Integers
) -> tuple[Level, Level]:
    """Each variable's chance at these places, on the curve where the event has the target's."""

    def chances_at(middle: Floats, gap: Floats) -> tuple[Level, Level]:
        return Level.from_logit(middle + gap / 2), Level.from_logit(middle - gap / 2)

    def excess(middle: Floats, gap: Floats, chance: Floats, which: Floats) -> Floats:
        x, y = chances_at(middle, gap)
        together = both(x, y, which.astype(np.int64))
        return (together if event == "both" else x.p + y.p - together) / chance - 1

    # The Fréchet bounds bracket the rarer variable for "both", and the commoner for "either".
    if event == "both":
        low, high, shift = target.logit, -Level.of(target.q / 2).logit, np.abs(gaps) / 2
    else:
        low, high, shift = Level.of(target.p / 2).logit, target.logit, -np.abs(gaps) / 2
    bracket = low + shift - 0.01, high + shift + 0.01
    search = find_root(excess, bracket, args=(gaps, target.p, which), tolerances={"fatol": 1e-10})
    return chances_at(search.x, gaps)
