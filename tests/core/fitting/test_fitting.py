import numpy as np
import pandas as pd
import pytest
from scipy import stats

import kcopula_core as kc
from kcopula_core.fitting.fitter import fit_notes
from kcopula_core.samples.ranks import rank_sample
from tests.core.example_samples import sample

FALLING = np.column_stack((range(1, 7), (6, 4, 5, 3, 1, 2)))


def test_negative_dependence():
    assert kc.fit_copula(FALLING, "frank").theta == pytest.approx(-13.1192894462224, rel=1e-10)
    flipped = kc.fit_copula(FALLING, "clayton", flip="x")
    assert (flipped.theta, flipped.at_limit) == (pytest.approx(5.5), False)


@pytest.mark.parametrize("fit", ["tau", "tau-b", "mpl", "likelihood"])
@pytest.mark.parametrize("data", [FALLING, FALLING // 2])
def test_a_tau_out_of_reach_is_fitted_at_the_limit_and_said(data, fit):
    clayton = kc.fit_copula(data, "clayton", fit=fit)
    assert (clayton.tau, clayton.at_limit) == (0, True)
    assert "cannot reach" in fit_notes(rank_sample(data), clayton, fit)[0]


def test_a_likelihood_that_leads_past_the_limit_is_told_from_a_tau_out_of_reach():
    data = rank_sample(list(enumerate((4, 2, 1, 3, 5))))  # tau 0.2, which the family can reach
    [note] = fit_notes(data, kc.fit_copula(data, "amh", fit="mpl"), "mpl")
    assert "end of its range, tau 0.333. The data's plain Kendall's tau is 0.200" in note


def test_without_ties_the_fit_inverts_the_samples_tau():
    data = sample(80)
    expected = stats.kendalltau(*data.T).statistic
    assert kc.fit_copula(data, "joe").tau == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize(
    ("family", "tau", "ties"),
    [("clayton", 0.5, "zeros"), ("gumbel", 0.7, "five levels"), ("frank", -0.6, "five levels")],
)
def test_the_correction_recovers_tau_from_tied_data(family, tau, ties):
    data = sample(40_000, ties, family, tau)
    assert abs(kc.fit_copula(data, family, fit="tau-b").tau - tau) > 0.04
    assert kc.fit_copula(data, family).tau == pytest.approx(tau, abs=0.01)


@pytest.mark.parametrize("family", ["clayton", "amh"])
def test_tied_columns_with_no_association_are_fitted_as_independent(family):
    table = np.array([[1, 1, 1, 2, 2, 2], [1, 2, 3, 1, 2, 3]]).T
    for rows in table, table[[4, 0, 5, 2, 1, 3]]:
        fit = kc.fit_copula(rows, family)
        assert (fit.tau, fit.at_limit) == (pytest.approx(0, abs=1e-12), False)


@pytest.mark.parametrize(("family", "tau"), [("clayton", 0.1), ("gumbel", 0.6), ("frank", -0.4)])
def test_the_correction_inverts_the_exact_tau_b_of_a_table(family, tau):
    """The table holds the copula's own shares, which leaves the simulation's error of 0.002."""
    cuts = np.array([0, 0.6, 0.8, 0.9, 1])
    shares = np.diff(np.diff(kc.copula(family, tau=tau).cdf(cuts[:, None], cuts), axis=0), axis=1)
    data = np.repeat(list(np.ndindex(4, 4)), (5000 * shares).round().astype(int).ravel(), axis=0)
    assert kc.fit_copula(data, family).tau == pytest.approx(tau, abs=3 * 0.002)


def test_the_corrected_fit_is_the_same_on_every_call():
    data = sample(100, "zeros")
    assert kc.fit_copula(data, "gumbel") == kc.fit_copula(data[::-1], "gumbel")


@pytest.mark.parametrize(
    ("fit", "warned"), [("tau", False), ("tau-b", True), ("mpl", True), ("likelihood", False)]
)
def test_uncorrected_fits_warn_of_heavy_ties(fit, warned):
    tied = rank_sample(sample(300, "zeros"))
    notes = fit_notes(tied, kc.fit_copula(tied, "clayton", fit=fit), fit)
    assert any("ties bias this fit" in note for note in notes) == warned


def test_ties_that_hide_tau_are_said():
    # Past a weak dependence, hardly any pair is high in x and low in y.
    pairs = kc.copula("normal", tau=0.7).sample(500, rng=1)
    hidden = rank_sample(pairs > [0.9, 0.1])
    assert "ties hide" in fit_notes(hidden, kc.fit_copula(hidden, "normal"), "tau")[-1]
    plain = rank_sample(sample(500, "five levels"))
    assert fit_notes(plain, kc.fit_copula(plain, "clayton"), "tau") == []


@pytest.mark.parametrize(
    ("file", "corrected", "plain"),
    [("loss.csv", 0.307, 0.3087), ("sealevel.csv", 0.308, 0.3145), ("uranium.csv", 0.531, 0.5351)],
)
def test_gumbels_tau_on_real_files(real_files, test_data, file, corrected, plain):
    listed = pd.read_csv(test_data / "reference" / "r-copula-tests.csv").set_index("file")
    data = pd.read_csv(real_files / file)[list(listed.loc[file].iloc[0][["x", "y"]])].dropna()
    assert kc.fit_copula(data, "gumbel", fit="tau-b").tau == pytest.approx(plain, abs=5e-5)
    assert kc.fit_copula(data, "gumbel").tau == pytest.approx(corrected, abs=2e-3)


def test_gumbels_tau_on_heavily_tied_droughts(real_files):
    data = pd.read_csv(real_files / "drought_severity_duration.csv")[["sev", "dur"]]
    assert kc.fit_copula(data, "gumbel").tau == pytest.approx(0.736, abs=2e-3)


@pytest.mark.parametrize("y", [(4, 2, 1, 3, 5), (1, 6, 3, 5, 4, 2)])
def test_the_likelihood_fit_finds_a_higher_peak_at_the_end_of_the_range(y):
    data, thetas = np.array(list(enumerate(y, 1))), np.linspace(-1, 1, 201)[:, None]
    u, v = data.T / (len(y) + 1)
    both = (1 - u) * (1 - v)
    density = (1 + thetas * ((1 + u) * (1 + v) - 3) + thetas**2 * both) / (1 - thetas * both) ** 3
    fit = kc.fit_copula(data, "amh", fit="mpl")
    assert (fit.theta, fit.at_limit) == (thetas[density.prod(axis=1).argmax(), 0], True)


def test_maximum_pseudo_likelihood():
    fit = kc.fit_copula(np.column_stack((range(5), (2, 1, 3, 5, 4))), "normal", fit="mpl")
    assert fit.theta == pytest.approx(0.880335, abs=1e-6)


@pytest.mark.parametrize("fit", ["tau", "mpl"])
def test_degrees_of_freedom_are_recovered(fit):
    data = kc.copula("student", tau=0.4, df=3).sample(3000, rng=1)
    fitted = kc.fit_copula(data, "student", fit=fit, df="fit")
    assert (fitted.df, fitted.tau) == (pytest.approx(3, abs=0.7), pytest.approx(0.4, abs=0.03))


@pytest.mark.parametrize(
    ("family", "options", "message"),
    [
        ("gauss", {}, "Unknown family"),
        ("frank", {"fit": "mle"}, "Unknown fit"),
        ("frank", {"flip": 90}, "Unknown flip"),
        ("frank", {"df": "fit"}, "degrees of freedom"),
        ("bb1", {"delta": 500}, "no Kendall's tau within ±0.99"),
        ("student", {"df": "best"}, "degrees of freedom"),
    ],
)
def test_bad_options_are_named(family, options, message):
    with pytest.raises(kc.InputError, match=message):
        kc.fit_copula(FALLING, family, **options)
