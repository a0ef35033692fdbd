"""What a report holds, and in which order."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app.datasets import Dataset
from kcopula_app.features.apply.answer import Answer
from kcopula_app.features.apply.candidates import risk_lines
from kcopula_app.features.apply.risk_cards import risk_cards
from kcopula_app.features.compare import miss_cards
from kcopula_app.features.test import result_cards as goodness
from kcopula_app.features.test.result_text import Arguments, describe_settings
from kcopula_app.report.document import html_document
from kcopula_app.ui import text
from kcopula_app.ui.charts.scatter import ranks_figure, values_figure
from kcopula_app.ui.charts.template import thinning_note
from kcopula_app.ui.components import Chart, card, notice
from kcopula_core import GoodnessOfFit, __version__, fit_copula
from kcopula_core.risk.rates import events_a_year
from kcopula_core.support.python_source import python_call

_FIT_OPTIONS = ("fit", "flip", "df")


@dataclass(frozen=True)
class Findings:
    """`arguments` name the fit and its test. A result that is None was not computed.

    `charts` has the keywords of `risk_cards`.
    """

    data: Dataset
    arguments: Arguments
    test: GoodnessOfFit | None
    ranking_arguments: Arguments
    ranking: pd.DataFrame | None
    answer: Answer | None = None
    charts: Arguments = field(default_factory=dict)


def report(findings: Findings) -> str:
    """The whole report, as the text of an HTML file."""
    data, written = findings.data, datetime.now(UTC)
    thinned = thinning_note(data.sample.n)
    items = [
        html.P(
            f"Made by kcopula {__version__} on {written:%Y-%m-%d at %H:%M} UTC.", className="muted"
        ),
        *(notice(warning, "warning") for warning in data.warnings),
        *_answer(findings),
        *_ranking(findings),
        *_fit(findings),
        _title("The data and the settings"),
        _data_card(data),
        _settings_card(findings),
        Chart("values", "The values", values_figure(data), thinned, half=True),
        Chart("ranks", "Their ranks", ranks_figure(data), thinned, half=True),
        card("Python for this report", html.Pre(html.Code(_python(findings)))),
    ]
    return html_document(
        f"Dependence of {data.columns[0]} and {data.columns[1]}: {data.name}", items
    )


def _answer(findings: Findings) -> list[Any]:
    answer = findings.answer
    if answer is None:
        return []
    doubt = f"The test rejects {answer.fit.label}, so do not rely on its figures alone."
    return [
        _title("What follows?"),
        notice(doubt, "warning") if answer.candidates[0].rejected else None,
        notice(answer.rate.statement, "warning") if answer.rate.contradicts_dates else None,
        *risk_cards(findings.data, answer, **findings.charts),
    ]


def _ranking(findings: Findings) -> list[Any]:
    title, ranking = _title("Which family?"), findings.ranking
    if ranking is None:
        return [
            title,
            notice("The other families were not tested, and one of them may fit better."),
        ]
    return [
        title,
        goodness.ranking_verdict(ranking, findings.data.sample.n, findings.ranking_arguments),
        goodness.ranking_card(ranking, findings.ranking_arguments),
    ]


def _fit(findings: Findings) -> list[Any]:
    data, arguments, test = findings.data, findings.arguments, findings.test
    if test is None:
        fit = fit_copula(data.sample, arguments["family"], **_fit_options(arguments))
        tested: list[Any] = [
            notice(f"{fit.label} was not tested on its own. The Test page does that.")
        ]
    else:
        fit = test.copula
        tested = [
            goodness.verdict_card(data, arguments, test),
            goodness.histogram(arguments, test, half=True),
        ]
    return [
        _title(f"Does {fit.label} fit?"),
        *tested,
        goodness.miss_map(data, arguments, fit, half=True),
        _title("Where does it miss?"),
        *miss_cards.miss_cards(data, fit, arguments["rng"]),
        miss_cards.band_card(data, fit, _band_options(arguments)),
    ]


def _data_card(data: Dataset) -> Component:
    sample = data.sample
    facts = {"Data": data.name, "Pairs": text.count(sample.n)}
    columns = zip("xy", data.columns, sample.sorted_columns, (sample.x, sample.y), strict=True)
    for axis, name, values, ties in columns:
        facts[axis] = (
            f"{name}: from {text.number(values[0])} to {text.number(values[-1])}; "
            f"{text.count(ties.n_tied)} values are tied"
        )
    if data.rate:
        facts["Dates"] = f"{events_a_year(data.rate.per_year)} ({data.rate.basis})"
    facts["Kendall's tau"] = text.fixed(sample.tau)
    facts["Spearman's rho"] = text.fixed(sample.spearman)
    assumed = [html.H3("What was assumed in reading them"), _list(data.notes)] if data.notes else []
    return card("Data", _facts(facts), *assumed, id="data", half=True)


def _settings_card(findings: Findings) -> Component:
    bandwidth = findings.test.bandwidth if findings.test else None
    facts = {
        **describe_settings(findings.arguments, bandwidth),
        "Version": f"kcopula {__version__}",
    }
    method = html.P(
        "The test is the parametric bootstrap of Omelka, Gijbels and Veraverbeke (2009), with "
        "resamples that are given the data's ties. It assumes that the pairs are independent of "
        "one another and come from one distribution.",
        className="sentence",
    )
    return card("Settings", _facts(facts), method, id="settings", half=True)


def _python(findings: Findings) -> str:
    arguments, answer = findings.arguments, findings.answer
    family = f'"{arguments["family"]}"'
    lines = [findings.data.python, goodness.single_lines(arguments)]
    if findings.ranking is not None:
        lines.append(goodness.ranking_lines(findings.ranking_arguments))
    if answer is not None:
        lines.append(risk_lines(answer.candidates, answer.arguments))
    fit = python_call("kc.fit_copula", "data", family, **_fit_options(arguments))
    return "\n".join([*lines, f"fit = {fit}", miss_cards.miss_lines(_band_options(arguments))])


def _fit_options(arguments: Arguments) -> dict[str, Any]:
    return {name: arguments[name] for name in _FIT_OPTIONS}


def _band_options(arguments: Arguments) -> dict[str, Any]:
    return {"v": None, **{name: arguments[name] for name in ("method", "bandwidth", "rng")}}


def _title(words: str) -> Component:
    return html.H2(words, className="section-title")


def _facts(facts: Mapping[str, str]) -> Component:
    pairs = [part for name, fact in facts.items() for part in (html.Dt(name), html.Dd(fact))]
    return html.Dl(pairs, className="facts")


def _list(items: Iterable[str]) -> Component:
    return html.Ul([html.Li(item) for item in items])
