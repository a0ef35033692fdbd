"""What the Apply page says of the copulas that it sets side by side."""

import re
from dataclasses import replace

import numpy as np
import pytest

import kcopula_core as kc
from kcopula_app import datasets
from kcopula_app.features.apply.chance_text import chance, years
from kcopula_app.features.apply.risk_cards import risk_cards
from kcopula_app.features.test.result_cards import histogram
from kcopula_app.features.test.result_figures import count_bars
from kcopula_app.report.document import to_html
from kcopula_app.ui.components import cards
from kcopula_app.ui.page_analysis import UnrankedError, options_of, page_analysis
from kcopula_core.analysis import supply


def test_the_best_family_by_tau_comes_with_its_flip_and_waits_for_the_ranking(user):
    data = datasets.load(datasets.simulated_reference(family="gumbel", tau=-0.6, flip="x", n=300))
    analysis = page_analysis(data, options_of({"family": "best", "fit": "tau", "student_df": 4}))
    with pytest.raises(UnrankedError, match="Test every family"):
        analysis.scenarios(1)
    supply(analysis, ranking=kc.rank_families(data.sample, n_resamples=39, rng=1))
    assert (analysis.copula.family, analysis.copula.flip) == ("gumbel", "x")


def candidate(family, rejected=None):
    return kc.copula(family, tau=0.5), rejected


def page_text(candidates, x=1000, y=1000, unit="period", events_per_year=1):
    pair = replace(datasets.load(None).pair, names=("peak", "volume"))
    copulas, rejected = zip(*candidates, strict=True)
    risk = kc.joint_risk(pair, copulas, x, y, unit=unit, events_per_year=events_per_year, rng=1)
    shown = replace(risk, rejected=rejected, in_years=events_per_year is not None)
    return to_html(cards(*risk_cards(kc.analyse(pair), shown)))


def test_the_headline_admits_a_rejection_and_gives_the_survivors_answer(user):
    period = kc.return_periods(kc.copula("gumbel", tau=0.5), 0.999, 0.999).both
    written = page_text([candidate("frank", True), candidate("gumbel", False)])
    assert "By Frank, which the test rejects, both are passed" in written
    assert f"is not rejected, gives {chance(1 / period)}, or {years(period)} years." in written


def test_notes_and_refusals_name_the_columns(user):
    written = page_text([candidate("gumbel")])
    assert "The threshold for volume lies beyond" in written
    assert "and peak has 0" in written
    with pytest.raises(kc.InputError, match="The threshold for peak is"):
        page_text([candidate("gumbel")], unit="value")


def test_without_a_rate_nothing_is_called_a_year(user):
    question = {"x": 0.9, "y": 0.9, "unit": "quantile", "events_per_year": None}
    written = page_text([candidate("gumbel", False), candidate("frank", False)], **question)
    both = kc.copula("gumbel", tau=0.5).survival(0.9, 0.9)
    assert f"in {chance(both)} of rows, about 1 in {years(1 / both)}" in written
    assert not re.search(r"\byears?\b|\byr\b|_period", written)


def test_a_period_under_a_year_is_given_as_a_frequency(user):
    written = page_text([candidate("gumbel")], x=0.9, y=0.9, unit="quantile", events_per_year=252)
    assert "(chance 10.0%, 25.2 times a year)" in written


def test_return_periods_have_three_significant_digits():
    periods = [0.07937, 134.165, 2049.96, 6579259, np.inf]
    assert list(map(years, periods)) == ["0.0794", "134", "2,050", "6,580,000", "∞"]


@pytest.mark.parametrize("observed", [1e-9, 0.7, 50])
def test_the_histogram_splits_at_the_observed_statistic(observed):
    null = np.random.default_rng(1).exponential(size=999)
    bars = count_bars(null, observed)
    assert bars["resamples"].sum() == 999
    assert bars["resamples"][bars["from"] > observed - 1e-12].sum() == (null >= observed).sum()


def test_the_histograms_csv_gives_the_pvalue_and_stays_small():
    analysis = kc.analyse(kc.simulate("frank", 0.5, 30, 1), "frank", n_resamples=99, rng=1)
    table, test = histogram(analysis).download(), analysis.test
    assert (1 + (table["statistic"] >= table["observed"]).sum()) / 100 == test.pvalue
    many = replace(test, null_distribution=np.tile(test.null_distribution, 1000))
    bars = histogram(supply(analysis, test=many)).download()
    assert len(bars) < 50
    assert bars["resamples"].sum() == 99_000
