"""What a report holds, and in which order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app.features.apply.answer_cards import answer_cards, marginal_cards, warnings_of
from kcopula_app.features.apply.risk_cards import risk_cards
from kcopula_app.features.compare import miss_cards
from kcopula_app.features.test import result_cards
from kcopula_app.features.test.departure_chart import departure_chart
from kcopula_app.features.test.pvalue_chart import pvalue_chart
from kcopula_app.features.test.ranking_cards import ranking_card, ranking_verdict
from kcopula_app.features.test.result_text import describe_options
from kcopula_app.report.document import html_document
from kcopula_app.ui import text
from kcopula_app.ui.charts.scatter import ranks_figure, values_figure
from kcopula_app.ui.charts.template import thinning_note
from kcopula_app.ui.components import Chart, card, notice
from kcopula_app.ui.components.cards import unfolded
from kcopula_core import __version__
from kcopula_core.analysis import Analysis, Question, knows
from kcopula_core.answers import Answer, DesignEvent, JointChance
from kcopula_core.risk import JointRisk
from kcopula_core.risk.rates import RateInUse, events_a_year
from kcopula_core.risk.side_by_side import tail_doubts
from kcopula_core.series.steps import title_of
from kcopula_core.testing.choice import choice_text
from kcopula_core.testing.statistics import COMBINED

_IN_YEARS = JointRisk, JointChance, DesignEvent


def report(
    data_name: str,
    analysis: Analysis,
    answers: Sequence[tuple[Question[Any], Answer | JointRisk]] = (),
    curve: pd.DataFrame | None = None,
    **charts: str,
) -> str:
    """The text of an HTML file, with the ranking and the test if the analysis has run them.

    Each of `answers` comes with its question, `curve` is the analysis's `pvalue_curve`, and
    `charts` has the keywords of `risk_cards`.
    """
    pair, sample, written = analysis.pair, analysis.sample, datetime.now(UTC)
    unranked = ["fits"] if analysis.options.chooses_family else []
    asked: list[Any] = ["ranking"] if knows(analysis, "ranking") else unranked
    asked += ["test", *([] if curve is None else [Question(Analysis.pvalue_curve)])]
    asked += [*(question for question, _ in answers), "misses", Question(Analysis.band)]
    thinned = thinning_note(pair.n)
    items = [
        html.P(
            f"Made by kcopula {__version__} on {written:%Y-%m-%d at %H:%M} UTC.", className="muted"
        ),
        notice(f"The data are {title}.") if (title := title_of(pair)) else None,
        *(notice(warning, "warning") for warning in pair.warnings),
        *_answers(analysis, [found for _, found in answers], charts),
        *_ranking(analysis),
        *_test(analysis, curve),
        _title("The data and the settings"),
        _data_card(data_name, analysis),
        _settings_card(analysis),
        Chart("values", "The values", values_figure(sample, pair.names), thinned, half=True),
        Chart("ranks", "Their ranks", ranks_figure(sample, pair.names), thinned, half=True),
        card("Python for this report", html.Pre(html.Code(analysis.to_python(*asked)))),
    ]
    return html_document(f"Dependence of {text.listing(pair.names)}: {data_name}", items)


def _answers(
    analysis: Analysis, answers: list[Answer | JointRisk], charts: Mapping[str, str]
) -> list[Any]:
    items: list[Any] = [_title("What follows?")] if answers else []
    rate = RateInUse(analysis.options.events_per_year, analysis.pair.rate)
    if rate.contradicts_dates and any(isinstance(one, _IN_YEARS) for one in answers):
        items.append(notice(rate.statement, "warning"))
    tails = []
    for place, found in enumerate(answers):
        if isinstance(found, JointRisk):
            items += _by_family(analysis, found, charts)
            continue
        headline, *rest = answer_cards(analysis, found, key=f"-{place + 1}" * bool(place), **charts)
        items += [headline, *warnings_of(found, *analysis.pair.warnings), *unfolded(rest)]
        tails.append(getattr(found, "tail", "upper"))
    if tails:
        fold = marginal_cards(analysis, tails[0], rate.per_year if rate.is_known else None)
        items += [_title(fold.title), *fold.items]
    return items


def _by_family(analysis: Analysis, risk: JointRisk, charts: Mapping[str, str]) -> list[Any]:
    if risk.rejected[0] is None and knows(analysis, "test"):
        risk = replace(risk, rejected=(analysis.test.rejected, *risk.rejected[1:]))
    doubt = f"The test rejects {risk.copulas[0].label}, so do not rely on its figures alone."
    return [
        notice(doubt, "warning") if risk.rejected[0] else None,
        *(notice(each, "warning") for each in tail_doubts(analysis.pair, risk.tail)),
        *risk_cards(analysis, risk, **charts),
    ]


def _ranking(analysis: Analysis) -> list[Any]:
    title, statistic = _title("Which family?"), analysis.options.statistic
    if knows(analysis, "ranking"):
        return [title, ranking_verdict(analysis), ranking_card(analysis.ranking, statistic)]
    if analysis.options.chooses_family:
        said = f"{choice_text(analysis.fits)} The other families were fitted, but not tested."
        return [title, notice(said), ranking_card(analysis.fits, statistic)]
    return [title, notice("The other families were not tested, and one of them may fit better.")]


def _test(analysis: Analysis, curve: pd.DataFrame | None) -> list[Any]:
    label = analysis.family_fit.label
    found: list[Any] = [notice(f"{label} was not tested on its own. The Test page does that.")]
    if knows(analysis, "test"):
        found = [
            result_cards.verdict_card(analysis),
            departure_chart(analysis) if analysis.test.departures else None,
            result_cards.histogram(analysis, half=True),
        ]
    return [
        _title(f"Does {label} fit?"),
        *found,
        result_cards.miss_map(analysis, half=True),
        None if curve is None else pvalue_chart(analysis, curve),
        _title("Where does it miss?"),
        *miss_cards.miss_cards(analysis),
        miss_cards.band_card(analysis),
    ]


def _data_card(data_name: str, analysis: Analysis) -> Component:
    pair, sample = analysis.pair, analysis.sample
    facts = {"Data": data_name, "Pairs": text.count(sample.n)}
    columns = zip("xy", pair.names, sample.marginals, (sample.x, sample.y), strict=True)
    for axis, name, marginal, ties in columns:
        least, most = map(text.number, marginal.values[[0, -1]])
        facts[axis] = f"{name}: from {least} to {most}; {text.count(ties.n_tied)} values are tied"
    if pair.rate:
        facts["Dates"] = f"{events_a_year(pair.rate.per_year)} ({pair.rate.basis})"
    facts["Kendall's tau"] = text.fixed(sample.tau)
    facts["Spearman's rho"] = text.fixed(sample.spearman)
    notes = html.Ul([html.Li(note) for note in pair.notes])
    assumed = [html.H3("What was assumed, and what was done to them"), notes] if pair.notes else []
    return card("Data", _facts(facts), *assumed, id="data", half=True)


def _settings_card(analysis: Analysis) -> Component:
    bandwidth = analysis.test.bandwidth if knows(analysis, "test") else None
    facts = {**describe_options(analysis.options, bandwidth), "Version": f"kcopula {__version__}"}
    is_combined = analysis.options.statistic == COMBINED
    moments = "Their CM is joined with four moments of the normal scores, which see the tails. "
    method = html.P(
        "The test is the parametric bootstrap of Omelka, Gijbels and Veraverbeke (2009), with "
        f"resamples that are given the data's ties. {moments * is_combined}It assumes that the "
        "pairs are independent of one another and come from one distribution.",
        className="sentence",
    )
    return card("Settings", _facts(facts), method, id="settings", half=True)


def _title(words: str) -> Component:
    return html.H2(words, className="section-title")


def _facts(facts: Mapping[str, str]) -> Component:
    pairs = [part for name, fact in facts.items() for part in (html.Dt(name), html.Dd(fact))]
    return html.Dl(pairs, className="facts")
