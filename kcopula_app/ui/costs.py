"""The time and memory of the jobs on a data set, from its size, its tau and whether it has ties.

`benchmarks/costs.py` checks them against the real work, and docs/costs.md explains the model.
"""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple, Protocol

from kcopula_app.server.jobs import Cost
from kcopula_core.analysis import BEST, TLL, Options
from kcopula_core.families import Model
from kcopula_core.families.building import model_to_fit, own_parameters
from kcopula_core.kernel.effort import Smoothing, cdf_seconds, density_seconds, drawing_seconds
from kcopula_core.kernel.estimators import Bandwidth, find_estimator, usual_bandwidth
from kcopula_core.kernel.grid import GRID
from kcopula_core.plausible.no_family import HALVES, QUICK_PAIRS, QUICK_RESAMPLES
from kcopula_core.testing.pvalue_curve import bandwidths_around
from kcopula_core.testing.ranking import LIKELIHOOD, models_reaching
from kcopula_core.testing.statistics import COMBINED, TEST_STATISTICS

# One evaluation of a likelihood. Large ties add the cdf at the corners of their rectangles.
_SECONDS_A_LIKELIHOOD, _SECONDS_A_DENSITY = 1.5e-6, 2e-8
_CORNERS_A_PAIR, _CORNERS_OF_SMALL_TIES = 0.25, 190
_TIMES_WITH_SCORES = 1.5  # Student's density needs new scores at each df
# How many evaluations each step takes.
_TO_REFIT, _TO_REFIT_TWO = 8, 18
_TO_OUTLINE = 400
# A fit to the data takes as long as some refits of a part of them, and then some of the whole.
_SURVEYS, _SURVEYED_PAIRS, _FINISHES = 4, 30_000, 1.5

# What is done once, whatever the number of resamples.
_SECONDS_A_FIT, _SECONDS_AN_OUTLINE = 0.005, 0.01
_SECONDS_A_TEST, _SECONDS_A_TESTED_PAIR = 0.02, 6e-7
_CDFS_FOR_TIES = 1.2e6  # to correct tau
_CDFS_OF_GRIDS, _FEW_PAIRS = 2e6, 30  # to tabulate the family on the grid
_SECONDS_A_HALVED_PAIR = 2e-7  # to draw and rank half of the rows

# The data decide how many families an interval outlines, and whether its test rejects them all.
_OUTLINED_FAMILIES, _ALL_REJECTED = 4, 0.3
# Where the data decide between a cheap and a dear course, this share of the dear one is counted.
_HEDGE = 0.5

# Memory: fixed amounts, and then those for each pair and each resample.
_BYTES_A_JOB, _BYTES_OF_GRIDS, _BYTES_OF_KERNELS = 40e6, 7e6, 20e6
_BYTES_A_FITTED_PAIR, _BYTES_A_TESTED_PAIR, _BYTES_A_MIXED_PAIR = 200, 200, 900
_BYTES_A_RESAMPLE = 170
_BYTES_A_SMOOTHED_PAIR, _BYTES_A_STATISTIC = 45, 65  # at each bandwidth


class Size(Protocol):
    """What an estimate needs to know of the data."""

    @property
    def n(self) -> int: ...
    @property
    def has_ties(self) -> bool: ...
    @property
    def has_heavy_ties(self) -> bool: ...
    @property
    def tau(self) -> float: ...


class _Part(NamedTuple):
    n: int
    has_ties: bool
    has_heavy_ties: bool
    tau: float


def cost_of_test(size: Size, options: Options) -> Cost:
    return _finding_the_family(size, options) + _one_test(size, options, [options.bandwidth])


def cost_of_curve(size: Size, options: Options) -> Cost:
    bandwidths = [options.bandwidth]
    if highest := find_estimator(options.method).max_bandwidth:
        bandwidths += bandwidths_around(
            _bandwidth(options.method, size.tau, size.n, "auto"), highest
        )
    return _finding_the_family(size, options) + _one_test(size, options, bandwidths)


