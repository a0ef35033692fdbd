"""Rough processor seconds, which only decide the queue's lane and what starts unasked."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Protocol

from kcopula_app.server.jobs import Cost
from kcopula_core.analysis import BEST, TLL, Options
from kcopula_core.families import Model
from kcopula_core.families.copulas import model_to_fit
from kcopula_core.plausible.no_family import QUICK_PAIRS, QUICK_RESAMPLES
from kcopula_core.testing.ranking import LIKELIHOOD, models_reaching
from kcopula_core.testing.statistics import TEST_STATISTICS

# For each pair of each resample.
_SECONDS_A_PAIR = 3e-7
_SECONDS_A_PAIR_BY_BETA = 4e-6
# What a refit by likelihood adds to that, for each parameter that it searches.
_SECONDS_A_SEARCHED_PAIR = 5e-7
_TIMES_FOR_STUDENT, _TIMES_FOR_TIED_STUDENT = 2, 5  # whose ties need an integral at each corner

_SECONDS_A_GRID = 2e-4
_SECONDS_A_FIT, _SECONDS_A_FITTED_PAIR = 0.02, 5e-7  # for one family's fit to the data
_SECONDS_AN_OUTLINE, _SECONDS_AN_OUTLINED_PAIR = 0.01, 1e-5  # for one family's plausible part
_SECONDS_OF_KERNELS, _SECONDS_A_KERNEL_PAIR = 1.0, 2e-5


_TESTS_A_CURVE = 4


class Size(Protocol):
    """What an estimate needs to know of the data."""

    @property
    def n(self) -> int: ...
    @property
    def has_ties(self) -> bool: ...
    @property
    def tau(self) -> float: ...


def cost_of_test(size: Size, options: Options) -> Cost:
    """An estimate must not wait for the fits, so the best family counts as an average one."""
    models = tested_models(size, options)
    return Cost(tests_seconds(size, options, models) / len(models))


def cost_of_curve(size: Size, options: Options) -> Cost:
    return cost_of_test(size, options) * _TESTS_A_CURVE


def cost_of_ranking(size: Size, options: Options) -> Cost:
    tests = tests_seconds(size, options, ranked_models(size, options))
    return cost_of_fits(size, options) + Cost(tests)


def cost_of_fits(size: Size, options: Options) -> Cost:
    """Of every family, by likelihood."""
    return Cost(
        len(ranked_models(size, options)) * (_SECONDS_A_FIT + _SECONDS_A_FITTED_PAIR * size.n)
    )


def cost_of_plausible(size: Size, options: Options) -> Cost:
    return Cost(_plausible_seconds(size, options))


def ranked_models(size: Size, options: Options) -> list[Model]:
    """One for each row that the ranking will have."""
    return models_reaching(size.tau, size.n, options.families, dict(options.ranking_parameters))


def _plausible_seconds(sample: Size, options: Options) -> float:
    """For the copulas that an interval ranges over, if a quick test of each family settles it."""
    if options.family == TLL:
        return _SECONDS_OF_KERNELS + _SECONDS_A_KERNEL_PAIR * sample.n
    outline = _SECONDS_AN_OUTLINE + _SECONDS_AN_OUTLINED_PAIR * sample.n
    models = tested_models(sample, options)
    quick = tests_seconds(sample, replace(options, n_resamples=QUICK_RESAMPLES), models)
    return (
        len(models) * outline + quick * min(1, QUICK_PAIRS / sample.n) + quick / max(len(models), 1)
    )


def tested_models(sample: Size, options: Options) -> list[Model]:
    """The named one, or all those that could be the best."""
    if options.family == BEST:
        return ranked_models(sample, options)
    return [model_to_fit(options.family, options.flip, options.fit, **dict(options.parameters))]


def tests_seconds(sample: Size, options: Options, models: Iterable[Model]) -> float:
    """For a test of each of the models."""
    smoothing = _SECONDS_A_PAIR_BY_BETA if options.method == "beta" else _SECONDS_A_PAIR
    grid = _SECONDS_A_GRID * TEST_STATISTICS[options.statistic].on_grid
    refits = (_refit(model, options.fit_in_tests, sample.has_ties) for model in models)
    return options.n_resamples * sum((smoothing + refit) * sample.n + grid for refit in refits)


def _refit(model: Model, fit: str, has_ties: bool) -> float:
    if not model.free:
        return _SECONDS_A_SEARCHED_PAIR * (fit in ("mpl", LIKELIHOOD))
    times = _TIMES_FOR_TIED_STUDENT if has_ties else _TIMES_FOR_STUDENT
    return 2 * _SECONDS_A_SEARCHED_PAIR * (times if model.formulas.has_costly_cdf else 1)
