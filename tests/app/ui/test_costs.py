"""The jobs' estimates, against figures from `benchmarks.costs` and against traced memory."""

import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest

import kcopula_core as kc
from kcopula_app import datasets
from kcopula_app.features.lab.lessons import declared_settings, lesson_cost
from kcopula_app.server.configuration import config
from kcopula_app.settings.declarations import check_settings
from kcopula_app.ui import costs
from kcopula_app.ui.job_panel import AUTOMATIC_SECONDS
from kcopula_core.analysis import Analysis, Options
from kcopula_core.kernel.estimators import ESTIMATORS

MILLION = 1_000_000
COSTS = {
    "test": costs.cost_of_test,
    "curve": costs.cost_of_curve,
    "ranking": costs.cost_of_ranking,
    "fits": costs.cost_of_fits,
    "plausible": costs.cost_of_plausible,
}
FREE_DF = {"family": "student", "parameters": (("df", "fit"),)}
WIDE_KERNEL = {"family": "independence", "method": "t", "bandwidth": 0.8}


def size(n, has_ties=False, tau=0.5, light=False):
    return SimpleNamespace(n=n, has_ties=has_ties, has_heavy_ties=has_ties and not light, tau=tau)


def lesson(**given):
    declared = declared_settings()
    return lesson_cost(
        check_settings(declared, {one.name: one.initial for one in declared} | given)
    )


def test_a_million_resamples_of_four_tied_pairs_are_not_a_quick_job():
    options = Options(family="frank", n_resamples=MILLION)
    assert costs.cost_of_test(size(4, has_ties=True, tau=0.3), options).seconds > 2


@pytest.mark.parametrize(
    ("job", "data", "given", "recorded_seconds"),
    [
        ("test", size(4, True, 0.3), {"family": "frank", "n_resamples": MILLION}, 6.5),
        ("test", size(30_000, True), {"family": "frank", "method": "beta"}, 550),
        ("test", size(MILLION), {"family": "gumbel", "method": "beta"}, 610),
        ("test", size(MILLION), {"family": "frank"}, 106),
        ("test", size(MILLION, True), FREE_DF, 2300),
        ("test", size(2124, True, 0.3), WIDE_KERNEL, 5.3),
        ("test", size(5314, tau=0.9), {"family": "independence", "method": "mrs"}, 7.9),
        ("curve", size(MILLION), {"family": "frank"}, 3600),
        ("ranking", size(1262, True, 0.4), {}, 20),
        ("ranking", size(4, True, 0.3), {"n_resamples": 2000}, 1.8),
        ("fits", size(MILLION), {}, 10),
        ("plausible", size(60), {"family": "normal", "n_resamples": 200_000}, 2.4),
    ],
)
def test_an_estimate_is_near_the_recorded_time(job, data, given, recorded_seconds):
    assert 1 / 3 < recorded_seconds / COSTS[job](data, Options(**given)).seconds < 2


@pytest.mark.parametrize(
    ("given", "recorded_seconds"),
    [
        ({"lesson": "corner", "with_tll": "yes", "tau": 0.95, "n": 10_000}, 940),
        ({"lesson": "bandwidth", "method": "tll", "family": "frank", "tau": 0.95, "n": 1000}, 270),
        ({"lesson": "bandwidth", "family": "frank", "tau": 0.05, "n": 2000}, 17),
        ({"lesson": "estimators", "family": "student", "tau": 0.5, "n": 10_000}, 24),
    ],
)
def test_a_lessons_estimate_is_near_the_recorded_time(given, recorded_seconds):
    assert 1 / 3 < recorded_seconds / lesson(**given).seconds < 2


@pytest.mark.parametrize(
    ("job", "n", "decimals", "given"),
    [
        ("test", 200_000, 15, {"family": "frank", "n_resamples": 2}),
        ("test", 100_000, 15, {"family": "frank", "method": "beta", "n_resamples": 1}),
        ("test", 20_000, 5, {"family": "frank", "bandwidth": 0.02, "n_resamples": 1}),
        ("test", 6, 15, {"family": "frank", "n_resamples": 30_000}),
        ("curve", 100_000, 15, {"family": "frank", "n_resamples": 1}),
        ("fits", 50_000, 1, {"families": ("frank", "gumbel")}),
        ("plausible", 30_000, 15, {"families": ("frank", "normal"), "n_resamples": 1}),
    ],
)
def test_a_job_allocates_no_more_than_its_estimate(job, n, decimals, given):
    data, options = (
        kc.analyse(kc.simulate("frank", 0.5, n, rng=1).round(decimals)),
        Options(**given),
    )
    analysis = Analysis(data.pair, options, data.sample)
    kc.goodness_of_fit(data.sample.values[:5000], "frank", n_resamples=1)  # loads the compiled code
    tracemalloc.start()
    try:
        analysis.pvalue_curve() if job == "curve" else getattr(analysis, job)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < COSTS[job](data.sample, options).bytes


@pytest.mark.parametrize("name", ["simulated", "stocks", "gapminder", "tips", "iris"])
def test_the_small_examples_tests_and_rankings_start_by_themselves(name):
    sample = datasets.load({"data": name}).sample
    for cost in COSTS.values():
        assert cost(sample, Options()).seconds < AUTOMATIC_SECONDS


@pytest.mark.parametrize("has_ties", [False, True])
@pytest.mark.parametrize("job", ["test", "fits", "plausible"])
def test_the_usual_work_on_a_million_pairs_is_within_the_limits(job, has_ties):
    cost = COSTS[job](size(MILLION, has_ties), Options())
    assert cost.seconds < config.max_job_seconds
    assert cost.bytes < 1e6 * config.job_memory_mb


def test_the_papers_sizes_with_tll_are_within_the_limits():
    cost = lesson(lesson="corner", with_tll="yes", corner_samples=10_000)
    assert cost.seconds < config.max_job_seconds


@pytest.mark.parametrize("method", ESTIMATORS)
@pytest.mark.parametrize("tau", [-1, 0, 1])
def test_every_estimate_is_a_number_even_where_the_job_will_refuse(method, tau):
    for cost in COSTS.values():
        found = cost(size(4, True, tau), Options(method=method, families=("fgm",)))
        assert np.isfinite([found.seconds, found.bytes]).all()


def test_light_ties_do_not_bar_the_beta_estimator_from_a_large_sample():
    options = Options(family="gumbel", method="beta")
    costs.cost_of_test(size(100_000, has_ties=True, light=True), options).check()
