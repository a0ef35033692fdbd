"""The cards of a single test and of a ranking."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app.features.test import result_figures as figures
from kcopula_app.features.test import result_text
from kcopula_app.features.test.close_calls import close_call
from kcopula_app.ui import text
from kcopula_app.ui.components import Chart, Table, card, notice, readouts
from kcopula_app.ui.downloads import grid_frame
from kcopula_app.ui.gaps import largest_gap
from kcopula_core import Analysis, GoodnessOfFit, kernel_copula
from kcopula_core.kernel.distances import STATISTICS, copula_grid
from kcopula_core.kernel.estimators import ESTIMATORS

_FIRST_NUMBER_COLUMN = 2
_MOST_LISTED_RESAMPLES = 20_000  # a card carries its CSV with it


def verdict_card(analysis: Analysis) -> Component:
    test, options = analysis.test, analysis.options
    shown = {
        f"{STATISTICS[options.statistic].label} statistic": text.number(test.statistic),
        "p-value": f"p = {text.pvalue(test.pvalue)}",
        "Monte Carlo error": result_text.monte_carlo_error(test),
    }
    said = [
        html.Strong(result_text.headline(test)),
        " ",
        result_text.meaning(test, analysis.pair.n),
    ]
    bandwidth = f" Bandwidth h {text.number(test.bandwidth, 3)}." if test.bandwidth else ""
    return card(
        f"Test of {test.copula.label}, by {ESTIMATORS[options.method].label}",
        readouts(shown),
        notice(said, "warning" if test.rejected else "good"),
        html.P(f"Fit: {result_text.describe_copula(test)}.{bandwidth}", className="hint"),
        *(notice(note) for note in test.notes),
        id="verdict",
    )


def histogram(analysis: Analysis, half: bool = False) -> Chart:
    test = analysis.test
    null, label = test.null_distribution, STATISTICS[analysis.options.statistic].label
    as_far = round(test.pvalue * (null.size + 1)) - 1
    lie = "lie" if as_far > 1 else "lies"
    sentence = f"{text.count(as_far)} of {text.count(null.size)} {lie} as far out as the data."
    if not as_far:
        sentence = (
            f"None of {text.count(null.size)} lies as far out as the data, so p is the least that "
            "so many resamples can give."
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
    options, copula = analysis.options, analysis.copula
    estimate = kernel_copula(analysis.sample, options.method, options.bandwidth)
    gaps = estimate.cdf_grid() - copula_grid(copula)
    gap, label = largest_gap(gaps), ESTIMATORS[options.method].label
    finding = f"The largest gap (×), {text.number(gap.value, 2)}, is {gap.place}."
    return Chart(
        "misses",
        f"Where {copula.label} misses",
        figures.miss_map(gaps, (gap.u, gap.v), analysis.pair.names),
        text.sentences(
            f"{label} minus the fit.",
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


def ranking_verdict(analysis: Analysis) -> Component:
    found, narrow = analysis.verdict, close_call(analysis)
    kinds = {"one": "info" if narrow else "good", "several": "info"}
    return notice(text.sentences(found.text, narrow), kinds.get(found.kind, "warning"))


def ranking_card(
    analysis: Analysis,
    title: str = "Families, lowest AIC first",
    chooser: Callable[[Mapping[str, Any]], Component] | None = None,
) -> Table:
    """`chooser` draws the button that makes a row the copula of every page."""
    table = analysis.ranking
    shown = result_text.ranking_rows(table, analysis.options.statistic)
    formats: dict[str, Any] = dict.fromkeys(shown.columns[_FIRST_NUMBER_COLUMN:], _unbroken)
    formats |= {"Test": _outcome, result_text.THETA: figure_over_interval}
    if chooser:
        buttons = {row["label"]: chooser(row) for row in table.to_dict("records")}
        formats["Family"] = buttons.get
    sentence = (
        "A lower AIC is better; the log-likelihood is that of the ranks. A tail dependence is the "
        "chance of one extreme given the other, far out in that tail."
    )
    if result_text.TIE_ADJUSTED in shown:
        sentence += " Ties distort AIC here, so the verdict goes by the tie-adjusted one."
    return Table("ranking", title, shown, sentence, formats, csv=table)


def figure_over_interval(cell: str) -> Component:
    """A cell such as "1.4 (1.3 to 1.5)", with what is in brackets on a line of its own."""
    figure, _, interval = cell.partition(" (")
    return html.Span([figure, html.Small(interval.removesuffix(")"), className="interval")])


def _unbroken(value: str) -> Component:
    return html.Span(value, className="unbroken")


def _outcome(words: str) -> Component:
    sign, kind = ("×", "rejected") if words == "rejected" else ("✓", "survives")
    return html.Span(f"{sign} {words}", className=f"unbroken {kind}")
