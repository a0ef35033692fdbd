from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import beta, kendalltau

import kcopula_core as kc
from kcopula_core.risk import joint_probabilities, return_period_curves, threshold
from kcopula_core.risk.resampling import resample_vectors
from kcopula_core.samples.ranks import rank_sample
from tests.core.example_samples import sample

GUMBEL = kc.copula("gumbel", tau=0.5)
NINE = np.column_stack(([10, 20, 30, 40, 50, 60, 70, 80, 90], [0, 0, 0, 0, 2, 1, 5, 3, 4]))


@pytest.mark.parametrize(
    ("family", "years"),
    [("gumbel", 134.165), ("normal", 207.257), ("frank", 1080.34), ("clayton", 2049.96)],
)
def test_two_hundred_year_levels_at_once(family, years):
    fit = kc.copula(family, tau=0.6708635248)
    periods = kc.return_periods(fit, 0.99, 0.99)
    assert periods.both == pytest.approx(years, rel=4e-6)
    assert periods.either == pytest.approx(1 / (1 - fit.cdf(0.99, 0.99)))
    assert kc.return_periods(fit, 0.99, 0.99, events_per_year=4).both == periods.both / 4


@pytest.mark.parametrize(("tail", "u", "v"), [("upper", 0.9, 0.7), ("lower", 0.1, 0.3)])
def test_probabilities_match_simulated_frequencies(tail, u, v):
    pairs = GUMBEL.sample(200_000, rng=1)
    x, y = (pairs > [u, v] if tail == "upper" else pairs <= [u, v]).T
    found = joint_probabilities(GUMBEL, u, v, tail=tail)
    frequencies = [(x & y).mean(), (x | y).mean(), x[y].mean(), y[x].mean()]
    assert_allclose(list(vars(found).values()), frequencies, rtol=0.02)


def test_a_rare_joint_tail_keeps_its_digits():
    chance = 2.0**-20  # under FGM at -1, both are passed with chance p^2 (1 - (1 - p)^2)
    periods = kc.return_periods(kc.copula("fgm", theta=-1), 1 - chance, 1 - chance)
    assert periods.both == pytest.approx(1 / (chance**3 * (2 - chance)), rel=1e-13)
    assert kc.return_periods(kc.copula("normal", tau=-0.99), 0.99, 0.99).both == np.inf


def test_the_kernel_estimate_is_the_mean_product_of_weights_until_it_is_withheld():
    estimate = kc.kernel_copula(sample(99, family="gumbel"))
    by_weights = np.mean((1 - estimate.weights(0.94, 0)) * (1 - estimate.weights(0.8, 1)))
    assert joint_probabilities(estimate, 0.94, 0.8).both == pytest.approx(by_weights)
    assert joint_probabilities(estimate, 0.05, 0.3, tail="lower").both == estimate.cdf(0.05, 0.3)
    with pytest.raises(kc.InputError, match=r"withheld.*y has 4"):
        kc.return_periods(estimate, 0.8, 0.95)
    with pytest.raises(kc.InputError, match=r"withheld.*x has 0"):
        kc.return_periods(kc.kernel_copula(sample(99, "zeros")), 0.3, 0.8, tail="lower")


def test_a_smoothed_chance_stays_within_what_the_margins_allow():
    estimate = kc.kernel_copula(sample(200, "untied", "frank", -0.9), "ll", 0.5)
    assert estimate.cdf(0.1, 0.35) < 0
    found = joint_probabilities(estimate, 0.1, 0.35, tail="lower")
    assert (found.both, found.either) == (0, pytest.approx(0.45))
    estimate = kc.kernel_copula(sample(200, "untied", "frank", 0.9), "plain", 0.5)
    assert estimate.survival(0.97, 0.1) > 0.03
    assert joint_probabilities(estimate, 0.97, 0.1).y_given_x == 1


