"""Rough processor seconds, which only decide the queue's lane and what starts unasked."""

from collections.abc import Iterable

from kcopula_core.analysis import Options
from kcopula_core.families import Model
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.testing.ranking import LIKELIHOOD, candidate_models
from kcopula_core.testing.statistics import TEST_STATISTICS

# For each pair of each resample.
_SECONDS_A_PAIR = 3e-7
_SECONDS_A_PAIR_BY_BETA = 4e-6
# What the refit adds to that, with one free parameter and with two.
_SECONDS_A_PAIR_TO_REFIT = {"mpl": (4e-7, 8e-6), LIKELIHOOD: (1e-6, 8e-6)}
_SECONDS_A_PAIR_TO_REFIT_BY_TAU = 0, 1e-6
# The likelihood of a tie needs the cdf, which for two families is an integral.
_TIMES_FOR_TIES, _TIMES_FOR_TIES_BY_INTEGRAL = 4, 40
_INTEGRATED = "normal", "student"

_SECONDS_A_GRID = 2e-4
_SECONDS_A_FIT, _SECONDS_A_FITTED_PAIR = 0.02, 5e-7  # for one family's fit to the data


def fits_seconds(sample: RankedSample, options: Options) -> float:
    n_fits = len(candidate_models(sample, options.families))
    return n_fits * (_SECONDS_A_FIT + _SECONDS_A_FITTED_PAIR * sample.n)


def tests_seconds(sample: RankedSample, options: Options, models: Iterable[Model]) -> float:
    """For a test of each of the models."""
    smoothing = _SECONDS_A_PAIR_BY_BETA if options.method == "beta" else _SECONDS_A_PAIR
    grid = _SECONDS_A_GRID * TEST_STATISTICS[options.statistic].on_grid
    refits = (_refit(model, options.fit_in_tests, sample.has_ties) for model in models)
    return options.n_resamples * sum((smoothing + refit) * sample.n + grid for refit in refits)


def _refit(model: Model, fit: str, has_ties: bool) -> float:
    seconds = _SECONDS_A_PAIR_TO_REFIT.get(fit, _SECONDS_A_PAIR_TO_REFIT_BY_TAU)[bool(model.free)]
    if fit == LIKELIHOOD and has_ties:
        seconds *= _TIMES_FOR_TIES_BY_INTEGRAL if model.family in _INTEGRATED else _TIMES_FOR_TIES
    return seconds
