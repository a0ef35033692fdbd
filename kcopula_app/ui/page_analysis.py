"""From a page's settings to the analysis that it shows."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeVar

import pandas as pd

from kcopula_app.datasets import Dataset
from kcopula_app.server.storage import memory
from kcopula_app.settings.declarations import Settings
from kcopula_app.settings.family_settings import chosen_parameters, flip_of, settings_for
from kcopula_app.ui.bootstrap_settings import CANDIDATE_SETTINGS, RANKED_FAMILIES
from kcopula_app.ui.remembered_fits import Fits
from kcopula_core import Copula, InputError, Marginal
from kcopula_core.analysis import BEST, Analysis, Options, knows, with_best_family
from kcopula_core.answers.grounds import Margins, Plausible
from kcopula_core.testing.ranking import LIKELIHOOD

_SAME_NAMES = ("fit", "method", "statistic", "bandwidth", "n_resamples", "events_per_year")
_CANDIDATE_DEFAULTS: Settings = {one.name: one.initial for one in CANDIDATE_SETTINGS}
_BYTES_A_COPULA, _BYTES_OF_REDRAWS, _BYTES_OF_RIVALS = 1000, 8_000_000, 2_000_000
_BYTES_A_SORTED_PAIR = 16

Kept = TypeVar("Kept")


class UnrankedError(InputError):
    """The ranking is asked for, and its job has not finished."""


@dataclass(frozen=True, repr=False)
class DataAnalysis(Analysis):
    """An analysis of one of the dashboard's data sets, whose fits are remembered between uses.

    So a dragged slider does not fit the copula again at each step.
    """

    data: Dataset = field(kw_only=True)

    @property
    def fits(self) -> pd.DataFrame:
        return Fits.of(self.data, self.options).computed(self.data, self.progress)

    @property
    def family_fit(self) -> Copula:
        one = self._named
        key = "copula", one.family, one.flip, one.parameters, one.fit
        return self._remembered(key, lambda: super(DataAnalysis, self).family_fit, _BYTES_A_COPULA)

    @property
    def marginals(self) -> tuple[Marginal, Marginal]:
        key = "marginals", self.options.marginal_keys, self.options.events_per_year
        size = _BYTES_A_SORTED_PAIR * self.pair.n
        return self._remembered(key, lambda: super(DataAnalysis, self).marginals, size)

    @property
    def redraws(self) -> Margins:
        key = "redraws", [each.key for each in self.marginals], self.options.rng
        return self._remembered(key, lambda: super(DataAnalysis, self).redraws, _BYTES_OF_REDRAWS)

    def _remembered(self, key: tuple, build: Callable[[], Kept], size: int) -> Kept:
        with self.data.as_owner():
            return memory.get(f"analysis/{self.data.key}/{key}", build, lambda _: size)

    def __repr__(self) -> str:
        # The cache keys its entries by their arguments' repr.
        return f"Analysis({self.data.key}, {self.options})"


class PageAnalysis(DataAnalysis):
    """An analysis within a request, which must be quick. It leaves what is slow to the jobs."""

    @property
    def fits(self) -> pd.DataFrame:
        return Fits.of(self.data, self.options).at_hand(self.data)

    @property
    def plausible(self) -> Plausible:
        if knows(self, "plausible"):
            return super().plausible
        key = "plausible", replace(self.options, marginals="auto", events_per_year=None)
        return self._remembered(key, lambda: super(PageAnalysis, self).plausible, _BYTES_OF_RIVALS)

    @property
    def ranking(self) -> pd.DataFrame:
        if not knows(self, "ranking"):
            raise UnrankedError(
                "The best family is not known until “Test every family” has finished. "
                "To go on without it, choose a family."
            )
        return super().ranking


def analysis_of(data: Dataset, settings: Settings) -> PageAnalysis:
    """The analysis that the settings ask for. If its family must wait for a job, it says so now."""
    if settings.get("family") == BEST:
        fits_for(data, settings).at_hand(data)
    return page_analysis(data, options_of(with_best_by_likelihood(data, settings)))


def page_analysis(data: Dataset, options: Options) -> PageAnalysis:
    return PageAnalysis(data.pair, options, data.sample, data=data)


def with_best_by_likelihood(data: Dataset, settings: Settings) -> Settings:
    """Under another fit, the library's "best" waits for every test. This names a family instead."""
    if settings.get("family") != BEST or settings.get("fit", LIKELIHOOD) == LIKELIHOOD:
        return settings
    best = with_best_family(page_analysis(data, fits_for(data, settings).options))
    return settings | settings_for(best)


def fits_for(data: Dataset, settings: Settings) -> Fits:
    return Fits.of(data, options_of(settings))


def options_of(settings: Settings) -> Options:
    """What a page has no setting for keeps the library's default."""
    given = {name: settings[name] for name in _SAME_NAMES if settings.get(name, "auto") != "auto"}
    if settings.get("test_fit") == LIKELIHOOD:
        given["test_fit"] = LIKELIHOOD
    family = settings.get("family", BEST)
    if family == BEST or "student_df" in settings:
        candidates = _CANDIDATE_DEFAULTS | settings
        in_ranking = (("df", candidates["student_df"]),)
        given["families"] = RANKED_FAMILIES[candidates["families"]]
        given |= {"parameters": in_ranking, "ranking_parameters": in_ranking}
    if family != BEST:
        own = tuple(chosen_parameters(settings).items())
        given = {"ranking_parameters": own, **given, "parameters": own}
        given["flip"] = flip_of(settings["flip"])
    return Options(family=family, rng=settings.get("seed", Options.rng), **given)
