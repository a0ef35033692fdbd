"""What the Data page shows of the current data, and of the files behind them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app.datasets import EXAMPLES, Dataset
from kcopula_app.datasets.form import from_record
from kcopula_app.features.data import offers, step_cards
from kcopula_app.features.data.form_reading import Reading
from kcopula_app.features.data.next_step import next_steps
from kcopula_app.features.data.side_bar import set_button
from kcopula_app.ui import components, text
from kcopula_app.ui.charts.scatter import TAIL, log_axes, ranks_figure, values_figure
from kcopula_app.ui.charts.template import thinning_note
from kcopula_app.ui.components.cards import Fold
from kcopula_core import tables
from kcopula_core.risk.rates import events_a_year
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.series.cautions import CHANGES
from kcopula_core.series.record import dated_table
from kcopula_core.series.steps import title_of
from kcopula_core.support.phrases import counted
from kcopula_core.tables.text.encoding import ENCODINGS

_PREVIEW_ROWS = 6
_PREVIEW_COLUMNS = 20
_LONGEST_CELL = 40


def overview(data: Dataset) -> list[Any]:
    chart: dict[str, Any] = {"half": True, "height": 400, "aspect": 1.1}
    pairs = pd.DataFrame(data.sample.values, columns=list(data.columns))
    ranks = pd.DataFrame(data.sample.pseudo_observations, columns=["u", "v"])
    dated = dated_table(data.pair) if title_of(data.pair) else pairs
    first = components.Table(
        "pairs",
        "The first pairs",
        dated.head(_PREVIEW_ROWS),
        f"The CSV file holds all {text.count(data.sample.n)}.",
        formats=dict.fromkeys(data.columns, "{:,.7g}".format),
        csv=dated,
        half=True,
    )
    values, remedies = values_figure(data.sample, text.with_units(data.pair)), _remedies(data)
    # What was done to the user's own rows stays in view.
    if data.kind == "upload" or title_of(data.pair):
        details: list[Any] = [first, _notes(data)]
    else:
        details = [Fold("about-data", "The first pairs, and their source", [first, _origin(data)])]
    return [
        _summary(data, has_remedy=bool(data.warnings and (remedies or step_cards.offer(data)))),
        step_cards.outcome(data),
        folded_warnings(data, remedies),
        *step_cards.charts(data),
        components.Chart("values", "The values", values, _about_values(data), pairs, **chart),
        components.Chart(
            "ranks",
            "Their ranks",
            ranks_figure(data.sample, data.columns),
            _about_ranks(data.sample),
            ranks,
            **chart,
        ),
        *details,
    ]


def python_lines(data: Dataset) -> str:
    imports = "" if data.python.startswith("import numpy") else "import numpy as np\n"
    return (
        f"{imports}from scipy import stats\n{data.python}\n\n"
        f"x, y = np.asarray({'data.values' if title_of(data.pair) else 'data'}).T\n"
        "print(len(x), stats.kendalltau(x, y).statistic, stats.spearmanr(x, y).statistic)"
    )


def previews(reading: Reading | None) -> dict[str, Any]:
    """The props of the place that holds the files' cards."""
    return {
        "children": _file_cards(reading) if reading and reading.tables else None,
        "className": "stack pending" if reading and reading.error else "stack",
    }


def _file_cards(reading: Reading) -> list[Component]:
    """The start of each file as it was understood, which shows even when no pair came of it."""
    decimals = reading.pair.decimals if reading.pair else ()
    joined = len(reading.tables) > 1
    return [
        components.card(
            table.name,
            html.P(
                _read_with(table, decimals[i : i + 1] if joined else decimals), className="sentence"
            ),
            components.data_table(_preview(table), label=f"The first rows of {table.name}"),
        )
        for i, table in enumerate(reading.tables)
    ]


def _summary(data: Dataset, has_remedy: bool) -> Component:
    """While a warning has a remedy, that is the next step."""
    sample = data.sample
    ties = [text.percent(blocks.n_tied / sample.n) for blocks in (sample.x, sample.y)]
    figures = {
        "Events" if data.pair.events else "Pairs": text.count(sample.n),
        "Kendall's tau": text.fixed(sample.tau),
        "Spearman's rho": text.fixed(sample.spearman),
        "Tied in x, y": ", ".join(ties) if sample.has_ties else "None",
    }
    if data.kind == "upload" and not data.pair.events:
        figures["Rows left out"] = text.count(data.source["n_left_out"])
    if data.rate:
        figures["Events a year"] = events_a_year(data.rate.per_year).split()[0]
    onward = None if has_remedy else html.Div(next_steps(data), className="row next")
    return html.Section(
        [html.H2(_trend(data)), components.readouts(figures), onward],
        id="data-summary",
        className="card lead",
    )


