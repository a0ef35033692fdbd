"""The studies against plain twins, and their promises about seeds, workers and bad input."""

import inspect
import pickle

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import kcopula_core as kc
from kcopula_core.families import FAMILIES, copula_model
from kcopula_core.studies import paper, plans, power
from kcopula_core.studies.accuracy import summarise
from kcopula_core.studies.bias import edge_kernels, steepest_corner
from kcopula_core.studies.power import size_for_power
from kcopula_core.studies.published import beside_rates
from kcopula_core.studies.samples import blocks_of_samples
from kcopula_core.studies.untied_tests import Tests as NullTests
from tests.core import twins

STUDIES = [
    (kc.mean_error, {}),
    (kc.corner_bias, {}),
    (kc.bias_and_variance, {}),
    (kc.estimation_errors, {}),
    (kc.rejection_rates, {"null": "frank", "n_resamples": 19}),
    (kc.rejection_rates, {"null": "frank", "n_resamples": 19, "critical_values": "bootstrap"}),
]
each_study = pytest.mark.parametrize(("study", "options"), STUDIES)


def first_samples(copula, n, count, seed=1):
    """The samples that a study with this seed draws."""
    entropy = int(np.random.default_rng(seed).integers(2**63))
    (samples,) = blocks_of_samples(copula, n, range(count), entropy, "")
    return samples


def as_pairs(samples):
    return [np.column_stack((np.arange(samples.n), y)) for y in samples.ranks().permutations]


def through_pickles(function, items):
    """A map as other machines would do it: on copies, and in any order."""
    copy = pickle.loads(pickle.dumps(function))
    return [pickle.loads(pickle.dumps(copy(item))) for item in items[::-1]][::-1]


@each_study
def test_one_seed_gives_one_result_however_the_work_is_split(study, options, monkeypatch):
    def run(**running):
        return study("gumbel", 0.4, 30, n_samples=12, **options, **{"rng": 1, **running})

    whole = run()
    assert not whole.equals(run(rng=2))
    monkeypatch.setattr(plans, "_SECONDS_IN_A_PART", 1e-3)
    split = run()
    assert_frame_equal(whole, split, rtol=1e-9, atol=1e-12)
    assert_frame_equal(split, run(workers=3), check_exact=True)
    assert_frame_equal(split, run(workers=through_pickles), check_exact=True)


