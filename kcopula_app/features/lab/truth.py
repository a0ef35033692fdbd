"""The true copula that a lesson's samples come from: its settings, and its name in a sentence."""

from dataclasses import replace

from kcopula_app.settings.declarations import Number, Setting, Settings
from kcopula_app.settings.family_settings import copula_arguments, family_settings
from kcopula_app.ui import text
from kcopula_core.families import FAMILIES, Copula, copula
from kcopula_core.samples.simulation import PAPER_MODELS
from kcopula_core.studies.arguments import MIN_SIZE

_STRONGEST = 0.95

PAIRS = Number("n", "Pairs", MIN_SIZE, 10_000, 150, whole=True)


def family_menu(prefix: str, label: str, default: str) -> tuple[Setting, ...]:
    family, *shape = family_settings(prefix, default)
    return replace(family, label=label), *shape


def copula_settings(prefix: str, family: str, tau: float) -> tuple[Setting, ...]:
    has_tau = {f"{prefix}family": [key for key, each in FAMILIES.items() if each.n_parameters]}
    box = Number(f"{prefix}tau", "Kendall's tau", -_STRONGEST, _STRONGEST, tau, shown_if=has_tau)
    return *family_menu(prefix, "True family", family), box, PAIRS


MODEL_SETTINGS = copula_settings("", "clayton", 0.75)
MODEL_PRESETS = {name: {**model._asdict(), "flip": "none"} for name, model in PAPER_MODELS.items()}


def truth_of(settings: Settings, prefix: str = "") -> Copula:
    return copula(**copula_arguments(settings, prefix))


def describe(settings: Settings, prefix: str = "") -> str:
    truth = truth_of(settings, prefix)
    return f"{truth.label}, {name_tau(truth.tau)}, n = {text.count(settings['n'])}"


def name_tau(tau: float) -> str:
    return f"tau {tau:z.4g}".replace("-", "−")
