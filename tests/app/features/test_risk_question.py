"""The Apply page's question: its rate, its units, and the words for its thresholds."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import kcopula_core as kc
from kcopula_app import datasets
from kcopula_app.features.apply import question
from kcopula_app.features.apply.advice import threshold_advice
from kcopula_app.features.apply.question_boxes import in_present_unit
from kcopula_app.features.apply.threshold_text import describe_thresholds
from kcopula_app.features.test.close_calls import close_call
from kcopula_app.settings import declarations, typed_numbers
from kcopula_app.ui.page_analysis import analysis_of
from kcopula_core.analysis import supply
from kcopula_core.samples.ranks import rank_sample
from kcopula_core.series.rate import Rate

PAIRS = kc.simulate("gumbel", 0.6, 120, 3, margins="exponential")
AWKWARD = {
    "untied": PAIRS,
    "whole numbers": np.ceil(4 * PAIRS),
    "mostly zeros": np.maximum(PAIRS - 1, 0),
    "capped": np.minimum(PAIRS, 2),
    "far from zero": 1013 + PAIRS / 10,
    "few": PAIRS[:9],
}


@pytest.fixture
def data(user):
    return datasets.load(None)


def with_pairs(data, pairs):
    pair = kc.Pair.of(pairs, data.columns)
    return replace(data, key=str(pairs.sum()), pair=pair, sample=rank_sample(pairs))


def risk_of(data, chosen):
    analysis = analysis_of(data, chosen)
    return question.page_answer(question.risk_question(data, chosen, analysis), analysis)


def settings(**query):
    found, faults = declarations.read_link(question.QUESTION_SETTINGS, query)
    assert faults == []
    return found | {"family": "gumbel", "flip": "none", "question": "by-family"}


@pytest.mark.parametrize(
    ("amount", "given", "present", "expected"),
    [
        (100, "period upper", "quantile upper", "0.995"),
        (0.995, "quantile upper", "period upper", "100"),
        (0.995, "quantile upper", "quantile lower", "0.005"),
        (5e7, "period upper", "quantile upper", "0.99999999"),
        (100, "period upper", "period lower", "100"),
        (100, "period upper", "value upper", ""),  # beyond 150 pairs
    ],
)
def test_a_threshold_is_shown_as_rare_as_it_was_given(data, amount, given, present, expected):
    unit, tail = present.split()
    recorded = question.given("x", amount, *given.split())
    chosen = settings(unit=unit, tail=tail, events_per_year=2, **recorded)
    assert in_present_unit(data, chosen, 0)[0] == expected


def test_the_unit_of_the_boxes_never_changes_the_question(data):
    recorded = question.given("x", 50, "period", "upper") | question.given("y", 1, "value", "upper")
    for unit in question.UNITS:
        risk = risk_of(data, settings(unit=unit, events_per_year=1, **recorded))
        assert (risk.x.unit, risk.y.unit, risk.y.value) == ("period", "value", 1)
        assert risk.x.period == pytest.approx(50)


def test_a_value_of_the_other_tail_leaves_as_many_rows_beyond_it(data):
    column = np.sort(data.sample.values[:, 0])
    chosen = settings(tail="lower", **question.given("x", column[-15], "value", "upper"))
    value, unit = question.asked(data, chosen, 0)
    assert (unit, np.sum(column <= value)) == ("value", 15)


def test_years_need_a_rate_from_the_dates_or_the_user(data):
    years = settings(unit="period", x=100, y=100)
    with pytest.raises(question.UnknownRateError, match="Events a year"):
        risk_of(data, years)
    daily = replace(data, pair=kc.Pair.of(data.pair.values, "xy", rate=Rate(365.25, "daily rows")))
    assert risk_of(daily, years).events_per_year == 365.25
    assert risk_of(daily, years | {"events_per_year": 3}).events_per_year == 3


def test_a_typo_is_refused_under_the_label_of_its_box(data):
    named = replace(data, pair=replace(data.pair, names=("peak", "volume")))
    with pytest.raises(kc.InputError, match="Value of volume cannot be “6;000”"):
        risk_of(named, settings(unit="value") | {"y": "6;000"})


@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.parametrize("pairs", AWKWARD.values(), ids=AWKWARD)
def test_a_stated_value_is_passed_with_the_stated_chance(data, pairs, tail):
    data, column = with_pairs(data, pairs), pairs[:, 0]
    n_stated = 0
    for level in (0.01, 0.05, 0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99):
        said = describe_thresholds(risk_of(data, settings(tail=tail, x=level, y=0.5)))[0]
        if stated := re.fullmatch(r"x [a-z ]+ ([\d.,]+) \(chance ([\d.]+)%\)", said):
            value, chance = typed_numbers.number(stated[1]), float(stated[2]) / 100
            passing = np.sum(column > value) + 1 if tail == "upper" else np.sum(column <= value)
            assert passing / (len(column) + 1) == pytest.approx(chance, rel=0.06), said
            n_stated += 1
        elif tied := re.search(r"among the (\d+) rows that equal ([\d.]+)", said):
            assert np.sum(column == float(tied[2])) == int(tied[1])
        else:
            assert "between" in said or "beyond the data" in said
    assert n_stated


def ranking(*pvalues):
    table = pd.DataFrame({"label": list("ABC"), "aic": [-30, -20, -10], "pvalue": pvalues})
    return table.assign(tie_adjusted_aic=table["aic"], rejected=table["pvalue"] <= 0.05)


@pytest.mark.parametrize(
    ("pvalues", "n_resamples", "said"),
    [
        ((0.076, 0.001, 0.3), 999, r"A only just passes the test \(p = 0.076\).* C would lead"),
        ((0.047, 0.3, 0.3), 999, r"A is only just rejected .* A would lead"),
        ((0.001, 0.04, 0.001), 999, r"B is only just rejected .* B would lead"),
        ((0.15, 0.5, 0.5), 39, r"A only just passes"),
        ((0.025, 0.5, 0.5), 39, "^$"),
        ((0.15, 0.5, 0.5), 999, "^$"),
        ((0.5, 0.051, 0.049), 999, "^$"),
        ((0.06, 0.001, 0.001), 999, "^$"),
    ],
)
def test_a_close_call_is_one_that_would_change_the_leader(pvalues, n_resamples, said):
    analysis = supply(kc.analyse(PAIRS, n_resamples=n_resamples), ranking=ranking(*pvalues))
    assert re.search(said, close_call(analysis))


@pytest.mark.parametrize("level", [0.2, 0.9])
def test_a_quantile_inside_a_tie_is_offered_a_value_that_splits_the_rows(data, level):
    pairs = np.column_stack([np.arange(120) >= 49, PAIRS[:, 1]])
    data, chosen = (
        with_pairs(data, pairs),
        settings(x=level, y=0.5),
    )
    risk = risk_of(data, chosen)
    (said,) = threshold_advice(risk, lambda label, changes: f"{label}: x={changes['x']}")
    assert f"The value 0 is passed with chance {72 / 121:.1%}" in str(said)
    assert "Ask about 0: x=0" in str(said)
