"""The cards of a single test."""

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app.features.test import result_figures as figures
from kcopula_app.features.test import result_text
from kcopula_app.ui import text
from kcopula_app.ui.components import Chart, aside, card, explained, notice, readouts
from kcopula_app.ui.downloads import grid_frame
from kcopula_app.ui.gaps import largest_gap
from kcopula_core import Analysis, GoodnessOfFit, kernel_copula
from kcopula_core.analysis import BEST
from kcopula_core.kernel.distances import copula_grid
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.testing.statistics import TEST_STATISTICS

_MOST_LISTED_RESAMPLES = 20_000  # a card carries its CSV with it


def verdict_card(analysis: Analysis, half: bool = False, folds_fits: bool = False) -> Component:
    test, options = analysis.test, analysis.options
    shown = {
        f"{TEST_STATISTICS[options.statistic].label} statistic": text.number(test.statistic),
        "p-value": f"p = {text.pvalue(test.pvalue)}",
        "Monte Carlo error": result_text.monte_carlo_error(test),
    }
    said = [
        html.Strong(result_text.headline(test)),
        " ",
        result_text.meaning(test, analysis.pair.n),
    ]
    if test.rejected and options.family == BEST:
        said.append(" Yet no family has a lower AIC, so treat this one as an approximation.")
    tested, *other = [
        f"{name}: {fit}." for name, fit in result_text.describe_fits(analysis).items()
    ]
    bandwidth = f"Bandwidth h {text.number(test.bandwidth, 3)}." if test.bandwidth else ""
    fits = html.Div(
        list(map(html.P, [text.sentences(tested, bandwidth), *other])), className="hint"
    )
    return card(
        explained(f"Test of {test.copula.label}, by {ESTIMATORS[options.method].label}"),
        notice(said, "warning" if test.rejected else "good"),
        readouts(shown),
        aside("The fitted parameters", fits, id="fits-fold") if folds_fits else fits,
        *(notice(note) for note in result_text.notes_on_fits(analysis)),
        id="verdict",
        half=half,
    )


def histogram(analysis: Analysis, half: bool = False) -> Chart:
    test = analysis.test
    null, label = test.null_distribution, TEST_STATISTICS[analysis.options.statistic].label
    as_far = round(test.pvalue * (null.size + 1)) - 1
    lie = "lie" if as_far > 1 else "lies"
    sentence = f"{text.count(as_far)} of {text.count(null.size)} {lie} as far out as the data."
    if not as_far:
        sentence = (
            f"None of {text.count(null.size)} lies as far out as the data, so p is the least that "
            "so many resamples can give."
        )
    if test.parts:
        by_cm, by_moments = (text.pvalue(test.parts[part]) for part in ("cm", "moments"))
        sentence += (
            f" The statistic is minus the log of the product of two p-values: CM's, {by_cm}, and "
            f"that of the four departures together, {by_moments}."
        )
    bars = figures.count_bars(null, test.statistic)
    return Chart(
        "resamples",
        "The resamples",
        figures.histogram(bars, test.statistic, label),
        sentence,
        _resample_table(test, bars),
        height=380 if half else 190,
        half=half,
    )


def _resample_table(test: GoodnessOfFit, bars: pd.DataFrame) -> pd.DataFrame:
    null = test.null_distribution
    listed = pd.DataFrame({"resample": np.arange(1, null.size + 1), "statistic": null})
    return (listed if null.size <= _MOST_LISTED_RESAMPLES else bars).assign(observed=test.statistic)


def miss_map(analysis: Analysis, half: bool = False) -> Chart:
    options, copula = analysis.options, analysis.family_fit
    estimate = kernel_copula(analysis.sample, options.method, options.bandwidth)
    gaps = estimate.cdf_grid() - copula_grid(copula)
    gap, label = largest_gap(gaps), ESTIMATORS[options.method].label
    finding = f"The largest gap (×), {text.number(gap.value, 2)}, is {gap.place}."
    return Chart(
        "misses",
        f"Where {copula.label} misses",
        figures.miss_map(gaps, (gap.u, gap.v), analysis.pair.names),
        text.sentences(
            f"{label} minus {result_text.name_of_fit(options)}.",
            "There is no gap anywhere." if gap.is_nil else finding,
            gap.tie_note(analysis.sample),
            f"Where it is red, {label} puts more pairs below and to the left than the fit does; "
            "where blue, fewer.",
        ),
        lambda: grid_frame({f"{label} minus fit": gaps}),
        half=half,
        height=390,
        aspect=0.88,
    )
