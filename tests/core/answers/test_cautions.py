"""Answers that are right by their definition, and would mislead without a word beside them."""

import numpy as np
import pytest
from scipy import stats

import kcopula_core as kc

LEVELS = kc.simulate("gumbel", 0.5, 200, rng=2)
FLOODS = stats.expon.ppf(LEVELS)


def analyse(data=FLOODS, family="gumbel", **options):
    return kc.analyse(data, family, rng=1, **options)


def said(answer):
    return " ".join(answer.warnings)


def test_a_fixed_family_is_tested_too():
    def ask(family):
        return analyse(family=family).joint_risk(0.9, 0.9)

    assert "The test rejects Clayton" in said(ask("clayton"))
    assert "The test rejects Independence" in said(ask("independence"))
    assert ask("gumbel").warnings == ()


def test_an_empirical_tail_cuts_short_whatever_depends_on_it():
    empirical = analyse(marginals="empirical", events_per_year=1)
    near_the_end = empirical.design_event(100), empirical.y_given_x(4, quantile=0.9)
    for answer in *near_the_end, empirical.total(level=0.9):
        assert "stops with the record" in said(answer)
    assert empirical.design_event(10).warnings == empirical.y_given_x(1).warnings == ()
    assert "stops with the record" not in said(analyse().total(level=0.9))


@pytest.mark.parametrize("low", [None, "both"])
def test_peaks_cannot_count_values_that_are_milder_than_their_threshold(low):
    record, sign = kc.simulate_record(30, rng=1), -1 if low else 1
    record = record.step(sign * record.values, times=record.times)
    peaks = kc.peaks_over_threshold(record, lead="y", low=low)
    threshold, tail = peaks.events.threshold, "lower" if low else "upper"
    milder, beyond = (
        analyse(peaks).joint_risk(0.5, threshold + step, unit=("quantile", "value"), tail=tail)
        for step in (-0.1 * sign, 0.01 * sign)
    )
    assert "leave out milder values" in milder.doubt
    assert beyond.doubt is None


def test_counts_have_no_likeliest_event():
    event = analyse(stats.poisson.ppf(LEVELS, 3), events_per_year=1).design_event(10)
    assert "no density" in event.doubt
    assert not event.is_range_a_guide


def test_a_negative_value_of_a_positive_column_is_pointed_out():
    analysis = analyse(marginals="normal", events_per_year=1)
    share = stats.norm.cdf(0, FLOODS[:, 0].mean(), FLOODS[:, 0].std())
    assert f"negative in {share:.1%} of events" in analysis.marginals[0].notes[0]
    assert "is negative here" in said(analysis.design_event(100, tail="lower"))
    assert "is negative here" not in said(analysis.design_event(100))


@pytest.mark.parametrize("years", [100, 1000])
def test_heavy_tailed_claims_peak_at_a_small_loss(real_files, years):
    pair = kc.read_pair(real_files / "loss_alae.tab", "loss", "alae")
    event = analyse(pair).design_event(years)
    passed = np.mean(pair.values[:, 0] > event.x.value)
    assert passed > 0.8
    assert "'loss' is not extreme in this event" in said(event)
    assert "'censored' flags 34 rows" in said(event)
    assert (event.table.iloc[:, 2:] >= 0).all(axis=None)  # though the curve has several peaks


def test_a_design_value_at_the_start_of_a_pareto_tail_is_pointed_out(real_files):
    record = kc.read_pair(real_files / "miami_s22_rain_sealevel.csv", "Rainfall", "OsWL")
    analysis = analyse(kc.peaks_over_threshold(record, lead="x", window_days=1))
    event, start = analysis.design_event(100), analysis.marginals[1].parameters["upper_threshold"]
    assert event.y.value == pytest.approx(start, rel=1e-4)
    assert "'OsWL' lies just where its fitted tail begins" in said(event)
