"""An analysis gives what the single functions give, computes no more, and repeats by its script."""

import dataclasses
import threading

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import kcopula_core as kc
from kcopula_core.analysis import Question, answering, results, supply

PAIRS = kc.simulate("gumbel", 0.6, 120, 3, margins="exponential")
QUICK = {"n_resamples": 39, "rng": 5}


@pytest.fixture
def daily(tmp_path):
    days = pd.date_range("2001-01-01", periods=len(PAIRS), name="day")
    pd.DataFrame(PAIRS, days, ["rain", "tide"]).to_csv(path := tmp_path / "it's daily.csv")
    return kc.read_pair(path)


@pytest.fixture
def calls(monkeypatch):
    """The names of the costly functions that the analysis calls."""
    made = []
    for name in "fit_copula", "goodness_of_fit", "rank_families", "joint_risk":

        def counted(*arguments, name=name, **keywords):
            made.append(name)
            return getattr(kc, name)(*arguments, **keywords)

        monkeypatch.setattr(answering if name == "joint_risk" else results, name, counted)
    return made


def run(script, **names):
    exec(script, names)
    return names


@pytest.mark.parametrize(
    "options",
    [
        {"family": "joe", "flip": "both", "method": "mr", "statistic": "ks", "bandwidth": 0.2},
        {"family": "student", "df": 7, "fit": "mpl"},
        {"family": "student", "df": "fit", "method": "e", "statistic": "cm"},
        {"family": "bb1", "method": "e"},
    ],
)
def test_a_named_family_gives_the_numbers_of_goodness_of_fit(options):
    options = {"fit": "tau", "statistic": "combined", **options}
    analysis = kc.analyse(PAIRS, **options, **QUICK, marginals="empirical")
    expected = kc.goodness_of_fit(PAIRS, **options, **QUICK)
    assert analysis.copula == expected.copula
    assert analysis.test.null_distribution.tolist() == expected.null_distribution.tolist()
    assert analysis.scenarios(9).tolist() == kc.scenarios(PAIRS, expected.copula, 9, 5).tolist()


@pytest.mark.parametrize(
    ("asked", "tested"),
    [({}, {"fit": "tau", "df": "fit"}), ({"test_fit": "likelihood"}, {"fit": "likelihood"})],
)
def test_it_fits_by_likelihood_and_tests_by_tau_unless_asked(asked, tested):
    analysis = kc.analyse(PAIRS, "student", **asked, **QUICK)
    assert analysis.copula == kc.fit_copula(PAIRS, "student", fit="likelihood")
    alone = kc.goodness_of_fit(PAIRS, "student", statistic="combined", **tested, **QUICK)
    assert (analysis.test.copula, analysis.test.departures) == (alone.copula, alone.departures)


def test_the_best_family_comes_with_its_flip_its_test_and_its_rivals():
    data, test = PAIRS * [-1, 1], {"statistic": "combined", **QUICK}
    keys = ["clayton", "gumbel", "frank", "student", "tawn-x"]
    analysis = kc.analyse(data, families=keys, **QUICK)
    table = kc.rank_families(data, families=keys, fit="likelihood", test_fit="tau", **test)
    assert_frame_equal(analysis.ranking, table)
    assert analysis.copula == kc.fit_copula(data, "gumbel", flip="x", fit="likelihood")
    alone = kc.goodness_of_fit(data, "gumbel", flip="x", **test)
    assert analysis.test.statistic == alone.statistic == table.statistic[0]
    assert analysis.verdict.best == "Gumbel (x flipped)"
    assert analysis.verdict.text in analysis.notes
    serious = table[(table.aic_gap < 7) & table.collapsed_to.isna() & ~table.rejected]
    risk = analysis.risk_by_family(0.9, 0.9, n_resamples=9)
    assert [copula.label for copula in risk.copulas] == serious.label.tolist()


def test_by_another_fit_the_best_is_the_first_survivor():
    analysis = kc.analyse(PAIRS, fit="tau", families=None, statistic="cm", **QUICK)
    assert_frame_equal(analysis.ranking, kc.rank_families(PAIRS, **QUICK))
    risk = analysis.risk_by_family(0.9, 0.9)
    assert [copula.label for copula in risk.copulas] == list(analysis.verdict.survivors)


def test_the_joint_risk_has_gumbel_s_closed_form_and_the_dates_rate(daily):
    analysis = kc.analyse(daily, "gumbel", rng=1)
    risk = analysis.risk_by_family(2, 2, unit="period")
    u = 1 - 1 / (2 * 365.25)
    both = 1 - 2 * u + u ** (2 ** (1 / analysis.copula.theta))
    assert risk.both.value == pytest.approx(both)
    assert risk.both_period.value == pytest.approx(1 / (365.25 * both))
    alone = kc.joint_risk(
        daily, [analysis.copula], 2, 2, unit="period", fit="likelihood", rng=1
    ).table.iloc[0]
    assert risk.either_period == tuple(
        alone[f"either_period{end}"] for end in ("", "_low", "_high")
    )
    assert "as the dates show" in risk.notes[-1]


