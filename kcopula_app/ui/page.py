"""A page: its settings, the views that follow them, and the address that restores them.

The browser's half is assets/ui/page.js.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple

import dash
from dash import ClientsideFunction, Input, Output, State, clientside_callback, dcc, html
from dash.development.base_component import Component

from kcopula_app import datasets
from kcopula_app.datasets import DATASET, Outline, Reference
from kcopula_app.server.jobs import Cost
from kcopula_app.settings import declarations
from kcopula_app.settings.declarations import FIRST_VERSION, LINK_VERSION, Setting, Settings
from kcopula_app.ui import opening
from kcopula_app.ui.components import explained, notice, secondary
from kcopula_app.ui.components.controls import (
    attributes,
    onward_button,
    preset_button,
    setting_field,
)
from kcopula_app.ui.views import View

REMEMBERED = "remembered"
_RESERVED = ("v", "narrow", opening.UPLOAD, DATASET, REMEMBERED, *datasets.LINK_NAMES)
_DATA_LEFT_OUT = (
    "The sender's uploaded data were left out of this link, so its settings are applied to "
    "the data named in the header. To see what they saw, upload their file and open it again."
)


class Onward(NamedTuple):
    """The arguments of `onward_button`, which can be built only once the application is."""

    label: str
    path: str
    settings: Mapping[str, str] | None = None


@dataclass(frozen=True)
class Opened:
    """A page as it is being opened, with the settings from its link or from the last visit."""

    page: "Page"
    settings: Settings
    reference: Reference
    lacks_senders_data: bool = False
    has_first_defaults: bool = False

    def controls(self, *names: str) -> list[Component]:
        return [self._field(self.page.settings[name]) for name in names]

    def shown_with(self, name: str, *children: Any) -> Component:
        """Controls of the page's own making, which show while this setting applies."""
        hidden = not self.page.settings[name].applies(self.settings)
        marked = attributes(data_shown_with=self.page.id(name))
        return html.Div(list(children), className="fields", hidden=hidden, **marked)

    def secondary(self, *children: Any) -> Component:
        return secondary(*children, id=self.page.id("more"))

    def is_changed(self, *names: str) -> bool:
        """Whether any of these settings is away from its default."""
        return any(not self.page.settings[name].is_initial(self.settings[name]) for name in names)

    def _field(self, setting: Setting) -> Component:
        value, hidden = self.settings[setting.name], not setting.applies(self.settings)
        return setting_field(setting, self.page.id(setting.name), value, hidden)


