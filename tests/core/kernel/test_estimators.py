import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import integrate, stats

import kcopula_core as kc
from kcopula_core.kernel import weights
from kcopula_core.kernel.engine import sums
from kcopula_core.kernel.estimators import ESTIMATORS, STANDARD_METHODS
from kcopula_core.kernel.pseudo_observations import MARGINS, automatic_margin_bandwidth
from tests.core import twins
from tests.core.example_samples import TIES, sample

TESTABLE = [key for key, estimator in ESTIMATORS.items() if estimator.can_be_tested]
WEIGHTED = [key for key in ESTIMATORS if key != "tll"]  # which has its own twin, in test_tll.py


def reference_rows(test_data, name, method):
    table = pd.read_csv(test_data / "reference" / name)
    columns = pd.read_csv(test_data / "reference" / "sample.csv")
    groups = table[table.method == method].groupby(["x", "y"])
    assert len(groups)
    return [(columns[list(pair)], rows) for pair, rows in groups]


@pytest.mark.parametrize("method", STANDARD_METHODS)
def test_estimates_match_the_reference(test_data, method):
    for data, table in reference_rows(test_data, "estimates.csv", method):
        for h, rows in table.fillna({"bandwidth": 0}).groupby("bandwidth"):
            estimate = kc.kernel_copula(data, method, h or "auto")
            assert estimate.cdf(rows.u, rows.v) == pytest.approx(rows.cdf.to_numpy(), abs=1e-9)


@pytest.mark.parametrize("method", STANDARD_METHODS)
def test_bandwidths_and_distances_match_the_reference(test_data, method):
    for data, rows in reference_rows(test_data, "distances-to-clayton.csv", method):
        (row,) = rows.fillna({"auto_bandwidth": 0}).itertuples()
        automatic = kc.kernel_copula(data, method).bandwidth or 0
        assert automatic == pytest.approx(row.auto_bandwidth, rel=1e-3)
        estimate = kc.kernel_copula(data, method, row.auto_bandwidth or "auto")
        found = kc.distances(estimate, kc.copula("clayton", tau=row.tau))
        assert (found.ks, found.cm, found.q) == pytest.approx((row.ks, row.cm, row.q), rel=1e-7)


@pytest.mark.parametrize("ties", TIES)
@pytest.mark.parametrize("method", WEIGHTED)
def test_every_exact_path_matches_the_twin(method, ties):
    data, copula = sample(99, ties), kc.copula("frank", tau=0.4)
    u, v = np.vstack([np.random.default_rng(2).random((20, 2)), [[0, 1], [1, 1], [0.3, 0]]]).T
    widest = ESTIMATORS[method].max_bandwidth
    for h in (1e-3, 0.2, widest) if widest else (None,):
        estimate = kc.kernel_copula(data, method, h)
        by_u, by_v = (
            twins.weights(data[:, 0], u, method, h),
            twins.weights(data[:, 1], v, method, h),
        )
        assert np.abs(estimate.cdf_grid() - twins.cdf_grid(data, method, h)).max() < 1e-11
        assert np.abs(estimate.weights(v, axis=1) - by_v).max() < 1e-9
        assert np.abs(estimate.cdf_grid(u, v) - by_u @ by_v.T / len(data)).max() < 1e-11
        assert estimate.cdf(u, v) == pytest.approx((by_u * by_v).mean(axis=1), abs=1e-11)
        passed = ((1 - by_u) * (1 - by_v)).mean(axis=1)
        assert estimate.survival(u, v) == pytest.approx(passed, abs=1e-11)
        expected = twins.distances(data, copula, method, h)
        assert vars(kc.distances(estimate, copula)) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("ties", ["untied", "rounded"])
@pytest.mark.parametrize("margins", MARGINS)
@pytest.mark.parametrize("method", [key for key in ESTIMATORS if ESTIMATORS[key].takes_margins])
def test_margins_and_alpha_match_the_twin(method, margins, ties):
    data, copula = sample(50, ties), kc.copula("gumbel", tau=0.5)
    for alpha in (0.25, 1):
        options = {"margins": margins, "margin_bandwidth": 0.4, "alpha": alpha}
        estimate = kc.kernel_copula(data, method, 0.3, **options)
        expected = twins.distances(data, copula, method, 0.3, **options)
        assert vars(kc.distances(estimate, copula)) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("shrunk", "unshrunk"), [("lls", "ll"), ("mrs", "mr")])
def test_alpha_zero_does_not_shrink(shrunk, unshrunk):
    data = sample(60)
    expected = kc.kernel_copula(data, unshrunk).cdf_grid()
    assert np.array_equal(kc.kernel_copula(data, shrunk, alpha=0).cdf_grid(), expected)


def test_the_kernel_has_the_integral_and_the_constants_of_the_formulas():
    def integral(function, top=1):
        return integrate.quad(lambda t: function(t) * weights.kernel(t), -1, top)[0]

    assert weights.kernel_cdf(0.3) == pytest.approx(integral(lambda t: 1, 0.3))
    assert integral(lambda t: t**2) == pytest.approx(weights.KERNEL_VARIANCE)
    assert integral(lambda t: 2 * t * twins.kernel_cdf(t)) == pytest.approx(weights.KERNEL_GAIN)


def test_local_linear_estimates_are_not_clipped():
    grid = kc.kernel_copula(sample(50), "ll", 0.5).cdf_grid()
    assert grid.min() == pytest.approx(twins.cdf_grid(sample(50), "ll", 0.5).min())
    assert grid.min() < 0


def test_distances_refuses_its_arguments_in_the_wrong_order():
    with pytest.raises(kc.InputError, match="kernel_copula first"):
        kc.distances(kc.copula("frank", tau=0.4), kc.kernel_copula(sample(20)))


