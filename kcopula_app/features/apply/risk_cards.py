"""Joint risk family by family: the copulas side by side, and the return-period curves."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app.features.apply import chance_text
from kcopula_app.features.apply import risk_figures as figures
from kcopula_app.features.apply.threshold_text import Risk, describe_thresholds
from kcopula_app.features.test.ranking_cards import figure_over_interval
from kcopula_app.ui.charts.template import thinning_note
from kcopula_app.ui.components import Chart, Table, card, notice, readouts
from kcopula_core import Analysis
from kcopula_core.kernel.tll.copula import AnyCopula
from kcopula_core.risk import JointRisk, return_period_curves
from kcopula_core.risk.side_by_side import tail_doubts

_MOST_EVENTS = 1e7
_FEW_ROWS = 5
_ROUND_PERIODS = np.outer(10.0 ** np.arange(-8, 9), [1, 2, 5]).ravel()


def risk_cards(
    analysis: Analysis, risk: JointRisk, event: str = "both", axes: str = "values"
) -> list[Any]:
    said_elsewhere = [risk.rate.statement, *tail_doubts(analysis.pair, risk.tail)]
    notes = [html.Li(note) for note in risk.notes if note not in said_elsewhere]
    return [
        _headline(risk),
        _intervals(risk, event),
        replace(curves_card(analysis, risk, risk.copulas[0], event, axes), half=True, height=340),
        _table(risk),
        notice(html.Ul(notes)),
    ]


def _headline(risk: JointRisk) -> Component:
    row, shown = risk.table.iloc[0], {}
    left_out = ("either", "x_given_y") if risk.in_years else ()
    for name, (heading, write) in chance_text.quantities(risk.names, risk.in_years).items():
        if name not in left_out:
            interval = html.Small(chance_text.span(row, name, write), className="interval")
            shown[heading] = [write(row[name]), interval]
    x, y = describe_thresholds(risk)
    doubt = ", which the test rejects" if risk.rejected[0] else ""
    rate = risk.rate.statement if risk.in_years else chance_text.NO_RATE
    often = chance_text.how_often(row, risk.in_years)
    return card(
        f"By {risk.copulas[0].label}{doubt}, both are passed {often}",
        html.P(f"That is {x}, and {y}. {rate}", className="sentence"),
        readouts(shown),
        html.P(spread) if (spread := _spread(risk)) else None,
        html.P("The small figures are 95% intervals, if this family is right.", className="hint"),
        id="answer",
    )


def _spread(risk: JointRisk) -> str:
    """What the other families that survive say, which an interval does not cover."""
    rivals = [i for i, rejected in enumerate(risk.rejected) if i and rejected is False]
    if not rivals:
        return ""
    table = risk.table.iloc[rivals]
    chances, periods = (
        " to ".join(dict.fromkeys(map(write, table[name].agg(["min", "max"]))))
        for name, write in (("both", chance_text.chance), ("both_period", chance_text.years))
    )
    who = "The other families below, which are not rejected, give"
    if len(rivals) == 1:
        who = f"{table['label'].iloc[0]}, which is not rejected, gives"
    return f"{who} {chances}, or {periods} years." if risk.in_years else f"{who} {chances}."


def _labels(risk: JointRisk) -> list[str]:
    labels = risk.table["label"].tolist()
    for position, rejected in enumerate(risk.rejected):
        if rejected:
            labels[position] += ", rejected"
    return labels


def _intervals(risk: JointRisk, event: str) -> Chart:
    table, name = risk.table, f"{event}_period"
    periods = table.set_index("label")[name]
    shortest, longest = (chance_text.period(p, risk.in_years) for p in periods.agg(["min", "max"]))
    if shortest != longest:
        sentence = f"From {shortest} by {periods.idxmin()} to {longest} by {periods.idxmax()}."
    else:
        sentence = f"{'Every fit' if len(table) > 1 else periods.index[0]} gives {shortest}."
    subject = "Return period" if risk.in_years else "Rarity"
    kernel = risk.method if risk.withheld is None else None
    return Chart(
        "return-periods",
        f"{subject} of {event}, by each fit",
        figures.intervals(_labels(risk), table, name, kernel, risk.in_years),
        f"{sentence} Bars are 95% intervals.",
        for_download(table[["label", name, f"{name}_low", f"{name}_high"]], risk.in_years),
        height=340,
        aspect=1.45 if len(table) <= _FEW_ROWS else None,
        half=True,
    )


def curves_card(analysis: Analysis, risk: Risk, copula: AnyCopula, event: str, axes: str) -> Chart:
    sample, tail, rate = analysis.sample, risk.tail, risk.rate.per_year
    is_extrapolated = risk.x.is_extrapolated or risk.y.is_extrapolated
    rarest = 2 / min(risk.x.chance, risk.y.chance) if is_extrapolated else 0
    periods = _round_periods(np.clip(rarest, sample.n, _MOST_EVENTS), rate)
    curves = return_period_curves(
        sample,
        copula,
        periods,
        event=event,
        tail=tail,
        events_per_year=rate,
        marginals=risk.marginals,
    )
    pairs = sample.values
    marked = [limit.observed if limit.value is None else limit.value for limit in (risk.x, risk.y)]
    if axes != "values":
        chances = 1 - sample.average_levels if tail == "upper" else sample.average_levels
        pairs, marked = 1 / (rate * chances), [limit.period for limit in (risk.x, risk.y)]
    mark = (
        "The star marks yours.",
        "One of yours lies beyond the data.",
        "Yours lie beyond the data.",
    )
    subject = "return period" if risk.in_years else "chance"
    return Chart(
        "curves",
        "Return-period curves" if risk.in_years else "Curves of equal chance",
        figures.curves(curves, pairs, marked, analysis, axes != "values", risk.in_years),
        f"Thresholds at which {copula.label} gives one {subject} of {event}. "
        f"{mark[marked.count(None)]} {thinning_note(sample.n)}",
        for_download(curves, risk.in_years),
    )


def for_download(table: pd.DataFrame, in_years: bool) -> pd.DataFrame:
    """A period is in years. One that counts rows goes by another name."""
    return table if in_years else table.rename(columns=lambda c: c.replace("period", "one_in"))


def _round_periods(n: float, rate: float) -> list[float]:
    """Periods from a few events up to about n."""
    wanted = np.geomspace(5, max(n, 50), 4) / rate
    nearest = np.abs(np.log(_ROUND_PERIODS / wanted[:, None])).argmin(axis=1)
    return [float(f"{period:.0e}") for period in _ROUND_PERIODS[np.unique(nearest)]]


def _table(risk: JointRisk) -> Table:
    quantities = chance_text.quantities(risk.names, risk.in_years)
    shown = chance_text.risk_rows(risk.table, quantities).assign(Fit=_labels(risk))
    formats: Mapping[str, Any] = dict.fromkeys(shown.columns[1:], figure_over_interval)
    sentence = risk.withheld or "The last row assumes no family."
    return Table(
        "joint-risk",
        "Every figure, with its 95% interval",
        shown,
        sentence,
        formats,
        csv=for_download(risk.table, risk.in_years),
    )
