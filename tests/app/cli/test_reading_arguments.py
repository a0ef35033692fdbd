"""The reading options of `kcopula inspect` and `kcopula test`."""

import argparse
import json

import pytest

from kcopula_app.cli import main
from tests.core.made_up import DAYS, RAIN, WIND, N, csv, in_turn


@pytest.fixture
def inspect(tmp_path, capsys):
    def run(content, *arguments):
        (tmp_path / "a.csv").write_bytes(content)
        code = main(["inspect", str(tmp_path / "a.csv"), *arguments])
        printed = capsys.readouterr()
        return printed.err if code else printed.out

    return run


def test_a_missing_code_with_a_decimal_comma(inspect):
    text = csv({"a": [-99.9, 9, *RAIN[2:]], "b": WIND}, ";").replace(b".", b",")
    summary = json.loads(inspect(text, "--missing=-99,9", "--json"))
    assert (summary["n"], summary["first"]) == (N - 1, [9, WIND[1]])
    assert "Warning: No cell of 'a' or 'b' holds the missing code -77" in inspect(
        text, "--missing=-77"
    )


def test_a_comma_still_separates_codes_beside_decimal_points(inspect):
    text = csv({"a": [-9999, 99, *RAIN[2:]], "b": WIND})
    assert json.loads(inspect(text, "--missing=-9999,99", "--json"))["n"] == N - 2


def test_inspect_shows_the_dates_and_the_options_that_answer_its_warnings(inspect):
    rain = ["no rain", "T", *RAIN[2:]]
    text = csv({"date": DAYS, "site": in_turn("Mill Lane", "Ford"), "rain": rain, "wind": WIND})
    printed = inspect(text)
    assert "2011-01-03 to 2011-02-09\nEvents a year  365.25 (daily rows)" in printed
    assert "Try: --zeros 'no rain, T'" in printed
    assert "Try: --where 'site=Mill Lane'" in printed
    assert json.loads(inspect(text, "--json"))["events_per_year"] == 365.25


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--where", "site"], "site=East"),
        (["--where", "site=A", "--where", "site=B"], "two values"),
        (["--where", "site=C"], "'A', 'B'"),
        (["--missing=9,9,x"], "'9,9,x'"),
    ],
)
def test_mistyped_options(inspect, arguments, cause):
    assert cause in inspect(csv({"site": in_turn("A", "B"), "a": RAIN, "b": WIND}), *arguments)


def test_the_arguments_repeat_in_python(tmp_path):
    from kcopula_app.cli.reading_options import add_reading_options, pair_from

    rain = ["no rain", 1.5, "T", 1.5, "dry", 1.5, -99.9, *RAIN[7:]]
    first, second = tmp_path / "a.csv", tmp_path / "b.csv"
    first.write_bytes(csv({"site": in_turn("A", "B"), "rain": rain}, ";").replace(b".", b","))
    second.write_bytes(csv({"wind": WIND[:20]}))
    add_reading_options(parser := argparse.ArgumentParser())
    typed = ["--second", str(second), "--join", "row", "--where", "site=A", "--missing=-99,9"]
    args = parser.parse_args([str(first), *typed, "--zeros", "no rain,T", "--zeros", "dry"])
    exec(pair_from(args).python, names := {})
    for pair in (pair_from(args), names["data"]):
        assert pair.values[:, 0].tolist() == [0, 0, 0, *RAIN[8::2]]
        assert pair.values[:, 1].tolist() == [*WIND[:3], *WIND[4:20]]