@dataclass(eq=False)
class Page:
    """Declares a page. `name` stands in the menu and `question` at the top of the page.

    `onward` is the button to the next page, and `actions` stand before it.
    `first_defaults(query, reference)` gives defaults of a `v=1` link, beyond the settings' own.
    """

    module: str
    path: str
    name: str
    question: str
    declared: Iterable[Setting] = ()
    _: KW_ONLY
    lead: str = ""
    onward: Onward | None = None
    actions: list[Component] = field(default_factory=list)
    uses_data: bool = True
    first_defaults: Callable[[Mapping[str, Any], Reference], Settings] | None = None

    def __post_init__(self) -> None:
        self._key = self.path.strip("/") or "data"
        self.settings: dict[str, Setting] = {}
        self.add(*self.declared)

    def add(self, *settings: Setting) -> None:
        for setting in settings:
            if setting.name in {*_RESERVED, *self.settings}:
                raise ValueError(f"The name {setting.name!r} is taken on {self.path}.")
            self.settings[setting.name] = setting

    def id(self, name: str) -> str:
        return f"{self._key}-{name}"

    def holder(self, name: str) -> str:
        """The id of the component that holds a setting: its control, or a hidden input."""
        return self.id(f"{name}-record" if self.settings[name].recorded else name)

    def inputs(self, *names: str) -> dict[str, Input]:
        return {name: Input(self.holder(name), "value") for name in names or self.settings}

    def states(self, *names: str) -> dict[str, State]:
        return {name: State(self.holder(name), "value") for name in names or self.settings}

    def check(self, raw: Mapping[str, object]) -> Settings:
        """The values that `inputs` or `states` delivered, checked."""
        return declarations.check_settings([self.settings[name] for name in raw], raw)

    def preset(
        self, label: Any, changes: Settings, then_press: str | None = None, **props: Any
    ) -> Component:
        """A button that changes some of this page's settings."""
        values = {self.holder(name): declarations.as_text(value) for name, value in changes.items()}
        return preset_button(label, values, then_press, **props)

    def view(
        self,
        name: str,
        uses: Iterable[str] | None = None,
        *,
        cost: Callable[..., Cost],
        table_cost: Callable[[Outline, object], Cost] | None = None,
    ) -> Callable[[Callable[..., Any]], View]:
        """Makes a function into a part of the page that follows the data and some settings."""
        names = self.settings if uses is None else uses
        controls = {self.holder(used): self.settings[used] for used in names}
        return lambda draw: View(self.id(name), draw, controls, self.uses_data, cost, table_cost)

    def register_page(self, build: Callable[[Opened], Any]) -> Callable[[Opened], Any]:
        """Decorates the layout. Dash imports a page only if its source says "register_page"."""

        def open_page(**query: Any) -> Component:
            opened, faults = self.open(query)
            return self._frame(opened, faults, build(opened))

        dash.register_page(
            self.module,
            path=self.path,
            name=self.name,
            title=f"{self.name} · kcopula",
            description=self.question,
            layout=open_page,
        )
        clientside_callback(
            ClientsideFunction("pages", "remember"),
            Output(self.id("address"), "data"),
            Input(self.id("declaration"), "data"),
            Input(DATASET, "data"),
            *(Input(self.holder(name), "value", allow_optional=True) for name in self.settings),
            State(REMEMBERED, "data"),
        )
        for name, setting in self.settings.items():
            if setting.comes_with:
                clientside_callback(
                    ClientsideFunction("pages", "endWithCompanion"),
                    Output(self.holder(name), "value"),
                    Input(self.holder(setting.comes_with), "value"),
                    State(self.holder(name), "value"),
                    State(self.id("declaration"), "data"),
                    prevent_initial_call=True,
                )
        return build

    def open(self, query: dict[str, Any]) -> tuple[Opened, list[str]]:
        """Reads an address, to which Dash has added the tab's data and remembered settings."""
        query = dict(query)
        reference = query.pop(DATASET, None)
        remembered = query.pop(REMEMBERED, None)
        if not query:
            places = {self._place(setting): setting for setting in self.settings.values()}
            settings = opening.from_memory(places, remembered, self.id("data"), reference)
            is_first = opening.keeps_first_defaults(remembered)
            return Opened(self, settings, reference, has_first_defaults=is_first), []

        linked, data_faults = datasets.linked_reference(query)
        if linked is not None and linked != reference:
            reference = linked
            dash.set_props(DATASET, {"data": reference})
        declared, defaults = self.settings.values(), {}
        if is_first := query.get("v", FIRST_VERSION) == FIRST_VERSION:
            defaults = declarations.first_defaults(declared)
            defaults |= self.first_defaults(query, reference) if self.first_defaults else {}
        settings, faults, lacks_data = opening.from_link(declared, query, reference, defaults)
        opened = Opened(self, settings, reference, lacks_data and self.uses_data, is_first)
        return opened, faults + data_faults

    def _place(self, setting: Setting) -> str:
        """A setting's key in the tab's memory. Pages that share a setting share its key."""
        return setting.name if setting.shared else self.id(setting.name)

    def _heading(self) -> Component:
        actions = [*self.actions, *([onward_button(*self.onward)] if self.onward else [])]
        return html.Div(
            [
                html.H1(self.question),
                html.P(explained(self.lead)),
                html.Div(actions, className="next-steps") if actions else None,
            ],
            className="page-heading",
        )

    def _frame(self, opened: Opened, faults: list[str], body: Any) -> Component:
        first = declarations.first_defaults(self.settings.values())
        implied = first if opened.has_first_defaults else {}
        declaration = {
            "version": LINK_VERSION,
            # A page whose defaults never changed leaves the tab's as they are.
            "first": opened.has_first_defaults if first else None,
            "path": dash.get_relative_path(self.path),
            "usesData": self.uses_data,
            "workedExample": datasets.WORKED_EXAMPLE,
            "uploadMarks": opening.UPLOAD_MARKS,
            "data": opened.reference or datasets.WORKED_EXAMPLE,
            "dataPlace": self.id("data"),
            "settings": [
                {
                    "name": name,
                    "id": self.holder(name),
                    "place": self._place(setting),
                    "default": declarations.as_text(setting.initial),
                    "implied": declarations.as_text(implied[name]) if name in implied else None,
                    "opened": declarations.as_text(opened.settings[name]),
                    "shownIf": setting.shown_if,
                    "ofTheDataIf": setting.of_the_data_if,
                    "follows": setting.follows,
                    "comesWith": setting.comes_with,
                }
                for name, setting in self.settings.items()
            ],
        }
        link_note = " ".join(["Part of this link could not be used.", *faults])
        left_out = html.Div(notice(_DATA_LEFT_OUT), id="data-left-out")
        records = [
            dcc.Input(
                declarations.as_text(opened.settings[name]), type="hidden", id=self.holder(name)
            )
            for name, setting in self.settings.items()
            if setting.recorded
        ]
        return html.Div(
            [
                self._heading(),
                html.Div(notice(link_note, "warning"), id="link-note") if faults else None,
                left_out if opened.lacks_senders_data else None,
                *(body if isinstance(body, list) else [body]),
                html.Div(records, hidden=True),
                dcc.Store(self.id("declaration"), data=declaration),
                dcc.Store(self.id("address")),
            ],
            id=f"page-{self._key}",
            className="page on-data" if self.uses_data else "page",
        )
