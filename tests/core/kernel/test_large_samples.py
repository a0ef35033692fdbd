import tracemalloc

import numpy as np
import pytest

import kcopula_core as kc
from kcopula_core.kernel.engine import exact
from kcopula_core.kernel.engine.lattice import LatticeSmoother
from kcopula_core.samples.ranks import rank_sample
from tests.core import twins
from tests.core.example_samples import sample

CLAYTON = kc.copula("clayton", tau=0.5)


@pytest.mark.parametrize("ties", ["untied", "zeros"])
def test_statistics_are_exact_up_to_2000_pairs(ties):
    data = sample(2000, ties)
    estimate = kc.kernel_copula(data)
    expected = twins.distances(data, CLAYTON, "lls", estimate.bandwidth)
    assert vars(kc.distances(estimate, CLAYTON)) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("method", "ties", "bandwidth"),
    [
        ("lls", "zeros", 0.5),
        ("ll", "five levels", "auto"),
        ("mr", "x only", 0.3),
        ("t", "zeros", 1.0),
        ("se", "five levels", "auto"),
        ("e", "five levels", "auto"),
    ],
)
def test_the_lattice_is_near_the_twin(method, ties, bandwidth):
    data = sample(2400, ties)
    estimate = kc.kernel_copula(data, method, bandwidth)
    assert isinstance(estimate._form._smoother, LatticeSmoother)
    expected = twins.distances(data, CLAYTON, method, estimate.bandwidth)
    assert vars(kc.distances(estimate, CLAYTON)) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("ties", ["untied", "rounded"])
@pytest.mark.parametrize("method", ["ll", "lls", "mr", "mrs", "t", "se", "beta"])
def test_the_lattice_is_near_the_exact_sums(method, ties):
    data = sample(25_000, ties)
    estimate = kc.kernel_copula(data, method)
    assert isinstance(estimate._form._smoother, LatticeSmoother)
    u, v = estimate.sample.pseudo_observations.T
    cm = ((estimate.cdf(u, v) - CLAYTON.cdf(u, v)) ** 2).sum()
    assert kc.distances(estimate, CLAYTON).cm == pytest.approx(cm, rel=0.005)


def test_no_estimator_falls_back_on_the_exact_sums_at_a_million_pairs():
    data = rank_sample(sample(1_000_000))
    for method in ("ll", "lls", "t", "beta"):
        assert isinstance(kc.kernel_copula(data, method)._form._smoother, LatticeSmoother)


@pytest.mark.parametrize("ties", ["untied", "zeros"])
def test_a_narrow_bandwidth_takes_the_exact_path_in_parts(ties, monkeypatch):
    monkeypatch.setattr(exact, "WEIGHTS_AT_ONCE", 1000)
    data = sample(2100, ties)
    found = kc.distances(kc.kernel_copula(data, "mrs", 0.004), CLAYTON)
    assert vars(found) == pytest.approx(twins.distances(data, CLAYTON, "mrs", 0.004), rel=1e-9)


def test_tabulated_kernel_margins_are_near_the_twin():
    data, options = sample(2100), {"margins": "kernel", "margin_bandwidth": 3.0}
    grid = kc.kernel_copula(data, "ll", 0.05, **options).cdf_grid()
    assert np.abs(grid - twins.cdf_grid(data, "ll", 0.05, **options)).max() < 1e-5


def test_the_test_measures_the_data_as_distances_does():
    data = sample(10_000)
    result = kc.goodness_of_fit(data, "clayton", n_resamples=19, rng=1)
    measured = kc.distances(kc.kernel_copula(data), result.copula).cm
    assert result.statistic == pytest.approx(measured, rel=1e-6)
    assert 0.2 < np.median(result.null_distribution) / result.statistic < 5


@pytest.mark.parametrize("options", [{}, {"method": "e", "statistic": "ks"}, {"bandwidth": 1e-3}])
def test_memory_is_linear_in_n(options):
    data = sample(100_000)
    tracemalloc.start()
    try:
        kc.goodness_of_fit(data, "clayton", n_resamples=2, rng=1, **options)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1000 * len(data)
