"""The settings that choose the parametric copula, which all pages share."""

from dataclasses import replace

from dash.development.base_component import Component

from kcopula_app.datasets import Dataset
from kcopula_app.settings.declarations import Choice, Number, Setting
from kcopula_app.settings.family_settings import family_settings
from kcopula_app.ui.components import notice
from kcopula_core.analysis import BEST
from kcopula_core.families import FAMILIES, Copula
from kcopula_core.fitting.fitter import FITS, limit_note
from kcopula_core.testing.ranking import LIKELIHOOD


def _left_to_the_data(setting: Setting) -> Setting:
    """Nothing is assumed by default: the best family is taken, with all its parameters fitted."""
    if isinstance(setting, Choice) and setting.name == "family":
        options = {BEST: "Whichever fits best", **setting.options}
        return replace(setting, options=options, default=BEST, first_default=setting.default)
    if isinstance(setting, Number) and setting.default != "fit":
        return replace(setting, default="fit", first_default=setting.default)
    return setting


FIT_SETTINGS = (
    *map(_left_to_the_data, family_settings("", "frank", fitted=True)),
    Choice("fit", "Fit by", FITS, LIKELIHOOD, help="fit", shared=True, first_default="tau"),
)
# The Apply page has always opened on the best family.
BEST_FIT_SETTINGS = tuple(
    replace(setting, first_default=None) if setting.name == "family" else setting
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
