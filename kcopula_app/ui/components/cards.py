"""Charts and tables in cards, each with a title, a sentence and its downloads.

The buttons are served by assets/ui/downloads.js.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from dash import dcc, html
from dash.development.base_component import Component

from kcopula_app.ui import text
from kcopula_app.ui.components.controls import attributes
from kcopula_app.ui.components.terms import explained
from kcopula_core.tables import write_csv

Formats = Mapping[str, Callable[[Any], Any]]

GRAPH_CONFIG: Any = {
    "displayModeBar": False,
    "displaylogo": False,
    "showSendToCloud": False,
    "scrollZoom": False,
}


@dataclass(frozen=True)
class Chart:
    """A figure for a card. `name` is its id and its file name; `table` is what it plots.

    With an `aspect`, width over height, the figure shrinks from `height` as the card narrows.
    """

    name: str
    title: str
    figure: Any
    sentence: str = ""
    table: pd.DataFrame | Callable[[], pd.DataFrame] | None = None
    height: int = 380
    half: bool = False
    aspect: float | None = None

    def download(self) -> pd.DataFrame | None:
        return self.table() if callable(self.table) else self.table


@dataclass(frozen=True)
class Table:
    """A table for a card. `csv` is downloaded in its place, if it is given.

    The rows at the positions in `folded` show only when the user asks for them.
    """

    name: str
    title: str
    frame: pd.DataFrame
    sentence: str = ""
    formats: Formats = field(default_factory=dict)
    csv: pd.DataFrame | None = None
    half: bool = False
    folded: Collection[int] = ()

    def download(self) -> pd.DataFrame:
        return self.frame if self.csv is None else self.csv


@dataclass(frozen=True)
class Fold:
    """Charts, tables and other components under a title that opens them."""

    name: str
    title: str
    items: Sequence[Any]
    is_open: bool = False


def unfolded(items: Iterable[Any]) -> Iterator[Any]:
    for item in items:
        yield from item.items if isinstance(item, Fold) else [item]


def cards(*items: Any) -> Component:
    """Charts, tables and other components, laid out as cards."""
    return html.Div([render(item) for item in items if item is not None], className="cards")


def render(item: Any, view_id: str | None = None) -> Component:
    """An item's card. In a view the CSV file is computed on demand; elsewhere it is embedded."""
    below = None
    if isinstance(item, Fold):
        inside = [render(each, view_id) for each in item.items if each is not None]
        body: Component = html.Div(inside, className="cards")
        return fold(item.title, body, id=item.name, is_open=item.is_open)
    if isinstance(item, Chart):
        height = f"{item.height}px"
        if item.aspect:
            height = f"min({height}, 100cqw / {item.aspect:.3f})"
        body = dcc.Graph(
            id=f"{item.name}-graph",
            figure=item.figure,
            config=GRAPH_CONFIG,
            responsive=True,
            style={"height": height},
        )
        actions = [_save_button(item, "png"), _save_button(item, "svg")]
        if item.table is not None:
            actions.append(_save_button(item, "csv", view_id))
    elif isinstance(item, Table):
        body = data_table(item.frame, item.formats, item.title, item.folded)
        if item.folded:
            every_row = html.Summary(f"All {len(item.frame)} rows")
            below = html.Details(every_row, id=f"{item.name}-fold", className="fold rows")
        actions = [_save_button(item, "csv", view_id)]
    else:
        return item
    sentence = html.P(explained(item.sentence), className="sentence") if item.sentence else None
    return card(item.title, sentence, body, below, id=item.name, half=item.half, actions=actions)


def card(
    title: Any,
    *children: Any,
    id: str | None = None,
    half: bool = False,
    actions: list[Component] | None = None,
) -> Component:
    heading = html.Div(
        [html.H2(title), html.Div(actions, className="actions")], className="heading"
    )
    named: dict[str, Any] = {"id": id} if id else {}
    return html.Section([heading, *children], className="card half" if half else "card", **named)


def fold(title: str, *children: Any, id: str, is_open: bool = False) -> Component:
    """A card that shows only its title until it is opened. It then stays open when redrawn."""
    opened: dict[str, Any] = {"open": True} if is_open else {}
    return html.Details([html.Summary(title), *children], id=id, className="card fold", **opened)


def aside(title: str, *children: Any, id: str) -> Component:
    """A fold within a card."""
    return html.Details([html.Summary(title), *children], id=id, className="aside")


def data_table(
    frame: pd.DataFrame,
    formats: Formats | None = None,
    label: str = "Table",
    folded: Collection[int] = (),
) -> Component:
    """A frame as a table. Numbers stand to the right, with four significant digits by default."""
    columns = [frame.iloc[:, position] for position in range(frame.shape[1])]
    aligns = ["number" if column.dtype.kind in "iuf" else None for column in columns]
    cells = [
        [html.Td(write(value), className=align) for value in column]
        for column, align in zip(columns, aligns, strict=True)
        for write in [(formats or {}).get(str(column.name), _cell)]
    ]
    names = [
        html.Th(str(name), scope="col", className=align)
        for name, align in zip(frame.columns, aligns, strict=True)
    ]
    rows = [
        html.Tr(list(row), className="folded" if position in folded else None)
        for position, row in enumerate(zip(*cells, strict=True))
    ]
    table = html.Table([html.Thead(html.Tr(names)), html.Tbody(rows)])
    return html.Div(
        table, className="table", tabIndex=0, role="group", **attributes(aria_label=label)
    )


def readouts(figures: Mapping[str, Any], explains: bool = True) -> Component:
    """A few figures in large type, each under its name."""
    pairs = [
        html.Div([html.Dt(explained(name) if explains else name), html.Dd(value)])
        for name, value in figures.items()
    ]
    return html.Dl(pairs, className="readouts")


def python_block(code: str, title: str = "Python for this page") -> Component:
    """The lines that give a page's numbers, folded away."""
    copy = html.Button("Copy", className="button small", **attributes(data_action="copy-code"))
    return html.Details(
        [html.Summary(title), copy, html.Pre(html.Code(code), tabIndex=0)], className="card python"
    )


def _cell(value: Any) -> Any:
    if isinstance(value, Component):
        return value
    if isinstance(value, float):
        return text.number(value)
    return text.MISSING if value is None else str(value)


def _save_button(item: Chart | Table, kind: str, view_id: str | None = None) -> Component:
    data = {}
    if kind == "csv":
        data = {"data_view": view_id} if view_id else {"data_csv": write_csv(item.download())}
    label = f"Download {kind.upper()}: {item.title}"
    return html.Button(
        kind.upper(),
        className="button small",
        title=f"Download as {kind.upper()}",
        disable_n_clicks=True,
        **attributes(data_action=f"save-{kind}", aria_label=label, **data),
    )
