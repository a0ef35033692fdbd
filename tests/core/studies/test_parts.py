"""What a study holds while it runs, and that its split into parts leaves the result alone."""

import tracemalloc
from dataclasses import replace

from pandas.testing import assert_frame_equal

import kcopula_core as kc
from kcopula_core.studies.plans import Plan, run_plans


def in_parts_of_one_sample(plan):
    return Plan([replace(each, seconds_each=1) for each in plan.simulations], plan.tabulate)


def test_the_errors_on_a_grid_are_summed_as_they_come():
    def peak(n_samples):
        plan = in_parts_of_one_sample(kc.mean_error.plan("frank", 0.5, 10, n_samples=n_samples))
        tracemalloc.start()
        try:
            run_plans([plan], rng=1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(2)  # fills the caches
    assert peak(60) < 2 * peak(6)


def test_the_estimate_of_time_does_not_change_a_studys_table():
    plan = kc.mean_error.plan("frank", 0.5, 30, n_samples=20)
    usual, split = run_plans([plan, in_parts_of_one_sample(plan)], rng=1)
    assert_frame_equal(usual, split, rtol=0, atol=1e-14)


def test_the_bootstraps_rounds_keep_their_size_since_each_has_its_own_random_stream():
    def n_rounds(n_resamples):
        given = {"null": "frank", "critical_values": "bootstrap", "n_resamples": n_resamples}
        return len(kc.rejection_rates.plan("frank", 0.3, 1000, **given).simulations)

    assert (n_rounds(213), n_rounds(214)) == (1, 2)
