"""The current data, as the header names them on every page."""

from dash import Input, Output, callback, html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import DATASET, NO_WORK, Dataset, ExpiredError
from kcopula_app.datasets.form import Form, from_record
from kcopula_app.features.data import offers
from kcopula_app.server.storage import StoreUnavailable
from kcopula_app.ui import text
from kcopula_app.ui.shell import STEP_NOTES
from kcopula_app.ui.views import BROWSER
from kcopula_core import InputError
from kcopula_core.series.returns import TRANSFORMS
from kcopula_core.series.steps import title_of


@callback(
    Output("current-data", "children"),
    Output(STEP_NOTES, "children"),
    Input(DATASET, "data"),
    Input(BROWSER, "data"),
)
def fill_header(reference: object, _browser: object) -> tuple[list[Component], Component | None]:
    try:
        data = datasets.outline(reference).load_for(NO_WORK, is_whole_answer=True)
    except ExpiredError as error:
        fate = "have expired" if error.was_idle else "were deleted"
        return [html.Strong(f"Your data {fate}"), html.Span("Upload them again")], None
    except (InputError, StoreUnavailable):
        return [html.Strong("The data are not available"), html.Span("See the Data page")], None
    return describe(data), step_notes(data)


def step_notes(data: Dataset) -> Component | None:
    """What was done to a record, for the pages that show only what came of it."""
    if not (title := title_of(data.pair)):
        return None
    notes = html.Ul([html.Li(note) for note in data.notes], className="notes")
    return html.Details([html.Summary(f"These data are {title}. How were they made?"), notes])


def describe(data: Dataset) -> list[Component]:
    figures = html.Span(f"n = {text.count(data.sample.n)} · tau = {text.fixed(data.sample.tau)}")
    title = title_of(data.pair)
    if data.kind != "upload":
        return [html.Strong(data.name), *([_line(title)] if title else []), figures]
    form = from_record(data.source)
    sheets = data.source.get("sheets", [form["sheet"], form["sheet-2"]])
    place = [f"sheet {text.listing(dict.fromkeys(filter(None, sheets)))}"] if any(sheets) else []
    columns = (form["x"], form["y"]) if form["file"] else data.columns
    return [
        _line(html.Strong(data.name, title=data.name), *place),
        _line(title or text.listing(columns), *_use_and_rows(form)),
        figures,
    ]


def in_words(form: Form) -> str:
    """What a form takes from its files: the columns, and any sheet, transform and group."""
    sheets = [f"sheet {sheet}" for sheet in (form["sheet"], form["sheet-2"]) if sheet]
    return ", ".join([f"{form['x']} and {form['y']}", *sheets, *_use_and_rows(form)])


def _use_and_rows(form: Form) -> list[str]:
    use = [TRANSFORMS[form["transform"]].lower()] if form["transform"] != "values" else []
    # A colon, since scripts find the size by "n = ", which "station = 12" would match too.
    return [*use, *(f"{column}: {value}" for column, value in offers.where_in(form).items())]


def _line(*parts: Component | str) -> Component:
    """Each part is shortened by itself, so that a long name cannot push the others out of view."""
    spans = [html.Span(part, title=part) if isinstance(part, str) else part for part in parts]
    dotted = [each for span in spans for each in (" · ", span)]
    return html.Span(dotted[1:], className="parts")
