"""The server's half of a change on the Data page. assets/features/data/changes.js is the browser's.

The browser sends the tab's choices with one change, and sends the next change only after the
answer. Both pass through the shell, so a change is applied even if the page has been left.

    {"set": {"x": "flow"}}                        controls were used, or a button stood for them
    {"in_use": true, "set": {...}}                likewise, but on the form of the data in use
    {"slot": "", "files": [{"name", "contents"}]} files were chosen or dropped
    {"cells": "..."}                              cells were pasted
    {"too_large": {"name", "count"}}              the browser did not send what it was given
    {"press": "unjoin" | "forget"}
    {}                                            the page was opened
"""

import contextlib
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from kcopula_app import datasets
from kcopula_app.datasets import WORKED_EXAMPLE, example_reference, files, ledger, steps
from kcopula_app.datasets.form import SLOTS
from kcopula_app.datasets.simulated import reference_to
from kcopula_app.features.data import (
    earlier,
    editing,
    messages,
    side_bar,
    step_controls,
    summary_cards,
)
from kcopula_app.features.data.change_costs import cost_of_change
from kcopula_app.features.data.choices import Choices, choices_for
from kcopula_app.features.data.forgetting import forget_user
from kcopula_app.features.data.form_reading import Reading, read
from kcopula_app.features.data.messages import Message
from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import expect
from kcopula_core import InputError, Pair


class _UnreadFileError(InputError):
    def __init__(self, name: str, cause: InputError) -> None:
        super().__init__(str(cause))
        self.name = name


def answer(request: Mapping[str, Any], current: object) -> dict[str, Any]:
    """The new choices, with the data that they give and what the page should show."""
    change = request.get("change") or {}
    if change.get("press") == "forget":
        forget_user()
        return {"forgotten": True}
    choices, sent, refusal = choices_for(current, request.get("choices")), [], None
    try:
        choices = _changed(choices, change)
        sent = _sent_files(change)
        files.check_room([content for _, content in sent])
    except InputError as error:
        sent, refusal = [], error
    # This is the request's only estimate, and nothing has been stored before it.
    expect(cost_of_change(choices, [content for _, content in sent]))
    try:
        if sent:
            choices = _with_files(
                choices, SLOTS["files" in change and bool(change.get("slot"))], sent
            )
    except InputError as error:
        refusal = error
    choices, reading, said = _applied(choices)
    rows = _rows(choices, reading)
    if refusal:  # the change was not made, so the page shows the earlier choices and the reason
        name = refusal.name if isinstance(refusal, _UnreadFileError) else ""
        said = [messages.refusal(refusal, choices.reference, name)]

    props = side_bar.props(choices, reading) | side_bar.earlier_props({})
    props |= step_controls.props(choices.step, rows)
    props["data-message"] = {"children": [message.notice() for message in said] or None}
    props["data-previews"] = summary_cards.previews(reading)
    if reading:
        in_other_tabs = {str(key) for key in request.get("in_other_tabs") or ()}
        ledger.make_room(choices.keys, in_other_tabs)
        props |= side_bar.earlier_props(earlier.others(choices.form, choices.forms))
    problem = next((str(message) for message in said if message.stops), None)
    return {"choices": asdict(choices), "uses": choices.keys, "props": props, "problem": problem}


def _changed(choices: Choices, change: Mapping[str, Any]) -> Choices:
    if change.get("in_use") and datasets.is_upload(choices.reference):
        choices = choices.with_form(earlier.restore(choices.reference))
    for name, value in change.get("set", {}).items():
        choices = choices.with_value(side_bar.name_of(name), value)
    if "too_large" in change:
        raise _too_large(**change["too_large"])
    if change.get("press") == "unjoin":
        return choices.without_second_file()
    return choices


def _sent_files(change: Mapping[str, Any]) -> list[tuple[str, bytes]]:
    if "files" in change:
        used = change["files"][: len(SLOTS)]
        return [files.decode_upload(each["name"], each["contents"]) for each in used]
    if "cells" not in change:
        return []
    if not str(change["cells"]).strip():
        raise InputError("The box is empty. Paste cells into it first.")
    return [(files.PASTED, str(change["cells"]).encode(errors="replace"))]


def _with_files(choices: Choices, slot: str, sent: list[tuple[str, bytes]]) -> Choices:
    saved = []
    for name, content in sent:
        try:
            saved.append((files.save_file(name, content), name))
        except InputError as error:
            raise _UnreadFileError(name, error) from None
    with contextlib.suppress(InputError):
        datasets.outline(choices.pairs)  # this use puts their file first under "Earlier files"
    return choices.with_form(editing.with_files(choices.form, slot, saved, choices.columns))


def _too_large(count: int, name: str = files.PASTED) -> InputError:
    if count == 1:
        return _UnreadFileError(files.clean_name(name), config.limits.too_large())
    return InputError("Two files at most can be joined. If they are large, give one at a time.")


def _applied(choices: Choices) -> tuple[Choices, Reading | None, list[Message]]:
    if choices.source == "example":
        choices, said = _with_step(choices, example_reference(choices.example))
        return choices, None, said
    if choices.source == "simulated":
        try:
            return _using(choices, reference_to(choices.simulation)), None, []
        except InputError as error:
            return choices, None, [messages.refusal(error, choices.reference)]
    reading = read(choices.form, choices.pairs)
    columns = {axis: reading.form[axis] for axis in "xy"}
    if reading.error and not reading.tables:  # keep the menus' columns, as after a mistyped option
        columns = {axis: name or choices.columns[axis] for axis, name in columns.items()}
    choices = replace(
        choices,
        form=reading.form | {name: choices.form[name] for name in ("x", "y", "where")},
        columns=columns,
        is_refused=reading.is_refused,
    )
    said = []
    if reading.reference:
        choices, said = _with_step(choices, reading.reference)
        form, pairs = reading.form, choices.reference
        if said:  # "Earlier files" must bring back a step that worked, and not this one
            form = form | steps.named_in(choices.forms.get(ledger.form_key(form)))
            earlier.remember(form)
            pairs = reading.reference
        choices = choices.having_read(form, pairs)
    return choices, reading, [*said, *messages.about(reading, choices.reference)]


def _with_step(choices: Choices, rows: dict[str, Any]) -> tuple[Choices, list[Message]]:
    """The choices with their step taken from these rows, or else with why it was refused."""
    try:
        step = steps.spelled(choices.step)
        data = datasets.outline(rows | step)
        if step:
            data.fetch()  # only taking it shows whether it is refused
        return _using(choices, data.reference), []
    except InputError as error:
        return choices, [messages.step_refusal(error, choices, datasets.outline(rows).fetch())]


def _rows(choices: Choices, reading: Reading | None) -> Pair | None:
    """Those from which the step is taken."""
    if choices.source == "example":
        return datasets.load(example_reference(choices.example)).pair
    return reading.pair if reading and reading.reference else None


def _using(choices: Choices, reference: dict[str, Any]) -> Choices:
    """The choices with these data in use.

    A reference of None stands for the worked example. Replacing it with the example's own reference
    would look like new data to every page, so it stays None.
    """
    is_same = reference == (choices.reference or WORKED_EXAMPLE)
    return choices if is_same else replace(choices, reference=reference)
