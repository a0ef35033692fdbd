"""Where the choice of the best family hangs by a thread. Nothing here imports Dash."""

import math

import pandas as pd

from kcopula_app.ui import text
from kcopula_core.testing.ranking import SIGNIFICANCE
from kcopula_core.testing.verdict import verdict

_NEAR_THE_LEVEL = 2  # as a factor: from half the level to twice it
_SEEDS_APART = 2 * math.sqrt(2)  # Monte Carlo errors, within which two seeds' p-values mostly lie


def close_call(ranking: pd.DataFrame, n: int, n_resamples: int) -> str:
    """A sentence, if another family would lead had one narrow test gone the other way."""
    best = verdict(ranking, n).best
    for index, row in ranking.sort_values("tie_adjusted_aic", kind="stable").iterrows():
        if not _is_narrow(row["pvalue"], n_resamples):
            continue
        turned = ranking.assign(rejected=ranking["rejected"] ^ (ranking.index == index))
        if (other := verdict(turned, n).best) != best:
            outcome = "is only just rejected" if row["rejected"] else "only just passes the test"
            return (
                f"It is a close call: {row['label']} {outcome} (p = {text.pvalue(row['pvalue'])}"
                f"). Had that gone the other way, as it may with another seed, {other} would lead."
            )
    return ""


def is_least_possible(pvalue: float, n_resamples: int) -> bool:
    """No resample was then as far off as the data, so it may stand for a far smaller p-value."""
    return pvalue <= 1 / (n_resamples + 1)


def _is_narrow(pvalue: float, n_resamples: int) -> bool:
    if is_least_possible(pvalue, n_resamples):
        return False
    error = math.sqrt(pvalue * (1 - pvalue) / n_resamples)
    is_near = SIGNIFICANCE / _NEAR_THE_LEVEL <= pvalue <= SIGNIFICANCE * _NEAR_THE_LEVEL
    return is_near or abs(pvalue - SIGNIFICANCE) < _SEEDS_APART * error
