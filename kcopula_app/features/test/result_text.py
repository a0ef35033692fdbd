"""A test and a ranking in words. The command line uses these too, so nothing here imports Dash."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from kcopula_app.features.test.close_calls import is_least_possible
from kcopula_app.ui import text
from kcopula_core.analysis import Options
from kcopula_core.families import FAMILIES
from kcopula_core.fitting.fitter import FITS
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.testing.bootstrap import SIGNIFICANCE, GoodnessOfFit
from kcopula_core.testing.verdict import ties_matter

THETA = "Theta (95% interval)"
TIE_ADJUSTED = "Tie-adjusted AIC"
_FEW_PAIRS = 50


def headline(test: GoodnessOfFit) -> str:
    outcome = "rejected" if test.rejected else "not rejected"
    return f"{test.copula.label} is {outcome} at the {text.percent(SIGNIFICANCE)} level."


def meaning(test: GoodnessOfFit, n: int) -> str:
    """What the headline does and does not show."""
    resamples = test.null_distribution.size
    if 1 / (resamples + 1) > SIGNIFICANCE:
        return (
            f"With only {resamples} resample{'s' * (resamples > 1)}, no test can reject. Use more."
        )
    if test.rejected:
        sentences = ["Samples from this fit seldom lie as far from it as these data do."]
    else:
        sentences = ["That does not prove it right: other families may fit as well."]
        if n < _FEW_PAIRS:
            sentences.append(f"With only {n} pairs, even a wrong family often passes.")
    is_least = is_least_possible(test.pvalue, resamples)
    if not is_least and abs(test.pvalue - SIGNIFICANCE) < 2 * test.pvalue_error:
        sentences.append("It is a close call, which another seed could turn: use more resamples.")
    return " ".join(sentences)


def monte_carlo_error(test: GoodnessOfFit) -> str:
    return f"± {text.pvalue(test.pvalue_error)}"


def describe_copula(test: GoodnessOfFit) -> str:
    copula = test.copula
    if not FAMILIES[copula.family].n_parameters:
        return "nothing to fit"
    estimates = (
        f"{name} {text.number(value)} (95% interval {interval(*test.interval(name))})"
        for name, value in zip(test.resampled_parameters, copula.vector, strict=True)
    )
    return f"{', '.join(estimates)}, Kendall's tau {text.fixed(copula.tau)}"


def describe_options(options: Options, bandwidth: float | None = None) -> dict[str, str]:
    """How a test was made. `bandwidth` is the one that a rule chose, where that is known."""
    estimator, statistic = ESTIMATORS[options.method], STATISTICS[options.statistic]
    asked = options.bandwidth
    rule = {"auto": "automatic", "paper": "the paper's rule"}.get(str(asked))
    if estimator.max_bandwidth is None:
        width = "none"
    elif rule is None:
        width = f"{asked:g} (fixed)"
    else:
        width = f"{text.number(bandwidth, 3)} ({rule})" if bandwidth else rule
    return {
        "Estimator": f"{estimator.label} ({estimator.name})",
        "Bandwidth h": width,
        "Statistic": f"{statistic.label} ({statistic.name})",
        "Fit by": FITS[options.fit],
        "Resamples": text.count(options.n_resamples),
        "Seed": str(options.rng),
    }


def interval(low: float, high: float, digits: int = 3) -> str:
    """A narrow interval gets more digits, so that rounding neither closes nor shifts it."""
    if math.isfinite(high - low) and not math.isclose(low, high, rel_tol=1e-6):
        digits = max(digits, 1 + math.ceil(math.log10(max(abs(low), abs(high)) / abs(high - low))))
    return f"{text.number(low, digits)} to {text.number(high, digits)}"


def ranking_rows(table: pd.DataFrame, statistic: str) -> pd.DataFrame:
    """The ranking as it is printed, with what decides the choice first."""
    adjusted = [text.fixed(aic, 1) for aic in table["tie_adjusted_aic"]]
    return pd.DataFrame(
        {
            "Family": table["label"],
            "Test": ["rejected" if rejected else "not rejected" for rejected in table["rejected"]],
            "p": table["pvalue"].map(text.pvalue),
            "AIC": [text.fixed(aic, 1) for aic in table["aic"]],
            **({TIE_ADJUSTED: adjusted} if ties_matter(table) else {}),
            "Log-likelihood": [text.fixed(value, 1) for value in table["log_likelihood"]],
            THETA: [_theta(row) for row in table.to_dict("records")],
            "Lower tail": table["lower_tail"].map(text.fixed),
            "Upper tail": table["upper_tail"].map(text.fixed),
            STATISTICS[statistic].label: table["statistic"].map(text.number),
        }
    )


def _theta(row: Mapping[str, Any]) -> str:
    if not FAMILIES[row["family"]].n_parameters:
        return text.MISSING
    limit = ", at its limit" if row["at_limit"] else ""
    return f"{text.number(row['theta'])} ({interval(row['theta_low'], row['theta_high'])}{limit})"
