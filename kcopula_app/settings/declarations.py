"""Settings. Each is declared once, and gives its control, its check and its place in a link."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from dash import dcc
from dash.development.base_component import Component

from kcopula_app.settings import typed_numbers
from kcopula_core import InputError
from kcopula_core.support.phrases import listing

LINK_VERSION = "2"
FIRST_VERSION = "1"  # also that of an address with settings and no version

Settings = dict[str, Any]
Condition = dict[str, list[str]]  # other settings, each with the values that meet it

_LONGEST_QUOTE = 30


@dataclass(frozen=True)
class Setting(ABC):
    """One named value. `help` is an anchor on /method, and a `shared` value follows the user.

    With `shown_if`, the setting applies only while other settings have one of the listed values.
    Otherwise its control is hidden and it reads as its default.
    """

    name: str
    label: str
    _: KW_ONLY
    help: str | None = None
    hint: str | None = None
    shared: bool = False
    shown_if: Condition = field(default_factory=dict)
    # While this holds, the value describes one data set, and ends with it. {} always holds.
    of_the_data_if: Condition | None = None
    # The setting whose value this one has, unless a link or the user gives it another.
    follows: str | None = None
    # A button may set this one along with that setting. It then ends when that setting changes.
    comes_with: str | None = None
    # The value that it has in effect on uploaded data, whatever was chosen.
    on_uploads: str | None = None
    # The value is kept in an unseen record, and the page draws its own control from that.
    recorded: bool = False
    # The default under a `v=1` link, if that is not today's.
    first_default: float | str | None = None

    @property
    @abstractmethod
    def initial(self) -> Any:
        """The default value."""

    @abstractmethod
    def check(self, raw: object) -> Any:
        """The value that a control or a link sent, or an InputError."""

    @abstractmethod
    def control(self, control_id: str, value: Any) -> Component: ...

    @property
    def is_typed(self) -> bool:
        """Whether its control can hold any text."""
        return False

    def is_initial(self, value: object) -> bool:
        return as_text(value) == as_text(self.initial)

    def from_link(self, raw: object) -> Any:
        return self.check(raw)

    def applies(self, settings: Settings) -> bool:
        return _holds(self.shown_if, settings)

    def describes_data(self, settings: Settings) -> bool:
        return self.of_the_data_if is not None and _holds(self.of_the_data_if, settings)

    def _refusal(self, raw: object, remedy: str) -> InputError:
        found = "is empty" if raw in (None, "", []) else f"cannot be “{_quote(raw)}”"
        return InputError(f"{self.label} {found}. {remedy}.")


@dataclass(frozen=True)
class Choice(Setting):
    """One of several options, {key: label}, as a menu or a row of buttons."""

    options: Mapping[str, str]
    default: str
    buttons: bool = False

    @property
    def initial(self) -> str:
        return self.default

    def check(self, raw: object) -> str:
        if not isinstance(raw, str) or raw not in self.options:
            raise self._refusal(raw, f"Choose {listing(self.options, 'or')}")
        return raw

    def control(self, control_id: str, value: str) -> Component:
        options = menu_options(self.options)
        if self.buttons:
            return dcc.RadioItems(options, value, id=control_id, className="segmented")
        return dcc.Dropdown(
            options, value, id=control_id, clearable=False, searchable=False, maxHeight=400
        )


@dataclass(frozen=True)
class Choices(Setting):
    """At least one of several options, as tick boxes. The value keeps the options' order."""

    options: Mapping[str, str]
    default: tuple[str, ...]

    @property
    def initial(self) -> tuple[str, ...]:
        return self.default

    def check(self, raw: object) -> tuple[str, ...]:
        keys = raw.split(",") if isinstance(raw, str) else raw
        if not isinstance(keys, list | tuple) or not keys:
            raise self._refusal(raw, "Tick at least one")
        if not all(isinstance(key, str) and key in self.options for key in keys):
            raise self._refusal(raw, f"Choose from {listing(self.options)}")
        return tuple(key for key in self.options if key in keys)

    def control(self, control_id: str, value: tuple[str, ...]) -> Component:
        return dcc.Checklist(
            menu_options(self.options), list(value), id=control_id, className="ticks"
        )