def test_progress_counts_to_the_end_and_can_cancel():
    calls = []
    kc.corner_bias("frank", 0.3, [20, 30, 40], n_samples=5, progress=lambda *at: calls.append(at))
    assert calls == [(1, 3), (2, 3), (3, 3)]

    def stop(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        kc.estimation_errors("frank", 0.3, n_samples=1_000_000, workers=2, progress=stop)


def test_help_shows_all_of_a_studys_arguments():
    assert {"family", "n_samples", "rng", "workers", "progress"} < set(
        inspect.signature(kc.mean_error).parameters
    )


def test_more_samples_or_estimators_leave_the_first_as_they_were():
    few = kc.estimation_errors("joe", 0.3, 40, methods="t", n_samples=5, rng=1)
    many = kc.estimation_errors("joe", 0.3, 40, methods=["e", "t"], n_samples=120, rng=1)
    assert_frame_equal(few, many[many.estimator == "t"].head(5).reset_index(drop=True))
    assert many.cm.nunique() == 240


def test_distances_are_those_of_the_single_sample_functions():
    truth = kc.copula("clayton", tau=-0.4, flip="x")
    options = {"flip": "x", "bandwidths": ["paper", 0.2], "margins": "exponential"}
    errors = kc.estimation_errors("clayton", -0.4, 40, n_samples=2, rng=1, **options)
    samples = first_samples(truth, 40, 2).values("exponential")
    assert len(errors) == 2 * (2 + 6 * 2)
    for row in errors.itertuples():
        bandwidth = 0.2 if row.rule == "fixed" else "paper"
        estimate = kc.kernel_copula(samples[row.sample], row.estimator, bandwidth)
        expected = kc.distances(estimate, truth)
        assert (row.ks, row.cm, row.q) == pytest.approx((expected.ks, expected.cm, expected.q))
        assert row.bandwidth == pytest.approx(estimate.bandwidth or np.nan, nan_ok=True)


def test_mean_error_is_the_mean_of_single_estimates():
    truth = kc.copula("gumbel", tau=0.6)
    table = kc.mean_error("gumbel", 0.6, 40, methods="ll", zoom=True, n_samples=6, rng=1)
    errors = [
        kc.kernel_copula(pairs, "ll").cdf(table.u, table.v) - truth.cdf(table.u, table.v)
        for pairs in as_pairs(first_samples(truth, 40, 6))
    ]
    assert table.u.min() >= 0.5
    np.testing.assert_allclose(table.bias, np.mean(errors, axis=0), atol=1e-12)
    np.testing.assert_allclose(table.error, np.std(errors, axis=0, ddof=1) / 6**0.5, atol=1e-9)


def test_mean_squared_error_is_the_mean_under_the_true_copula():
    truth = kc.copula("clayton", tau=-0.3, flip="y")
    options = {"flip": "y", "method": "lls", "bandwidths": 0.9, "u": 0.3, "v": 0.8}
    table = kc.bias_and_variance("clayton", -0.3, 40, n_samples=20, rng=1, **options)
    square, point = table[table.bandwidth == 0.9].itertuples()
    u, v = np.vstack(([0.3, 0.8], truth.sample(3000, 1))).T
    errors = np.array(
        [
            kc.kernel_copula(pairs, "lls", 0.9).cdf(u, v) - truth.cdf(u, v)
            for pairs in as_pairs(first_samples(truth, 40, 20))
        ]
    )
    assert (point.bias, point.variance) == pytest.approx(
        (errors[:, 0].mean(), errors[:, 0].var(ddof=1))
    )
    assert square.mse == pytest.approx(np.mean(errors[:, 1:] ** 2), rel=0.05)


def test_expansions_have_their_closed_form_and_stop_where_they_fail():
    # For FGM, C = u v (1 + theta (1 - u) (1 - v)), so C_uu = -2 theta v (1 - v).
    u, v, h, theta = 0.2, 0.6, 0.3, 0.9
    options = {"u": u, "v": v, "n_samples": 2, "bandwidths": [h, 0.5]}
    rows = kc.bias_and_variance("fgm", 0.2, method="lls", **options).tail(2)
    expected = h**2 / 10 * -2 * theta * (0.2 * v * (1 - v) + 0.4 * u * (1 - u))
    assert list(rows.asymptotic_bias) == pytest.approx([expected, np.nan], nan_ok=True)

    rows = kc.bias_and_variance("independence", 0, 100, method="lls", **options).tail(2)
    gain = h * 9 / 35 * (0.2**0.5 * v * (1 - v) + 0.4**0.5 * u * (1 - u))
    assert rows.asymptotic_variance.iloc[0] == pytest.approx((0.16 * 0.24 - gain) / 100)
    assert kc.bias_and_variance("fgm", 0.2, method="t", **options).asymptotic_bias.isna().all()


def test_a_studys_statistics_are_those_of_the_test():
    samples = first_samples(kc.copula("frank", tau=0.05), 30, 4)
    values, *_ = NullTests(copula_model("clayton"), ("e", "lls"), ("cm", "ks")).observe(samples)
    expected = [
        kc.goodness_of_fit(pairs, "clayton", method=method, statistic=key, n_resamples=1).statistic
        for method in ("e", "lls")
        for key in ("cm", "ks")
        for pairs in as_pairs(samples)
    ]
    assert list(values.ravel()) == pytest.approx(expected)


def test_a_bootstrap_in_several_rounds_keeps_its_level(monkeypatch):
    monkeypatch.setattr(power, "_SECONDS_IN_A_ROUND", 1e-4)
    options = {"methods": "e", "statistics": "cm", "n_resamples": 19, "n_samples": 400}
    options |= {"null": "frank", "critical_values": "bootstrap"}
    assert len(kc.rejection_rates.plan("frank", 0.4, 100, **options).simulations) > 1
    (size,) = kc.rejection_rates("frank", 0.4, 100, rng=1, **options).rejection_percent
    assert size == pytest.approx(5, abs=3)


def test_error_bars_match_the_spread_over_seeds():
    """The binomial error alone, without the table's, would be about half the spread."""
    options = {"methods": "e", "statistics": "cm", "n_samples": 1000, "n_resamples": 299}
    runs = pd.concat(
        kc.rejection_rates("gumbel", 0.3, 60, null="clayton", rng=seed, **options).head(1)
        for seed in range(180)
    )
    assert runs.error.mean() == pytest.approx(runs.rejection_percent.std(), rel=0.2)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_can_be_true_or_null_in_the_smallest_samples(family):
    tau = min(0.9, copula_model(family).tau_range[1])
    options = {"statistics": "cm", "n_samples": 10, "n_resamples": 19, "rng": 1}
    rates = kc.rejection_rates("normal", -0.9, 10, null=family, **options)
    low = max(copula_model(family).tau_range[0], -0.9)
    power = rates.rejection_percent[(rates.measure == "power") & (rates.estimator != "e")]
    assert rates.tau[rates.measure == "size"].tolist() == pytest.approx([low] * 3)
    # Smoothed, even ten pairs in nearly perfect order rule out a family that cannot come near it.
    assert (power >= 80).all() if low > -0.5 else (power <= 30).all()
    errors = kc.estimation_errors(family, tau, 10, methods="e", n_samples=10, rng=1)
    truth = kc.copula(family, tau=tau)
    for pairs, cm in zip(first_samples(truth, 10, 10).values("normal"), errors.cm, strict=True):
        assert cm == pytest.approx(twins.distances(pairs, truth, "e", None)["cm"])


@pytest.mark.parametrize(
    ("family", "tau", "flip", "corner"),
    [
        ("clayton", 0.5, None, (0, 0)),
        ("gumbel", 0.5, None, (1, 1)),
        ("clayton", -0.5, "x", (1, 0)),
        ("normal", 0.5, None, (0, 0)),
        ("normal", -0.5, None, (0, 1)),
    ],
)
def test_the_zoom_finds_the_tail(family, tau, flip, corner):
    assert steepest_corner(kc.copula(family, tau=tau, flip=flip)) == corner


def test_only_the_uncorrected_kernel_spills_over_the_edge():
    kernels = edge_kernels(0.02, 0.5, 150, -0.2, 0.4)
    inside = kernels[kernels.position > 0]
    mass = (inside.kernel * 0.6 / 800).groupby(inside.estimator).sum()
    t = 0.02 / kernels.half_width.iloc[0]
    expected = {"plain": 0.5 + 0.75 * t - 0.25 * t**3, "ll": 1, "lls": 1}
    assert mass.to_dict() == pytest.approx(expected, abs=0.01)


def test_summaries_mark_only_what_chance_cannot_separate():
    noise = np.linspace(0, 1, 101)
    offsets = {"ll": 0, "lls": np.resize([0.1, -0.1], 101), "t": 0.001}
    errors = pd.concat(
        pd.DataFrame({"estimator": key, "rule": "auto", "bandwidth": 0.1, "cm": noise + offset})
        for key, offset in offsets.items()
    ).reset_index()
    summary = summarise(errors, "cm")
    assert list(summary.near_best) == [True, True, False]
    assert list(summary.loc[0, "p5":"p95"]) == pytest.approx([0.05, 0.25, 0.5, 0.75, 0.95])


@pytest.mark.parametrize(
    ("powers", "n"),
    [([10, 70, 90], 200), ([85, 70, 90], 200), ([85, 90, 99], 25), ([10, 85, 70], None)],
)
def test_the_size_needed_is_read_off_the_curve(powers, n):
    rates = pd.DataFrame({"n": [25, 100, 400], "rejection_percent": powers})
    assert size_for_power(rates, 80) == pytest.approx(n)


def test_the_papers_figure_stands_only_beside_the_papers_own_cell():
    def printed(n=150, df=None, null_df=None):
        options = {"methods": "e", "statistics": "cm", "n_samples": 2, "n_resamples": 19}
        shapes = {"df": df, "null": "frank" if null_df is None else "student", "null_df": null_df}
        rates = kc.rejection_rates("student", 0.25, n, **shapes, **options)
        models = copula_model("student", df=df), copula_model(shapes["null"], df=null_df)
        return list(beside_rates(rates, *models).paper_percent.fillna(-1))

    assert printed() == printed(df=4) == [18.1, 4.7]
    assert printed(df=5) == [-1, 4.7]
    assert printed(n=100) == printed(null_df=5) == [-1, -1]


def test_table_1_is_the_mean_ratio_to_each_samples_best_bandwidth():
    truth, grid = kc.copula("frank", tau=0.25), np.arange(1, 41) / 20
    ratios = []
    for pairs in first_samples(truth, 50, 2).values("normal"):
        errors = [kc.distances(kc.kernel_copula(pairs, "t", h), truth).cm for h in grid]
        ratios.append(2 * kc.kernel_copula(pairs, "t", "paper").bandwidth / grid[np.argmin(errors)])
    table = paper.table1(2, rng=1).set_index(["n", "family", "tau", "statistic"])
    assert table.ratio[50, "frank", 0.25, "cm"] == pytest.approx(np.mean(ratios))


@pytest.mark.parametrize(
    ("study", "options", "message"),
    [
        (kc.mean_error, {"n": 5}, "number of pairs is 5"),
        (kc.mean_error, {"tau": 0.995}, "within ±0.99"),
        (kc.mean_error, {"methods": ["se"]}, "depends on the margins"),
        (kc.mean_error, {"workers": 0}, "workers is 0"),
        (kc.corner_bias, {"n": []}, "list of sizes is empty"),
        (kc.corner_bias, {"n_samples": 1}, "number of samples is 1"),
        (kc.bias_and_variance, {"method": "beta"}, "Beta has no bandwidth"),
        (kc.bias_and_variance, {"bandwidths": [2]}, "at most 1"),
        (kc.bias_and_variance, {"u": 0}, "u is 0"),
        (kc.estimation_errors, {"margins": "gamma"}, "Unknown margins"),
        (kc.estimation_errors, {"bandwidths": "best"}, "Unknown bandwidth rule"),
        (kc.rejection_rates, {"null": "joe", "null_df": 3}, "Joe family has no degrees"),
        (kc.corner_bias, {"null_df": 3}, "Unknown argument 'null_df'"),
        (kc.rejection_rates, {"null": "gauss"}, "Unknown family"),
        (kc.rejection_rates, {"null": "joe", "n_resamples": 5}, "resamples is 5"),
        (kc.rejection_rates, {"null": "joe", "critical_values": "x"}, "Unknown critical values"),
    ],
)
def test_bad_arguments_are_refused_with_their_cause(study, options, message):
    with pytest.raises(kc.InputError, match=message):
        study(**{"family": "frank", "tau": 0.3, **options})
