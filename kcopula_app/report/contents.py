"""What a report holds, and in which order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import filterfalse
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app.features.apply.answer_cards import answer_cards, marginal_cards
from kcopula_app.features.apply.risk_cards import risk_cards
from kcopula_app.features.compare import miss_cards
from kcopula_app.features.test import result_cards
from kcopula_app.features.test.departure_chart import departure_chart
from kcopula_app.features.test.pvalue_chart import pvalue_chart
from kcopula_app.features.test.ranking_cards import ranking_card, ranking_verdict
from kcopula_app.features.test.result_text import describe_options
from kcopula_app.report.assumptions import assumptions
from kcopula_app.report.document import html_document
from kcopula_app.report.findings import Answers
from kcopula_app.report.methods import methods
from kcopula_app.report.opening import answer_card, family_card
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
from kcopula_core.testing.choice import choice_text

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
    found, thinned = [answer for _, answer in answers], thinning_note(pair.n)
    headlines, details = _answers(analysis, found, charts)
    made = f"Made by kcopula {__version__} on {written:%Y-%m-%d at %H:%M} UTC."
    paper = methods(analysis, found, 0 if curve is None else len(curve))
    items = [
        html.P(made, className="muted"),
        *(headlines or [family_card(analysis)]),
        card("What it rests on", _facts(assumptions(analysis, found)), id="assumptions"),
        *(notice(warning, "warning") for warning in _warnings(analysis, found)),
        *details,
        *_ranking(analysis),
        *_test(analysis, curve),
        _title("The data and the settings"),
        _data_card(data_name, analysis),
        _settings_card(analysis),
        Chart(
            "values", "The values", values_figure(sample, text.with_units(pair)), thinned, half=True
        ),
        Chart("ranks", "Their ranks", ranks_figure(sample, pair.names), thinned, half=True),
        card("Python for this report", html.Pre(html.Code(analysis.to_python(*asked)))),
        _title("For a paper"),
        card("Methods", html.P(paper.paragraph), id="methods"),
        card("BibTeX", html.Div(list(map(html.Pre, paper.bibtex.split("\n\n")))), id="bibtex"),
    ]
    return html_document(f"Dependence of {text.listing(pair.names)}: {data_name}", items)


def _answers(
    analysis: Analysis, answers: Answers, charts: Mapping[str, str]
) -> tuple[list[Any], list[Any]]:
    """A card with each answer's figures, and then the page's other cards."""
    headlines: list[Any] = []
    details: list[Any] = [_title("The answer in detail")] if answers else []
    for place, found in enumerate(answers):
        key = f"-{place + 1}" * bool(place)
        if isinstance(found, JointRisk):
            shown = risk_cards(analysis, _with_verdict(analysis, found), **charts)
            headlines += filter(_is_headline, shown)
        else:
            shown = answer_cards(analysis, found, key=key, **charts)
            shown.append(notice(text.sentences(found.rests_on, found.advice)))
            headlines.append(answer_card(analysis, found, f"answer{key}"))
        details += filterfalse(_is_headline, unfolded(shown))
    if tails := [getattr(one, "tail", "upper") for one in answers if isinstance(one, Answer)]:
        rate = RateInUse(analysis.options.events_per_year, analysis.pair.rate)
        fold = marginal_cards(analysis, tails[0], rate.per_year if rate.is_known else None)
        details += [_title(fold.title), *fold.items]
    return headlines, details


def _is_headline(item: Any) -> bool:
    return getattr(item, "id", "").startswith("answer")


def _with_verdict(analysis: Analysis, risk: JointRisk) -> JointRisk:
    if risk.rejected[0] is None and knows(analysis, "test"):
        return replace(risk, rejected=(analysis.test.rejected, *risk.rejected[1:]))
    return risk


def _warnings(analysis: Analysis, answers: Answers) -> list[str]:
    rate, said = RateInUse(analysis.options.events_per_year, analysis.pair.rate), []
    if rate.contradicts_dates and any(isinstance(one, _IN_YEARS) for one in answers):
        said.append(rate.statement)
    for one in answers:
        if isinstance(one, Answer):
            said += one.warnings
            continue
        if _with_verdict(analysis, one).rejected[0]:
            label = one.copulas[0].label
            said.append(f"The test rejects {label}, so do not rely on its figures alone.")
        said += tail_doubts(analysis.pair, one.tail)
    return list(dict.fromkeys([*said, *analysis.pair.warnings]))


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
    return card("Settings", _facts(facts), id="settings", half=True)


def _title(words: str) -> Component:
    return html.H2(words, className="section-title")


def _facts(facts: Mapping[str, str]) -> Component:
    pairs = [part for name, fact in facts.items() for part in (html.Dt(name), html.Dd(fact))]
    return html.Dl(pairs, className="facts")
