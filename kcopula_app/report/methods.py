"""A methods paragraph for a paper. It says what this analysis ran, and nothing else."""

import re
from typing import NamedTuple

from kcopula_app.features.test.result_text import tests_another_fit
from kcopula_app.report.answer_methods import answer_methods
from kcopula_app.report.findings import (
    Answers,
    has_ties,
    n_compared,
    parameters_of,
    pvalue_of,
    rejected_by_screen,
)
from kcopula_app.report.references import Citations
from kcopula_app.ui import text
from kcopula_core import Pair, __version__
from kcopula_core.analysis import Analysis, knows
from kcopula_core.diagnostics.band import resampled_method
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.series.events import days
from kcopula_core.series.origins import AXES, is_low
from kcopula_core.support.phrases import counted
from kcopula_core.testing.bootstrap import SIGNIFICANCE
from kcopula_core.testing.ranking import LIKELIHOOD
from kcopula_core.testing.statistics import COMBINED, distance_key

PAPER = "omelka2009"

# Each way of fitting: its words, what it does about ties, and its source.
_FITS = {
    "tau": ("inversion of Kendall's tau", ", corrected for ties", "genest1993"),
    "tau-b": ("inversion of Kendall's tau", ", as tau-b with no correction for ties", "genest1993"),
    "mpl": ("maximum pseudo-likelihood", ", with average ranks for ties", "genest1995"),
    LIKELIHOOD: ("maximum pseudo-likelihood", ", allowing for ties", "genest1995"),
}
# The other estimators are the paper's own.
_SOURCES = {
    "e": "deheuvels1979",
    "inverse": "deheuvels1979",
    "ll": "chen2007",
    "mr": "gijbels1990",
    "beta": "segers2017",
    "tll": "geenens2017",
}
_YEAR_START = re.compile(r"years that start in (\w+)")  # only the step's note has it
_RULES = {"auto": "the automatic bandwidth", "paper": "the bandwidth of the authors' rule"}


class Methods(NamedTuple):
    paragraph: str
    bibtex: str


def methods(analysis: Analysis, answers: Answers = (), n_bandwidths: int = 0) -> Methods:
    """`n_bandwidths` counts those at which the test was repeated, if it was."""
    cite = Citations()
    paragraph = text.sentences(
        _data(analysis),
        _step(analysis.pair, cite),
        _fit(analysis, cite),
        _test(analysis, cite),
        f"The test was repeated at {n_bandwidths} bandwidths." * bool(n_bandwidths),
        _diagnostics(analysis, cite),
        *answer_methods(analysis, answers, cite),
        f"All computations used kcopula {__version__}, with the seed {analysis.options.rng}.",
    )
    return Methods(paragraph, cite.bibtex())


def _data(analysis: Analysis) -> str:
    pair, sample = analysis.pair, analysis.sample
    x, y = pair.names
    tau = f"tau {text.fixed(sample.tau)}"
    if has_ties(analysis):
        tau = (
            f"tau-b {text.fixed(sample.tau)}; {text.count(sample.x.n_tied)} values of the first "
            f"and {text.count(sample.y.n_tied)} of the second were tied"
        )
    return (
        f"We modelled the dependence between {x} and {y} with a copula, from n = "
        f"{text.count(sample.n)} pairs that we treated as independent and identically distributed "
        f"(Kendall's {tau})."
    )


def _step(pair: Pair, cite: Citations) -> str:
    if pair.volatility:
        return (
            "The pairs were the standardised residuals of a GARCH(1,1) model of each series of "
            f"returns {cite('bollerslev1986')}, with a constant mean and Student errors, fitted by "
            "maximum likelihood."
        )
    if not (events := pair.events):
        return ""
    said = f"The pairs were {events.title} {cite('coles2001')}"
    if events.separation_days is not None:
        said += f"; exceedances at most {days(events.separation_days)} apart formed one event"
    if start := _YEAR_START.search(" ".join(pair.notes)):
        said += f"; each year started in {start[1]}"
    if events.lead is None:
        return f"{said}."
    other = 1 - AXES.index(events.lead)
    extreme = "smallest" if is_low(events.low, other) else "largest"
    taken = f"{extreme} value within {days(events.window_days)} of each event"
    taken = taken if events.window_days else "value at the time of each event"
    return f"{said}. For {pair.names[other]} we took the {taken}."


