"""The data and the options as one value, which computes each result when it is first asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, TypeVar, cast

import pandas as pd

from kcopula_core import diagnostics
from kcopula_core.analysis import plausibility
from kcopula_core.analysis.answering import Answering
from kcopula_core.analysis.margins import fit_marginals, redraw_marginals
from kcopula_core.analysis.options import BEST, Options
from kcopula_core.analysis.questions import Question, script
from kcopula_core.analysis.rivals import Judged, with_rivals
from kcopula_core.answers.grounds import Grounds, Margins, Plausible
from kcopula_core.families import Copula
from kcopula_core.fitting.fitter import fit_copula, fit_notes
from kcopula_core.kernel.distances import Distances, copula_grid, distances
from kcopula_core.kernel.estimate import kernel_copula
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.kernel.tll.copula import AnyCopula
from kcopula_core.marginals import Marginal
from kcopula_core.plausible.no_family import TLL
from kcopula_core.risk import JointRisk, joint_risk
from kcopula_core.risk.rates import RateInUse
from kcopula_core.risk.scenarios import check_scenarios, draw_scenarios
from kcopula_core.risk.side_by_side import column_names, tail_doubts
from kcopula_core.risk.thresholds import thresholds
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.series.pair import Pair
from kcopula_core.testing.bootstrap import GoodnessOfFit, fit_to_test, goodness_of_fit
from kcopula_core.testing.pvalue_curve import pvalue_curve
from kcopula_core.testing.ranking import LIKELIHOOD, fit_rows, parameters_as_fitted, rank_families
from kcopula_core.testing.rows import ranking_table
from kcopula_core.testing.verdict import Verdict, verdict
from kcopula_core.types import Floats, Progress, Seed

Result = TypeVar("Result")


@dataclass(frozen=True)
class Measured:
    """A kernel estimate against a copula. `grid` is its cdf, and `gaps` that minus the copula's."""

    method: str
    bandwidth: float | None
    distances: Distances
    grid: Floats = field(repr=False)
    gaps: Floats = field(repr=False)

    @property
    def label(self) -> str:
        return ESTIMATORS[self.method].label


class Misses(NamedTuple):
    """The data against the copula, by the four views in `diagnostics`."""

    tails: pd.DataFrame
    extremes: pd.DataFrame
    k: pd.DataFrame
    chi: diagnostics.ChiPlot


class _Kept(Generic[Result]):
    """A result that is computed when it is first used. A table is handed out as a copy.

    Python 3.11's `cached_property` has one lock for all instances, so jobs would take turns.
    """

    def __init__(self, compute: Callable[[Any], Result]) -> None:
        self._compute, self._name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, analysis: "Analysis | None", _owner: type) -> Result:
        if analysis is None:  # asked of the class, as by `help`
            return cast(Result, self)
        if not knows(analysis, self._name):
            analysis._results[self._name] = self._compute(analysis)
        result: Any = analysis._results[self._name]
        return cast(Result, result.copy() if isinstance(result, pd.DataFrame) else result)


