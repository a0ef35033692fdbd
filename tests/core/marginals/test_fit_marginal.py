"""Fitted marginals, against the reference quantiles, SciPy's own fits and closed forms."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import kcopula_core as kc
from kcopula_core.families.level import Level
from kcopula_core.marginals import MARGINALS
from kcopula_core.samples.ranks import rank_sample
from kcopula_core.samples.redraws import redraw_ranks

FITTED = [key for key in MARGINALS if key != "empirical"]
SKEWED = np.random.default_rng(1).lognormal(3, 0.5, 200)
DRY = np.where(np.arange(200) < 120, 0, SKEWED)


def test_quantiles_match_the_reference(test_data, real_files):
    for row in pd.read_csv(test_data / "reference" / "marginals.csv").itertuples():
        values = pd.read_csv(real_files / row.file)[row.column].dropna()
        found = kc.fit_marginal(values, row.family).ppf([0.5, 0.9, 0.99, 0.999])
        assert_allclose(found, row[4:], rtol=1e-4, err_msg=f"{row.column} by {row.family}")


@pytest.mark.parametrize(
    ("key", "peer", "fixed"),
    [
        ("normal", stats.norm, {}),
        ("lognormal", stats.lognorm, {"floc": 0}),
        ("gamma", stats.gamma, {"floc": 0}),
        ("weibull", stats.weibull_min, {"floc": 0}),
    ],
)
def test_a_fit_by_likelihood_is_scipy_s(key, peer, fixed):
    expected, found = peer(*peer.fit(SKEWED, **fixed)), kc.fit_marginal(SKEWED, key)
    for method in "cdf", "sf", "pdf":
        at = [5, 20, 60]
        assert_allclose(getattr(found, method)(at), getattr(expected, method)(at), rtol=1e-3)


def test_a_gev_has_the_sample_s_l_moments():
    fit = kc.fit_marginal(SKEWED, "gev").parameters
    levels = (np.arange(400_000) + 0.5) / 400_000
    quantiles = stats.genextreme.ppf(levels, -fit["shape"], fit["location"], fit["scale"])
    assert_allclose(
        stats.lmoment(quantiles, [1, 2, 3]), stats.lmoment(SKEWED, [1, 2, 3]), rtol=1e-3
    )


def test_peaks_get_one_pareto_tail_from_their_threshold():
    peaks = 2 + stats.genpareto.rvs(0.2, size=150, random_state=2)
    mean, l_scale = stats.lmoment(peaks - 2, [1, 2])
    shape = 2 - mean / l_scale  # Hosking and Wallis (1987)
    expected = stats.genpareto(shape, 2, mean * (1 - shape))
    assert_allclose(
        kc.fit_marginal(peaks, threshold=2).ppf([0, 0.5, 0.999]), expected.ppf([0, 0.5, 0.999])
    )
    mirrored = kc.fit_marginal(-peaks, threshold=-2, low=True)
    assert mirrored.ppf(0.001) == pytest.approx(-expected.ppf(0.999))


@pytest.mark.parametrize("key", FITTED)
@pytest.mark.parametrize("values", [SKEWED, DRY], ids=["plain", "zeros"])
def test_the_four_functions_agree(key, values):
    marginal, levels = kc.fit_marginal(values, key), np.array([0.65, 0.8, 0.97, 0.9999])
    x = marginal.ppf(levels)
    assert_allclose(marginal.cdf(x), levels, rtol=1e-8)
    assert_allclose(marginal.sf(x), 1 - levels, rtol=1e-7)
    slopes = (marginal.cdf(x + 1e-6) - marginal.cdf(x - 1e-6)) / 2e-6
    assert_allclose(marginal.pdf(x), slopes, rtol=1e-3)


@pytest.mark.parametrize("key", FITTED)
def test_zeros_keep_their_share_and_nothing_falls_below_them(key):
    marginal = kc.fit_marginal(DRY, key)
    assert marginal.cdf(0) == pytest.approx(0.6, abs=0.005)
    assert marginal.ppf([0, 1e-9, 0.3, 0.59]).tolist() == [0, 0, 0, 0]
    assert marginal.ppf(0.9999) > DRY.max() / 2


def test_pareto_tails_follow_the_data_between_them_and_keep_positive_values_positive():
    marginal = kc.fit_marginal(SKEWED, "pareto-tails")
    assert_allclose(marginal.ppf([0.3, 0.6]), np.quantile(SKEWED, [0.3, 0.6], method="weibull"))
    assert 0 < marginal.ppf(1e-5) < SKEWED.min() < SKEWED.max() < marginal.ppf(1 - 1e-5)


def test_minima_get_the_mirrored_law():
    high, low = kc.fit_marginal(SKEWED, "gev"), kc.fit_marginal(-SKEWED, "gev", low=True)
    assert_allclose(low.ppf([0.001, 0.4]), -high.ppf([0.999, 0.6]))
    assert low.label == "GEV of minima"


@pytest.mark.parametrize("key", ["gev", "log-pearson3"])
def test_no_observed_value_is_impossible(key):
    values = np.append(100 - np.random.default_rng(3).exponential(5, 60) ** 1.3, 104)
    marginal = kc.fit_marginal(values, key)
    assert marginal.sf(104) > 1e-4
    assert "ended short of an observed value" in marginal.notes[0]


@pytest.mark.parametrize(
    ("values", "options", "key"),
    [
        (SKEWED, {"events_per_year": 1}, "gev"),
        (SKEWED, {"events_per_year": 252}, "pareto-tails"),
        (SKEWED, {}, "pareto-tails"),
        (SKEWED[:30], {}, "gev"),
        (SKEWED[:30], {"events_per_year": 12}, "empirical"),
        (SKEWED[:6], {"events_per_year": 1}, "empirical"),
        (np.ceil(SKEWED / 15), {"events_per_year": 1}, "empirical"),
        (np.ceil(SKEWED / 15), {"key": "gamma"}, "empirical"),
    ],
)
def test_the_kind_suits_the_data(values, options, key):
    marginal = kc.fit_marginal(values, **options)
    assert marginal.key == marginal.refit(values).key == key
    assert key != "empirical" or "so it is empirical" in marginal.notes[0]


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        (SKEWED - 20, {"key": "lognormal", "name": "surge"}, "'surge' has .* negative values"),
        (SKEWED - 20, {"key": "weibull"}, "negative values"),
        (SKEWED[:7], {"key": "gev"}, "has 7 values"),
        (SKEWED[:20], {"key": "pareto-tails"}, "has 20 values"),
        ([1, 2, np.nan], {}, "1 missing or infinite value"),
        ([2, 2, 2], {}, "constant"),
        ([[1, 2], [3, 4]], {}, "one column"),
        (["a", "b"], {}, "not real numbers"),
        (SKEWED, {"key": "cauchy"}, "Unknown marginal"),
        (SKEWED, {"threshold": 20}, "does not pass the threshold"),
    ],
)
def test_a_refusal_names_its_cause(values, options, cause):
    with pytest.raises(kc.InputError, match=cause):
        kc.fit_marginal(values, **options)


def test_a_poor_fit_is_named_and_a_true_one_seldom_is():
    assert "Normal is a poor fit" in kc.fit_marginal(SKEWED, "normal").warnings[0]
    samples = stats.genextreme.rvs(-0.1, size=(100, 60), random_state=1)
    for digits in 10, 1:  # rounding is no misfit
        assert sum(kc.fit_marginal(each.round(digits), "gev").is_poor for each in samples) <= 7


def test_capped_values_are_warned_of():
    capped = kc.fit_marginal(np.minimum(SKEWED, 40), "lognormal")
    assert "upper tail is understated" in capped.warnings[0]
    assert capped.ppf(0.9999) == 40
    assert kc.fit_marginal(SKEWED.round(), "lognormal").warnings == ()


def test_a_flag_column_and_the_limits_of_policies_are_warned_of(real_files):
    pair = kc.read_pair(real_files / "loss_alae.tab", "loss", "alae")
    assert any("'censored' flags 34 rows, so the upper tail is" in each for each in pair.warnings)
    assert "7 values of 500,000" in kc.fit_marginal(pair.values[:, 0]).warnings[0]


@pytest.mark.parametrize(
    ("name", "flags", "is_warned"),
    [("Capped", "yes no", True), ("censored", "0 0", False), ("uncensored", "1 0", False)],
)
def test_only_a_flag_that_is_set_is_warned_of(name, flags, is_warned):
    rows = [f"{x},{x * 7 % 11},{flags.split()[x % 2]}" for x in range(10)]
    pair = kc.read_pair("\n".join([f"a,b,{name}", *rows]).encode(), "a", "b")
    assert any("flags 5 rows" in each for each in pair.warnings) == is_warned


@pytest.mark.parametrize("n", [15, 20_000])
def test_the_redraws_of_a_normal_mean_give_student_s_interval(n):
    pairs = kc.simulate("normal", 0.5, n, rng=1, margins="normal")
    ranks, _ = redraw_ranks(rank_sample(pairs), 4000, 1)
    medians = (
        kc.fit_marginal(pairs[:, 0], "normal").spliced.redrawn(ranks).value_at(Level.of([0.5]))
    )
    error = stats.sem(pairs[:, 0])
    found = (np.quantile(medians, [0.025, 0.975]) - pairs[:, 0].mean()) / error
    assert_allclose(found, stats.t.interval(0.95, n - 1), rtol=0.07)  # 3 Monte Carlo errors


def test_the_two_columns_redraws_go_together_as_the_data_do():
    sample = rank_sample(kc.simulate("normal", -0.5, 400, rng=1))
    x, y = (each.at([200])[:, 0] for each in redraw_ranks(sample, 4000, 1))
    # Signs about the two medians are correlated as Blomqvist's beta, which here equals tau.
    assert np.corrcoef(x, y)[0, 1] == pytest.approx(-0.5, abs=0.1)
