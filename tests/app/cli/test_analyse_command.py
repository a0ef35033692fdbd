"""`kcopula analyse`, against the library's single functions."""

import json
import re

import pandas as pd
import pytest

import kcopula_core as kc
from kcopula_app.cli import main

PAIRS = kc.simulate("gumbel", 0.6, 120, 3, margins="exponential")
DEFAULTS = {"families": "all", "fit": "likelihood", "test_fit": "tau", "statistic": "combined"}


@pytest.fixture
def printed(tmp_path, capsys):
    pd.DataFrame(PAIRS, columns=["peak", "volume"]).to_csv(tmp_path / "floods.csv", index=False)

    def run(words, status=0, command="analyse"):
        arguments = [command, str(tmp_path / "floods.csv"), "--resamples", "39", *words.split()]
        assert main(arguments) == status
        return "".join(capsys.readouterr())

    return run


def test_a_file_alone_gives_the_best_family(printed):
    found = json.loads(printed("--json"))
    expected = kc.rank_families(PAIRS, **DEFAULTS, n_resamples=39, rng=1)
    for column in "pvalue", "aic_gap", "akaike_weight", "bic", "collapsed_to", "reason":
        assert [row[column] for row in found["ranking"]] == expected[column].tolist()
    best = expected.iloc[0]
    assert (found["verdict"]["best"], found["verdict"]["rejected"]) == (best["label"], False)
    assert "Gumbel" in found["verdict"]["survivors"]
    fitted = kc.fit_copula(PAIRS, best["family"], flip=best["flip"], fit="likelihood")
    assert found["parameters"] == pytest.approx(fitted.parameters)
    assert found["verdict"]["text"] in " ".join(printed("").split())


def test_the_few_rows_that_matter_are_printed_and_the_rest_on_request(printed):
    ranking, brief = json.loads(printed("--json"))["ranking"], printed("")
    labels = re.compile(r"^(\S.*?)  .*%.*rejected", re.M).findall
    few, every = labels(brief), labels(printed("--all-rows"))
    assert every == [row["label"] for row in ranking]
    assert few == [row["label"] for row in ranking if not row["collapsed_to"]][: len(few)]
    assert 3 <= len(few) <= 5
    assert f"And {len(every) - len(few)} more" in brief


def test_a_rejection_comes_with_its_reason_and_the_fit_that_was_tested(printed):
    found = json.loads(printed("--family clayton --json"))
    test = kc.goodness_of_fit(PAIRS, "clayton", statistic="combined", n_resamples=39, rng=1)
    assert (found["departures"], found["reason"]) == (test.departures, test.reason)
    assert found["tested"]["parameters"] == pytest.approx(test.copula.parameters)
    assert found["tested"]["intervals"] == {"theta": pytest.approx(test.theta_interval())}
    assert found["theta"] == pytest.approx(kc.fit_copula(PAIRS, "clayton", fit="likelihood").theta)
    assert found["theta_interval"] is None

    words = " ".join(printed("--family clayton").split())
    assert test.rejected
    assert test.reason in words
    assert f"Tail asymmetry {test.departures['tail_asymmetry']:+.1f} high values" in words


@pytest.mark.parametrize(
    ("command", "words", "arguments"),
    [
        ("analyse", "bb1 --test-fit likelihood", {"fit": "likelihood", "statistic": "combined"}),
        ("analyse", "tawn-y --psi 0.9 --statistic ks", {"psi": 0.9, "statistic": "ks"}),
        ("test", "bb7 --delta 0.5 --statistic combined", {"delta": 0.5, "statistic": "combined"}),
        ("test", "student --fit likelihood", {"fit": "likelihood"}),
        ("test", "student --fit likelihood --test-fit tau", {"df": "fit"}),
    ],
)
def test_the_flags_reach_the_test(printed, command, words, arguments):
    found = json.loads(printed(f"--json --family {words}", command=command))
    test = kc.goodness_of_fit(PAIRS, words.split()[0], **arguments, n_resamples=39, rng=1)
    assert (found["statistic"], found["pvalue"]) == pytest.approx((test.statistic, test.pvalue))


def test_a_named_family_is_ranked_only_on_request(printed):
    assert "use --family best" in printed("--family frank")
    words = "--family frank --families gumbel --thresholds 0.9 0.9 --by-family --json"
    found = json.loads(printed(words))
    assert {row["family"] for row in found["ranking"]} == {"gumbel"}
    assert [row["family"] for row in found["risk"]["table"]] == ["frank", "gumbel", None]


def test_its_python_gives_its_numbers(printed):
    words = "--families student,joe --df fit --thresholds 5 9 --unit period --events-per-year 2"
    found, script = json.loads(printed(f"{words} --json")), printed(f"{words} --python")
    exec(script, names := {})
    assert names["test"].statistic == found["statistic"]
    assert names["risk"].both_period.high == found["risk"]["table"][0]["both_period_high"]


def test_the_report_has_the_answer(printed, tmp_path):
    printed(f"--thresholds 0.9 0.9 --report {tmp_path / 'report.html'}")
    best = kc.analyse(PAIRS).copula.label
    assert f"By {best}, both are passed" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--python --json", "computes nothing"),
        ("--python --bandwidth wide", "bandwidth"),
        ("--method tll", "too slow to bootstrap"),
        ("--family gumbel --delta 2", "has no delta"),
        ("--flip x", "Name a family"),
        ("--families gumbell", "Unknown family"),
        ("--marginals cauchy", "Unknown marginal"),
        ("--family gumbel --df 3", "degrees of freedom"),
    ],
)
def test_bad_input_names_its_cause(printed, words, cause):
    assert cause in printed(words, status=2)
