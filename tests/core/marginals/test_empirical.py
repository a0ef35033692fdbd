"""The empirical marginal, against counts made by hand and against NumPy's quantiles."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from kcopula_core.marginals import Empirical

TIED = Empirical([7, 0, 0, 2, 0, 10, 3, 3, 5])  # nine values, so each rank is a tenth


def test_a_value_s_level_is_its_highest_rank_over_n_plus_one():
    values, levels = [-1, 0, 2.5, 3, 10, 99, np.nan], np.array([0, 0.3, 0.4, 0.6, 0.9, 0.9, np.nan])
    assert_allclose(TIED.cdf(values), levels)
    assert_allclose(TIED.sf(values), 1 - levels)


def test_a_level_s_value_is_the_first_observation_at_or_above_it():
    assert_array_equal(TIED.ppf([0.1, 0.3, 0.31, 0.7, 0.9]), [0, 0, 2, 5, 10])
    assert np.isnan(TIED.ppf([0, 0.09, 0.91, 1, np.nan])).all()
    assert (TIED.observation_at(0.8), TIED.observation_at(0.95)) == (7, None)


def test_rounding_does_not_push_a_level_to_the_next_rank():
    assert_array_equal(Empirical(range(1, 100)).ppf(np.arange(1, 100) / 100), range(1, 100))


def test_the_smooth_quantiles_are_weibull_s():
    values, levels = np.random.default_rng(1).gumbel(size=40), np.linspace(0.03, 0.97, 50)
    expected = np.quantile(values, levels, method="weibull")
    assert_allclose(Empirical(values).smooth_ppf(levels), expected)
    assert np.isnan(Empirical(values).smooth_ppf([0.02, 0.98])).all()


def test_the_density_spreads_each_value_s_chance_back_to_the_one_before():
    assert_allclose(TIED.pdf([-1, 1, 2.5, 4, 8, 11]), [0, 0.1 / 2, 0.2, 0.1 / 2, 0.1 / 3, 0])


def test_draws_take_every_observation_equally_often():
    drawn = TIED.draw((np.arange(90) + 0.5) / 90)
    assert_array_equal(drawn, np.repeat([0, 0, 0, 2, 3, 3, 5, 7, 10], 10))
    assert TIED.draw(np.array([1.0])) == 10


def test_a_refit_forgets_the_old_values():
    assert TIED.refit([1, 2, 3]).cdf(2) == pytest.approx(0.5)
