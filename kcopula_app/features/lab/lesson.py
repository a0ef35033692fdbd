"""What a lesson is made of, and the settings that several lessons share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd
from dash import html
from dash.development.base_component import Component

from kcopula_app.settings.declarations import Number, Setting, Settings
from kcopula_app.settings.family_settings import copula_arguments, family_settings
from kcopula_app.ui import text
from kcopula_app.ui.components import notice
from kcopula_core.families import FAMILIES, Copula, copula
from kcopula_core.samples.simulation import PAPER_MODELS
from kcopula_core.studies.arguments import MIN_SIZE
from kcopula_core.studies.plans import Plan, Study
from kcopula_core.support.python_source import python_call

Tables = Mapping[str, pd.DataFrame]

MOST_PAIRS = 10_000
_MOST_SAMPLES = 20_000
_STRONGEST_TAU = 0.95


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


def family_menu(prefix: str, label: str, default: str) -> tuple[Setting, ...]:
    family, *shape = family_settings(prefix, default)
    return replace(family, label=label), *shape


def copula_settings(prefix: str, family: str, tau: float) -> tuple[Setting, ...]:
    """The copula that the samples come from."""
    dependent = {f"{prefix}family": [key for key, each in FAMILIES.items() if each.n_parameters]}
    return (
        *family_menu(prefix, "True family", family),
        Number(
            f"{prefix}tau",
            "Kendall's tau",
            -_STRONGEST_TAU,
            _STRONGEST_TAU,
            tau,
            shown_if=dependent,
        ),
    )


def samples_setting(lesson: str, default: int) -> Setting:
    return Number(f"{lesson}_samples", "Samples", 20, _MOST_SAMPLES, default, whole=True)


PAIRS = Number("n", "Pairs", MIN_SIZE, MOST_PAIRS, 150, whole=True)
SEED = Number("seed", "Seed", 0, 2**32 - 1, 1, whole=True)
MODEL_SETTINGS = (*copula_settings("", "clayton", 0.75), PAIRS)
MODEL_PRESETS = {name: {**model._asdict(), "flip": "none"} for name, model in PAPER_MODELS.items()}


def truth_of(settings: Settings, prefix: str = "") -> Copula:
    return copula(**copula_arguments(settings, prefix))


def describe(settings: Settings, prefix: str = "") -> str:
    truth = truth_of(settings, prefix)
    return f"{truth.label}, {name_tau(truth.tau)}, n = {text.count(settings['n'])}"


def name_tau(tau: float) -> str:
    return f"tau {tau:z.4g}".replace("-", "−")


def answer(*sentences: str) -> Component:
    return html.Div(notice([html.Strong("Answer. "), text.sentences(*sentences)]), id="lab-answer")