def folded_warnings(data: Dataset, remedies: Sequence[Component] = ()) -> Component | None:
    """Each shows its first sentence, and unfolds to say what follows and what to do.

    The step that suits the data is offered on every page that shows them.
    """
    remedies = [*step_cards.offer(data), *remedies]
    folded = [
        html.Details([html.Summary(headline + stop), html.Span(components.explained(advice))])
        for headline, stop, advice in (warning.partition(". ") for warning in data.warnings)
    ]
    body = components.notice_with_buttons(html.Div(folded), remedies, "warning")
    return html.Div(body, id="data-warnings") if folded else None


def _remedies(data: Dataset) -> list[Component]:
    """A button for each piece of advice in the warnings that a control can follow."""
    remedies = list(data.source.get("remedies", ()))
    can_change = data.kind == "upload" and from_record(data.source)["transform"] == "values"
    # Release 0.1 stored no remedies, and advised changes without dates too: those get no button.
    is_dated = data.rate is not None or "remedies" in data.source
    is_pooled = any("where" in values for _, values in remedies)  # changes would span two groups
    is_advised = any(CHANGES in warning for warning in data.warnings)
    if can_change and is_dated and is_advised and not is_pooled and not step_cards.offer(data):
        remedies.append(offers.changes_of(data.pair))
    return [set_button(label, values, in_use=True) for label, values in remedies]


def _notes(data: Dataset) -> Component:
    notes = list(data.notes) or ["Every row was used as it stands."]
    if rate := data.rate:
        notes.append(f"The dates give {events_a_year(rate.per_year)}: {rate.basis}.")
    body = html.Ul([html.Li(note) for note in notes], className="notes")
    return components.card("What was assumed, done or left out", body, id="data-notes", half=True)


def _origin(data: Dataset) -> Component:
    if data.truth is None:
        story = EXAMPLES[data.key].story
    else:
        story = (
            f"The pairs were drawn from the {data.truth.label} copula with Kendall's tau "
            f"{text.fixed(data.truth.tau)}, so the other pages can compare estimates with the "
            "truth. Other margins change the values, but never the ranks."
        )
    sharing = "“Copy link” gives anyone who opens the link exactly these pairs."
    return components.card("Where these data come from", html.P(story), html.P(sharing), half=True)


def _trend(data: Dataset) -> str:
    n, tau = data.sample.n, data.sample.tau
    noise = np.sqrt(2 * (2 * n + 5) / (9 * n * (n - 1)))  # tau's deviation under independence
    x, y = text.short_names(data.columns)
    if abs(tau) < 2 * noise:
        return f"Over all pairs, {y} neither clearly rises nor falls with {x}"
    strength = "weakly" if abs(tau) < 0.25 else "clearly" if abs(tau) < 0.6 else "strongly"
    return f"As {x} rises, {y} {strength} tends to {'rise' if tau > 0 else 'fall'}"


def _about_values(data: Dataset) -> str:
    x, y = text.short_names(data.columns)
    logged = [axis for axis, is_log in zip((x, y), log_axes(data.sample), strict=True) if is_log]
    scale = f"Log scale for {text.listing(logged)}." if logged else ""
    return text.sentences(scale, thinning_note(data.sample.n))


def _about_ranks(sample: RankedSample) -> str:
    u, v = sample.pseudo_observations.T
    left, right, lower, upper = u <= TAIL, u > 1 - TAIL, v <= TAIL, v > 1 - TAIL
    corners = (
        [(left, lower), (right, upper)] if sample.tau >= 0 else [(left, upper), (right, lower)]
    )
    found = [text.count(np.sum(across & up)) for across, up in corners]
    places = 1 if sample.n < 1000 else 0
    by_chance = [text.fixed(across.sum() * up.mean(), places) for across, up in corners]
    return (
        f"A copula describes this picture. The corner squares hold {text.listing(found)} pairs, "
        f"where independence would put {text.listing(by_chance)}. {thinning_note(sample.n)}"
    )


def _read_with(table: tables.Table, decimals: tuple[str, ...]) -> str:
    assumed = table.assumed
    parts = [
        assumed.sheet is not None and f"sheet “{assumed.sheet}”",
        assumed.encoding and f"encoding {ENCODINGS.get(assumed.encoding, assumed.encoding)}",
        assumed.separator and f"separator {assumed.separator}",
        decimals and f"decimal {text.listing(dict.fromkeys(decimals))}",
        f"names on line {assumed.header}" if assumed.header else "no header",
    ]
    size = f"{counted(table.n_rows, 'row')} and {counted(len(table.columns), 'column')}"
    return (
        f"{size}, read with {text.listing(part for part in parts if part)}. "
        "“Reading options” changes these."
    )


def _preview(table: tables.Table) -> pd.DataFrame:
    names = table.header.names[:_PREVIEW_COLUMNS]
    rows = [
        [str(line), *(cell[:_LONGEST_CELL] for cell in row)]
        for line, row in zip(table.lines, table.preview(_PREVIEW_ROWS, len(names)), strict=False)
    ]
    return pd.DataFrame(rows, columns=["Line", *names])
