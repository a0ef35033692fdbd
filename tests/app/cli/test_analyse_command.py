"""`kcopula analyse`, against the library's single functions."""

import json

import pandas as pd
import pytest

import kcopula_core as kc
from kcopula_app.cli import main

PAIRS = kc.simulate("gumbel", 0.6, 120, 3, margins="exponential")


@pytest.fixture
def printed(tmp_path, capsys):
    pd.DataFrame(PAIRS, columns=["peak", "volume"]).to_csv(tmp_path / "floods.csv", index=False)

    def run(words, status=0):
        arguments = ["analyse", str(tmp_path / "floods.csv"), "--resamples", "39", *words.split()]
        assert main(arguments) == status
        return "".join(capsys.readouterr())

    return run


def test_a_file_alone_gives_the_best_family(printed):
    found = json.loads(printed("--json"))
    expected = kc.rank_families(PAIRS, families="all", n_resamples=39, rng=1)
    assert [row["pvalue"] for row in found["ranking"]] == expected["pvalue"].tolist()
    assert found["verdict"]["best"] == "Gumbel"
    assert found["parameters"] == {"theta": pytest.approx(kc.fit_copula(PAIRS, "gumbel").theta)}
    assert found["verdict"]["text"] in " ".join(printed("").split())


def test_a_named_family_is_ranked_only_on_request(printed):
    assert "use --family best" in printed("--family frank")
    found = json.loads(printed("--family frank --families gumbel --thresholds 0.9 0.9 --json"))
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
    assert "By Gumbel, both are passed" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--python --json", "computes nothing"),
        ("--python --bandwidth wide", "bandwidth"),
        ("--flip x", "Name a family"),
        ("--families gumbell", "Unknown family"),
        ("--marginals cauchy", "Unknown marginal"),
        ("--family gumbel --df 3", "degrees of freedom"),
    ],
)
def test_bad_input_names_its_cause(printed, words, cause):
    assert cause in printed(words, status=2)
