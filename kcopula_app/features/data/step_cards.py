"""What the Data page shows of a record and its step: the offer, the outcome and the charts."""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import Dataset, Identity, steps
from kcopula_app.features.data import record_figures
from kcopula_app.features.data.side_bar import set_button
from kcopula_app.server.storage import memory
from kcopula_app.ui import text
from kcopula_app.ui.components import Chart, explained, notice_with_buttons
from kcopula_core import Pair
from kcopula_core.risk.rates import events_a_year
from kcopula_core.series.cautions import (
    FEWEST_IN_ORDER,
    WIDER_APART,
    is_dependent_beyond_trend,
    order_of,
)
from kcopula_core.series.origins import Events
from kcopula_core.series.peaks import by_threshold
from kcopula_core.series.record import dated_table, is_record, spelled
from kcopula_core.series.steps import ANNUAL, FILTER, PEAKS, suited_step, title_of
from kcopula_core.support.phrases import quoted

_OFFERS = {
    ANNUAL: "Take annual maxima",
    PEAKS: "Take peaks over a threshold",
    FILTER: "Filter the volatility",
}
_ENOUGH_TO_JUDGE = 30  # events


def offer(data: Dataset) -> list[Component]:
    """A button for the step that suits data with a warning, at its defaults."""
    if not data.warnings or not is_record(data.pair):
        return []
    with data.as_owner():
        step = memory.get(f"suited/{data.key}", lambda: suited_step(data.pair), lambda _: 0)
    return [step_button(_OFFERS[step], data, step)] if step else []


def step_button(label: str, data: Dataset, step: str) -> Component:
    """It takes the step at its defaults."""
    return _step_button(label, data, steps.BLANK | {steps.STEP.name: step})


def knows_suited_step(data: Identity) -> bool:
    with data.as_owner():
        return memory.has(f"suited/{data.key}")


def outcome(data: Dataset) -> Component | None:
    if not (title := title_of(data.pair)):
        return None
    rate = f": {events_a_year(data.rate.per_year)}" if data.rate and data.pair.events else ""
    remaining, kind = _what_remains(data.pair)
    said = html.Span([html.Strong(explained(f"{title}{rate}. ")), html.Span(explained(remaining))])
    undo = _step_button("Undo", data, {steps.STEP.name: steps.NONE})
    return html.Div(notice_with_buttons(said, [undo], kind), id="step-outcome")


def charts(data: Dataset) -> list[Chart]:
    record = data.pair
    if title_of(record):  # the view's estimate has counted the loading
        record = datasets.outline(steps.left_out(data.reference)).fetch().pair
    if not is_record(record):
        return []
    figure = record_figures.over_time(record, data.pair)
    about = _about_record(record, data.pair)
    drawn = [Chart("record", "Over time", figure, about, lambda: dated_table(record), height=340)]
    if (events := data.pair.events) and events.threshold is not None:
        table = by_threshold(record, events)
        figure = record_figures.against_threshold(table, events.threshold, _lead(record, events))
        about = _about_thresholds(table, events)
        drawn.append(Chart("thresholds", "Which threshold?", figure, about, table, height=340))
    return drawn


def _step_button(label: str, data: Dataset, step: dict[str, str]) -> Component:
    """It acts on the data in use, whichever source the side bar shows."""
    example = {"source": "example", "example": data.reference["data"]}
    return set_button(label, (example if data.kind == "example" else {}) | step, in_use=True)


def _what_remains(pair: Pair) -> tuple[str, str]:
    """A sentence, and the kind of notice that it calls for."""
    if pair.n < FEWEST_IN_ORDER:
        return "They are too few to tell whether serial dependence remains.", "info"
    columns = list(zip(map(quoted, pair.names), pair.values.T, strict=True))
    trending = [name for name, column in columns if order_of(column).has_trend]
    dependent = [name for name, column in columns if is_dependent_beyond_trend(column)]
    serial = f"No {'other ' * bool(trending)}serial dependence is found in them."
    if dependent:
        is_peaks = pair.events and pair.events.threshold is not None
        remedy = f" {WIDER_APART}" if is_peaks else ""
        serial = f"Serial dependence remains in {text.listing(dependent)}.{remedy}"
    trend = f"A trend remains in {text.listing(trending)}." if trending else ""
    return text.sentences(trend, serial), "warning" if trending or dependent else "good"


def _lead(record: Pair, events: Events) -> str:
    return text.with_units(record)[events.lead == "y"]


def _about_record(record: Pair, taken: Pair) -> str:
    assert record.times is not None
    times = record.times[~pd.isna(record.times)]
    first, last = spelled(times[[times.argmin(), times.argmax()]].astype("datetime64[D]"))
    parts = [f"{text.count(times.size)} rows, from {first} to {last}."]
    if taken.events:
        most = record_figures.MOST_MARKS
        marked = f"{text.count(most)} most extreme" if taken.n > most else text.count(taken.n)
        parts.append(f"Rings mark the {marked} events.")
    if taken.volatility:
        parts.append("The orange lines lie two volatilities from the mean.")
    if times.size > record_figures.MOST_ROWS:
        stretches = text.count(record_figures.STRETCHES)
        parts.append(
            f"The lines join the highest and lowest value in each of {stretches} stretches."
        )
    return text.sentences(*parts)


def _about_thresholds(table: pd.DataFrame, events: Events) -> str:
    usable = table[(table["events"] >= _ENOUGH_TO_JUDGE) & table["tau"].notna()]
    taus = f"With fewer than {_ENOUGH_TO_JUDGE} events at any threshold, tau is rough."
    if len(usable) > 1:
        least, most = (text.fixed(usable["tau"].agg(end), 2) for end in ("min", "max"))
        taus = f"Where there are {_ENOUGH_TO_JUDGE} events or more, tau is from {least} to {most}."
    return (
        f"The threshold in use is {events.threshold:,.10g}. {taus} Choose the mildest one beyond "
        "which tau stays level within its band, a rough 95% interval."
    )
