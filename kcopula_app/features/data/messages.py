"""What the Data page says about a file: refusals, questions, and what it took for missing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dash import html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import Dataset, Outline, steps
from kcopula_app.datasets.form import AUTO, SLOTS, from_record
from kcopula_app.datasets.ledger import form_key
from kcopula_app.features.data import offers
from kcopula_app.features.data.choices import Choices
from kcopula_app.features.data.form_reading import Reading
from kcopula_app.features.data.heading import in_words
from kcopula_app.features.data.side_bar import set_button
from kcopula_app.ui import text
from kcopula_app.ui.components import notice_with_buttons
from kcopula_app.ui.components.controls import attributes
from kcopula_core import InputError
from kcopula_core.series.joining import dated_side
from kcopula_core.series.volatility import NotReturnsError
from kcopula_core.support.phrases import quoted
from kcopula_core.tables import OneSeriesError, Table, UnclearInputError
from kcopula_core.tables.values.columns import default_columns

_ANSWERS = {
    "date_order": {"day-first": "Day first", "month-first": "Month first"},
    "decimal": {"point": "Decimal point", "comma": "Decimal comma"},
}


@dataclass(frozen=True)
class Message:
    """A notice on the Data page.

    `stops` says that the choices gave no pairs. Such a message is shown on the other pages too.
    """

    words: str
    kind: str = "info"
    buttons: Sequence[Component] = ()
    heading: str = ""
    stops: bool = False

    def __str__(self) -> str:
        return self.heading + self.words

    def notice(self) -> Component:
        words = html.Span([html.Strong(self.heading), self.words] if self.heading else self.words)
        return notice_with_buttons(words, self.buttons, self.kind)


def refusal(error: InputError, current: object, file_name: str = "") -> Message:
    heading = f"{file_name} was not read. " if file_name else ""
    return _stopping(Message(str(error), "error", heading=heading), current)


def step_refusal(error: InputError, choices: Choices, rows: Dataset) -> Message:
    buttons = [set_button("Use every row", {steps.STEP.name: steps.NONE})]
    takes_values = choices.source == "file" and choices.form["transform"] == "values"
    if isinstance(error, NotReturnsError) and takes_values:
        buttons.insert(0, set_button(*offers.changes_of(rows.pair)))
    return _stopping(Message(str(error), "error", buttons), choices.reference)


def about(reading: Reading, current: object) -> list[Message]:
    if reading.error is None:
        found = (_absent_columns(reading), _missing_codes(reading), _unread_dates(reading))
        return [message for message in found if message]
    message = _obstacle(reading, reading.error)
    buttons = [*message.buttons, *_way_back(reading, current)]
    return [_stopping(replace(message, buttons=buttons), current)]


def _obstacle(reading: Reading, error: InputError) -> Message:
    if isinstance(error, UnclearInputError) and error.option in _ANSWERS:
        slot = SLOTS[error.file]
        question = f"{reading.form['name' + slot]}: {error}"
        return Message(question, "warning", _answers(error.option, slot))
    if isinstance(error, OneSeriesError):
        join = html.Button(
            "Join a second file…", className="button primary", **attributes(data_action="join")
        )
        return Message(_invitation(reading.tables[0]), "info", [join])
    if reading.lacks_dates_to_join:
        return Message(str(error), "warning", [set_button("Join by row", {"join": "row"})])
    remedies = offers.group_remedies(reading.form, reading.groups)
    sheet = None if reading.form["file-2"] else reading.form["sheet"]
    heading = f"Sheet {sheet}: " if sheet else ""
    return Message(str(error), "error", [set_button(*remedy) for remedy in remedies], heading)


def _invitation(table: Table) -> str:
    how = "will be joined on date" if table.has_dates else "can be joined by row"
    words = (
        f"{table.name} has one column of measurements. Take y from a second file: the two {how}."
    )
    if len(default_columns(table.columns)) > 1:
        words += " Its other numbers seem to be counters, ids or flags. To use one, choose x and y."
    return words


def _answers(option: str, slot: str) -> list[Component]:
    return [set_button(label, {option + slot: key}) for key, label in _ANSWERS[option].items()]


def _way_back(reading: Reading, current: object) -> list[Component]:
    data = _outline(current)
    if not (reading.is_refused and data and data.kind == "upload"):
        return []
    is_same_file = form_key(from_record(data.source)) == form_key(reading.form)
    return [] if is_same_file else [set_button("Go back to them", {}, in_use=True)]


def _absent_columns(reading: Reading) -> Message | None:
    def outcome(use: str) -> str:
        is_column = use != "where"
        return f"{use} is {quoted(reading.form[use])}" if is_column else "no rows were chosen by it"

    sentences = [
        f"As it is read now, the file has no column {quoted(name)}, so {outcome(use)}."
        for use, name in reading.absent.items()
    ]
    return Message(" ".join(sentences), "warning") if sentences else None


def _missing_codes(reading: Reading) -> Message | None:
    slots = SLOTS[: len(reading.tables)]
    options = [table.options.missing for table in reading.tables]
    if reading.pair and reading.pair.missing_codes and None in options:
        codes = text.listing(f"{code:.10g}" for code in reading.pair.missing_codes)
        seem, were = ("seems", "was") if len(reading.pair.missing_codes) == 1 else ("seem", "were")
        words = f"Far from the other values, {codes} {seem} to mean “missing”, and {were} left out."
        undo = set_button("Undo: keep these rows", {f"missing{slot}": "none" for slot in slots})
        return Message(words, buttons=[undo])
    if () in options:
        redo = set_button("Look for missing codes", {f"missing{slot}": AUTO for slot in slots})
        return Message("Every number counts as a value, even 99 or −9999.", buttons=[redo])
    return None


def _unread_dates(reading: Reading) -> Message | None:
    if not (reading.pair and reading.pair.why_undated):
        return None
    why = reading.pair.why_undated
    words = f"The dates were not used, so the events a year are unknown. {why}"
    slot = SLOTS[dated_side(reading.tables)]
    is_open = reading.form["date_order" + slot] == AUTO
    return Message(words, buttons=_answers("date_order", slot) if is_open else [])


def _stopping(message: Message, current: object) -> Message:
    words = message.words
    if data := _outline(current):
        form = from_record(data.source)
        columns = f" ({in_words(form)})" if form["file"] else ""
        taken = f", as {data.title}" if data.title else ""
        words += f" The earlier data are still in use: {data.name}{columns}{taken}."
    return replace(message, words=words, stops=True)


def _outline(reference: object) -> Outline | None:
    try:
        return datasets.outline(reference)
    except InputError:
        return None