def test_a_threshold_is_the_same_in_every_unit():
    for amount, unit in (80, "value"), (0.8, "quantile"), (2.5, "period"):
        found = threshold(NINE, 0, amount, unit, events_per_year=2)
        assert astuple(found)[:5] == pytest.approx([0.8, 80, 0.2, 2.5, 1])
    zero = threshold(NINE, 1, 0, tail="lower")
    assert astuple(zero)[:5] == pytest.approx([0.4, 0, 0.4, 2.5, 4])
    assert threshold(NINE, 0, 85).level == 0.8
    assert threshold(NINE, 0, 10, "period").value == 90
    assert threshold(NINE, 0, 11, "period").value is None
    assert threshold(NINE, 0, 10, "period", tail="lower").value == 10


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: threshold(NINE, 0, 91), "beyond the data.*return period"),
        (lambda: threshold(NINE, 1, -1, tail="lower"), "beyond the data"),
        (lambda: threshold(NINE, 0, 1, "period"), "longer than 1"),
        (lambda: threshold(NINE, 0, 1, "quantile"), "to 0.9999999999"),
        (lambda: threshold(NINE, 0, 1, "metres"), "Unknown unit"),
        (lambda: kc.return_periods(GUMBEL, 1, 0.5), "in between"),
        (lambda: kc.return_periods(GUMBEL, 0.9, 0.9, events_per_year=0), "events a year"),
        (lambda: kc.return_periods(GUMBEL, 0.9, 0.9, tail="left"), "Unknown tail"),
        (lambda: kc.return_periods("gumbel", 0.9, 0.9), "fit_copula"),
        (lambda: kc.joint_risk(NINE, ["gumbel"], 0.9, 0.9), "fit_copula"),
        (lambda: kc.joint_risk(NINE, [GUMBEL], 0.9, 0.9, unit=["value"]), "one for each"),
        (lambda: kc.scenarios(NINE, GUMBEL, 10**9), "number of scenarios"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(kc.InputError, match=message):
        call()


@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.parametrize("event", ["both", "either"])
@pytest.mark.parametrize(("family", "tau"), [("gumbel", 0.99), ("normal", -0.9), ("student", 0.3)])
def test_every_point_of_a_curve_has_its_period(family, tau, event, tail):
    fit, data = kc.copula(family, tau=tau), sample(200)
    curves = return_period_curves(data, fit, [0.6, 500], event=event, tail=tail, events_per_year=2)
    inner = curves[
        (np.minimum(curves.u, curves.v) > 1e-7) & (np.maximum(curves.u, curves.v) < 1 - 1e-7)
    ]
    periods = kc.return_periods(fit, inner.u, inner.v, tail=tail, events_per_year=2)
    assert len(inner) > 250
    assert_allclose(getattr(periods, event), inner.period, rtol=1e-6)
    within = curves[curves.u.between(1 / 201, 200 / 201)]
    assert_allclose(within.x, np.quantile(data[:, 0], within.u, method="weibull"))
    assert curves.x.count() == len(within)


def test_scenarios_have_the_datas_margins_and_the_copulas_dependence():
    data = sample(500, "zeros")
    drawn = kc.scenarios(data, GUMBEL, 20_000, rng=1)
    assert_array_equal(drawn, kc.scenarios(data, GUMBEL, 20_000, rng=1))
    assert set(drawn[:, 1]) == set(data[:, 1])
    assert_allclose((drawn == 0).mean(axis=0), (data == 0).mean(axis=0), atol=0.01)
    untied = kc.scenarios(sample(500), GUMBEL, 20_000, rng=1)
    assert kendalltau(*untied.T).statistic == pytest.approx(0.5, abs=0.01)


def test_the_table_sets_fits_beside_the_kernel_estimate():
    data = sample(150, family="gumbel")
    fits = [kc.fit_copula(data, "gumbel"), kc.fit_copula(data, "clayton", flip="both")]
    options = {"unit": ("period", "quantile"), "events_per_year": 2, "n_resamples": 99, "rng": 1}
    risk = kc.joint_risk(data, fits, 5, 0.8, **options)
    assert list(risk.table.flip) == [None, "both", None]
    for row, source in zip(risk.table.itertuples(), [*fits, kc.kernel_copula(data)], strict=True):
        periods = kc.return_periods(source, 0.9, 0.8, events_per_year=2)
        assert row.both_period_low < row.both_period == periods.both < row.both_period_high
        assert row.both_period_low == 1 / (2 * row.both_high)
        assert row.y_given_x == pytest.approx(row.both / 0.1)
    assert risk.table.equals(kc.joint_risk(data, fits, 5, 0.8, **options).table)
    rare = kc.joint_risk(data, fits, 100, 0.8, **options)
    assert (len(rare.table), rare.x.value) == (2, None)
    assert "x has 0" in rare.withheld
    assert any("beyond the data" in note for note in rare.notes)


def test_a_quantile_among_ties_gets_a_note():
    notes = kc.joint_risk(sample(100, "zeros"), [], 0.3, 0.9, n_resamples=9, rng=1).notes
    assert sum("tied values of 0" in note for note in notes) == 1


@pytest.mark.parametrize(("ties", "tau"), [("untied", 0.5), ("zeros", 0.5), ("untied", 0.03)])
def test_a_large_samples_shortcut_has_the_spread_of_the_full_bootstrap(ties, tau):
    data = rank_sample(sample(8000, ties, tau=tau))
    full = kc.goodness_of_fit(data, "clayton", method="e", n_resamples=799, rng=1)
    shortcut = resample_vectors(data, full.copula, "tau", 1999, seed=1)
    assert shortcut.std() == pytest.approx(full.resampled_thetas.std(), rel=0.15)


def daily_record(years=4):
    days = pd.date_range("2001-01-01", periods=round(365.25 * years), name="day")
    frame = pd.DataFrame(GUMBEL.sample(len(days), rng=1), days, ["rain", "tide"])
    return kc.read_pair(frame.to_csv().encode())


def test_a_level_is_passed_as_often_as_its_period_says():
    pair = daily_record()
    risk = kc.joint_risk(pair, [GUMBEL], 0.5, 0.25, unit="period", n_resamples=9, rng=1)
    passes = (pair.values > [risk.x.value, risk.y.value]).sum(axis=0)
    assert passes == pytest.approx([4 / 0.5, 4 / 0.25], abs=1)
    assert risk.events_per_year == 365.25
    assert any("365.25 events a year" in note and "daily" in note for note in risk.notes)


def test_a_given_rate_comes_first_and_an_assumed_one_is_admitted():
    pair, options = daily_record(), {"n_resamples": 9, "rng": 1}
    given = kc.joint_risk(pair, [GUMBEL], 0.9, 0.9, events_per_year=1, **options)
    undated = kc.joint_risk(pair.values, [GUMBEL], 0.9, 0.9, **options)
    assert given.table.equals(undated.table)
    assert given.x.period == pytest.approx(10)
    assert "but the dates show 365.25" in given.notes[-1]
    assert "only assumed" in undated.notes[-1]


def test_messages_call_the_columns_by_their_names():
    risk = kc.joint_risk(daily_record(), [], 100, 100, unit="period", n_resamples=9, rng=1)
    assert "and rain has 0" in risk.withheld
    assert any("The threshold for tide lies beyond" in note for note in risk.notes)
    with pytest.raises(kc.InputError, match="The quantile of b is"):
        kc.joint_risk(pd.DataFrame(NINE, columns=["a", "b"]), [], 0.5, 2)


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("n_largest", [1, 6], ids=["alone", "tied"])
def test_the_largest_value_has_the_interval_of_a_record(axis, n_largest):
    """With the other threshold all but sure, the chance is Beta(1, n + 1) under the prior."""
    data = sample(87, family="gumbel").copy()
    data[:, axis] = np.minimum(data[:, axis], np.sort(data[:, axis])[-n_largest])
    amounts, units = [0.02, 0.02], ["quantile", "quantile"]
    amounts[axis], units[axis] = data[:, axis].max(), "value"
    risk = kc.joint_risk(data, [GUMBEL], *amounts, unit=units, n_resamples=49_999, rng=1)
    ends = risk.table.loc[0, ["both_low", "both_high"]].tolist()
    assert ends == pytest.approx(beta(1, 88).ppf([0.025, 0.975]), rel=0.1)


@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_the_kernel_estimate_is_withheld_exactly_when_no_row_passes_both(tail):
    data = sample(200, "untied", "frank", -0.5).round(2)
    found = []
    for x, y in np.quantile(data, np.linspace(0.1, 0.9, 17), axis=0, method="lower"):
        both = (data > [x, y] if tail == "upper" else data <= [x, y]).all(axis=1)
        risk = kc.joint_risk(data, [], x, y, unit="value", tail=tail, n_resamples=9, rng=1)
        assert len(risk.table) == both.any()
        assert both.any() or "no row passes both" in risk.withheld
        found.append(both.any())
    assert set(found) == {True, False}


def test_return_periods_refuse_a_kernel_estimate_of_an_empty_corner():
    with pytest.raises(kc.InputError, match="no row passes both"):
        kc.return_periods(kc.kernel_copula(sample(200, "untied", "frank", -0.7)), [0.5, 0.9], 0.9)


def test_a_quantile_that_splits_a_large_tie_has_no_value():
    assert threshold(NINE, 1, 0.2, "quantile", tail="lower").value is None
    assert threshold(NINE, 1, 0.4, "quantile", tail="lower").value == 0