def test_the_marginals_are_each_column_s():
    x, y = kc.analyse([(1, 40), (2, 10), (3, 20), (4, 30)], "frank").marginals
    assert (x.cdf(2), y.ppf(0.6)) == (0.4, 30)


def test_only_what_is_asked_for_is_computed_and_only_once(calls):
    named, best = kc.analyse(PAIRS, "gumbel", **QUICK), kc.analyse(PAIRS, **QUICK)
    best.to_python("test", "ranking")
    best.marginals[0].cdf(1)
    assert calls == []
    assert named.notes == ()
    named.scenarios(3)
    named.risk_by_family(0.9, 0.9)
    assert calls == ["fit_copula", "joint_risk"]
    calls.clear()
    assert best.copula.label == best.fits.label[0]
    assert calls == ["fit_copula"]
    assert best.verdict.best == best.ranking.label[0] == best.copula.label
    assert calls == ["fit_copula", "rank_families"]


@pytest.mark.parametrize(
    "ask",
    [
        lambda one: one.risk_by_family(1e9, 1, unit="value"),
        lambda one: one.joint_risk(2, 0.9),
        lambda one: one.design_event(100, kind="neither"),
        lambda one: one.y_given_x(1, quantile=1),
        lambda one: one.total((0, 0)),
        lambda one: one.scenarios(0),
    ],
)
def test_a_bad_question_is_refused_before_the_ranking(calls, ask):
    with pytest.raises(kc.InputError):
        ask(kc.analyse(PAIRS))
    assert calls == []


def test_two_analyses_run_at_the_same_time():
    both_running = threading.Barrier(2, timeout=60)
    met = []

    def rank():
        def wait(done, total):
            if done == total:
                met.append(both_running.wait())

        return kc.analyse(PAIRS, families=["frank"], progress=wait, **QUICK).ranking

    other = threading.Thread(target=rank)
    other.start()
    rank()
    other.join()
    assert sorted(met) == [0, 1]


def test_it_is_a_frozen_value(daily):
    first, second = (kc.analyse(daily, "student", df=7, families=["joe"], rng=1) for _ in range(2))
    assert len({first, second}) == 1
    for value, name in (first, "pair"), (first, "copula"), (first.options, "family"):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(value, name, None)
    assert first.copula.df == 7
    other = dataclasses.replace(first, options=dataclasses.replace(first.options, parameters=()))
    assert other.copula.df == kc.fit_copula(daily, "student", fit="likelihood").df != 7


@pytest.mark.parametrize("rng", [None, np.random.default_rng(1), np.int64(3)])
def test_its_script_repeats_it_whatever_the_seed(daily, rng):
    options = {"ranking_parameters": {"df": 9}, "families": ["student", "joe"], "fit": "tau-b"}
    analysis = kc.analyse(daily, "clayton", flip="both", n_resamples=39, rng=rng, **options)
    asked = Question(kc.Analysis.risk_by_family, 1, 0.9, unit=("period", "quantile"), rivals=True)
    names = run(analysis.to_python("test", "ranking", asked))
    assert names["test"].null_distribution.tolist() == analysis.test.null_distribution.tolist()
    assert_frame_equal(names["ranking"], analysis.ranking)
    assert "Student (9 df)" in names["ranking"]["label"].tolist()
    assert_frame_equal(names["risk"].table, asked(analysis).table)


def test_a_script_holds_a_small_array_and_asks_for_a_large_one():
    frame = pd.DataFrame(PAIRS, columns=['a "b"', "c\nprint(1)"])
    analysis = kc.analyse(frame, "student", df="fit")
    names = run(analysis.to_python())
    assert (names["copula"], names["data"].names) == (analysis.copula, tuple(frame))
    large = kc.simulate("frank", 0.5, 2001, 1)
    script = kc.analyse(large, "frank").to_python()
    assert "First put the 2,001 pairs in `data`" in script
    assert run(script, data=large)["copula"] == kc.fit_copula(large, "frank", fit="likelihood")


def test_numpy_s_values_serve_as_python_s_own():
    given = {"df": 5.0, "bandwidth": 0.2, "n_resamples": 19, "rng": 3, "events_per_year": 2}
    given["families"] = ["student"]
    analysis = kc.analyse(PAIRS, **{name: np.array(value) for name, value in given.items()})
    assert analysis.options == kc.analyse(PAIRS, **given).options
    assert run(analysis.to_python("test"))["test"].statistic == analysis.test.statistic


