"""The cards of a ranking."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app.features.test import ranking_text
from kcopula_app.features.test.close_calls import close_call
from kcopula_app.features.test.ranking_text import COLLAPSED, OTHER_PARAMETER, OUTCOMES, THETA
from kcopula_app.ui import text
from kcopula_app.ui.components import Table, notice
from kcopula_core import Analysis
from kcopula_core.testing.choice import choice_text, is_at_peaks

Chooser = Callable[[Mapping[str, Any]], Component]

_MARKS = {
    OUTCOMES[True]: ("× ", "rejected"),
    OUTCOMES[False]: ("✓ ", "survives"),
    OUTCOMES[None]: ("", "muted"),
}


def ranking_verdict(analysis: Analysis) -> Component:
    found, narrow = analysis.verdict, close_call(analysis)
    kinds = {"one": "info" if narrow else "good", "several": "info"}
    return notice(text.sentences(found.text, narrow), kinds.get(found.kind, "warning"))


def ranking_so_far(table: pd.DataFrame, n_rows: int) -> Component:
    tested = f"{table['pvalue'].notna().sum()} of {n_rows} are tested"
    if is_at_peaks(table):
        return notice(f"{choice_text(table)} {tested}, and no test will change the order.")
    return notice(f"{tested}, so the order may change.")


def ranking_card(
    table: pd.DataFrame,
    statistic: str,
    title: str = "Families, lowest AIC first",
    chooser: Chooser | None = None,
) -> Table:
    """`chooser` draws the button that makes a row the copula of every page."""
    shown = ranking_text.ranking_rows(table, statistic).drop(columns=COLLAPSED, errors="ignore")
    formats: dict[str, Any] = {
        name: figure_over_interval if name.startswith((THETA, OTHER_PARAMETER)) else _unbroken
        for name in shown.columns[1:]
    }
    names = {row["label"]: _name(row, chooser) for row in table.to_dict("records")}
    formats |= {"Family": names.get, "Test": _outcome}
    sentence, folded = ranking_text.how_to_read(table), ranking_text.lesser_rows(table)
    return Table("ranking", title, shown, sentence, formats, csv=table, folded=folded)


def figure_over_interval(cell: str) -> Component:
    """A cell such as "1.4 (1.3 to 1.5)", with what is in brackets on a line of its own."""
    figure, _, interval = cell.partition(" (")
    return html.Span([figure, html.Small(interval.removesuffix(")"), className="interval")])


def _name(row: Mapping[Any, Any], chooser: Chooser | None) -> list[Any]:
    simpler = row.get("collapsed_to")
    remark = simpler and html.Small(f"collapsed to {simpler}", className="interval")
    return [chooser(row) if chooser else row["label"], remark]


def _unbroken(value: str) -> Component:
    return html.Span(value, className="unbroken")


def _outcome(words: str) -> Component:
    sign, kind = _MARKS[words]
    return html.Span(f"{sign}{words}", className=f"unbroken {kind}")