def _way_of_fitting(analysis: Analysis, fit: str, cite: Citations) -> str:
    words, with_ties, source = _FITS[fit]
    has_second = fit.startswith("tau") and bool(analysis.family_fit.model.free)
    second = ", with a second parameter by pseudo-likelihood" * has_second
    return f"{words} {cite(source)}{with_ties * has_ties(analysis)}{second}"


def _fit(analysis: Analysis, cite: Citations) -> str:
    options, copula = analysis.options, analysis.family_fit
    values = [f"{name} = {value}" for name, value in parameters_of(copula).items()]
    the_copula = f"the {copula.label} copula" + f" ({', '.join(values)})" * bool(values)
    compared = n_compared(analysis)
    if not values and not compared:
        return f"We used {the_copula}."
    how = _way_of_fitting(analysis, options.fit, cite)
    if not compared:
        return f"We fitted {the_copula} to the ranks by {how}."
    ranked = (
        f"We fitted {compared} copula families and reflections to the ranks by {how}, and "
        f"compared them by AIC {cite('akaike1974')}."
    )
    if not options.chooses_family:
        chosen = f"We went on with {the_copula}."
    elif options.fit == LIKELIHOOD:
        chosen = f"The lowest AIC was that of {the_copula}."
    else:
        chosen = f"By AIC and the goodness-of-fit tests together, we chose {the_copula}."
    return f"{ranked} {chosen}"


def _test(analysis: Analysis, cite: Citations) -> str:
    options, label = analysis.options, analysis.family_fit.label
    pvalue, screened = pvalue_of(analysis), rejected_by_screen(analysis)
    is_ranked = knows(analysis, "ranking")
    if pvalue is None and screened is None and not is_ranked:
        return ""
    at_most = "up to " * (pvalue is None and not is_ranked)
    ties = f", each given the data's ties {cite('kojadinovic2017')}" if has_ties(analysis) else ""
    said = [
        f"We tested {'each family' if is_ranked else 'its fit'} by a parametric bootstrap "
        f"{cite(PAPER)} with {at_most}{counted(options.n_resamples, 'resample')}{ties}.",
        _statistic(analysis, cite),
    ]
    if tests_another_fit(options) and (is_ranked or parameters_of(analysis.family_fit)):
        how = _way_of_fitting(analysis, options.fit_in_tests, cite)
        said.append(f"Within the test, parameters were estimated by {how}.")
    if pvalue is None and screened is None:
        return text.sentences(*said)
    rejected = screened if pvalue is None else pvalue <= SIGNIFICANCE
    shown = "" if pvalue is None else f" (p-value {text.pvalue(pvalue)})"
    outcome = f"{'rejected' if rejected else 'not rejected'} at the {SIGNIFICANCE:.0%} level"
    return text.sentences(*said, f"The {label} copula was {outcome}{shown}.")


def _statistic(analysis: Analysis, cite: Citations) -> str:
    options = analysis.options
    measure = STATISTICS[distance_key(options.statistic)]
    distance = (
        f"the distance {measure.label} ({measure.name}) between the fitted copula and "
        f"{_estimate(options.method, cite)}"
    )
    if ESTIMATORS[options.method].max_bandwidth is not None:
        if rule := _RULES.get(str(options.bandwidth)):
            found = analysis.test.bandwidth if knows(analysis, "test") else None
            distance += f", with {rule}" + (f" (h = {text.number(found, 3)})" if found else "")
        else:
            distance += f", with the fixed bandwidth h = {options.bandwidth:g}"
    if options.statistic != COMBINED:
        return f"The statistic was {distance}."
    return (
        f"The statistic was the product of two p-values: that of {distance}, and that of four "
        "joint moments of the normal scores, which kcopula adds to the published test."
    )


def _estimate(method: str, cite: Citations) -> str:
    estimator = ESTIMATORS[method]
    source = "" if method == "plain" else f" {cite(_SOURCES.get(method, PAPER))}"
    return f"the {estimator.name} ({estimator.label}) estimate{source}"


def _diagnostics(analysis: Analysis, cite: Citations) -> str:
    """A report always has these charts."""
    method = analysis.options.method
    has_chi_plot = not analysis.misses.chi.points.empty
    chi_plot = f" a chi-plot {cite('fisher2001')}," if has_chi_plot else ""
    source = resampled_method(method)
    borrowed = f", resampled with {_estimate(source, cite)}" if source != method else ""
    return (
        f"We inspected the fit with its tail concentration, a K-plot {cite('genest2003')},"
        f"{chi_plot} and a simultaneous 95% Bayesian bootstrap band {cite('rubin1981')} around "
        f"{_estimate(method, cite)} along the diagonal{borrowed}."
    )