def test_no_result_depends_on_what_the_caller_did_before():
    values = PAIRS.copy()
    analysis = kc.analyse(kc.Pair.of(values, ("a", "b")), "clayton", families=["frank"], **QUICK)
    values[:30] = 0
    assert run(analysis.to_python())["copula"] == kc.fit_copula(PAIRS, "clayton", fit="likelihood")
    assert analysis.test.rejected
    assert analysis.risk_by_family(0.9, 0.9).rejected == (None,)
    table = analysis.ranking
    table["label"] = "mine"
    assert analysis.ranking["label"].tolist() == ["Frank"]


@pytest.mark.parametrize(
    ("family", "fit", "said"),
    [
        ("normal", "tau", "Normal was tested, and it is not rej"),
        ("plackett", "tau", "and it is rejected"),
        ("plackett", "likelihood", "families that were fitted. The test rejects Plackett at"),
    ],
)
def test_the_verdict_on_one_family_compares_it_with_none(family, fit, said):
    data = kc.simulate("normal", 0.6, 600, 1)
    assert said in kc.analyse(data, families=[family], fit=fit, **QUICK).verdict.text


def rivals(verdicts, family, **options):
    """The table's copulas, had the families been ranked in this order and with these verdicts."""
    table = kc.rank_families(PAIRS, families=list(verdicts), n_resamples=1, rng=1)
    table = table[table["flip"].isna()].set_index("family", drop=False).loc[list(verdicts)]
    table = table.assign(rejected=list(verdicts.values()), tie_adjusted_aic=range(len(table)))
    analysis = supply(kc.analyse(PAIRS, family, fit="tau", **options), ranking=table)
    risk = analysis.risk_by_family(0.9, 0.9, rivals=True, n_resamples=9)
    return [
        (one.label, rejected) for one, rejected in zip(risk.copulas, risk.rejected, strict=True)
    ]


def test_the_chosen_copula_leads_the_survivors_with_its_verdict():
    verdicts = {"gumbel": False, "normal": True, "frank": True}
    assert rivals(verdicts, "frank") == [("Frank", True), ("Gumbel", False)]
    assert rivals(verdicts, "gumbel") == [("Gumbel", False)]


def test_a_verdict_is_not_lent_to_another_flip_or_df():
    verdicts = {"joe": False, "student": False}
    assert rivals(verdicts, "joe", flip="both")[0] == ("Joe (both flipped)", None)
    assert rivals(verdicts, "student", df=9)[0] == ("Student (9 df)", None)


def test_with_no_survivor_the_least_bad_are_shown():
    verdicts = dict.fromkeys(("gumbel", "joe", "normal", "frank"), True)
    assert rivals(verdicts, "joe") == [("Joe", True), ("Gumbel", True), ("Normal", True)]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"family": "gumbell"}, "Unknown family 'gumbell'"),
        ({"flip": "x"}, "Name a family"),
        ({"seed": 1}, "Unknown argument 'seed'"),
        ({"fit": "moments"}, "Unknown fit"),
        ({"test_fit": "moments"}, "Unknown fit"),
        ({"marginals": "cauchy"}, "Unknown marginal"),
        ({"marginals": ["auto"] * 3}, "one for each"),
        ({"events_per_year": 0}, "events a year"),
        ({"n_resamples": 0}, "resamples"),
        ({"bandwidth": -1}, "bandwidth"),
        ({"method": "spline"}, "Unknown estimator"),
        ({"df": -1}, "Student's degrees of freedom"),
        ({"family": "gumbel", "df": 5}, "no degrees of freedom"),
        ({"family": "gumbel", "flip": "z"}, "Unknown flip"),
        ({"families": ["gumbell"]}, "Unknown family"),
        ({"ranking_parameters": [("df", 3)]}, "Give a dict"),
        ({"rng": -1}, "seed"),
        ({"rng": True}, "seed"),
    ],
)
def test_bad_options_are_refused_at_once(options, cause):
    with pytest.raises(kc.InputError, match=cause):
        kc.analyse(PAIRS, **options)


def test_a_named_familys_parameter_stays_out_of_the_ranking():
    analysis = kc.analyse(PAIRS, "bb1", delta=1.5, families=["bb1"], n_resamples=9, rng=1)
    assert analysis.copula == kc.fit_copula(PAIRS, "bb1", delta=1.5, fit="likelihood")
    ranked = analysis.ranking.set_index("label").loc["BB1"]
    assert (
        ranked["delta"] == kc.fit_copula(PAIRS, "bb1", fit="likelihood").parameters["delta"] != 1.5
    )
    assert_frame_equal(run(analysis.to_python("ranking"))["ranking"], analysis.ranking)
