"""Families compared at the peaks of their likelihoods."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import kcopula_core as kc
from kcopula_core.testing import choice
from kcopula_core.testing.rows import fitted_copula
from kcopula_core.testing.verdict import verdict
from tests.core.example_samples import sample

QUICK = {"fit": "likelihood", "method": "e", "n_resamples": 9, "rng": 1}


def table_of(aics, rejected=(), collapsed=None):
    table = pd.DataFrame({"label": list(aics), "aic": list(aics.values())})
    table["collapsed_to"] = pd.Series([(collapsed or {}).get(key) for key in aics], dtype=object)
    return choice.weighed(table.assign(rejected=table.label.isin(rejected)))


def test_each_row_is_its_familys_peak_with_the_textbooks_criteria():
    data = sample(120, family="gumbel")
    table = kc.rank_families(data, families="all", test_fit="tau", **QUICK)
    assert {"bb1", "bb7", "tawn-x", "tawn-y", "student"} < set(table.family)
    u, v = (data.argsort(0).argsort(0).T + 1) / 121
    for row in table.to_dict("records"):
        fit = kc.fit_copula(data, row["family"], flip=row["flip"], fit="likelihood")
        k, peak = len(fit.parameters), np.log(fit.pdf(u, v)).sum()
        assert fitted_copula(row).parameters == fit.parameters
        assert fitted_copula(row).label == row["label"]
        assert (row["aic"], row["bic"]) == pytest.approx(
            (2 * k - 2 * peak, k * np.log(120) - 2 * peak)
        )
    assert table.aic_gap.tolist() == sorted(table.aic - table.aic[0])
    distinct = table[table.collapsed_to.isna()]
    odds = np.exp(-distinct.aic_gap / 2)
    assert distinct.akaike_weight.tolist() == pytest.approx((odds / odds.sum()).tolist())
    assert table.akaike_weight.sum() == pytest.approx(1)


@pytest.mark.parametrize("test_fit", [None, "tau"])
def test_a_row_repeats_the_test_that_was_asked_for(test_fit):
    data, options = sample(60), {**QUICK, "statistic": "combined", "n_resamples": 39}
    table = kc.rank_families(data, families=["student", "frank"], test_fit=test_fit, **options)
    for row in table.itertuples():
        own = {"df": "fit"} if row.family == "student" else {}
        test = kc.goodness_of_fit(
            data, row.family, **options | {"fit": test_fit or "likelihood"}, **own
        )
        assert (row.statistic, row.pvalue, row.reason) == (test.statistic, test.pvalue, test.reason)
    assert ("theta_low" in table) == (test_fit is None)


def test_the_fits_come_before_any_test_and_the_best_is_tested_first():
    analysis, tables = kc.analyse(sample(60), families=["frank", "clayton"], rng=1), []
    options = {**QUICK, "families": ["frank", "clayton"], "on_table": tables.append}
    final = kc.rank_families(sample(60), **options)
    assert_frame_equal(tables[0], analysis.fits)
    assert [table.pvalue.notna().tolist() for table in tables] == [
        [tested > row for row in range(3)] for tested in range(4)
    ]
    assert_frame_equal(tables[-1], final)


@pytest.mark.parametrize(
    "truth",
    [
        kc.copula("bb1", theta=0.8, delta=1.6),
        kc.copula("tawn-x", theta=3, psi=0.4, flip="y"),
        kc.copula("tawn-y", theta=3, psi=0.4, flip="both"),
        kc.copula("student", tau=-0.4, df=6),
    ],
    ids=repr,
)
def test_a_two_parameter_truth_is_found_without_any_test(truth, monkeypatch):
    monkeypatch.setattr("kcopula_core.testing.resampling.Bootstrap.run", None)
    best = kc.analyse(truth.sample(3000, rng=1)).copula
    assert best.family == truth.family
    assert best.cdf(0.3, [0.2, 0.8]) == pytest.approx(truth.cdf(0.3, [0.2, 0.8]), abs=0.005)


@pytest.mark.parametrize("family", ["gumbel", "frank"])
def test_large_ties_do_not_mislead_it(family):
    fits = kc.analyse(sample(3000, "zeros", family), families=None).fits
    assert fits.family[0] == family
    assert fits.aic.tolist() == fits.tie_adjusted_aic.tolist()


def test_a_collapsed_fit_says_so_and_is_no_rival():
    # Tails that are lighter than Gumbel's leave BB1's lower tail at nothing.
    data = sample(400, family="joe")
    analysis = kc.analyse(data, families=["gumbel", "bb1"], n_resamples=9, rng=1)
    row, simpler = analysis.ranking.set_index("label").loc[["BB1", "Gumbel"]].itertuples()
    assert (row.collapsed_to, row.akaike_weight) == ("Gumbel", 0)
    assert row.aic - simpler.aic == pytest.approx(2, abs=0.01)
    assert "BB1" not in {*analysis.verdict.close, *choice.rivals(analysis.ranking).label}


def test_a_collapsed_fit_keeps_its_weight_if_the_simpler_family_is_not_ranked():
    table = table_of({"BB1": 0, "Frank": 30}, collapsed={"BB1": "Gumbel"})
    assert table.akaike_weight[0] == pytest.approx(1)
    assert "collapsed onto Gumbel" in choice.choice_text(table)


@pytest.mark.parametrize(
    ("aics", "rejected", "n", "kind", "close", "phrase"),
    [
        ([0, 5, 9], "", 200, "one", (), "5.0 ahead of B"),
        ([0, 1, 9], "BC", 200, "several", ("B",), "close call: B is within 2"),
        ([0, 1, 9], "BC", 200, "several", ("B",), "It rejects B."),
        ([0, 5, 9], "A", 200, "best rejected", (), "The test rejects A at"),
        ([0, 5, 9], "ABC", 9000, "none", (), "too small to matter"),
        ([0, 1, 1.5], "", 12, "undecided", ("B", "C"), "12 pairs are too few"),
    ],
)
def test_no_test_changes_the_best(aics, rejected, n, kind, close, phrase):
    found = verdict(table_of(dict(zip("ABC", aics, strict=True)), list(rejected)), n)
    assert (found.best, found.kind, found.close) == ("A", kind, close)
    assert found.rejected == ("A" in rejected)
    assert phrase in found.text


@pytest.mark.parametrize(("step", "shown"), [(0.1, 5), (2, 4), (50, 3)])
def test_only_a_few_rows_matter(step, shown):
    table = table_of({f"F{k}": k * step for k in range(20)})
    assert choice.rows_that_matter(table).label.tolist() == [f"F{k}" for k in range(shown)]
