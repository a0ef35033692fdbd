"""Curves of the pairs of thresholds that share one joint return period."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root

from kcopula_core.families import Copula, check_copula
from kcopula_core.families.level import Level
from kcopula_core.risk.thresholds import chance_of, is_upper
from kcopula_core.samples.ranks import Data, rank_sample
from kcopula_core.support.checks import check_choice, check_rate, listed
from kcopula_core.types import Floats

_N_POINTS = 161
_CROWDING = 4.0  # points crowd at the diagonal, where strong dependence bends a curve sharply
_ARM_LOGITS = 14.0  # how far a curve's arms run, which is past the ends of a million pairs


def return_period_curves(
    data: Data,
    copula: Copula,
    periods: Iterable[float] = (10, 50, 100),
    *,
    event: str = "both",
    tail: str = "upper",
    events_per_year: float = 1,
) -> pd.DataFrame:
    """Points along the curve of each period: as quantiles, as values and as each variable's period.

    Values are interpolated between the observations, and are NaN beyond them.
    """
    sample, upper, rate = rank_sample(data), is_upper(tail), check_rate(events_per_year)
    check_choice(event, ("both", "either"), "event")
    years = listed(periods)
    chances = np.array([chance_of(period, rate) for period in years])
    x, y = _solve_chances(check_copula(copula), Level.of(chances[:, None]), event, upper)
    u, v = (x.q, y.q) if upper else (x.p, y.p)
    return pd.DataFrame(
        {
            "period": np.repeat(years, _N_POINTS),
            "u": u,
            "v": v,
            "x": sample.marginals[0].smooth_ppf(u),
            "y": sample.marginals[1].smooth_ppf(v),
            "x_period": 1 / (rate * x.p),
            "y_period": 1 / (rate * y.p),
        }
    )


def _solve_chances(copula: Copula, target: Level, event: str, upper: bool) -> tuple[Level, Level]:
    """Each variable's chance, where a curve crosses lines of a fixed difference between logits."""
    spacing = np.sinh(np.linspace(-_CROWDING, _CROWDING, _N_POINTS)) / np.sinh(_CROWDING)
    gaps = spacing * (np.abs(target.logit) + _ARM_LOGITS)

    def chances_at(middle: Floats, gap: Floats) -> tuple[Level, Level]:
        return Level.from_logit(middle + gap / 2), Level.from_logit(middle - gap / 2)

    def excess(middle: Floats, gap: Floats, chance: Floats) -> Floats:
        x, y = chances_at(middle, gap)
        u, v = (~x, ~y) if upper else (x, y)
        both = copula.model.corner_probability(u, v, copula.vector, upper=upper)
        return (both if event == "both" else x.p + y.p - both) / chance - 1

    # The Fréchet bounds bracket the rarer variable for "both", and the commoner for "either".
    if event == "both":
        low, high, shift = target.logit, -Level.of(target.q / 2).logit, np.abs(gaps) / 2
    else:
        low, high, shift = Level.of(target.p / 2).logit, target.logit, -np.abs(gaps) / 2
    bracket = low + shift - 0.01, high + shift + 0.01
    search = find_root(excess, bracket, args=(gaps, target.p), tolerances={"fatol": 1e-10})
    return chances_at(search.x.ravel(), gaps.ravel())
