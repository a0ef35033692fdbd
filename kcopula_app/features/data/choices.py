"""What the user has chosen on the Data page. The tab keeps it, and the controls are drawn from it.

A choice that was refused stays, so that one correction is enough. The data in use change only
when the choices give pairs.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from kcopula_app.datasets import EXAMPLES, SIMULATION, WORKED_EXAMPLE, Reference, is_upload, steps
from kcopula_app.datasets.form import BLANK, SOURCE, Form, as_text
from kcopula_app.datasets.ledger import file_keys, form_key, pairs_key
from kcopula_app.features.data import earlier, editing
from kcopula_app.settings.declarations import Choice, read_link
from kcopula_app.settings.declarations import as_text as spelled

EXAMPLE = Choice(
    "example", "Example", {key: entry.name for key, entry in EXAMPLES.items()}, next(iter(EXAMPLES))
)
EARLIER = "earlier"

_MOST_FORMS = 12


def _simulation_of(reference: Mapping[str, Any]) -> dict[str, str]:
    return {name: spelled(value) for name, value in read_link(SIMULATION, reference)[0].items()}


@dataclass(frozen=True)
class Choices:
    source: str = SOURCE.default
    example: str = EXAMPLE.default
    example_step: Form = field(default_factory=steps.BLANK.copy)  # a file's is in its form
    simulation: dict[str, str] = field(default_factory=lambda: _simulation_of(WORKED_EXAMPLE))
    form: Form = field(default_factory=BLANK.copy)  # x and y are None until the user chooses them
    columns: dict[str, str | None] = field(default_factory=lambda: {"x": None, "y": None})
    is_refused: bool = False  # whether the last reading of the form was refused
    pairs: Reference = None  # the last upload that this tab read
    reference: Reference = None  # the data that were in use after the last change
    forms: dict[str, Form] = field(default_factory=dict)  # for each file, the last that worked

    @property
    def keys(self) -> list[str]:
        """The stored items that these choices need."""
        uploads = [each for each in (self.pairs, self.reference) if is_upload(each)]
        return [*file_keys(self.form), *(pairs_key(each.get("id")) for each in uploads)]

    @property
    def step(self) -> Form:
        """The controls of the step, for the chosen source."""
        return steps.named_in({"file": self.form, "example": self.example_step}.get(self.source))

    def with_value(self, name: str, value: object) -> "Choices":
        """The choices after one control was used."""
        if name == SOURCE.name:
            # Choosing "Your file" again returns to the last file that gave pairs.
            has_better = not self.form["file"] or (self.is_refused and self.pairs)
            if SOURCE.check(value) == "file" and has_better:
                return self.with_form(earlier.restore(self.pairs))
            return replace(self, source=str(value))
        if name == EXAMPLE.name:
            step = self.example_step if value == self.example else steps.BLANK
            return replace(self, example=EXAMPLE.check(value), example_step=step)
        if name in steps.BLANK and self.source != "file":
            step = steps.named_in(self.example_step | {name: value})
            return replace(self, example_step=steps.carried_over(self.example_step, step))
        if name == EARLIER:
            return self.with_form(earlier.reopen(str(value), self.forms))
        if name in self.simulation:
            return replace(self, simulation=self.simulation | {name: spelled(value)})
        form = editing.with_value(self.form, name, value, self.columns)
        return replace(self, form=steps.carried_over(self.form | self.columns, form))

    def having_read(self, form: Form, pairs: Reference) -> "Choices":
        others = [each for each in self.forms.items() if each[0] != form_key(form)]
        forms = dict([*others, (form_key(form), form)][-_MOST_FORMS:])
        return replace(self, pairs=pairs, forms=forms)

    def without_second_file(self) -> "Choices":
        """The choices with one file, and the y that it had before the second file was joined."""
        form = editing.without_second_file(self.form)
        if alone := self.forms.get(form_key(form)):
            x = form["x"] or alone["x"]
            form |= {"x": x, "y": alone["x"] if x == alone["y"] else alone["y"]}
        return self.with_form(form)

    def with_form(self, form: Form) -> "Choices":
        columns = {axis: form[axis] for axis in "xy"}
        return replace(self, source="file", form=form, columns=columns, is_refused=False)


def choices_for(current: object, kept: object = None) -> Choices:
    """The choices that the tab has `kept`, or new ones if the `current` data have changed since.

    A link or another tab may have changed them.
    """
    reference = current if isinstance(current, dict) else None
    choices = _checked(kept) if isinstance(kept, dict) else Choices()
    if choices.reference != reference:
        choices = _following(choices, reference)
    if choices.source == "file" and not choices.form["file"]:
        return choices.with_form(earlier.restore(reference))
    return choices


def _following(choices: Choices, reference: Reference) -> Choices:
    choices = replace(choices, reference=reference)
    data = reference or WORKED_EXAMPLE
    if is_upload(data):
        return replace(choices.with_form(earlier.restore(data)), pairs=data)
    if data.get("data") in list(EXAMPLES):
        return replace(
            choices, source="example", example=data["data"], example_step=steps.named_in(data)
        )
    return replace(choices, source="simulated", simulation=_simulation_of(data))


def _checked(kept: Mapping[str, Any]) -> Choices:
    """Choices from what the browser sent, which may be malformed or from another release."""

    def part(name: str) -> dict[str, Any]:
        return value if isinstance(value := kept.get(name), dict) else {}

    menus, _ = read_link((SOURCE, EXAMPLE), kept)
    simulation = Choices().simulation
    return Choices(
        **menus,
        example_step=steps.named_in(part("example_step")),
        simulation={k: spelled(part("simulation").get(k, v)) for k, v in simulation.items()},
        form=as_text(part("form")),
        columns={axis: as_text(part("columns"))[axis] for axis in "xy"},
        is_refused=kept.get("is_refused") is True,
        pairs=part("pairs") or None,
        reference=part("reference") or None,
        forms={key: as_text(one) for key, one in part("forms").items() if isinstance(one, dict)},
    )
