"""The Apply page's default family: the one that the ranking finds best."""

from dataclasses import replace

import pandas as pd

from kcopula_app.features.test.choosing import fit_settings
from kcopula_app.settings.declarations import Choice, Settings
from kcopula_app.ui.chosen_fit import FIT_SETTINGS
from kcopula_core.support.errors import InputError
from kcopula_core.testing.verdict import verdict

BEST = "best"

# A fixed default could be wrong tenfold in the tails, and the user would not have chosen it.
BEST_FIT_SETTINGS = tuple(
    replace(setting, options={BEST: "Whichever fits best", **setting.options}, default=BEST)
    if isinstance(setting, Choice) and setting.name == "family"
    else setting
    for setting in FIT_SETTINGS
)


class UnrankedError(InputError):
    """The best family is asked for, and is not known yet."""


def best_row(ranking: pd.DataFrame, n: int) -> pd.Series:
    return ranking[ranking["label"] == verdict(ranking, n).best].iloc[0]


def with_named_family(settings: Settings, ranking: pd.DataFrame | None, n: int) -> Settings:
    """The settings, with the best family's own name, flip and df in place of "best"."""
    if settings["family"] != BEST:
        return settings
    if ranking is None:
        raise UnrankedError(
            "The best family is not known until “Test every family” has finished. "
            "To go on without it, choose a family."
        )
    return settings | fit_settings(best_row(ranking, n).to_dict(), settings["student_df"])
