"""From a page's settings to the analysis that it shows."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from kcopula_app.datasets import Dataset
from kcopula_app.server.storage import memory
from kcopula_app.settings.declarations import Settings
from kcopula_app.settings.family_settings import chosen_parameters, flip_of
from kcopula_core import Copula, InputError
from kcopula_core.analysis import BEST, Analysis, Options, knows

_SAME_NAMES = ("fit", "method", "statistic", "bandwidth", "n_resamples", "events_per_year")
_BYTES_A_COPULA = 1000


class UnrankedError(InputError):
    """The best family is asked for, and is not known yet."""


@dataclass(frozen=True, repr=False)
class PageAnalysis(Analysis):
    """An analysis within a request, which must be quick.

    It never ranks the families itself: a job does, and the page supplies the table. Its copula is
    remembered between requests, so that a dragged slider does not fit it again at each step.
    """

    data_key: str = ""

    @property
    def ranking(self) -> pd.DataFrame:
        if not knows(self, "ranking"):
            raise UnrankedError(
                "The best family is not known until “Test every family” has finished. "
                "To go on without it, choose a family."
            )
        return super().ranking

    @property
    def copula(self) -> Copula:
        one = self._named
        key = f"copula/{self.data_key}/{one.family, one.flip, one.parameters, one.fit}"
        return memory.get(key, lambda: super(PageAnalysis, self).copula, lambda _: _BYTES_A_COPULA)

    def __repr__(self) -> str:
        # The cache keys its entries by their arguments' repr.
        return f"PageAnalysis({self.data_key}, {self.options})"


def analysis_of(data: Dataset, settings: Settings, names: Iterable[str] = ()) -> PageAnalysis:
    """The analysis that the settings ask for, or only those among them that `names` lists."""
    return PageAnalysis(data.pair, options_of(settings, names), data.sample, data_key=data.key)


def options_of(settings: Settings, names: Iterable[str] = ()) -> Options:
    """What a page has no setting for keeps the library's default."""
    settings = {name: settings[name] for name in names or settings}
    given = {name: settings[name] for name in _SAME_NAMES if settings.get(name, "auto") != "auto"}
    if "student_df" in settings:
        in_ranking = (("df", settings["student_df"]),)
        given |= {"families": None, "parameters": in_ranking, "ranking_parameters": in_ranking}
    if (family := settings.get("family", BEST)) != BEST:
        own = tuple(chosen_parameters(settings).items())
        given = {"ranking_parameters": own, **given, "parameters": own}
        given["flip"] = flip_of(settings["flip"])
    return Options(family=family, rng=settings.get("seed", Options.rng), **given)