@dataclass(frozen=True)
class Number(Setting):
    """A number from `low` to `high`, or one of `words`. With a `step`, its control is a slider."""

    low: float
    high: float
    default: float | str
    whole: bool = False
    words: tuple[str, ...] = ()
    step: float | None = None

    @property
    def initial(self) -> float | str:
        return self.default

    @property
    def is_typed(self) -> bool:
        return self.step is None

    def check(self, raw: object) -> float | str:
        text = as_text(raw).strip().lower()
        if text in self.words:
            return text
        if not text and self.default in self.words:
            return self.default
        try:
            value = typed_numbers.number(text)
        except ValueError:
            commas = ", with a decimal point" if "," in text and not self.whole else ""
            raise self._refusal(raw, self._remedy + commas) from None
        is_within = math.isfinite(value) and self.low <= value <= self.high
        if not is_within or (self.whole and not value.is_integer()):
            raise self._refusal(raw, self._remedy)
        return int(value) if self.whole else value

    def control(self, control_id: str, value: float | str) -> Component:
        if self.step is not None:
            return dcc.Slider(
                self.low,
                self.high,
                self.step,
                value=float(value),
                marks=None,
                updatemode="drag",
                id=control_id,
            )
        # A number box sends nothing for a bad entry, so the server could not say what is wrong.
        return dcc.Input(as_text(value), type="text", debounce=True, id=control_id)

    @property
    def _remedy(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        has_ends = math.isfinite(self.high)
        span = f"{kind} from {self.low:,.10g} to {self.high:,.10g}" if has_ends else kind
        return f"Give {listing([span, *(f'“{word}”' for word in self.words)], 'or')}"


def as_text(value: object) -> str:
    """A value as a link spells it."""
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return "" if value is None else str(value)


def check_settings(declared: Iterable[Setting], raw: object) -> Settings:
    """The declared settings' values from what a browser sent. All of them must be there."""
    if not isinstance(raw, Mapping):
        raise InputError("The page sent no settings. Reload it.")
    checked: Settings = {}
    for setting in sorted(declared, key=lambda setting: bool(setting.shown_if)):
        applies = setting.applies(checked)
        checked[setting.name] = setting.check(raw.get(setting.name)) if applies else setting.initial
    return checked


def read_link(
    declared: Iterable[Setting], query: Mapping[str, object], defaults: Settings | None = None
) -> tuple[Settings, list[str]]:
    """The settings that a link gives, with defaults for the rest, and what was wrong in it.

    `defaults` take the place of the settings' own.
    """
    settings: Settings = {}
    faults = []
    for setting in sorted(declared, key=lambda setting: bool(setting.follows)):
        default = settings[setting.follows] if setting.follows else setting.initial
        if defaults and setting.name in defaults:
            with suppress(InputError):  # it may be another of the link's values
                default = setting.from_link(defaults[setting.name])
        settings[setting.name] = default
        if setting.name in query:
            try:
                settings[setting.name] = setting.from_link(query[setting.name])
            except InputError as error:
                faults.append(f"{error} It was set to {as_text(default)}.")
    return settings, faults


def first_defaults(declared: Iterable[Setting]) -> Settings:
    return {one.name: one.first_default for one in declared if one.first_default is not None}


def unknown_names(query: Iterable[str], known: Collection[str]) -> list[str]:
    """A note on the names in a link that the page has no use for, if there are any."""
    unknown = [f"“{_quote(name)}”" for name in query if name not in known]
    return [f"This page has no setting called {listing(unknown[:5], 'or')}."] if unknown else []


def _holds(condition: Condition, settings: Settings) -> bool:
    return all(
        set(as_text(settings[name]).split(",")) & set(allowed)
        for name, allowed in condition.items()
        if name in settings
    )


def menu_options(options: Mapping[str, str]) -> list[Any]:
    return [{"label": label, "value": key} for key, label in options.items()]


def _quote(raw: object) -> str:
    text = as_text(raw)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"