def cost_of_ranking(size: Size, options: Options) -> Cost:
    models = ranked_models(size, options)
    cost = sum(_tests(size, options, [options.bandwidth], models), cost_of_fits(size, options))
    grids = _BYTES_OF_GRIDS * len(models) * TEST_STATISTICS[options.statistic].on_grid
    return Cost(cost.seconds, cost.bytes + grids)  # each family's grids stay in a cache


def cost_of_fits(size: Size, options: Options) -> Cost:
    """Of every family, by likelihood."""
    seconds = sum(_fit_seconds(size, model) for model in ranked_models(size, options))
    return Cost(seconds, _BYTES_A_JOB + _BYTES_A_FITTED_PAIR * size.n)


def cost_of_plausible(size: Size, options: Options) -> Cost:
    """For the copulas that an interval ranges over. A close call takes all of the resamples."""
    if options.family == TLL:
        return _kernel_group(size)
    models = tested_models(size, options)
    cost = _finding_the_family(size, options) + _outlines(size, models)
    cost += _one_test(size, options, [options.bandwidth]) * _HEDGE
    quick, screened = options, size
    if options.n_resamples > QUICK_RESAMPLES:
        quick = replace(options, n_resamples=QUICK_RESAMPLES)
        screened = _at_most(QUICK_PAIRS, size)
    screening = sum(_tests(screened, quick, [options.bandwidth], models), Cost())
    return cost + (screening + _kernel_group(size) * (options.family == BEST)) * _ALL_REJECTED


def ranked_models(size: Size, options: Options) -> list[Model]:
    """One for each row that the ranking will have."""
    given = dict(options.ranking_parameters)
    return [
        model_to_fit(each.family, each.flip, options.fit, **own_parameters(each.family, given))
        for each in models_reaching(size.tau, size.n, options.families, given)
    ]


def tested_models(sample: Size, options: Options) -> list[Model]:
    """The named one, or all those that could be the best."""
    if options.chooses_family:
        return ranked_models(sample, options)
    return [model_to_fit(options.family, options.flip, options.fit, **dict(options.parameters))]


def _finding_the_family(size: Size, options: Options) -> Cost:
    return cost_of_fits(size, options) if options.chooses_family else Cost()


def _one_test(size: Size, options: Options, bandwidths: Sequence[Bandwidth]) -> Cost:
    """An estimate must not wait for the fits, so the best family may be any of them."""
    if not (tests := _tests(size, options, bandwidths, tested_models(size, options))):
        return Cost()  # the job itself says that no family reaches this tau
    seconds = [test.seconds for test in tests]
    return Cost(max(fmean(seconds), _HEDGE * max(seconds)), max(test.bytes for test in tests))


def _tests(
    size: Size, options: Options, bandwidths: Sequence[Bandwidth], models: Sequence[Model]
) -> list[Cost]:
    """A test of each model, at all of the bandwidths."""
    # A rule chooses again for each resample, whose tau is one that the family can reach.
    taus = [min(max(size.tau, model.tau_range[0]), model.tau_range[1]) for model in models]
    at_tau = {tau: [_smoothing(size, options, h, tau) for h in bandwidths] for tau in set(taus)}
    return [_test(size, options, m, at_tau[tau]) for m, tau in zip(models, taus, strict=True)]


def _test(size: Size, options: Options, model: Model, smoothings: Sequence[Smoothing]) -> Cost:
    n, on_grid = size.n, TEST_STATISTICS[options.statistic].on_grid
    refitted = _n_refitted(model, options)
    resample = (
        drawing_seconds(model, n)
        + _refit_seconds(size, model, refitted)
        + cdf_seconds(model) * (GRID.size**2 * (refitted > 1) if on_grid else n)
        + sum(each.seconds(on_grid) for each in smoothings)
    )
    once = _SECONDS_A_TEST + _SECONDS_A_TESTED_PAIR * n
    if refitted or model.free:
        once += _fit_seconds(size, model)
    if size.has_ties:
        once += _CDFS_FOR_TIES * cdf_seconds(model)
    if on_grid and refitted < 2:  # the smaller the sample, the more taus its resamples have
        once += _CDFS_OF_GRIDS * (1 + _FEW_PAIRS / n) * cdf_seconds(model, on_grid)
    memory = (
        _BYTES_A_JOB
        + (_BYTES_A_TESTED_PAIR + _BYTES_A_SMOOTHED_PAIR * len(smoothings)) * n
        + (_BYTES_A_RESAMPLE + _BYTES_A_STATISTIC * len(smoothings)) * options.n_resamples
        + (_BYTES_OF_GRIDS if on_grid else max(each.bytes for each in smoothings))
    )
    return Cost(once + (1 + options.n_resamples) * resample, memory)