@dataclass(frozen=True)
class Analysis(Answering):
    """Data, and what is asked about them. Make one with `analyse`.

    A result is computed when it is first used, and then kept. So the copula of a named family
    costs one fit, and that of the best family a fit of each.

    Attributes
    ----------
    pair : Pair
        The data.
    options : Options
        The arguments of `analyse`, with the seed that was drawn if none was given.
    copula : Copula or EstimatedCopula
        The named family's fit, the best family's, or the kernel estimate for "tll".
    family_fit : Copula
        The same, but the best family's for "tll". It is what the tests and diagnostics examine.
    marginals : tuple of Marginal
        The distributions of x and of y, each with `cdf`, `sf`, `ppf` and `pdf`.
    test : GoodnessOfFit
        The test of that copula's family. By default it fits the family by tau.
    fits : DataFrame
        The ranking without its tests. It needs no seed, and is far quicker.
    ranking : DataFrame
        The table of `rank_families`.
    verdict : Verdict
        What the ranking shows: `.best`, `.close`, `.rejected`, `.survivors`, and `.text` in words.
    misses : Misses
        Where the copula misses the data: `.tails`, `.extremes`, `.k` and `.chi`.
    notes : tuple of str
        What a reader should know about the data, the copula and the marginals.
    plausible, redraws
        For the library's own use: the copulas and the marginals that an interval ranges over.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> analysis = kc.analyse(kc.simulate("clayton", 0.5, 200, rng=1), family="clayton", rng=1)
    >>> round(analysis.copula.tau, 2), analysis.test.pvalue > 0.05
    (0.46, True)
    """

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
        one = self._named
        return fit_copula(
            self.sample, one.family, fit=one.fit, flip=one.flip, **dict(one.parameters)
        )

    @_Kept
    def marginals(self) -> tuple[Marginal, Marginal]:
        return fit_marginals(self.pair, self.options.marginal_keys, self._rate)

    @_Kept
    def redraws(self) -> Margins:
        return redraw_marginals(self.sample, self.marginals, self.options.rng)

    @_Kept
    def plausible(self) -> Plausible:
        sample, one, copula = self.sample, self.options, self.copula
        if not isinstance(copula, Copula):
            return plausibility.of_kernel(sample, copula, one.rng, self.progress)
        running = self.workers, self.progress
        if one.family != BEST:
            return plausibility.of_named_family(sample, one, *running)
        return plausibility.of_every_family(sample, one, copula, self.fits, *running)

    @_Kept
    def test(self) -> GoodnessOfFit:
        one = self._named
        return goodness_of_fit(
            self.sample, one.family, flip=one.flip, **self._testing, **self._tested_parameters
        )

    @_Kept
    def fits(self) -> pd.DataFrame:
        one = self.options
        rows = fit_rows(self.sample, one.families, one.fit, dict(one.ranking_parameters))
        return ranking_table(list(rows))

    @_Kept
    def ranking(self) -> pd.DataFrame:
        one = self.options
        given = self._testing
        given.update(one.ranking_parameters, fit=one.fit, test_fit=one.fit_in_tests)
        return rank_families(self.sample, families=one.families, on_table=self.on_ranking, **given)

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

    @property
    def notes(self) -> tuple[str, ...]:
        chosen = [self.verdict.text] if self.options.family == BEST else []
        is_kernel = self.options.family == TLL
        about_fit = [] if is_kernel else fit_notes(self.sample, self.family_fit, self.options.fit)
        marginals = [note for one in self.marginals for note in (*one.notes, *one.warnings)]
        return (*self.pair.notes, *self.pair.warnings, *chosen, *about_fit, *marginals)

    def risk_by_family(
        self,
        x: float,
        y: float,
        *,
        unit: str | Sequence[str] = "quantile",
        tail: str = "upper",
        rivals: bool | None = None,
        n_resamples: int = 499,
    ) -> JointRisk:
        """`kc.joint_risk` for this analysis: empirical marginals, and each family's own interval.

        Such an interval assumes that its family is right. `joint_risk` does not.

        Parameters
        ----------
        x, y, unit, tail, n_resamples
            As in `kc.joint_risk`.
        rivals : bool, optional
            Whether the table also has the other families that the test does not reject. They need
            the ranking, so by default they come only with the best family.

        Returns
        -------
        JointRisk
            Its `.both_period` and other figures each have `.value`, `.low` and `.high`.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> analysis = kc.analyse(kc.simulate("gumbel", 0.5, 100, rng=1), family="gumbel", rng=1)
        >>> round(analysis.risk_by_family(50, 50, unit="period").both_period.value)
        86
        """
        options, pair, rate = self.options, self.pair, self._rate
        # A bad question is refused at once, and not after the ranking.
        thresholds(self.sample, (x, y), unit, tail, rate.per_year, column_names(pair, None))
        verdicts: list[Judged] = [(self.family_fit, None)]
        if options.chooses_family if rivals is None else rivals:
            verdicts = with_rivals(self.family_fit, self.ranking)
        risk = joint_risk(
            self.sample,
            [copula for copula, _ in verdicts],
            x,
            y,
            unit=unit,
            tail=tail,
            events_per_year=rate.per_year,
            method=options.method,
            bandwidth=options.bandwidth,
            fit=options.fit,
            n_resamples=n_resamples,
            rng=options.rng,
            names=pair.names,
            progress=self.progress,
        )
        rejected = tuple(is_rejected for _, is_rejected in verdicts)
        notes = (*tail_doubts(pair, tail), *risk.notes, rate.statement)
        return replace(risk, rate=rate, rejected=rejected, notes=notes)

    def scenarios(self, n: int, rng: Seed = None) -> Floats:
        """Simulate events from the copula and the marginals, which may lie beyond the record.

        Parameters
        ----------
        n : int
            The number of scenarios, up to 10,000,000.
        rng : int or Generator, optional
            Their seed. By default it is the analysis's.

        Returns
        -------
        ndarray of shape (n, 2)
            The scenarios, in the data's units.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> analysis = kc.analyse([(1, 10), (2, 30), (3, 20), (4, 40)], family="gumbel")
        >>> analysis.scenarios(2, rng=1).tolist()
        [[3.0, 30.0], [1.0, 20.0]]
        """
        n, seed = check_scenarios(n), self.options.rng if rng is None else rng
        return draw_scenarios(self.marginals, self.copula, n, seed)

    def compare(self, method: str, against: Copula | None = None, **options: Any) -> Measured:
        """Measure a kernel estimate against a copula.

        Parameters
        ----------
        method : str
            The estimator.
        against : Copula, optional
            By default, the analysis's own copula.
        **options
            The other arguments of `kernel_copula`, such as `bandwidth`.

        Returns
        -------
        Measured
            `.bandwidth`, `.distances`, and the estimate's `.grid` and `.gaps` at 101 x 101 points.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> analysis = kc.analyse(kc.simulate("gumbel", 0.5, 100, rng=1), family="gumbel")
        >>> round(analysis.compare("lls", bandwidth=0.2).distances.ks, 3)
        0.025
        """
        estimate, copula = kernel_copula(self.sample, method, **options), against or self.family_fit
        found, grid = distances(estimate, copula), estimate.cdf_grid()
        return Measured(method, estimate.bandwidth, found, grid, grid - copula_grid(copula))

    def band(self, v: float | None = None) -> pd.DataFrame:
        """The kernel estimate along a slice, with its 95% band, and the copula beside it.

        Parameters
        ----------
        v : float, optional
            The level of y along the slice. By default the slice is the diagonal.

        Returns
        -------
        DataFrame
            The table of `diagnostics.slice_band`, with the copula's cdf in the column `fit`.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> band = kc.analyse(kc.simulate("gumbel", 0.5, 100, rng=1), family="gumbel", rng=1).band()
        >>> bool(band["fit"].between(band["low"], band["high"]).all())
        True
        """
        one = self.options
        band = diagnostics.slice_band(
            self.sample, v=v, method=one.method, bandwidth=one.bandwidth, rng=one.rng
        )
        return band.assign(fit=self.family_fit.cdf(band["u"].to_numpy(), band["v"].to_numpy()))

    def pvalue_curve(self) -> pd.DataFrame:
        """The test's p-value at bandwidths from an eighth of the automatic one to four times it.

        Returns
        -------
        DataFrame
            The columns bandwidth, pvalue, pvalue_error and in_use. The row in use is `.test`'s.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> data = kc.simulate("clayton", 0.5, 150, rng=1)
        >>> curve = kc.analyse(data, family="gumbel", n_resamples=99, rng=1).pvalue_curve()
        >>> len(curve), bool(curve["pvalue"].max() <= 0.05)
        (9, True)
        """
        one, given = self._named, self._tested_parameters
        tested = fit_to_test(
            self.sample, one.family, one.flip, one.fit_in_tests, one.statistic, given
        )
        return pvalue_curve(self.sample, tested, **self._testing)

    def to_python(self, *asked: str | Question[Any]) -> str:
        """Write a script that repeats this analysis. Nothing is computed to write it.

        Parameters
        ----------
        *asked : str
            The results that it prints, such as "test" and "ranking". By default, the copula.

        Returns
        -------
        str
            The script. It reads the same file, or else holds the values, up to 2,000 pairs.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> analysis = kc.analyse(kc.simulate("gumbel", 0.5, 100, rng=1), family="joe", rng=7)
        >>> print(*analysis.to_python("test").splitlines()[-3:], sep="\\n")
        analysis = kc.analyse(data, family="joe", rng=7)
        test = analysis.test
        print(test.statistic, test.pvalue)
        """
        return script(self.pair, self.options, asked or ["copula"])

    @_Kept
    def _named(self) -> Options:
        """The options, with the best family's own name in place of "best"."""
        return with_best_family(self) if self.options.chooses_family else self.options

    @property
    def _rate(self) -> RateInUse:
        return RateInUse(self.options.events_per_year, self.pair.rate, self.pair.why_undated)

    @property
    def _grounds(self) -> Grounds:
        slow = (lambda: self.redraws), (lambda: self.copula), (lambda: self.plausible)
        return Grounds(self.pair, self.sample, self._rate, self.marginals, *slow)

    @property
    def _testing(self) -> dict[str, Any]:
        """The arguments of a test, apart from its family."""
        return {**self.options.of_a_test, "workers": self.workers, "progress": self.progress}

    @property
    def _tested_parameters(self) -> dict[str, Any]:
        one = self._named
        return parameters_as_fitted(one.family, one.fit, dict(one.parameters))


def with_best_family(analysis: Analysis) -> Options:
    """Its options, naming the best family and flip. By likelihood, that needs no test."""
    if analysis.options.fit == LIKELIHOOD and not knows(analysis, "ranking"):
        row = analysis.fits.iloc[0]
    else:
        row = analysis.ranking.set_index("label").loc[analysis.verdict.best]
    return analysis.options.naming(row["family"], row["flip"])


def knows(analysis: Analysis, result: str) -> bool:
    """Whether a result such as "ranking" is at hand, so that using it costs nothing."""
    return result in analysis._results


def supply(analysis: Analysis, **results: object) -> Analysis:
    """Hand an analysis results that were computed elsewhere, as by a job, and return it."""
    analysis._results.update(results)
    return analysis
