"""The real dashboard with one more page, /toys, for the toy jobs."""

import sys

import dash
from dash import Input, Output, State, callback, dcc, html

from kcopula_app.cli import main
from kcopula_app.factory import get_app
from kcopula_app.features.data.forgetting import forget_user
from kcopula_app.server.jobs import Cost, checkpoint, expect
from kcopula_app.server.provisional import provisional
from kcopula_app.server.storage import new_id, store
from kcopula_app.ui.downloads import export_button, export_callback
from kcopula_app.ui.job_panel import JobPanel
from kcopula_core import InputError
from tests.deploy.toy_jobs import ECHO, STUDY, hold, note_start

server = get_app().server


def read(text, gate):
    if not text:
        raise InputError("The text is empty. Type some.")
    if len(text) > 20:
        raise InputError("The text is too long. Shorten it.")
    return {"text": text, "gate": gate, "seconds": 100 if text == "slowly" else 1}


def panel(job, **options):
    return JobPanel(
        job,
        label=f"Run {job.name}",
        inputs=[Input("text", "value"), Input("gate", "value")],
        read=read,
        render=lambda result, _settings, finished: html.P(result if finished else f"({result})"),
        **options,
    )


echo, study = panel(ECHO, automatic="on open"), panel(STUDY)


def layout(text="hello", gate="", **_):
    fields = [dcc.Input(id="text", value=text), dcc.Input(id="gate", value=gate)]
    panels = [echo.controls(), echo.output(html.P("Nothing yet")), study.controls(), study.output()]
    return html.Div(
        [*fields, *panels, export_button("Save the text", "save"), dcc.Download("file")]
    )


dash.register_page("toys", path="/toys", layout=layout)


@export_callback(
    "save",
    "file",
    _=Input("save", "n_clicks"),
    text=State("text", "value"),
    gate=State("gate", "value"),
)
def save(_, text, gate):
    hold(gate, lambda *_: None)
    return dcc.send_string(text, "text.txt")


@callback(Output("kept", "data"), Input("note", "data"))
def keep(note):
    """Stores a note, or forgets everything; then returns the stored note."""
    if note == "forget":
        forget_user()
    elif note:
        store.put("note", note)
    return store.get("note")


@callback(Output("slow-answer", "children"), Input("slow", "data"), prevent_initial_call=True)
def slow(asked):
    """A costly request. Each time that it is computed, its answer ends in another id."""
    try:
        expect(Cost(asked.get("seconds", 5)), shared=asked.get("shared", False))
    except InputError as error:
        return str(error)
    note_start(asked["gate"], "slow")
    hold(asked["gate"], checkpoint)
    if asked.get("provisional"):
        provisional()
    return f"{store.get('note')} {new_id()}"


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ["serve", "--no-browser"]))
