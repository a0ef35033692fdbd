"""From a page's settings to the analysis that it shows."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeVar

import pandas as pd

from kcopula_app.datasets import Dataset, Identity, Outline
from kcopula_app.server.jobs import checkpoint
from kcopula_app.server.storage import memory
from kcopula_app.settings.declarations import Settings
from kcopula_app.settings.family_settings import chosen_parameters, flip_of, settings_for
from kcopula_app.ui.bootstrap_settings import CANDIDATE_SETTINGS, RANKED_FAMILIES
from kcopula_app.ui.remembered import remembered
from kcopula_app.ui.remembered_fits import Fits
from kcopula_core import Copula, InputError, Marginal
from kcopula_core.analysis import BEST, Analysis, Options, knows
from kcopula_core.analysis.results import Misses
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
        key = fit_key(self._named)
        return self._remembered(key, lambda: super(DataAnalysis, self).family_fit, _BYTES_A_COPULA)

    @property
    def marginals(self) -> tuple[Marginal, Marginal]:
        key = marginals_key(self.options)
        size = _BYTES_A_SORTED_PAIR * self.pair.n
        return self._remembered(key, lambda: super(DataAnalysis, self).marginals, size)

    @property
    def redraws(self) -> Margins:
        key = redraws_key(self.options)
        return self._remembered(key, lambda: super(DataAnalysis, self).redraws, _BYTES_OF_REDRAWS)

    def _remembered(self, key: tuple, build: Callable[[], Kept], size: int) -> Kept:
        with self.data.as_owner():
            return memory.get(_name(self.data, key), build, lambda _: size)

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
        key = plausible_key(self.options)
        return self._remembered(key, lambda: super(PageAnalysis, self).plausible, _BYTES_OF_RIVALS)

    @property
    def misses(self) -> Misses:
        name = misses_name(self.options)
        return remembered(self.data, name, lambda: super(PageAnalysis, self).misses)

    def band(self, v: float | None = None) -> pd.DataFrame:
        name = band_name(self.options, v)
        return remembered(self.data, name, lambda: super(PageAnalysis, self).band(v)).copy()

    @property
    def ranking(self) -> pd.DataFrame:
        if not knows(self, "ranking"):
            raise UnrankedError(
                "The best family is not known until “Test every family” has finished. "
                "To go on without it, choose a family."
            )
        return super().ranking


def fit_key(named: Options) -> tuple:
    return "copula", named.family, named.flip, named.parameters, named.fit


def marginals_key(options: Options) -> tuple:
    return "marginals", options.marginal_keys, options.events_per_year


def redraws_key(options: Options) -> tuple:
    return "redraws", marginals_key(options), options.rng


def plausible_key(options: Options) -> tuple:
    return "plausible", replace(options, marginals="auto", events_per_year=None)


def misses_name(options: Options) -> str:
    return f"misses/{options}"


def band_name(options: Options, v: float | None) -> str:
    return f"band/{options}/{v}"


def is_held(data: Identity, key: tuple) -> bool:
    """Whether this process remembers the result that has one of the keys above."""
    with data.as_owner():
        return memory.has(_name(data, key))


def _name(data: Identity, key: tuple) -> str:
    return f"analysis/{data.key}/{key}"


def analysis_of(data: Dataset, settings: Settings) -> PageAnalysis:
    """The analysis that the settings ask for. If its family must wait for a job, it says so now."""
    if settings.get("family") == BEST:
        fits_for(data, settings).at_hand(data)
    return unfitted_analysis(data, settings)


def unfitted_analysis(data: Dataset, settings: Settings) -> PageAnalysis:
    """The same, for uses that may need no fit, such as writing its Python."""
    return page_analysis(data, options_of(with_best_by_likelihood(data, settings)))


def page_analysis(data: Dataset, options: Options) -> PageAnalysis:
    return PageAnalysis(data.pair, options, data.sample, progress=checkpoint, data=data)


def with_best_by_likelihood(data: Dataset | Outline, settings: Settings) -> Settings:
    """Under another fit, the library's "best" waits for every test. This names a family instead."""
    if settings.get("family") != BEST or settings.get("fit", LIKELIHOOD) == LIKELIHOOD:
        return settings
    fits = fits_for(data, settings)
    best = fits.at_hand(data).iloc[0]
    return settings | settings_for(fits.options.naming(best["family"], best["flip"]))


def fits_for(data: Identity, settings: Settings) -> Fits:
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
