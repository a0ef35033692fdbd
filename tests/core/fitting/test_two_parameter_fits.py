"""Fits, tests and rankings with a second parameter, against plain SciPy on the plain formulas."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import minimize, minimize_scalar

import kcopula_core as kc
from kcopula_core.families import FAMILIES
from kcopula_core.fitting.expected_tau import tie_shifts
from kcopula_core.fitting.fitter import fit_notes
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.fitting.tie_correction import mean_shift
from kcopula_core.risk.resampling import resample_vectors
from kcopula_core.samples.ranks import rank_sample
from kcopula_core.testing.rows import fitted_copula
from tests.core import example_samples, twins
from tests.core.testing.test_goodness_of_fit import resampled_tables

NEW_FAMILIES = {"bb1", "bb7", "tawn-x", "tawn-y"}


def bb1_sample(n=150, seed=1, flip=None):
    return kc.copula("bb1", theta=0.8, delta=1.6, flip=flip).sample(n, seed)


def bb1_misfit(data, theta, delta):
    u, v = (stats.rankdata(data, axis=0) / (len(data) + 1)).T
    x, y = u**-theta - 1, v**-theta - 1
    s = (x**delta + y**delta) ** (1 / delta)
    density = (1 + s) ** (-1 / theta - 2) * s ** (1 - 2 * delta) * (x * y) ** (delta - 1)
    density *= (theta * (delta - 1) + (theta * delta + 1) * s) * (u * v) ** (-theta - 1)
    return -np.log(density).sum()


@pytest.mark.parametrize("flip", [None, "x", "both"])
@pytest.mark.parametrize("family", ["clayton", "gumbel", "normal"])
def test_the_fit_by_tau_takes_the_likeliest_delta_that_reaches_it(family, flip):
    data = kc.simulate(family, 0.4, 200, rng=2)
    tau = stats.kendalltau(*data.T).statistic
    best = minimize_scalar(
        lambda delta: bb1_misfit(data, 2 / (delta * (1 - tau)) - 2, delta),
        bounds=(1, 1 / (1 - tau)),
        options={"xatol": 1e-7},
    )
    signs = {None: (1, 1), "x": (-1, 1), "both": (-1, -1)}[flip]
    fitted = kc.fit_copula(data * signs, "bb1", flip=flip)
    assert fitted.tau == pytest.approx(tau * np.prod(signs), abs=1e-7)
    assert (fitted.parameters["delta"], fitted.at_limit) == (pytest.approx(best.x, abs=3e-4), False)


@pytest.mark.parametrize("seed", range(4))
def test_the_fit_by_likelihood_matches_a_general_optimiser(seed):
    data = bb1_sample(seed=seed)
    best = minimize(lambda p: bb1_misfit(data, *p), [1, 2], bounds=[(0.01, 9), (1, 9)], tol=1e-12)
    assert kc.fit_copula(data, "bb1", fit="mpl").vector == pytest.approx(best.x, abs=3e-4)
    held = minimize_scalar(lambda theta: bb1_misfit(data, theta, 1.3), bounds=(0.01, 9))
    fitted = kc.fit_copula(data, "bb1", fit="mpl", delta=1.3)
    assert fitted.parameters == pytest.approx({"theta": held.x, "delta": 1.3}, abs=1e-4)


def test_the_peaks_on_real_files(real_files, test_data):
    peaks = pd.read_csv(test_data / "reference" / "likelihood-peaks.csv")
    for peak in peaks[peaks.family.isin(NEW_FAMILIES)].itertuples():
        data = pd.read_csv(real_files / peak.file)[[peak.x, peak.y]].dropna()
        flip = None if peak.flip == "none" else peak.flip
        fitted = kc.fit_copula(data, peak.family, fit="mpl", flip=flip)
        assert fitted.vector == pytest.approx([peak.theta, peak.shape], abs=1e-3)
        found = Likelihood(rank_sample(data).batch).of(fitted)
        assert found == pytest.approx(peak.log_likelihood, abs=1e-3)


@pytest.mark.parametrize("tie", [lambda x: np.maximum(x, 0.6), lambda x: np.floor(5 * x)])
def test_the_fit_by_tau_recovers_both_parameters_from_tied_data(tie):
    data = tie(kc.copula("bb1", theta=1.5, delta=1.6).sample(20_000, rng=1))
    assert kc.fit_copula(data, "bb1", fit="tau-b").vector != pytest.approx([1.5, 1.6], abs=0.3)
    assert kc.fit_copula(data, "bb1").vector == pytest.approx([1.5, 1.6], abs=0.1)


@pytest.mark.parametrize("family", ["bb7", "tawn-x", "tawn-y"])
@pytest.mark.parametrize(("source", "tau"), [("clayton", 0.8), ("tawn-y", 0.4), ("joe", 0.1)])
def test_no_other_copula_with_the_data_s_tau_is_likelier(family, source, tau):
    sample = rank_sample(kc.simulate(source, tau, 200, rng=3))
    fitted, likelihood = kc.fit_copula(sample, family), Likelihood(sample.batch)
    assert fitted.tau == pytest.approx(sample.tau, abs=1e-8)
    seconds = np.linspace(0, 12, 25) if family == "bb7" else np.linspace(0.05, 1, 25)
    held = (fitted.model.holding([each]).fit_tau(sample.tau) for each in seconds.tolist())
    assert likelihood.of(fitted) >= max(likelihood.of(c) for c in held if not c.at_limit) - 1e-6


@pytest.mark.parametrize("ties", ["zeros", "five levels"])
@pytest.mark.parametrize(("family", "tau", "flip"), [("bb1", 0.7, None), ("tawn-x", -0.4, "x")])
def test_the_computed_shift_of_tau_b_matches_a_simulated_one(family, tau, flip, ties):
    tied, c = rank_sample(example_samples.sample(500, ties)), kc.copula(family, tau=tau, flip=flip)
    computed = tie_shifts(c.model, tied.x, tied.y, c.vector)
    assert abs(computed) > 0.01
    assert computed == pytest.approx(mean_shift(c.model, tied.x, tied.y, c.vector), abs=3 * 0.002)


def test_ties_that_hide_tau_are_said_and_the_fit_stops_at_the_cap():
    hidden = rank_sample(kc.copula("normal", tau=0.7).sample(500, rng=1) > [0.9, 0.1])
    fitted = kc.fit_copula(hidden, "bb1")
    assert fitted.tau <= 0.99 + 1e-8
    assert "ties hide" in fit_notes(hidden, fitted, "tau")[-1]
    plain = rank_sample(np.ceil(5 * bb1_sample()))
    assert fit_notes(plain, kc.fit_copula(plain, "bb1"), "tau") == []


@pytest.mark.parametrize("fit", ["tau", "mpl"])
def test_a_tau_out_of_reach_is_fitted_at_the_limit(fit):
    fitted = kc.fit_copula(bb1_sample(flip="x"), "bb1", fit=fit)
    assert (fitted.vector.tolist(), fitted.at_limit) == (pytest.approx([0, 1]), True)
    held = kc.fit_copula(np.round(bb1_sample(), 2), "bb1", fit=fit, delta=9)
    assert (held.theta, held.tau, held.at_limit) == (0, pytest.approx(8 / 9), True)


@pytest.mark.parametrize(
    ("family", "fit", "digits"),
    [("bb1", "tau", 9), ("bb1", "tau", 1), ("bb1", "tau-b", 1), ("tawn-x", "mpl", 9)],
)
def test_a_test_refits_both_parameters_in_each_resample(family, fit, digits):
    data = np.round(bb1_sample(60, flip="y"), digits)
    ranked, options = rank_sample(data), {"fit": fit, "flip": "y"}
    tests = {
        key: kc.goodness_of_fit(ranked, family, statistic=key, n_resamples=3, rng=5, **options)
        for key in ("cm", "ks", "q")
    }
    table = resampled_tables(data, tests["cm"].copula, 3, 5)[2]
    refitted = kc.fit_copula(table, family, **options)
    expected = twins.distances(table, refitted, "lls", kc.kernel_copula(table).bandwidth)
    for key, test in tests.items():
        found = {name: values[2] for name, values in test.resampled_parameters.items()}
        assert found == pytest.approx(refitted.parameters, abs=1e-6)
        assert test.null_distribution[2] == pytest.approx(expected[key], rel=1e-6)


def test_a_risk_s_interval_allows_for_a_fitted_delta_only():
    data = bb1_sample()
    fitted = kc.fit_copula(data, "bb1")
    copulas = [fitted, kc.copula("bb1", **fitted.parameters)]
    risk = kc.joint_risk(data, copulas, 0.99, 0.99, n_resamples=199, rng=1)
    free, held = risk.table[:2].itertuples()
    assert free.both == pytest.approx(held.both)
    # Delta alone sets the upper tail.
    assert free.both_high - free.both_low > 5 * (held.both_high - held.both_low)
    assert "BB1's interval treats its delta as known." in risk.notes


def test_a_large_sample_s_errors_are_scaled_from_smaller_resamples():
    data = rank_sample(bb1_sample(6_000))
    full = kc.goodness_of_fit(data, "bb1", method="e", n_resamples=99, rng=1)
    shortcut = resample_vectors(data, full.copula, "tau", 199, seed=1)
    spreads = [each.std() for each in full.resampled_parameters.values()]
    assert shortcut.std(axis=0) == pytest.approx(spreads, rel=0.25)


def test_only_a_ranking_that_asks_for_them_has_the_new_families():
    data = bb1_sample()
    default, whole = (
        kc.rank_families(data, families=x, n_resamples=9, rng=1) for x in (None, "all")
    )
    assert set(whole.family) - set(default.family) == NEW_FAMILIES
    assert "student" in set(default.family)
    shared = whole[whole.family.isin(default.family)].reset_index(drop=True)
    pd.testing.assert_frame_equal(shared[default.columns], default)
    rows = json.loads(json.dumps(whole.to_dict("records"), allow_nan=False))
    for row in rows:
        n_fitted = 2 if row["family"] in NEW_FAMILIES else 1
        assert row["aic"] == pytest.approx(2 * n_fitted - 2 * row["log_likelihood"])
    [bb1] = (row for row in rows if row["label"] == "BB1")
    assert fitted_copula(bb1) == kc.fit_copula(data, "bb1")
    assert bb1["log_likelihood"] == pytest.approx(-bb1_misfit(data, bb1["theta"], bb1["delta"]))
    assert bb1["delta_low"] < 1.6 < bb1["delta_high"]


def test_a_ranking_gives_each_parameter_to_the_families_that_have_it():
    data, options = bb1_sample(), {"families": ["bb1", "student"], "n_resamples": 9}
    table = kc.rank_families(data, **options, delta=1.5, df=7).sort_values("label")
    labels = ["BB1 (delta 1.5)", "BB1 (delta 1.5, both flipped)", "Student (7 df)"]
    assert table.label.tolist() == labels
    assert (table.aic + 2 * table.log_likelihood).tolist() == pytest.approx([2, 2, 2])
    assert [fitted_copula(row).label for _, row in table.iterrows()] == labels
    # With so large a delta, BB1 cannot reach these data's tau.
    assert kc.rank_families(data, **options, delta=9).family.tolist() == ["student"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"families": ["bb2"]}, "Unknown family 'bb2'"),
        ({"families": ["fgm"]}, "None of the families"),
        ({"families": []}, "None of the families"),
        ({"families": "all", "delta": 0.5}, "delta is 0.5.*at least 1"),
        ({"gamma": 2}, "Unknown argument 'gamma'"),
    ],
)
def test_a_ranking_refuses_bad_options_by_name(options, message):
    with pytest.raises(kc.InputError, match=message):
        kc.rank_families(bb1_sample(), **options)


def test_a_fit_refuses_a_third_free_parameter(monkeypatch):
    data = bb1_sample()
    [delta] = FAMILIES["bb1"].other_parameters
    monkeypatch.setattr(FAMILIES["bb1"], "other_parameters", (delta, replace(delta, name="gamma")))
    with pytest.raises(kc.InputError, match="Give numbers for the rest"):
        kc.fit_copula(data, "bb1")
