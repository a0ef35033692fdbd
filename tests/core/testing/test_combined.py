"""The combined test against a plain twin, and what it says when it rejects."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import kcopula_core as kc
from kcopula_core.families import FAMILIES
from kcopula_core.fitting.fitter import FITS
from kcopula_core.kernel.estimators import ESTIMATORS
from tests.core.example_samples import TIES, resampled_tables, sample

NAMES = ["strength", "tail_asymmetry", "tail_weight", "asymmetry"]


def combined(data, family, n_resamples=199, **options):
    options = {"statistic": "combined", "n_resamples": n_resamples, "rng": 1, **options}
    return kc.goodness_of_fit(data, family, **options)


def twin_scores(column):
    z = stats.norm.ppf(stats.rankdata(column, "ordinal") / (len(column) + 1))
    scores = pd.DataFrame({"a": stats.zscore(z), "b": stats.zscore(z**2)})
    return scores.groupby(column).transform("mean").to_numpy().T


def twin(tables, cms):
    """The departures, and minus the log of each table's product of p-values."""
    taus = np.array([stats.kendalltau(*table.T).statistic for table in tables])
    moments = []
    for table in tables:
        (ax, bx), (ay, by) = map(twin_scores, table.T)
        ay = -ay if taus[0] < 0 else ay
        moments.append(np.mean([ax * ay, ax * by + bx * ay, bx * by, ax * by - bx * ay], axis=1))
    residuals = np.array(
        [m - np.polyval(np.polyfit(taus, m, 2), taus) for m in np.transpose(moments)]
    )
    lengths = np.array([r @ np.linalg.inv(np.cov(residuals)) @ r for r in residuals.T])
    shares = [[np.mean(values >= value) for value in values] for values in (cms, lengths)]
    return residuals[:, 0] / residuals.std(axis=1), -np.log(np.prod(shares, axis=0))


@pytest.mark.parametrize("tau", [0.4, -0.4])
@pytest.mark.parametrize("ties", TIES)
def test_it_matches_the_twin(ties, tau):
    data = sample(90, ties, "frank", tau)
    test, cm = combined(data, "normal", 59), combined(data, "normal", 59, statistic="cm")
    tables = [data, *resampled_tables(data, test.copula, 59, 1)]
    departures, statistics = twin(tables, np.append(cm.statistic, cm.null_distribution))
    assert test.departures == pytest.approx(dict(zip(NAMES, departures, strict=True)), abs=1e-8)
    assert [test.statistic, *test.null_distribution] == pytest.approx(statistics)
    assert test.pvalue == pytest.approx(np.mean(statistics >= statistics[0] - 1e-12))
    assert test.parts["cm"] == cm.pvalue
    assert (cm.departures, cm.parts, cm.reason) == ({}, {}, "")


@pytest.mark.parametrize(
    "options",
    [
        *({"family": family} for family in FAMILIES),
        *({"family": "bb1", "fit": fit} for fit in FITS),
        *({"family": "joe", "method": key} for key in ESTIMATORS if ESTIMATORS[key].can_be_tested),
        {"family": "student", "fit": "likelihood"},
    ],
    ids=str,
)
def test_it_joins_cm_with_every_family_fit_and_estimator(options):
    data = sample(50, "rounded", tau=0.3)
    test, cm = (combined(data, n_resamples=19, statistic=s, **options) for s in ("combined", "cm"))
    assert test.parts["cm"] == cm.pvalue
    assert test.statistic == pytest.approx(-np.log(cm.pvalue * test.parts["moments"]))
    assert np.isfinite(list(test.departures.values())).all()
    assert bool(test.reason) == test.rejected


@pytest.mark.parametrize("fit", ["tau", "mpl"])
def test_it_refits_students_df_in_each_resample(fit):
    data = sample(200, "untied", "student")
    test = combined(data, "student", 19, df="fit", fit=fit)
    held = kc.fit_copula(data, "student", df="fit", fit=fit)
    assert test.copula.tau == pytest.approx(held.tau, abs=0.01)
    assert 1 / test.copula.df == pytest.approx(1 / held.df, abs=0.02)
    assert np.unique(test.resampled_parameters["df"]).size > 5
    assert not any("held" in note for note in test.notes)


@pytest.mark.parametrize("tie", [lambda u: np.maximum(u, 0.6), lambda u: np.ceil(6 * u)])
def test_students_resampled_fits_centre_on_the_truth_under_heavy_ties(tie):
    data = tie(kc.copula("student", tau=0.5, df=4).sample(3000, 1))
    test = combined(data, "student", 39, df="fit")
    assert test.copula.tau == pytest.approx(0.5, abs=0.03)
    assert 1 / test.copula.df == pytest.approx(1 / 4, abs=0.12)
    assert np.mean(1 / test.resampled_parameters["df"]) == pytest.approx(
        1 / test.copula.df, abs=0.04
    )


def test_binary_columns_leave_only_cm():
    data = (sample(200) > [0.6, 0.5]) * 1.0
    test = combined(data, "gumbel")
    assert test.departures == dict.fromkeys(NAMES, 0)
    assert test.pvalue == combined(data, "gumbel", statistic="cm").pvalue


