"""The chosen parametric fit, which all pages share."""

from typing import Any

from dash.development.base_component import Component

from kcopula_app.datasets import Dataset
from kcopula_app.server.storage import memory
from kcopula_app.settings.declarations import Choice, Settings
from kcopula_app.settings.family_settings import family_settings, flip_of
from kcopula_app.ui import text
from kcopula_app.ui.components import notice
from kcopula_core.families import FAMILIES, Copula
from kcopula_core.fitting.fitter import FITS, fit_copula

FIT_SETTINGS = (
    # Frank reaches any tau, so the first fit that a user sees is never at its limit.
    *family_settings("", "frank", fitted=True),
    Choice("fit", "Fit by", FITS, "tau", help="fit", shared=True),
)
FIT_NAMES = tuple(setting.name for setting in FIT_SETTINGS)

_BYTES_A_FIT = 1000


def fit_arguments(settings: Settings) -> dict[str, Any]:
    """The library's `fit`, `flip` and `df`."""
    df = settings["df"] if FAMILIES[settings["family"]].has_df else None
    return {"fit": settings["fit"], "flip": flip_of(settings["flip"]), "df": df}


def chosen_fit(data: Dataset, settings: Settings) -> Copula:
    family, arguments = settings["family"], fit_arguments(settings)
    return memory.get(
        f"fit/{data.key}/{family}/{arguments}",
        lambda: fit_copula(data.sample, family, **arguments),
        size=lambda _: _BYTES_A_FIT,
    )


def fit_notices(data: Dataset, fit: Copula) -> list[Component]:
    """A warning if the family cannot reach the data's dependence."""
    if not fit.at_limit:
        return []
    wrong_sign = FAMILIES[fit.family].offers_flips and fit.tau * data.sample.tau <= 0
    remedy = "Change the flip, or choose another family" if wrong_sign else "Try another family"
    return [
        notice(
            f"{fit.label} cannot reach the data's Kendall's tau of {text.fixed(data.sample.tau)}, "
            f"so it is fitted at its limit, {text.fixed(fit.tau)}. {remedy}.",
            "warning",
        )
    ]