def _smoothing(size: Size, options: Options, bandwidth: Bandwidth, tau: float) -> Smoothing:
    """Of a resample with this tau."""
    own, datas = (_bandwidth(options.method, each, size.n, bandwidth) for each in (tau, size.tau))
    estimator = find_estimator(options.method)
    return Smoothing(estimator, size.n, own, size.has_ties, datas, size.has_heavy_ties)


def _bandwidth(method: str, tau: float, n: int, bandwidth: Bandwidth) -> float:
    if bandwidth is None or isinstance(bandwidth, str):
        return usual_bandwidth(method, tau, n, bandwidth)
    return bandwidth


def _n_refitted(model: Model, options: Options) -> int:
    """How many parameters a likelihood has to find in each resample."""
    fit = options.fit_in_tests
    frees_held = fit == LIKELIHOOD or options.statistic == COMBINED
    if any(frees_held or not each.is_held for each in model.free):
        return 2
    return int(fit in ("mpl", LIKELIHOOD) and model.formulas.n_parameters > 0)


def _likelihood_seconds(size: Size, model: Model) -> float:
    corners = _CORNERS_A_PAIR * size.n + min(2 * size.n, _CORNERS_OF_SMALL_TIES)
    ties = cdf_seconds(model) * corners * size.has_ties
    times = _TIMES_WITH_SCORES if model.free and model.formulas.has_costly_cdf else 1
    return times * (_SECONDS_A_LIKELIHOOD + _SECONDS_A_DENSITY * size.n) + ties


def _refit_seconds(size: Size, model: Model, n_parameters: int) -> float:
    return (0, _TO_REFIT, _TO_REFIT_TWO)[n_parameters] * _likelihood_seconds(size, model)


def _fit_seconds(size: Size, model: Model) -> float:
    surveyed = _at_most(_SURVEYED_PAIRS, size)
    part, whole = (_refit_seconds(each, model, 1 + len(model.free)) for each in (surveyed, size))
    return _SECONDS_A_FIT + _SURVEYS * part + _FINISHES * whole


def _outlines(size: Size, models: Sequence[Model]) -> Cost:
    """Of a few families, and of mixtures if there are several."""
    seconds = sum(_SECONDS_AN_OUTLINE + _TO_OUTLINE * _likelihood_seconds(size, m) for m in models)
    pair = _BYTES_A_MIXED_PAIR if len(models) > 1 else _BYTES_A_FITTED_PAIR
    share = _OUTLINED_FAMILIES / max(len(models), _OUTLINED_FAMILIES)
    return Cost(share * seconds, _BYTES_A_JOB + pair * size.n)


def _kernel_group(size: Size) -> Cost:
    """TLL, and its estimates from halves of the rows."""
    whole = density_seconds(size.n, size.tau, True, size.has_ties)
    half = density_seconds(size.n // 2, size.tau, False, size.has_ties)
    seconds = whole + HALVES * (half + _SECONDS_A_HALVED_PAIR * size.n)
    return Cost(seconds, _BYTES_A_JOB + _BYTES_OF_KERNELS + _BYTES_A_FITTED_PAIR * size.n)


def _at_most(n: int, size: Size) -> Size:
    return _Part(min(n, size.n), size.has_ties, size.has_heavy_ties, size.tau)
