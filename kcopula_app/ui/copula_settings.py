"""The settings that choose the parametric copula, which all pages share."""

from dataclasses import replace

from dash.development.base_component import Component

from kcopula_app.datasets import Dataset
from kcopula_app.settings.declarations import Choice
from kcopula_app.settings.family_settings import family_settings
from kcopula_app.ui.components import notice
from kcopula_core.analysis import BEST
from kcopula_core.families import FAMILIES, Copula
from kcopula_core.fitting.fitter import FITS, limit_note

FIT_SETTINGS = (
    # Frank reaches any tau, so the first fit that a user sees is never at its limit.
    *family_settings("", "frank", fitted=True),
    Choice("fit", "Fit by", FITS, "tau", help="fit", shared=True),
)
# For the Apply page, where a fixed default could be wrong tenfold in the tails.
BEST_FIT_SETTINGS = tuple(
    replace(setting, options={BEST: "Whichever fits best", **setting.options}, default=BEST)
    if isinstance(setting, Choice) and setting.name == "family"
    else setting
    for setting in FIT_SETTINGS
)
FIT_NAMES = tuple(setting.name for setting in FIT_SETTINGS)


def limit_notices(data: Dataset, copula: Copula) -> list[Component]:
    """A warning if the family cannot reach the data's dependence."""
    if not copula.at_limit:
        return []
    wrong_sign = FAMILIES[copula.family].offers_flips and copula.tau * data.sample.tau <= 0
    remedy = "Change the flip, or choose another family" if wrong_sign else "Try another family"
    return [notice(f"{limit_note(data.sample, copula)} {remedy}.", "warning")]
