"""An answer's cards: its headline and its chart, and folded below them, why it is so uncertain."""

from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app.features.apply import answer_figures as figures
from kcopula_app.features.apply.answer_text import Figure, Wording, wording
from kcopula_app.features.apply.risk_cards import curves_card, for_download
from kcopula_app.ui import text
from kcopula_app.ui.charts.template import thinning_note
from kcopula_app.ui.components import Chart, Table, aside, card, explained, notice, readouts
from kcopula_app.ui.components.cards import Fold
from kcopula_core import Analysis
from kcopula_core.answers import Answer, Conditional, DesignEvent, JointChance, Total
from kcopula_core.series.origins import AXES

_BOX = "The dotted box is the record's range."
_ROW_HEIGHT = 22
_SHOWN_ROWS = 6


def answer_cards(
    analysis: Analysis, answer: Answer, event: str = "both", axes: str = "values", key: str = ""
) -> list[Any]:
    """`key` sets these cards' ids apart from those of another answer in the same report."""
    in_years = not isinstance(answer, JointChance) or answer.in_years
    said = wording(answer, analysis.pair)
    return [
        _headline(answer, said, key),
        _chart(analysis, answer, event, axes),
        _explanation(answer, said, in_years, key) if answer.has_interval else None,
    ]


def warnings_of(answer: Answer, *shown_elsewhere: str | None) -> list[Component]:
    return [notice(each, "warning") for each in answer.warnings if each not in shown_elsewhere]


def marginal_cards(analysis: Analysis, tail: str, rate: float | None) -> Fold:
    """It opens by itself if a fit is poor. With no rate, a period counts rows."""
    charts, across = [], "Return period, years" if rate else "Passed by one row in"
    names = text.with_units(analysis.pair)
    for axis, marginal, name in zip(AXES, analysis.marginals, names, strict=True):
        table = analysis.return_levels(axis, tail=tail)
        parameters = ", ".join(
            f"{key.replace('_', ' ')} {text.number(value)}"
            for key, value in marginal.parameters.items()
        )
        verdict = "A poor fit." if marginal.is_poor else "The data do not speak against it."
        found = (
            f"{verdict} Its parameters: {parameters}."
            if parameters
            else "It stops with the record."
        )
        figure = figures.return_levels(table, marginal, tail == "upper", rate or 1, (across, name))
        sentence = text.sentences(found, *marginal.notes)
        saved = for_download(table, rate is not None)
        title = f"{name}: {marginal.label}"
        charts.append(Chart(f"marginal-{axis}", title, figure, sentence, saved, 320, half=True))
    is_poor = any(each.is_poor for each in analysis.marginals)
    return Fold("marginals", "Do the marginals fit?", charts, is_open=is_poor)


def figures_with_intervals(answer: Answer, said: Wording) -> dict[str, Any]:
    """For `readouts`."""
    return {
        one.label + " " * place: [one.write(one.found.value), _interval(one, answer)]
        for place, one in enumerate(said.figures)  # two columns can share a name
    }


def _headline(answer: Answer, said: Wording, key: str) -> Component:
    shown = figures_with_intervals(answer, said)
    about = "The small figures are 95% intervals. What do they rest on?"
    basis = html.P(explained(text.sentences(answer.rests_on, answer.advice)), className="hint")
    grounds = aside(about if shown else "What was tried?", basis, id=f"grounds{key}")
    meaning = html.Span(explained(text.sentences(said.meaning, answer.scope or "")))
    mark = html.Strong("Extrapolated beyond the record. ") if answer.is_extrapolated else None
    return card(
        said.headline,
        html.P([mark, meaning], className="sentence"),
        readouts(shown) if shown else None,
        grounds if answer.has_interval else None,
        id=f"answer{key}",
    )


def _interval(figure: Figure, answer: Answer) -> Component:
    return html.Small(figure.span if answer.has_interval else "…", className="interval")


def _chart(analysis: Analysis, answer: Answer, event: str, axes: str) -> Chart:
    thinned = thinning_note(analysis.pair.n)
    match answer:
        case JointChance():
            return curves_card(analysis, answer, answer.copula, event, axes)
        case DesignEvent():
            sentence = f"Every pair on the curve has this return period. {_BOX} {thinned}"
            figure = figures.design(answer, analysis)
            return Chart("design-events", "The design curve", figure, sentence, answer.events)
        case Conditional():
            known, other = analysis.pair.names[:: 1 if answer.given == "x" else -1]
            sentence = (
                f"The fan holds 90% of the events, and its darker middle half. {_BOX} {thinned}"
            )
            figure = figures.fan(answer, analysis)
            return Chart(
                f"fan-given-{answer.given}", f"{other}, given {known}", figure, sentence, answer.fan
            )
    assert isinstance(answer, Total)
    sentence = "The gap between the two lines is what the dependence adds."
    figure = figures.tail_of_sum(answer, analysis.pair)
    return Chart("tail-of-sum", "The tail of the sum", figure, sentence, answer.curve)


def _explanation(answer: Answer, said: Wording, in_years: bool, key: str) -> Fold | None:
    table, items = answer.table, list[Any]()
    shares = text.listing(
        f"{text.share(part)} from the {name}" for name, part in answer.shares.items()
    )
    if listed := [one for one in said.figures if one.column]:
        sentence = (
            "Each bar is the range of one family's copulas that the data do not rule out, and the "
            f"first joins them all with the marginals' error. Of the doubt, there is {shares}."
        )
        bars, saved = figures.parts(table, listed[0]), for_download(table, in_years)
        height = 90 + _ROW_HEIGHT * len(table)
        title = "Where the doubt comes from"
        items.append(Chart(f"parts{key}", title, bars, sentence, saved, height))
        name = "joint-risk" if isinstance(answer, JointChance) else f"figures{key}"
        rows, lesser = _rows(table, listed), range(_SHOWN_ROWS, len(table) - 1)
        items.append(Table(name, "Every figure, with its range", rows, csv=saved, folded=lesser))
    on_the_page = {answer.scope, answer.rests_on, answer.advice, *answer.warnings}
    notes = [note for note in answer.notes[bool(answer.doubt) :] if note not in on_the_page]
    if isinstance(answer, JointChance | DesignEvent):
        notes.remove(answer.rate.statement)
    items.append(notice(html.Ul([html.Li(note) for note in notes])) if notes else None)
    return (
        Fold(f"explanation{key}", "Why is the interval this wide?", items) if any(items) else None
    )


def _rows(table: pd.DataFrame, listed: list[Figure]) -> pd.DataFrame:
    columns = [table["label"].rename("Source"), table["aic_gap"].map(_gap).rename("AIC gap")]
    for label, name, _, write in listed:
        cells = zip(
            *(table[f"{name}{end}"].map(write) for end in ("", "_low", "_high")), strict=True
        )
        columns.append(pd.Series([f"{v} ({low} to {high})" for v, low, high in cells], name=label))
    return pd.concat(columns, axis=1)


def _gap(gap: float) -> str:
    return text.fixed(gap, 1)