def test_the_margins_bandwidth_is_the_normal_reference():
    assert automatic_margin_bandwidth(1000) == pytest.approx(0.3572, abs=1e-4)


@pytest.mark.parametrize("method", ["lls", "mr", "t"])
def test_a_vanishing_bandwidth_gives_an_observation_half_its_own_weight(method):
    estimate = kc.kernel_copula([(1, 2), (2, 1), (3, 4), (4, 3)], method, 5e-324)
    assert estimate.weights([0.4]).tolist() == [[1, 0.5, 0, 0]]


def test_at_a_vanishing_bandwidth_se_spreads_each_rank_evenly():
    data, u = sample(30), np.array([0.01, 0.31, 0.77])
    expected = np.clip(30 * u[:, None] - (stats.rankdata(data[:, 0]) - 1), 0, 1)
    assert np.abs(kc.kernel_copula(data, "se", 5e-324).weights(u) - expected).max() < 1e-5


@pytest.mark.parametrize("ties", ["untied", "rounded"])
def test_the_estimate_at_the_sample_is_sorted_by_x_and_then_by_y(ties):
    data = sample(40, ties)
    u, v = np.array(sorted(stats.rankdata(data, "max", axis=0).tolist())).T / 41
    estimate = kc.kernel_copula(data, "lls", 0.3)
    estimate.cdf_at_sample()[:] = 0  # the caller's own copy
    assert estimate.cdf_at_sample() == pytest.approx(twins.cdf(data, u, v, "lls", 0.3), abs=1e-12)


@pytest.mark.parametrize(("method", "h"), [("lls", 0.6), ("mr", 0.1), ("e", None)])
def test_ties_with_hundreds_of_distinct_partners_match_the_twin(method, h):
    x, y = kc.copula("frank", tau=0.1).sample(2000, rng=1).round(3).T
    # Long blocks at an end and side by side, and one between short ones.
    x = np.select([x < 0.35, x < 0.7], [0, 0.5], x)
    y = np.where(np.abs(y - 0.4) < 0.1, 0.4, y)
    assert min(np.unique(y[x == value]).size for value in (0, 0.5)) > sums._LONG_BLOCK
    u, v = np.random.default_rng(2).random((2, 200))
    for pairs in np.column_stack((x, y)), np.column_stack((y, x)):
        estimate = kc.kernel_copula(pairs, method, h)
        assert estimate.cdf(u, v) == pytest.approx(twins.cdf(pairs, u, v, method, h), abs=1e-12)


def test_cdf_broadcasts():
    estimate = kc.kernel_copula(sample(40))
    assert isinstance(estimate.cdf(0.3, 0.4), float)
    assert estimate.cdf([], []).shape == (0,)
    assert np.array_equal(estimate.cdf(twins.GRID[:, None], twins.GRID), estimate.cdf_grid())


def test_huge_values_do_not_overflow_the_standardising():
    data = sample(40)
    huge = kc.kernel_copula(data * 1e300, "se").cdf_grid()
    assert np.abs(huge - kc.kernel_copula(data, "se").cdf_grid()).max() < 1e-11


small_tables = st.lists(st.tuples(*[st.integers(0, 12)] * 2), min_size=4, max_size=30).map(
    lambda pairs: np.array(pairs, dtype=float)
)


def assume_usable(data):
    assume(np.ptp(data, axis=0).all() and abs(stats.kendalltau(*data.T).statistic) < 0.999)


@given(small_tables, st.sampled_from(TESTABLE), st.randoms())
def test_row_order_and_increasing_transformations_have_no_effect(data, method, random):
    assume_usable(data)
    changed = np.column_stack((np.exp(data[:, 0]), data[:, 1] ** 3 - 5))
    changed = changed[random.sample(range(len(data)), len(data))]
    grids = [kc.kernel_copula(pairs, method).cdf_grid() for pairs in (data, changed)]
    assert np.array_equal(*grids)
    tests = [
        kc.goodness_of_fit(pairs, "frank", method=method, fit="tau-b", n_resamples=9, rng=1)
        for pairs in (data, changed)
    ]
    assert (tests[0].statistic, tests[0].pvalue) == (tests[1].statistic, tests[1].pvalue)


@given(small_tables, st.sampled_from(list(ESTIMATORS)))
def test_swapping_the_columns_transposes_the_grid(data, method):
    assume_usable(data)
    swapped = kc.kernel_copula(data[:, ::-1], method).cdf_grid()
    assert np.abs(swapped.T - kc.kernel_copula(data, method).cdf_grid()).max() < 1e-12


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "LL"}, "Unknown estimator 'LL'. Choose one of: e, se"),
        ({"bandwidth": 0}, "above 0 and at most 1"),
        ({"bandwidth": 1.01}, "above 0 and at most 1"),
        ({"method": "t", "bandwidth": 5.5}, "at most 5"),
        ({"bandwidth": float("nan")}, "finite"),
        ({"bandwidth": "best"}, "auto, paper"),
        ({"margins": "normal"}, "Unknown margins"),
        ({"margins": "kernel", "margin_bandwidth": 0}, "margins' bandwidth"),
        ({"alpha": 2}, "alpha is 2"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(kc.InputError, match=message):
        kc.kernel_copula(sample(20), **options)


@pytest.mark.parametrize(("u", "v"), [(1.1, 0.5), (0.5, np.nan), ([0.1, 0.2], [0.1, 0.2, 0.3])])
def test_bad_points_are_refused(u, v):
    with pytest.raises(kc.InputError):
        kc.kernel_copula(sample(20)).cdf(u, v)
