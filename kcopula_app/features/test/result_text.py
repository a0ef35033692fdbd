"""A test in words. The command line uses these too, so nothing here imports Dash."""

import math

import pandas as pd

from kcopula_app.features.test.close_calls import is_least_possible
from kcopula_app.ui import text
from kcopula_core.analysis import Analysis, Options
from kcopula_core.families import FAMILIES, Copula
from kcopula_core.families.parameter import AS_INFINITE
from kcopula_core.fitting.fitter import FITS, fit_notes
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.testing.bootstrap import SIGNIFICANCE, GoodnessOfFit
from kcopula_core.testing.departures import DEPARTURES, LARGE, meanings
from kcopula_core.testing.statistics import TEST_STATISTICS

_SHORT_FITS = {
    "tau": "tau",
    "tau-b": "tau-b",
    "mpl": "pseudo-likelihood",
    "likelihood": "likelihood",
}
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
        sentences = [
            test.reason or "Samples from this fit seldom lie as far from it as these data do."
        ]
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
        f"{name} {parameter(value)} (95% interval {interval(*test.interval(name))})"
        for name, value in zip(test.resampled_parameters, copula.vector, strict=True)
    )
    return f"{', '.join(estimates)}, Kendall's tau {text.fixed(copula.tau)}"


def tests_another_fit(options: Options) -> bool:
    return options.fit_in_tests != options.fit


def describe_fits(analysis: Analysis) -> dict[str, str]:
    """The fit that was tested and, if that is another, the one that gives all other results."""
    options, tested = analysis.options, describe_copula(analysis.test)
    if not tests_another_fit(options) or not FAMILIES[analysis.family_fit.family].n_parameters:
        return {"Fit": tested}
    return {
        "Tested fit": f"by {_SHORT_FITS[options.fit_in_tests]}, {tested}",
        "Fit elsewhere": f"by {_SHORT_FITS[options.fit]}, {_parameters(analysis.family_fit)}",
    }


def notes_on_fits(analysis: Analysis) -> list[str]:
    """A note that holds only of the tested fit says so, as when that one alone has collapsed."""
    options, of_test = analysis.options, analysis.test.notes
    if not tests_another_fit(options):
        return list(of_test)
    own = fit_notes(analysis.sample, analysis.family_fit, options.fit)
    tested = f"In the test's fit by {_SHORT_FITS[options.fit_in_tests]}: "
    return [*own, *(tested + note for note in of_test if note not in own)]


def _parameters(copula: Copula) -> str:
    values = (f"{name} {parameter(value)}" for name, value in copula.parameters.items())
    return f"{', '.join(values)}, Kendall's tau {text.fixed(copula.tau)}"


def name_of_fit(options: Options) -> str:
    """The analysis's own fit, told apart from the test's."""
    return f"the fit by {_SHORT_FITS[options.fit]}" if tests_another_fit(options) else "the fit"


def departure_rows(analysis: Analysis) -> pd.DataFrame:
    """The combined test's departures, each with what its sign would mean."""
    return pd.DataFrame(
        {
            "departure": key,
            "label": DEPARTURES[key].label,
            "standard_deviations": size,
            "large": abs(size) >= LARGE,
            "meaning": meanings(key, analysis.sample.tau)[size > 0] if size else "no departure",
        }
        for key, size in analysis.test.departures.items()
    )


def describe_options(options: Options, bandwidth: float | None = None) -> dict[str, str]:
    """How a test was made. `bandwidth` is the one that a rule chose, where that is known."""
    estimator, statistic = ESTIMATORS[options.method], TEST_STATISTICS[options.statistic]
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
        **({"Test's fit by": FITS[options.fit_in_tests]} if tests_another_fit(options) else {}),
        "Resamples": text.count(options.n_resamples),
        "Seed": str(options.rng),
    }


def parameter(value: float) -> str:
    return text.number(_unbounded(value))


def _unbounded(value: float) -> float:
    return math.inf if math.isclose(value, AS_INFINITE, rel_tol=1e-6) else value


def interval(low: float, high: float, digits: int = 3) -> str:
    """A narrow interval gets more digits, so that rounding neither closes nor shifts it."""
    low, high = _unbounded(low), _unbounded(high)
    if math.isfinite(high - low) and not math.isclose(low, high, rel_tol=1e-6):
        digits = max(digits, 1 + math.ceil(math.log10(max(abs(low), abs(high)) / abs(high - low))))
    return f"{text.number(low, digits)} to {text.number(high, digits)}"
