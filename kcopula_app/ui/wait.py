"""A job that a view waits for. The view shows its card, and is drawn again when it ends."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from dash import Input, dcc, html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import Identity, Outline
from kcopula_app.server.jobs import Job
from kcopula_app.settings.declarations import Setting, Settings, as_text, check_settings
from kcopula_app.ui.job_panel import JobPanel


class Wait:
    """It registers callbacks, so create it as the page is imported.

    `request(data, settings)` gives what the job takes, from the `declared` settings.
    `when_done(result, request)` runs before the views are drawn again.
    """

    def __init__(
        self,
        job: Job,
        label: str,
        declared: Sequence[Setting],
        request: Callable[[Outline, Settings], Any],
        when_done: Callable[[Any, Any], None] = lambda _result, _request: None,
    ) -> None:
        self._declared, self._request, self._wanted = declared, request, f"{job.name}-wanted"
        self._panel = JobPanel(
            job,
            label=label,
            inputs=[Input(self._wanted, "data")],
            read=self._read,
            render=lambda result, request, _finished: when_done(result, request),
            automatic="always",
            automatic_seconds=math.inf,
        )
        self._panel.redraw_views_when_done()

    def card(self, title: str, said: str, data: Identity, settings: Settings) -> Component:
        """The job starts when this appears."""
        raw = {one.name: as_text(settings.get(one.name, one.initial)) for one in self._declared}
        return html.Section(
            [
                html.Div([html.H2(title), html.P(said, className="muted")]),
                self._panel.controls(),
                self._panel.output(),
                dcc.Store(self._wanted, data={"reference": data.reference, "raw": raw}),
            ],
            className="card job-strip",
        )

    def _read(self, wanted: object) -> Any:
        asked = wanted if isinstance(wanted, dict) else {}
        settings = check_settings(self._declared, asked.get("raw"))
        return self._request(datasets.outline(asked.get("reference")), settings)
