"""What the paper claims, by seeded simulation at small sizes."""

import numpy as np
import pytest

import kcopula_core as kc
from kcopula_core.families import copula_model
from kcopula_core.samples.simulation import PAPER_MODELS
from kcopula_core.studies.published import beside_rates


def by_sample(errors, statistic):
    return errors.pivot(index="sample", columns="estimator", values=statistic)


def beats(errors, better, worse):
    gains = errors[worse] - errors[better]
    return gains.mean() > 4 * gains.sem()


def test_in_model_1_every_kernel_estimator_beats_the_empirical_copula():
    errors = kc.estimation_errors(
        *PAPER_MODELS["Model 1"], bandwidths="paper", n_samples=100, rng=1
    )
    for statistic in ("ks", "cm"):
        for method in ("se", "ll", "lls", "mr", "mrs", "t"):
            assert beats(by_sample(errors, statistic), method, "e"), (statistic, method)


def test_in_model_2_the_improved_estimators_beat_the_local_linear_one():
    options = {"methods": ["ll", "lls", "t"], "bandwidths": "paper", "n_samples": 200}
    cm = by_sample(kc.estimation_errors(*PAPER_MODELS["Model 2"], **options, rng=1), "cm")
    assert beats(cm, "lls", "ll")
    assert beats(cm, "t", "ll")


def test_exponential_margins_break_se_and_leave_t_unmoved():
    options = {"methods": ["e", "se", "t"], "n_samples": 100, "rng": 1}
    normal, exponential = (
        by_sample(kc.estimation_errors("normal", 0.75, margins=margins, **options), "cm")
        for margins in ("normal", "exponential")
    )
    assert exponential.t.equals(normal.t)
    assert beats(normal, "se", "e")
    assert beats(exponential, "e", "se")


def test_scaled_corner_bias_grows_without_shrinking_unless_the_copula_is_smooth():
    def growth(model):
        table = kc.corner_bias(*PAPER_MODELS[model][:2], [150, 5_000], n_samples=100, rng=1)
        scaled = table.pivot(index="n", columns="estimator", values="scaled_bias")
        return scaled.iloc[1] / scaled.iloc[0]

    clayton = growth("Model 2")
    assert min(clayton.plain, clayton.ll) > 1.3
    assert clayton.lls < 0.7
    assert growth("Model 1").ll < 1


@pytest.mark.parametrize("method", ["ll", "lls"])
def test_bias_and_variance_at_the_centre_match_the_expansions(method):
    n, n_samples = 2_000, 3_000
    h = kc.estimation_errors("frank", 0.5, n, methods=method, n_samples=2, rng=1).bandwidth.mean()
    table = kc.bias_and_variance(
        "frank", 0.5, n, method=method, bandwidths=h, n_samples=n_samples, rng=1
    )
    unsmoothed, smoothed = table[table.region == "point"].itertuples()
    assert unsmoothed.variance == pytest.approx(unsmoothed.asymptotic_variance, rel=0.1)
    assert smoothed.variance == pytest.approx(smoothed.asymptotic_variance, rel=0.1)
    assert smoothed.bias == pytest.approx(smoothed.asymptotic_bias, rel=0.1)


def test_tabulated_critical_values_agree_with_the_full_bootstrap():
    options = {"null": "clayton", "methods": ["e", "lls"], "statistics": "cm", "n_samples": 300}
    table = kc.rejection_rates("frank", 0.3, 60, n_resamples=1_999, rng=1, **options)
    full = kc.rejection_rates(
        "frank", 0.3, 60, critical_values="bootstrap", n_resamples=199, rng=1, **options
    )
    assert table.rejection_percent[table.measure == "power"].between(20, 80).all()
    # Both judge the same samples, so they differ by less than either's own error bar.
    assert (abs(table.rejection_percent - full.rejection_percent) < 2 * full.error).all()


def test_a_block_of_table_2_is_reproduced():
    rates = kc.rejection_rates("gumbel", 0.25, null="frank", n_samples=600, rng=1)
    both = beside_rates(rates, copula_model("gumbel"), copula_model("frank"))
    papers_error = np.where(both.measure == "size", 0.28, 1.29)
    gaps = both.rejection_percent - both.paper_percent
    assert len(both) == 18
    assert (gaps.abs() < 3 * np.hypot(both.error, papers_error)).all()
