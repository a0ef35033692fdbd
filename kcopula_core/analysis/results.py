"""The data and the options as one value, which computes each result when it is first used."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar, cast

import pandas as pd

from kcopula_core import diagnostics
from kcopula_core.analysis import plausibility
from kcopula_core.analysis.margins import fit_marginals, redraw_marginals
from kcopula_core.analysis.options import BEST, Options
from kcopula_core.answers.grounds import Margins, Plausible
from kcopula_core.families import Copula
from kcopula_core.fitting.fitter import fit_copula
from kcopula_core.kernel.estimate import kernel_copula
from kcopula_core.kernel.tll.copula import AnyCopula
from kcopula_core.marginals import Marginal
from kcopula_core.plausible.no_family import TLL
from kcopula_core.risk.rates import RateInUse
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.series.pair import Pair
from kcopula_core.testing.bootstrap import GoodnessOfFit, goodness_of_fit
from kcopula_core.testing.ranking import LIKELIHOOD, fit_rows, parameters_as_fitted, rank_families
from kcopula_core.testing.rows import ranking_table
from kcopula_core.testing.verdict import Verdict, verdict
from kcopula_core.types import Progress

Result = TypeVar("Result")
AnyAnalysis = TypeVar("AnyAnalysis", bound="Results")


class Misses(NamedTuple):
    """The data against the copula, by the four views in `diagnostics`.

    Attributes
    ----------
    tails, extremes, k : DataFrame
        The tables of `tail_concentration`, `joint_extremes` and `k_plot`.
    chi : ChiPlot
        The result of `chi_plot`.
    """

    tails: pd.DataFrame
    extremes: pd.DataFrame
    k: pd.DataFrame
    chi: diagnostics.ChiPlot


class _Kept(Generic[Result]):
    """A result that is computed when it is first used. A table is handed out as a copy.

    Unlike a `cached_property`, it is seen by `knows` and set by `supply`.
    """

    def __init__(self, compute: Callable[[Any], Result]) -> None:
        self._compute, self._name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, analysis: "Results | None", _owner: type) -> Result:
        if analysis is None:  # asked of the class, as by `help`
            return cast(Result, self)
        if not knows(analysis, self._name):
            analysis._results[self._name] = self._compute(analysis)
        result: Any = analysis._results[self._name]
        return cast(Result, result.copy() if isinstance(result, pd.DataFrame) else result)


@dataclass(frozen=True)
class Results:
    """The part of an `Analysis` that is computed once and kept. That class describes each."""

    pair: Pair
    options: Options
    sample: RankedSample = field(repr=False, compare=False)
    # How it runs, which changes no result. `on_ranking` gets the table each time that it grows.
    workers: int = field(default=1, repr=False, compare=False)
    progress: Progress | None = field(default=None, repr=False, compare=False)
    on_ranking: Callable[[pd.DataFrame], object] | None = field(
        default=None, repr=False, compare=False
    )
    _results: dict[str, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    @_Kept
    def copula(self) -> AnyCopula:
        is_kernel = self.options.family == TLL
        return kernel_copula(self.sample, TLL).as_copula() if is_kernel else self.family_fit

    @_Kept
    def family_fit(self) -> Copula:
        named = self._named
        return fit_copula(
            self.sample, named.family, fit=named.fit, flip=named.flip, **dict(named.parameters)
        )

    @_Kept
    def marginals(self) -> tuple[Marginal, Marginal]:
        return fit_marginals(self.pair, self.options.marginal_keys, self._rate)

    @_Kept
    def redraws(self) -> Margins:
        return redraw_marginals(self.sample, self.marginals, self.options.rng)

    @_Kept
    def plausible(self) -> Plausible:
        sample, options, copula = self.sample, self.options, self.copula
        if not isinstance(copula, Copula):
            return plausibility.of_kernel(sample, copula, options.rng, self.progress)
        running = self.workers, self.progress
        if options.family != BEST:
            return plausibility.of_named_family(sample, options, *running)
        return plausibility.of_every_family(sample, options, copula, self.fits, *running)

    @_Kept
    def test(self) -> GoodnessOfFit:
        named = self._named
        return goodness_of_fit(
            self.sample, named.family, flip=named.flip, **self._testing, **self._tested_parameters
        )

    @_Kept
    def fits(self) -> pd.DataFrame:
        options = self.options
        rows = fit_rows(
            self.sample, options.families, options.fit, dict(options.ranking_parameters)
        )
        return ranking_table(list(rows))

    @_Kept
    def ranking(self) -> pd.DataFrame:
        options = self.options
        given = self._testing
        given.update(options.ranking_parameters, fit=options.fit, test_fit=options.fit_in_tests)
        return rank_families(
            self.sample, families=options.families, on_table=self.on_ranking, **given
        )

    @_Kept
    def verdict(self) -> Verdict:
        return verdict(self.ranking, self.pair.n)

    @_Kept
    def misses(self) -> Misses:
        sample, copula, rng = self.sample, self.family_fit, self.options.rng
        return Misses(
            diagnostics.tail_concentration(sample, copula, rng=rng),
            diagnostics.joint_extremes(sample, copula, rng=rng),
            diagnostics.k_plot(sample, copula),
            diagnostics.chi_plot(sample, copula),
        )

    @_Kept
    def _named(self) -> Options:
        """The options, with the best family's own name in place of "best"."""
        return with_best_family(self) if self.options.chooses_family else self.options

    @property
    def _rate(self) -> RateInUse:
        return RateInUse(self.options.events_per_year, self.pair.rate, self.pair.why_undated)

    @property
    def _testing(self) -> dict[str, Any]:
        """The arguments of a test, apart from its family."""
        return {**self.options.of_a_test, "workers": self.workers, "progress": self.progress}

    @property
    def _tested_parameters(self) -> dict[str, Any]:
        named = self._named
        return parameters_as_fitted(named.family, named.fit, dict(named.parameters))


def with_best_family(analysis: Results) -> Options:
    """Its options, naming the best family and flip. By likelihood, that needs no test."""
    if analysis.options.fit == LIKELIHOOD and not knows(analysis, "ranking"):
        row = analysis.fits.iloc[0]
    else:
        row = analysis.ranking.set_index("label").loc[analysis.verdict.best]
    return analysis.options.naming(row["family"], row["flip"])


def knows(analysis: Results, result: str) -> bool:
    """Whether a result such as "ranking" is at hand, so that using it costs nothing."""
    return result in analysis._results


def supply(analysis: AnyAnalysis, **results: object) -> AnyAnalysis:
    """Hand an analysis results that were computed elsewhere, as by a job, and return it."""
    analysis._results.update(results)
    return analysis
