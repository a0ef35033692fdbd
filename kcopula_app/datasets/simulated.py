"""Simulated samples. A reference holds everything that is needed to draw the same one again."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from kcopula_app.datasets.dataset import Dataset, kept_warm
from kcopula_app.server.configuration import config
from kcopula_app.settings.declarations import Choice, Number, Settings, as_text, check_settings
from kcopula_app.settings.family_settings import copula_arguments, family_settings
from kcopula_core import Copula, Pair, copula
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


def load(reference: Mapping[str, Any]) -> Dataset:
    settings = _checked(reference)
    key = urlencode(_spelled(settings))
    return kept_warm(key, lambda: _draw(key, settings))


def _checked(raw: Mapping[str, object]) -> Settings:
    return check_settings(SIMULATION, {**_DEFAULTS, **raw})


def _spelled(settings: Settings) -> dict[str, str]:
    used = [setting.name for setting in SIMULATION if setting.applies(settings)]
    return {"data": "simulated", **{name: as_text(settings[name]) for name in used}}


def _truth(settings: Settings) -> Copula:
    return copula(**copula_arguments(settings, "data_"))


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
        name=f"Simulated {truth.label}, seed {seed}",
        pair=Pair.of(sample.values, "xy", python=f"import kcopula_core as kc\n\ndata = {call}"),
        sample=sample,
        truth=truth,
    )


# A typical sample: the errors of E, LL and LLS on it are near their medians over 300 seeds.
# Its marginals are normal, since with uniform ones its values would look just like its ranks.
WORKED_EXAMPLE = simulated_reference(seed=11, margins="normal")
