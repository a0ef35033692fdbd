"""Simulated samples. A reference holds everything that is needed to draw the same one again."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from kcopula_app.datasets.dataset import Dataset, Identity
from kcopula_app.datasets.loading_costs import DRAWING, DRAWING_SLOWLY, RANKING
from kcopula_app.datasets.outlines import Facts, Outline, outlined
from kcopula_app.server.configuration import config
from kcopula_app.settings.declarations import Choice, Number, Settings, as_text, check_settings
from kcopula_app.settings.family_settings import copula_arguments, family_settings
from kcopula_core import Copula, Pair, copula
from kcopula_core.families import Model
from kcopula_core.samples.ranks import rank_sample
from kcopula_core.samples.simulation import SIMULATED_MARGINS, simulate
from kcopula_core.support.python_source import python_call

_MARGINS = {key: key.capitalize() for key in SIMULATED_MARGINS}

SIMULATION = (
    *family_settings("data_", "clayton"),
    Number("data_tau", "Kendall's tau", -0.99, 0.99, 0.5),
    Number("data_n", "Pairs", 4, config.max_rows, 150, whole=True),
    Number("data_seed", "Seed", 0, 2**32 - 1, 1, whole=True),
    Choice("data_margins", "Margins", _MARGINS, "uniform"),
)
_DEFAULTS = {setting.name: setting.initial for setting in SIMULATION}


def reference_to(raw: Mapping[str, object]) -> dict[str, str]:
    """The reference to the sample that settings describe, if the family can reach their tau."""
    settings = _checked(raw)
    _truth(settings)
    return _spelled(settings)


def simulated_reference(**given: object) -> dict[str, str]:
    """The reference to a sample of a family, tau, n, seed, margins, flip and other parameters."""
    return reference_to({f"data_{key}": value for key, value in given.items()})


def outline(reference: Mapping[str, Any]) -> Outline:
    settings = _checked(reference)
    spelled = _spelled(settings)
    key = urlencode(spelled)
    identity = Identity(key, spelled, "simulated")
    return outlined(identity, lambda: _draw(key, settings), lambda: _guess(settings))


def true_model(reference: Mapping[str, Any]) -> Model:
    return _truth(_checked(reference)).model


def _checked(raw: Mapping[str, object]) -> Settings:
    return check_settings(SIMULATION, {**_DEFAULTS, **raw})


def _spelled(settings: Settings) -> dict[str, str]:
    used = [setting.name for setting in SIMULATION if setting.applies(settings)]
    return {"data": "simulated", **{name: as_text(settings[name]) for name in used}}


def _truth(settings: Settings) -> Copula:
    return copula(**copula_arguments(settings, "data_"))


def _name(truth: Copula, settings: Settings) -> str:
    return f"Simulated {truth.label}, seed {settings['data_seed']}"


def _guess(settings: Settings) -> Facts:
    truth, n = _truth(settings), settings["data_n"]
    drawing = DRAWING_SLOWLY if truth.model.formulas.has_costly_cdf else DRAWING
    making = drawing.at(n) + RANKING.at(n)
    name = _name(truth, settings)
    return Facts(
        name=name,
        n=n,
        n_values=n,
        has_ties=False,
        has_heavy_ties=False,
        tau=truth.tau,
        making=making,
    )


def _draw(key: str, settings: Settings) -> Dataset:
    truth, seed = _truth(settings), settings["data_seed"]
    shape = copula_arguments(settings, "data_")
    family, tau = shape.pop("family"), shape.pop("tau")
    options = {"n": settings["data_n"], "rng": seed, "margins": settings["data_margins"], **shape}
    call = python_call("kc.simulate", f'"{family}"', tau=tau, **options)
    sample = rank_sample(simulate(family, tau, **options))
    return Dataset(
        key=key,
        reference=_spelled(settings),
        kind="simulated",
        name=_name(truth, settings),
        pair=Pair.of(sample.values, "xy", python=f"import kcopula_core as kc\n\ndata = {call}"),
        sample=sample,
        truth=truth,
    )


# A typical sample: the errors of E, LL and LLS on it are near their medians over 300 seeds.
# Its marginals are normal, since with uniform ones its values would look just like its ranks.
WORKED_EXAMPLE = simulated_reference(seed=11, margins="normal")
