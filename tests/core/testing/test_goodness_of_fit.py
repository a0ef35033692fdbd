import threading

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import kcopula_core as kc
from kcopula_core.families import FAMILIES
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.testing.pvalues import count_as_far
from tests.core import twins
from tests.core.example_samples import resampled_tables, sample


def assert_matches_the_twin(data, family, method, flip=None, fit="tau", bandwidth="auto"):
    options = {"method": method, "flip": flip, "fit": fit, "bandwidth": bandwidth, "rng": 5}
    results = {
        key: kc.goodness_of_fit(data, family, statistic=key, n_resamples=2, **options)
        for key in STATISTICS
    }
    for index, table in enumerate([data, *resampled_tables(data, results["cm"].copula, 2, 5)]):
        copula = kc.fit_copula(table, family, flip=flip, fit=fit)
        h = kc.kernel_copula(table, method, bandwidth).bandwidth
        found = {key: [r.statistic, *r.null_distribution][index] for key, r in results.items()}
        assert found == pytest.approx(twins.distances(table, copula, method, h), rel=1e-6)


@pytest.mark.parametrize("ties", ["untied", "zeros"])
@pytest.mark.parametrize("method", [key for key in ESTIMATORS if ESTIMATORS[key].can_be_tested])
def test_resamples_match_the_twin_for_every_estimator(method, ties):
    assert_matches_the_twin(sample(60, ties), "gumbel", method)


@pytest.mark.parametrize("family", FAMILIES)
def test_resamples_match_the_twin_for_every_family(family):
    assert_matches_the_twin(sample(60, tau=0.2), family, "lls")


@pytest.mark.parametrize("flip", ["x", "y", "both"])
def test_resamples_match_the_twin_with_a_flip_a_likelihood_fit_and_a_fixed_bandwidth(flip):
    data = sample(60, "rounded", "frank", 0.4 if flip == "both" else -0.4)
    assert_matches_the_twin(data, "clayton", "mr", flip, "mpl", 0.15)


def test_the_p_value_counts_the_data_and_equal_statistics():
    data = [(1, 2), (2, 1), (3, 4), (4, 3)]
    result = kc.goodness_of_fit(data, "frank", method="e", n_resamples=499, rng=1)
    null, observed = result.null_distribution.round(9), round(result.statistic, 9)
    assert (null == observed).sum() > 10
    assert result.pvalue == (1 + (null >= observed).sum()) / 500


def test_a_statistic_that_differs_only_by_rounding_counts_as_equal():
    # The sample with its columns swapped is as far from independence, but is summed otherwise.
    data, options = [(1, 2), (2, 4), (3, 1), (4, 5), (5, 3)], {"statistic": "q", "rng": 1}
    result = kc.goodness_of_fit(data, "independence", **options)
    gaps = result.null_distribution / result.statistic - 1
    assert result.pvalue == (1 + (gaps > -1e-12).sum()) / 1000
    assert count_as_far(np.array([0.3 - 1e-7, 0.3, 0.4]), 0.1 + 0.2) == 2


def test_the_monte_carlo_error_and_the_interval_follow_their_definitions():
    result = kc.goodness_of_fit(sample(30), "clayton", n_resamples=201, rng=1)
    assert result.pvalue_error == pytest.approx(stats.binom(201, result.pvalue).std() / 201)
    thetas = np.sort(result.resampled_thetas)
    assert result.theta_interval() == pytest.approx(thetas[[5, 195]])
    assert result.theta_interval(0.5) == pytest.approx(thetas[[50, 150]])


def test_resamples_with_tau_below_zero_count():
    data = np.column_stack((range(10), (5, 9, 1, 7, 3, 10, 2, 4, 6, 8)))
    result = kc.goodness_of_fit(data, "clayton", rng=1)
    assert np.isfinite(result.null_distribution).sum() == 999
    assert result.n_at_limit == (result.resampled_thetas == 0).sum() > 200
    assert 0 < result.pvalue <= 1


def test_one_seed_gives_one_result_for_any_workers():
    data = sample(300, "rounded")
    one, three, other = (
        kc.goodness_of_fit(data, "frank", n_resamples=500, rng=seed, workers=workers)
        for seed, workers in ((1, 1), (1, 3), (2, 1))
    )
    assert np.array_equal(one.null_distribution, three.null_distribution)
    assert np.unique([one.null_distribution, other.null_distribution]).size == 1000


@pytest.mark.parametrize("workers", [1, 2])
def test_progress_rises_to_the_total_and_can_cancel(workers):
    data, calls, threads = sample(300), [], threading.active_count()
    kc.goodness_of_fit(data, "frank", workers=workers, progress=lambda *call: calls.append(call))
    assert len(calls) > 5
    assert calls == sorted(set(calls))
    assert calls[-1] == (999, 999)

    def cancel(done, total):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        kc.goodness_of_fit(data, "frank", n_resamples=10**7, workers=workers, progress=cancel)
    assert threading.active_count() <= threads


@pytest.mark.parametrize(
    ("n", "ties", "method"),
    [
        (80, "untied", "lls"),
        (150, "five levels", "lls"),
        pytest.param(1000, "zeros", "lls", marks=pytest.mark.slow),
    ],
)
def test_a_true_model_is_rejected_at_the_nominal_rate(n, ties, method):
    pvalues = np.array(
        [
            kc.goodness_of_fit(
                sample(n, ties, seed=seed), "clayton", method=method, n_resamples=19, rng=seed
            ).pvalue
            for seed in range(150)
        ]
    )
    for level in (0.05, 0.5):
        assert stats.binomtest(int((pvalues <= level).sum()), pvalues.size, level).pvalue > 0.005


@pytest.mark.parametrize("statistic", STATISTICS)
def test_a_wrong_model_is_rejected(statistic):
    assert kc.goodness_of_fit(sample(300), "gumbel", statistic=statistic, rng=1).pvalue < 0.01


def test_results_match_r(real_files, test_data):
    for row in pd.read_csv(test_data / "reference" / "r-copula-tests.csv").itertuples():
        data = pd.read_csv(real_files / row.file)[[row.x, row.y]].dropna()
        result = kc.goodness_of_fit(data, row.family, method="e", fit="tau-b", rng=1)
        assert (result.copula.theta, result.statistic) == pytest.approx((row.theta, row.cm), 1e-5)
        error = np.sqrt(row.pvalue * (1 - row.pvalue) * (1 / row.n_resamples + 1 / 999))
        assert result.pvalue == pytest.approx(row.pvalue, abs=3.5 * error + 0.001), row


def test_notes_say_what_the_reader_should_know():
    def notes(family, **options):
        return " ".join(kc.goodness_of_fit(sample(50), family, n_resamples=9, **options).notes)

    assert "lowers the test's power" in notes("normal")
    assert "held fixed" in notes("student", df="fit", method="e")
    assert "cannot reach" in notes("fgm")
    assert notes("normal", method="e") == notes("clayton") == ""


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "se"}, "depends on the margins"),
        ({"statistic": "ad"}, "Unknown statistic"),
        ({"n_resamples": 0}, "number of resamples"),
        ({"n_resamples": 10**9}, "10,000,000"),
        ({"workers": 0}, "number of workers"),
        ({"rng": -1}, "seed"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(kc.InputError, match=message):
        kc.goodness_of_fit(sample(20), "frank", **options)
