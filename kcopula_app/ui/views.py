"""A view: a part of a page that is drawn again when the data or its settings change.

The browser gathers the controls into one request. It sends the next only when the server has
answered the last, so a dragged slider draws as often as the server can, and ends on its last value.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, dcc, html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import DATASET, NO_WORK, Outline
from kcopula_app.server.jobs import Cost, expect
from kcopula_app.server.provisional import provisional
from kcopula_app.settings.declarations import Setting, check_settings
from kcopula_app.ui.components import Chart, Table, failure_notice
from kcopula_app.ui.components.cards import render, unfolded
from kcopula_app.ui.downloads import export_callback, send_csv
from kcopula_core import InputError

BROWSER = "browser"


class PendingError(InputError):
    """A job must finish first. Its panel is on the page, so a view that meets this stays empty."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        provisional()  # wherever it is caught, the answer will change when the job ends


@dataclass(frozen=True, eq=False)
class View:
    """Wires `draw` to the controls, given as {id: setting}.

    `cost` estimates what `draw` takes. It has the same arguments, but an outline for the data.
    `table_cost(outline, name)` is for a view whose CSV files grow with the data.
    """

    id: str
    draw: Callable[..., Any]
    controls: Mapping[str, Setting]
    uses_data: bool
    cost: Callable[..., Cost]
    table_cost: Callable[[Outline, object], Cost] | None = None

    def __post_init__(self) -> None:
        request, answered = f"{self.id}-request", f"{self.id}-answered"
        clientside_callback(
            ClientsideFunction("pages", "request"),
            Output(self.id, "aria-busy"),
            Input(answered, "data"),
            Input(BROWSER, "data"),
            Input(DATASET, "data"),
            *(Input(control_id, "value") for control_id in self.controls),
        )
        callback(
            Output(self.id, "children"),
            Output(answered, "data"),
            Input(request, "data"),
            prevent_initial_call=True,
        )(self._answer)
        export_callback(
            f"{self.id}-export",
            f"{self.id}-download",
            wanted=Input(f"{self.id}-wanted", "data"),
            request=State(answered, "data"),
        )(self._download)

    def slot(self, height: int = 0) -> Component:
        """The view's place in a layout. It holds `height` pixels open until it is first drawn."""
        waiting = html.Div("Computing…", className="waiting", style={"height": height})
        busy: dict[str, Any] = {"aria-busy": "true"}
        return html.Div(
            [
                html.Div(waiting if height else None, id=self.id, className="view cards", **busy),
                *(dcc.Store(f"{self.id}-{part}") for part in ("request", "answered", "wanted")),
                dcc.Download(f"{self.id}-download"),
                html.Span(id=f"{self.id}-export", hidden=True),
            ],
            className="slot",
        )

    def _items(self, request: object, download: object = None) -> list[Any]:
        """`download` is the name of the table that is wanted, in place of the cards."""
        if not isinstance(request, dict) or not isinstance(request.get("values"), list):
            raise InputError("The page sent no settings. Reload it.")
        declared = list(self.controls.values())
        raw = {one.name: value for one, value in zip(declared, request["values"], strict=False)}
        settings = check_settings(declared, raw)
        settings["narrow"] = request.get("narrow") is True
        if self.uses_data:
            outline = datasets.outline(request.get("data"))
            table = self.table_cost(outline, download) if download and self.table_cost else NO_WORK
            work = self.cost(outline, settings) + table
            drawn = self.draw(outline.load_for(work, is_whole_answer=not download), settings)
        else:
            expect(self.cost(settings), shared=not download)
            drawn = self.draw(settings)
        return drawn if isinstance(drawn, list) else [drawn]

    def _answer(self, request: object) -> tuple[list[Component], object]:
        try:
            items = [item for item in self._items(request) if item is not None]
            return [render(item, view_id=self.id) for item in items], request
        except PendingError:
            return [], request
        except Exception as error:
            return [html.Div(failure_notice(error), className="failure")], request

    def _download(self, wanted: object, request: object) -> dict[str, Any]:
        name = wanted.get("name") if isinstance(wanted, dict) else None
        for item in unfolded(self._items(request, name)):
            if isinstance(item, Chart | Table) and item.name == name:
                frame = item.download()
                if frame is not None:
                    return send_csv(frame, item.name)
        raise InputError("That table is no longer on the page. Reload the page and try again.")
