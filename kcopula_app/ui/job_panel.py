"""The controls and the result area of a job on a page.

The browser's half is assets/ui/job_panel.js.

A click or a changed input becomes a `request`. The background callback answers it with `report`s
until the run ends. Those for the latest request become the `status`. When that names a new outcome,
`shown` changes, the server renders it, and `drawn` says so.
"""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import dash
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, dcc, html
from dash.development.base_component import Component
from flask import has_request_context

from kcopula_app.server.failures import explain
from kcopula_app.server.jobs import records
from kcopula_app.server.jobs.job import Found, Job
from kcopula_app.server.jobs.manager import Watch, manager
from kcopula_app.server.jobs.records import Outcome
from kcopula_app.server.jobs.tabs import Tab
from kcopula_app.server.storage import new_id
from kcopula_core import InputError

POLL_MILLISECONDS = 200
AUTOMATIC_SECONDS = 15  # a job that is estimated to take longer waits for a click

_STORES = ("request", "report", "ended", "status-data", "shown", "drawn", "alarm")
_UNANSWERED = (records.CANCELLED, records.ABANDONED, records.LOST, records.GONE)
_STARTS_ON = {"never": (), "on open": ("open", "missing"), "always": ("open", "missing", "change")}


@dataclass(eq=False)
class JobPanel:
    """A job's buttons and result. It registers callbacks, so create it as the page is imported.

    `read` turns the values of `inputs` (a list or a dict, which may nest) into checked settings.
    `render(result, settings, finished, *view_values)` draws a partial or final result.
    Its ids start with `name`, by default the job's. A second panel on the same job needs its own.
    """

    job: Job
    _: KW_ONLY
    label: str
    inputs: Sequence[Any] | dict[str, Any]
    read: Callable[..., Any]
    render: Callable[..., Any]
    view: Sequence[Input] = ()
    automatic: Literal["never", "on open", "always"] = "never"
    automatic_seconds: float = AUTOMATIC_SECONDS
    name: str = ""

    def __post_init__(self) -> None:
        self.name = self.name or self.job.name
        self.shown, self.drawn = self._id("shown"), self._id("drawn")
        self.job.when_missing.append(self._ask_again)
        self._register_server_side(self.inputs)
        self._register_browser_side(self.inputs)

    def controls(self) -> html.Div:
        run = html.Button(self.label, id=self._id("run"), className="button primary")
        cancel = html.Button("Cancel", id=self._id("cancel"), className="button", disabled=True)
        bar = html.Progress(id=self._id("progress"), max="1", title="Progress")
        return html.Div(
            [
                html.Div([run, cancel], className="job-buttons"),
                html.Div([bar, html.Span(id=self._id("percent"))], className="job-bar"),
                html.P(id=self._id("status"), className="job-status", role="status"),
                *(dcc.Store(id=self._id(name)) for name in _STORES),
            ],
            id=self._id("job"),
            className="job",
        )

    def output(self, placeholder: Component | None = None) -> html.Div:
        """The result. While there is none, the placeholder shows, or a spinner of its size."""
        stand_ins = [placeholder, html.Div("Computing…", className="waiting")]
        return html.Div(
            [
                html.Div(id=self._id("result"), className="job-result"),
                html.Div(None if placeholder is None else stand_ins, className="job-placeholder"),
            ],
            className="job-output",
        )

    def redraw_views_when_done(self) -> None:
        """For views that find the result on the server, and so need only be told of it."""
        clientside_callback(
            "drawn => { if (drawn?.revision === 0) window.kcopula.redrawViews(); }",
            Input(self.drawn, "data"),
            prevent_initial_call=True,
        )

    def outcome(self, shown: object) -> Outcome | None:
        """The outcome on the page, given the data of the store `self.shown`."""
        if not isinstance(shown, dict) or not records.RUN_ID.fullmatch(str(shown.get("run_id"))):
            return None
        partial = records.unfinished(shown["run_id"]) if shown.get("revision") else None
        return partial or records.finished(records.key_of(shown["run_id"]))

    def _id(self, part: str) -> str:
        return f"{self.name}-{part}"

    def _register_server_side(self, inputs: Any) -> None:
        callback(
            output=Output(self._id("ended"), "data"),
            inputs={"request": Input(self._id("request"), "data"), "values": _as_states(inputs)},
            background=True,
            manager=manager,
            interval=POLL_MILLISECONDS,
            prevent_initial_call=True,
        )(self._answer)
        callback(
            Output(self._id("result"), "children"),
            Output(self.drawn, "data"),
            Input(self.shown, "data"),
            *self.view,
            prevent_initial_call=True,
        )(self._draw)

    def _register_browser_side(self, inputs: Any) -> None:
        request, status, shown, drawn = (
            (self._id(name), "data") for name in ("request", "status-data", "shown", "drawn")
        )
        clientside_callback(
            ClientsideFunction("jobs", "ask"),
            Output(*request),
            Input(self._id("run"), "n_clicks"),
            Input(self._id("cancel"), "n_clicks"),
            Input(self._id("alarm"), "data"),
            *_flatten(inputs),
            State(self._id("job"), "id"),
            State(*status),
        )
        clientside_callback(
            ClientsideFunction("jobs", "accept"),
            [Output(*status), Output(*shown)],
            [Input(self._id("report"), "data"), State(*request), State(*shown), State(*drawn)],
            prevent_initial_call=True,
        )
        clientside_callback(
            ClientsideFunction("jobs", "paint"),
            Output(self._id("job"), "data-state"),
            Output(self._id("status"), "children"),
            Output(self._id("progress"), "value"),
            Output(self._id("percent"), "children"),
            Output(self._id("run"), "disabled"),
            Output(self._id("cancel"), "disabled"),
            Output(self._id("result"), "aria-busy"),
            Output(self._id("result"), "data-coming"),
            [Input(*request), Input(*status), Input(*drawn)],
        )

    def _answer(self, request: Any, values: Any) -> Watch:
        asked = request if isinstance(request, dict) else {}
        ticket, action, tab = asked.get("ticket"), asked.get("action"), Tab.of(asked)
        watch = Watch(self.name, str(ticket) if isinstance(ticket, int) else "", tab.id)
        try:
            try:
                settings = self.read(**values) if isinstance(values, dict) else self.read(*values)
            except InputError:
                if action == "cancel":  # even while the inputs are invalid
                    self.job.cancel(tab=tab)
                raise
            subject, run_id = self._act(action, settings, tab)
        except Exception as error:
            return watch.refuse(error)
        return watch._replace(subject=subject, run_id=run_id)

    def _act(self, action: object, settings: Any, tab: Tab) -> Found:
        job = self.job
        if action == "run":
            return Found("run", job.start(settings, tab))
        if action == "cancel" and (cancelled := job.cancel(settings, tab)):
            return cancelled
        found = job.follow(settings, tab)
        may_start = action in _STARTS_ON[self.automatic]
        if may_start and job.cost(settings).seconds <= self.automatic_seconds:
            missing = found.subject != "run" or records.status(found.run_id) in _UNANSWERED
            if missing and not job.has_clicked_run(tab):
                return Found("run", job.start(settings, tab, automatic=True))
        return found

    def _ask_again(self, *, certain: bool = False) -> None:
        """Tell the panel, if it is on the page, that its finished result may be gone."""
        if has_request_context():
            alarm = {"action": "missing", "certain": certain, "id": new_id()}
            dash.set_props(self._id("alarm"), {"data": alarm})

    def _draw(self, shown: object, *view_values: Any) -> tuple[Any, object]:
        if shown is None:
            return None, None
        try:
            outcome = self.outcome(shown)
            if outcome is None and isinstance(shown, dict) and shown.get("revision"):
                return None, shown  # a partial result, which the next one replaces
            if outcome is None:
                self._ask_again(certain=True)
                raise InputError(records.GONE.message)
            children = self.render(outcome.result, outcome.settings, outcome.finished, *view_values)
        except Exception as error:
            children = html.P(explain(error), className="job-problem", role="alert")
        return children, shown


def _as_states(inputs: Any) -> Any:
    if isinstance(inputs, Input):
        return State(inputs.component_id, inputs.component_property)
    if isinstance(inputs, dict):
        return {name: _as_states(part) for name, part in inputs.items()}
    return [_as_states(part) for part in inputs]


def _flatten(inputs: Any) -> list[Input]:
    if isinstance(inputs, Input):
        return [inputs]
    parts = inputs.values() if isinstance(inputs, dict) else inputs
    return [leaf for part in parts for leaf in _flatten(part)]
