"""What a newcomer meets: the answer first, and for a mistake the flag that mends it."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kcopula_core as kc
from kcopula_app.cli import main
from kcopula_core.series.record import dated_table

QUICK = "--families normal --resamples 39"
PRICES = "a.csv --second b.csv"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    record = dated_table(kc.simulate_record(6, rng=1))
    record.to_csv(folder / "gauges.csv", index=False)
    record[:400].to_csv(folder / "short.csv", index=False)
    floods = kc.simulate("normal", 0.5, 40, rng=1, margins="exponential")
    pd.DataFrame(floods, columns=["peak", "volume"]).to_csv(folder / "floods.csv", index=False)
    returns = kc.simulate("normal", 0.5, 150, rng=2, margins="normal") / 100
    days = pd.bdate_range("2024-01-01", periods=150, name="date")
    for name, prices in zip("ab", np.exp(returns.cumsum(axis=0)).T, strict=True):
        pd.Series(prices, days, name="close").to_csv(folder / f"{name}.csv")
    rows = (f"0{day}/02/2024,{day**2},{day % 4 + day}.5" for day in range(1, 9))
    (folder / "unclear.csv").write_text("\n".join(["date,rain,tide", *rows]))
    return folder


@pytest.fixture
def kcopula(folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)

    def run(line, status=0):
        try:
            ended = main(shlex.split(line))
        except SystemExit as stop:
            ended = stop.code
        printed = capsys.readouterr()
        assert ended == status, printed.err
        return printed

    return run


def test_the_answer_comes_first_or_else_the_verdict(kcopula):
    out, err = kcopula(f"analyse floods.csv {QUICK} --design-event 100")
    assert out.startswith("The 100-year design event is peak")
    assert err == ""
    out, _ = kcopula(f"analyse floods.csv {QUICK}")
    assert out.startswith("Normal ")
    assert "--design-event" in out.splitlines()[-1]


def test_a_daily_record_is_pointed_to_its_step(kcopula):
    line = "analyse gauges.csv --family gumbel --statistic cm --method e --resamples 1"
    assert "add --peaks-over-threshold" in kcopula(line).err
    assert kcopula(f"{line} --peaks-over-threshold").err == ""


def test_prices_are_pointed_to_tomorrows_losses(kcopula):
    assert "add --transform log-returns" in kcopula(f"analyse {PRICES} {QUICK}").err
    line = f"analyse {PRICES} {QUICK} --transform log-returns --total 0.5 0.5"
    advice = kcopula(line).err
    assert "add --filter-volatility" in advice
    assert "add --tail lower" in advice
    out, err = kcopula(f"{line} --filter-volatility --tail lower")
    assert out.startswith("Tomorrow's sum of returns goes below -")
    assert err == ""


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        ("analyse a.csv b.csv", "--second"),
        ("analyse a.csv", "--second"),
        ("inspect floods.csv --y depth", "--y"),
        ("inspect a.csv --second floods.csv", "--join"),
        ("inspect unclear.csv --transform differences", "--date-order"),
        ("inspect unclear.csv --annual-maxima", "--date-order"),
        (f"analyse {PRICES} --filter-volatility", "--transform"),
        ("analyse short.csv --annual-maxima", "--peaks-over-threshold"),
        ("analyse short.csv --peaks-over-threshold --peak-threshold 1e6", "--peak-threshold"),
        ("analyse short.csv --peaks-over-threshold --peak-rate 300", "--peak-separation-days"),
        ("analyse floods.csv --flip x", "--family"),
        ("analyse floods.csv --by-family", "--thresholds"),
        ("test floods.csv --thresholds 1e6 1 --unit value", "--unit"),
    ],
)
def test_a_refusal_names_its_flag(kcopula, line, flag):
    assert flag in kcopula(line, status=2).err.splitlines()[-1]


def test_a_refusal_that_no_flag_mends_names_none(kcopula):
    assert "--" not in kcopula("analyse absent.csv", status=2).err


def test_the_examples_in_the_help_run(kcopula):
    shown = kcopula("analyse --help").out.replace("\\\n", "")
    examples = [line for line in shown.splitlines() if line.startswith("    kcopula ")]
    assert len(examples) == 3
    for example in examples:
        assert kcopula(f"{example.split(maxsplit=1)[1]} {QUICK}").out
    assert "annual maxima of Rain" in Path("r.html").read_text("utf-8")
