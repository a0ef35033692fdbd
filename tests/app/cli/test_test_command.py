"""`kcopula test`, against the library and against R."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import kcopula_core as kc
from kcopula_app.cli import main

PAIRS = kc.simulate("gumbel", 0.6, 120, 3, margins="exponential")


@pytest.fixture
def floods(tmp_path):
    path = tmp_path / "floods.csv"
    table = {"year": np.arange(1900, 2020), "peak": PAIRS[:, 0], "volume": PAIRS[:, 1]}
    pd.DataFrame(table).to_csv(path, index=False)
    return path


@pytest.fixture
def printed(capsys):
    def run(path, words=""):
        assert main(["test", str(path), *words.split()]) == 0
        return capsys.readouterr().out

    return run


def test_a_file_alone_prints_a_test(floods, printed):
    expected = kc.goodness_of_fit(PAIRS, "frank", rng=1)
    statistic, pvalue = re.search(r"CM = (\S+), p = (\S+)", printed(floods)).groups()
    assert float(statistic) == pytest.approx(expected.statistic, rel=5e-4)
    assert float(pvalue) == pytest.approx(expected.pvalue)


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("--family joe --flip both --method mr", {"family": "joe", "flip": "both", "method": "mr"}),
        ("--family student --df 7 --fit mpl", {"family": "student", "df": 7, "fit": "mpl"}),
        ("--family student --df fit --method e", {"family": "student", "df": "fit", "method": "e"}),
        (
            "--bandwidth 0.2 --statistic ks",
            {"family": "frank", "bandwidth": 0.2, "statistic": "ks"},
        ),
        ("--family independence --workers 2", {"family": "independence"}),
    ],
)
def test_flags_reach_the_library(floods, printed, words, options):
    found = json.loads(printed(floods, f"{words} --resamples 99 --seed 5 --json"))
    expected = kc.goodness_of_fit(PAIRS, **options, n_resamples=99, rng=5)
    assert (found["x"], found["y"], found["n"]) == ("peak", "volume", 120)
    assert found["theta"] == pytest.approx(expected.copula.theta)
    assert found["statistic"] == pytest.approx(expected.statistic)
    assert found["pvalue"] == expected.pvalue


def test_all_families_end_in_the_joint_risk_of_the_best(floods, printed):
    words = "--family all --resamples 99 --thresholds 100 100 --unit period"
    found = json.loads(printed(floods, f"{words} --json"))
    aics = [row["aic"] for row in found["ranking"]]
    assert aics == sorted(aics)
    assert found["family"] == "gumbel"
    # Gumbel's diagonal is u to the power 2^(1 / theta).
    both = 1 - 2 * 0.99 + 0.99 ** (2 ** (1 / found["theta"]))
    assert found["risk"]["table"][0]["both_period"] == pytest.approx(1 / both)
    survivors = [row["label"] for row in found["ranking"] if not row["rejected"]]
    assert [row["label"] for row in found["risk"]["table"]] == survivors
    assert re.search(rf"\nGumbel +{1 / both:.0f} ", printed(floods, words))


def test_the_tie_adjusted_aic_is_shown_only_where_ties_matter(floods, printed):
    words = "--family all --resamples 19 --method e"
    assert "Tie-adjusted AIC" not in printed(floods, words)
    pd.DataFrame(np.where(PAIRS < 0.9, 0, PAIRS), columns=["a", "b"]).to_csv(floods, index=False)
    assert "Tie-adjusted AIC" in printed(floods, words)


def test_too_few_resamples_are_not_taken_for_a_good_fit(floods, printed):
    assert "no test can reject" in printed(floods, "--family clayton --resamples 9")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--method se", "depends on the margins"),
        ("--bandwidth wide", "bandwidth"),
        ("--bandwidth nan", "bandwidth"),
        ("--df 3", "degrees of freedom"),
        ("--resamples 0", "resamples"),
        ("--seed -1", "seed"),
        ("--family all --flip x", "--flip"),
        ("--thresholds 1e6 1 --unit value", "return period instead"),
        ("--report nowhere/report.html", "folder that exists"),
        ("--report floods.csv", "overwrite the data"),
    ],
)
def test_bad_input_names_its_cause(floods, capsys, monkeypatch, words, cause):
    monkeypatch.chdir(floods.parent)
    assert main(["test", str(floods), *words.split()]) == 2
    out, error = capsys.readouterr()
    assert out == ""
    assert cause in error


def test_only_gumbel_of_the_usual_families_fits_the_losses(real_files, printed):
    found = json.loads(printed(real_files / "loss.csv", "--family all --method e --json"))
    pvalues = {row["family"]: row["pvalue"] for row in found["ranking"] if row["flip"] is None}
    assert found["ranking"][0]["label"] == "Gumbel"
    assert pvalues["gumbel"] == pytest.approx(0.24, abs=0.06)  # R's, within Monte Carlo error
    assert max(pvalues[family] for family in ("clayton", "frank", "normal", "student")) <= 0.05


@pytest.fixture
def daily(tmp_path):
    days = pd.date_range("2001-01-01", periods=1461, name="day")
    pairs = kc.simulate("gumbel", 0.5, len(days), 1, margins="exponential")
    pd.DataFrame(3000 * pairs, days, ["rain", "tide"]).to_csv(path := tmp_path / "daily.csv")
    return path


def test_the_dates_give_the_events_a_year(daily, printed):
    words = "--resamples 19 --unit period --thresholds 0.5 100"
    risk = json.loads(printed(daily, f"{words} --json"))["risk"]
    assert risk["events_per_year"] == 365.25
    passes = (pd.read_csv(daily)["rain"] > risk["x"]["value"]).sum()
    assert passes == pytest.approx(4 / 0.5, abs=1)
    said = " ".join(printed(daily, words).split())
    assert "365.25 events a year, one for each row, as the dates show (daily rows)" in said
    assert "The threshold for tide lies beyond the data" in said


def test_a_given_rate_comes_first_and_an_assumed_one_is_admitted(daily, printed):
    words = "--resamples 19 --unit value --thresholds 6,000 6,000.5"
    risk = json.loads(printed(daily, f"{words} --events-per-year 2 --json"))["risk"]
    assert (risk["events_per_year"], risk["x"]["value"], risk["y"]["value"]) == (2, 6000, 6000.5)
    assert "but the dates show 365.25" in risk["notes"][-1]
    pd.read_csv(daily).drop(columns="day").to_csv(daily, index=False)
    said = " ".join(printed(daily, words).split())
    assert "1 event a year, one for each row. That is only assumed" in said


def test_a_tied_value_is_not_given_the_chance_of_a_quantile_inside_it(floods, printed):
    pairs = np.ceil(PAIRS * [1000, 4])
    pd.DataFrame(pairs, columns=["severity", "months"]).to_csv(floods, index=False)
    said = printed(floods, "--resamples 19 --thresholds 0.05 0.05 --tail lower")
    assert not re.search(r"months at or below [\d.]+ \(chance 5", said)
    assert f"among the {np.sum(pairs[:, 1] == 1)} rows that equal 1" in said
