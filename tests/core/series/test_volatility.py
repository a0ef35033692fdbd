"""The volatility filter, against the published figures and a plain recursion."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import kcopula_core as kc

OMEGA, ALPHA, BETA, MEAN = 4e-6, 0.1, 0.86, 5e-4


def garch_returns(n=3000):
    """The returns, with the true volatility at each row and at the one after."""
    shocks = np.random.default_rng(1).standard_t(6, (n, 2)) * np.sqrt(4 / 6)
    variances = [np.full(2, OMEGA / (1 - ALPHA - BETA))]
    for shock in shocks:
        variances.append(OMEGA + (ALPHA * shock**2 + BETA) * variances[-1])
    volatility = np.sqrt(variances)
    return MEAN + volatility[:-1] * shocks, volatility


RETURNS, TRUTH = garch_returns()
DAYS = np.busday_offset("2010-01-04", np.arange(len(RETURNS)))
PAIR = kc.Pair.of(RETURNS, "AB", times=DAYS)


def test_the_figures_for_intel_and_microsoft(real_files):
    pair = kc.read_pair(real_files / "rdj.csv", "INTC", "MSFT")
    filtered = kc.filter_volatility(pair)
    assert stats.kendalltau(*filtered.values.T).statistic == pytest.approx(0.4067, abs=5e-5)
    before, after = (kc.fit_copula(p, "student", fit="likelihood").df for p in (pair, filtered))
    assert (round(before, 2), round(after, 1)) == (7.55, 15.4)
    assert "volatility model" in pair.warnings[0]
    assert filtered.warnings == ()
    exec(filtered.python, names := {})
    assert np.array_equal(names["data"].values, filtered.values)


def test_the_fit_finds_the_truth_and_follows_its_own_recursion():
    filtered = kc.filter_volatility(PAIR)
    fits = filtered.volatility
    assert fits.mean + fits.history * filtered.values == pytest.approx(RETURNS)
    assert np.median(np.abs(fits.history / TRUTH[:-1] - 1)) < 0.05
    assert fits.forecast == pytest.approx(TRUTH[-1], rel=0.1)
    for column, found in enumerate(fits.parameters):
        assert (found["alpha"], found["beta"]) == pytest.approx((ALPHA, BETA), abs=0.04)
        variance = fits.history[0, column] ** 2
        for error in RETURNS[:, column] - fits.mean[column]:
            variance = found["omega"] + found["alpha"] * error**2 + found["beta"] * variance
        assert fits.forecast[column] == pytest.approx(np.sqrt(variance))
    assert (filtered.times.tolist(), filtered.rate) == (DAYS.tolist(), PAIR.rate)


@pytest.mark.parametrize("scale", [1e-170, 100, 1e9])
def test_the_unit_and_the_order_of_the_file_do_not_matter(scale):
    usual = kc.filter_volatility(PAIR)
    other = kc.filter_volatility(kc.Pair.of(scale * RETURNS[::-1], "AB", times=DAYS[::-1]))
    assert other.values == pytest.approx(usual.values, rel=1e-3, abs=1e-3)
    assert other.volatility.forecast / scale == pytest.approx(usual.volatility.forecast, rel=1e-3)


def test_undated_returns_get_a_note_and_a_later_step_drops_the_forecast():
    filtered = kc.filter_volatility(kc.Pair.of(RETURNS, "AB"))
    assert "taken to run oldest first" in filtered.notes[0]
    assert filtered.step(2 * filtered.values, times=None).volatility is None


def spoilt(rows, value):
    values = RETURNS.copy()
    values[rows, 1] = value
    return values


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (
            100 * np.exp(RETURNS.cumsum(axis=0)),
            "'A' looks like prices.*never negative.*log returns",
        ),
        (spoilt(..., np.sin(np.arange(3000) / 50)), "'B' looks like prices.*correlation of 1.00"),
        (RETURNS[:99], "too short.*99 rows.*100 are needed"),
        (spoilt(np.arange(3000) % 5 > 1, 0), "'B': 60% of its values are 0. Use returns over"),
        (spoilt(slice(500, 600), 0), "'B': it is 0 in 100 rows in a row, from row 501.*remove"),
        (spoilt(500, 100), "'B' failed.*most extreme is 100"),
        (spoilt(500, 1e200), r"'B' failed.*most extreme is 1e\+200"),
    ],
)
def test_bad_input_names_its_cause_and_remedy(values, message):
    with pytest.raises(kc.InputError, match=message):
        kc.filter_volatility(kc.Pair.of(values, "AB"))


def test_a_fit_that_stops_short_of_constant_volatility_is_refused(monkeypatch):
    """The optimiser reports success here, as it sometimes does far from the peak."""
    from arch.univariate import base

    def stay(function, start, args=(), **_options):
        stuck = np.array([3.0, *start[1:]])
        return base.OptimizeResult(x=stuck, fun=function(stuck, *args), status=0, message="")

    monkeypatch.setattr(base, "minimize", stay)
    with pytest.raises(kc.InputError, match="fit of 'A' failed"):
        kc.filter_volatility(PAIR)


def test_arch_is_imported_only_when_it_is_used():
    script = "import sys, kcopula_core; sys.exit('arch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
