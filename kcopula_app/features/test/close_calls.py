"""Where the choice of the best family hangs by a thread. Nothing here imports Dash."""

import math

from kcopula_app.ui import text
from kcopula_core import Analysis
from kcopula_core.testing.bootstrap import SIGNIFICANCE
from kcopula_core.testing.verdict import verdict

_NEARLY_SIGNIFICANT = 2  # as a factor: p-values from 0.025 to 0.1
_SEEDS_APART = 2 * math.sqrt(2)  # Monte Carlo errors, within which two seeds' p-values mostly lie


def close_call(analysis: Analysis) -> str:
    """A sentence, if another family would lead had one narrow test gone the other way."""
    ranking, n, best = analysis.ranking, analysis.pair.n, analysis.verdict.best
    for index, row in ranking.sort_values("tie_adjusted_aic", kind="stable").iterrows():
        if not _is_narrow(row["pvalue"], analysis.options.n_resamples):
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
    is_near = SIGNIFICANCE / _NEARLY_SIGNIFICANT <= pvalue <= SIGNIFICANCE * _NEARLY_SIGNIFICANT
    return is_near or abs(pvalue - SIGNIFICANCE) < _SEEDS_APART * error
