import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import rankdata

import kcopula_core as kc
from kcopula_core.testing.ranking import candidate_models
from kcopula_core.testing.rows import fitted_copula, ranking_table
from kcopula_core.testing.verdict import verdict
from tests.core.example_samples import sample

QUICK = {"method": "e", "n_resamples": 39, "rng": 1}


@pytest.mark.parametrize(
    ("family", "flip", "tau"),
    [
        ("clayton", None, 0.5),
        ("clayton", "x", -0.5),
        ("gumbel", "y", -0.5),
        ("gumbel", "both", 0.5),
        ("frank", None, -0.6),
        ("normal", None, 0.5),
        ("student", None, 0.4),
    ],
)
def test_simulated_data_recover_their_family_and_flip(family, flip, tau):
    table = kc.rank_families(kc.copula(family, tau=tau, flip=flip).sample(3000, rng=3), **QUICK)
    assert (table.family[0], table.flip[0]) == (family, flip)
    assert table.aic.is_monotonic_increasing
    assert table.rejected.iloc[-1]


def test_gumbel_ranks_first_on_the_insurance_losses(real_files):
    table = kc.rank_families(pd.read_csv(real_files / "loss.csv"), **QUICK)
    assert verdict(table, 1500).best == table.label[0] == "Gumbel"


@pytest.mark.parametrize("family", ["gumbel", "frank"])
def test_the_verdict_sees_through_large_ties_that_mislead_aic(family):
    table = kc.rank_families(sample(3000, "zeros", family), **QUICK)
    assert table.label[0] == "Joe (both flipped)"
    assert table.family[table.tie_adjusted_aic.idxmin()] == family
    assert "Large ties distort" in verdict(table, 3000).text


def test_a_row_repeats_its_familys_own_test_and_likelihood():
    data = sample(60, "rounded")
    u, v = rankdata(data, axis=0).T / 61
    for row in kc.rank_families(data, n_resamples=19, df="fit", rng=5).to_dict("records"):
        df = "fit" if row["family"] == "student" else None
        test = kc.goodness_of_fit(
            data, row["family"], flip=row["flip"], df=df, n_resamples=19, rng=5
        )
        fit = fitted_copula(row)
        assert (fit.model, fit.theta) == (test.copula.model, test.copula.theta)
        assert (row["statistic"], row["pvalue"]) == (test.statistic, test.pvalue)
        assert (row["theta_low"], row["theta_high"]) == test.theta_interval()
        assert (row["lower_tail"], row["upper_tail"]) == fit.tail_dependence
        assert row["aic"] == pytest.approx((4 if df else 2) - 2 * np.log(fit.pdf(u, v)).sum())


def test_without_ties_the_two_aics_agree_and_a_p_value_of_5_percent_rejects():
    table = kc.rank_families(sample(150), method="e", n_resamples=19, rng=1)
    assert table.tie_adjusted_aic.tolist() == table.aic.tolist()
    assert set(table.pvalue[table.rejected]) == {1 / 20}


def test_rows_and_progress_arrive_as_they_finish():
    data, rows, steps = sample(40), [], []
    table = kc.rank_families(
        data,
        **QUICK,
        on_row=lambda row, test: rows.append(row),
        progress=lambda *s: steps.append(s),
    )
    assert [row["label"] for row in rows] == [model.label for model in candidate_models(data)]
    pd.testing.assert_frame_equal(ranking_table(json.loads(json.dumps(rows))), table)
    assert steps == [(39 * (k + 1), 39 * len(rows)) for k in range(len(rows))]


def test_candidates_are_those_that_reach_the_datas_tau():
    def names(tau):
        data = sample(2000, family="frank", tau=tau)
        return {(model.family, model.flip) for model in candidate_models(data)}

    symmetric = {(key, None) for key in ("frank", "normal", "student", "plackett")}
    one_sided = "clayton", "gumbel", "joe"
    assert names(-0.5) == symmetric | {(key, flip) for key in one_sided for flip in "xy"}
    positive = symmetric | {(key, flip) for key in one_sided for flip in (None, "both")}
    assert names(0.5) == names(0.997) == positive
    assert names(0.28) == positive | {("amh", None)}
    assert {("independence", None), ("fgm", None)} < names(0)


@pytest.mark.parametrize(
    ("rejected", "n", "kind", "best", "phrase"),
    [
        ([0, 1, 1], 200, "one", "A", "does not prove"),
        ([0, 0, 1], 200, "several", "A", "cannot separate A from B"),
        ([1, 0, 0], 200, "several", "B", "A has a lower AIC, but the test rejects it"),
        ([1, 1, 1], 50_000, "none", "A", "too small to matter"),
        ([0, 0, 0], 200, "undecided", "A", "too weak"),
        ([0, 1, 1], 12, "undecided", "A", "12 pairs are too few"),
    ],
)
def test_the_verdict_claims_no_more_than_the_table_shows(rejected, n, kind, best, phrase):
    table = pd.DataFrame({"label": [*"ABC"], "aic": [-9, -8, 0], "rejected": np.bool(rejected)})
    found = verdict(table.assign(tie_adjusted_aic=table.aic), n)
    assert (found.kind, found.best) == (kind, best)
    assert phrase in found.text


@pytest.mark.parametrize("options", [{"df": 0}, {"df": "auto"}, {"rng": -1}, {"method": "se"}])
def test_bad_options_are_refused_before_any_row(options):
    with pytest.raises(kc.InputError):
        kc.rank_families(sample(30), **options, on_row=lambda *_: pytest.fail("a row was tested"))