@pytest.mark.parametrize("n_resamples", [1, 2, 3, 6])
def test_a_few_resamples_of_four_pairs_give_a_p_value(n_resamples):
    test = combined([(1, 2), (2, 1), (3, 4), (4, 3)], "frank", n_resamples)
    assert 1 / (n_resamples + 1) <= test.pvalue <= 1
    assert np.isfinite([*test.null_distribution, *test.departures.values()]).all()


@pytest.mark.parametrize(("family", "tau"), [("independence", 0.7), ("fgm", 0.7), ("joe", -0.6)])
def test_a_tau_beyond_reach_is_not_explained_away(family, tau):
    test = combined(sample(150, family="frank", tau=tau), family, 99)
    assert test.pvalue == 0.01
    assert "is beyond what" in test.reason
    assert test.reason.endswith("try Frank.")


@pytest.mark.parametrize(
    ("truth", "tested", "departure", "sign", "said", "advice"),
    [
        ({"family": "gumbel"}, "normal", "tail_asymmetry", 1, "High values come", "Gumbel or BB1"),
        ({"family": "clayton"}, "normal", "tail_asymmetry", -1, "Low values come", "Clayton or"),
        ({"family": "student"}, "normal", "tail_weight", 1, "tails are tighter", "try Student"),
        ({"family": "frank"}, "student", "tail_weight", -1, "tails are looser", "try Frank"),
        ({"family": "tawn-x"}, "gumbel", "asymmetry", 1, "High x comes with low y", "Tawn-x"),
        ({"family": "tawn-y"}, "gumbel", "asymmetry", -1, "Low x comes with high y", "Tawn-y"),
    ],
)
def test_it_says_why_it_rejects(truth, tested, departure, sign, said, advice):
    shape = {"psi": 0.55} if "tawn" in truth["family"] else {}
    test = combined(kc.copula(**truth, **shape, tau=0.45).sample(1500, rng=1), tested)
    assert sign * test.departures[departure] > 3
    assert said in test.reason
    assert advice in test.reason.split("; ")[1]


@pytest.mark.parametrize("family", ["tawn-x", "tawn-y"])
@pytest.mark.parametrize("flip", [None, "x", "y", "both"])
def test_its_advice_has_the_right_lean_and_flip(family, flip):
    data = kc.copula(family, theta=5, psi=0.5, flip=flip).sample(1500, rng=1)
    reason = combined(data, "gumbel", flip=flip).reason
    assert kc.fit_copula(data, family, flip=flip).label in reason.split("try ")[1][:-1].split(
        " or "
    )


def test_under_negative_tau_it_names_the_corner_that_is_tight():
    data = kc.copula("gumbel", tau=-0.5, flip="y").sample(1500, rng=1)
    assert combined(data, "normal").reason.startswith("High x comes with low y more often")


def test_the_insurance_losses(real_files):
    losses = pd.read_csv(real_files / "loss.csv")
    assert combined(losses, "gumbel", 999).pvalue == pytest.approx(0.3, abs=0.06)
    normal = combined(losses, "normal", 999)
    assert normal.pvalue == 0.001
    assert normal.departures["tail_asymmetry"] == pytest.approx(5.6, abs=0.4)


def test_it_keeps_its_level_and_catches_a_false_normal_more_often_than_cm():
    def pvalues(truth):
        tests = [
            combined(sample(150, family=truth, seed=k), "normal", 39, rng=k) for k in range(150)
        ]
        return np.array([(test.pvalue, test.parts["cm"]) for test in tests]).T

    for level in (0.05, 0.5):
        assert (
            stats.binomtest(int((pvalues("normal")[0] <= level).sum()), 150, level).pvalue > 0.005
        )
    by_combined, by_cm = (pvalues("frank") <= 0.05).mean(axis=1)
    assert by_combined > by_cm + 0.1


@pytest.mark.parametrize("statistic", ["combined", "ks"])
def test_each_point_of_the_curve_is_the_test_at_that_bandwidth(statistic):
    data, options = sample(80, "rounded"), {"statistic": statistic, "n_resamples": 39, "rng": 2}
    analysis = kc.analyse(data, "plackett", **options)
    curve = analysis.pvalue_curve()
    assert curve.bandwidth.is_monotonic_increasing
    (own,) = curve[curve.in_use].itertuples()
    assert (own.bandwidth, own.pvalue) == (analysis.test.bandwidth, analysis.test.pvalue)
    for row in curve[~curve.in_use].itertuples():
        alone = kc.goodness_of_fit(data, "plackett", bandwidth=row.bandwidth, **options)
        assert (row.pvalue, row.pvalue_error) == (alone.pvalue, alone.pvalue_error)


def test_an_estimator_with_no_bandwidth_has_no_curve():
    with pytest.raises(kc.InputError, match="has no bandwidth"):
        kc.analyse(sample(30), "frank", method="e").pvalue_curve()


def test_a_power_study_by_table_agrees_with_the_full_bootstrap():
    study = {"null": "normal", "methods": ["e"], "statistics": ["combined"], "n_samples": 250}
    table, full = (
        kc.rejection_rates(
            "frank", 0.5, 100, **study, critical_values=how, n_resamples=count, rng=1
        )
        for how, count in (("table", 1999), ("bootstrap", 199))
    )
    assert (abs(table.rejection_percent - full.rejection_percent) < 2 * table.error).all()
    assert table.rejection_percent[0] > 20
