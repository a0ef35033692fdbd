"""What a lesson is made of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app.settings.declarations import Choice, Number, Setting, Settings
from kcopula_app.ui import text
from kcopula_app.ui.components import explained, notice
from kcopula_core.studies.plans import Plan, Study
from kcopula_core.support.python_source import python_call

Tables = Mapping[str, pd.DataFrame]

_MOST_SAMPLES = 20_000

WITH_TLL = Choice(
    "with_tll",
    "TLL, which takes longer",
    {"no": "Leave out", "yes": "Include"},
    "no",
    buttons=True,
    help="tll",
)


class Call(NamedTuple):
    """A call of the library. It is both run and shown, so the two cannot differ.

    `digest` is the source of what is printed in place of a long table, which it calls `{0}`.
    """

    study: Study
    arguments: dict[str, Any]
    digest: str = "{0}"

    def plan(self) -> Plan:
        return self.study.plan(**self.arguments)

    def source(self, seed: int) -> str:
        return python_call(f"kc.{self.study.name}", **self.arguments, rng=seed)


@dataclass(frozen=True)
class Lesson:
    """`cards(tables, settings)` draws the tables of `calls(settings)`, which it finds by name.

    `presets` and `paper_sizes` are buttons, each with the settings that it changes.
    """

    key: str
    tab: str
    question: str
    introduction: str
    settings: Sequence[Setting]
    calls: Callable[[Settings], dict[str, Call]]
    cards: Callable[[Tables, Settings], list[Any]]
    presets: Mapping[str, Settings]
    paper_sizes: Settings


def samples_setting(lesson: str, default: int) -> Setting:
    return Number(f"{lesson}_samples", "Samples", 20, _MOST_SAMPLES, default, whole=True)


def chosen_methods(settings: Settings, usual: Sequence[str]) -> dict[str, list[str]]:
    """A study's argument `methods`, unless its default, the `usual` ones, serves."""
    return {"methods": [*usual, "tll"]} if settings[WITH_TLL.name] == "yes" else {}


def answer(*sentences: str) -> Component:
    said = html.Span(explained(text.sentences(*sentences)))
    return html.Div(notice([html.Strong("Answer. "), said]), id="lab-answer")
