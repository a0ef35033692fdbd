"""Scripts written against the commands of release 0.1.0. Their flags and values never change.

A later release may add flags, keys of the JSON and columns of a CSV file, and reword any text.
"""

import html
import io
import json
import re
import shlex

import pandas as pd
import pytest

from kcopula_app.cli import main
from tests.processes import KCOPULA, dashboard

WORDING = ("version", "notes", "warnings", "text", "withheld")

pytestmark = pytest.mark.usefixtures("beside_the_files")


@pytest.fixture
def kcopula(capsys):
    """Runs a command, and returns what it printed."""

    def run(line, *paths, status=0):
        try:
            ended = main([*shlex.split(line), *map(str, paths)])
        except SystemExit as stop:
            ended = stop.code
        printed = capsys.readouterr()
        assert ended == status, printed.err
        return printed.err if status else printed.out

    return run


def without_wording(printed):
    """The JSON, with only the type of each piece of wording."""

    def keep(found):
        return found | {key: type(found[key]).__name__ for key in WORDING if key in found}

    return json.loads(printed, object_hook=keep)


@pytest.mark.parametrize(
    "arguments",
    [
        "floods.csv",
        "floods.csv --x volume --y 1",
        "daily.csv --transform differences",
        "prices-a.csv --second prices-b.csv --transform log-returns",
        "gauge.txt --x 1 --y 2 --separator semicolon --decimal comma --header 2 --encoding cp1250 "
        "--missing=-1,99",
        "unclear-numbers.txt --separator bar --decimal point --transform values",
        "coded.csv",
        "coded.csv --missing none",
        "sites.xlsx --sheet South",
        "sites.xlsx --sheet 1",
        "unclear-dates.csv --date-order day-first --transform differences",
        "unclear-dates.csv --date-order month-first --transform differences",
    ],
)
def test_reading(arguments, kcopula, as_recorded):
    inspected = without_wording(kcopula(f"inspect {arguments} --json"))
    tested = json.loads(kcopula(f"test {arguments} --resamples 19 --json"))
    as_recorded(
        {"inspect": inspected, "test": {key: tested[key] for key in ("x", "y", "n", "tau")}}
    )


@pytest.mark.parametrize(
    "arguments",
    [
        "floods.csv",
        "floods.csv --x peak --y volume --family gumbel",
        "floods.csv --family clayton --flip both --fit mpl --resamples 49 --seed 2",
        "floods.csv --family student --df 7 --method t --bandwidth paper --n-resamples 49 --rng 3",
        "floods.csv --family student --df fit --statistic q --resamples 49 --workers 2",
        "claims.csv --family joe --method mr --bandwidth 0.2 --statistic ks --fit tau-b",
        "floods.csv --family all --thresholds 100 100 --unit period --resamples 99",
        "floods.csv --family gumbel --thresholds 0.8 0.9 --resamples 19",
        "floods.csv --family clayton --thresholds 1500 110 --unit value --resamples 19",
        "floods.csv --thresholds 0.2 0.3 --unit quantile --tail lower --events-per-year 12",
    ],
)
def test_testing(arguments, kcopula, as_recorded):
    as_recorded(without_wording(kcopula(f"test {arguments} --json")))


def test_text_gives_the_figures(kcopula, as_recorded):
    def figures(line):
        return [float(figure) for figure in re.findall(r"\d\.\d+", kcopula(line))]

    tested = json.loads(kcopula("test floods.csv --family gumbel --json"))
    as_recorded({"tau": tested["tau"], "pvalue": tested["pvalue"]})
    assert pytest.approx(tested["tau"], abs=5e-4) in figures("inspect floods.csv")
    assert pytest.approx(tested["pvalue"], abs=5e-4) in figures("test floods.csv --family gumbel")


def tables_in(path):
    """The CSV files that an HTML file offers."""
    offered = re.findall(r'data-csv="([^"]*)"', path.read_text("utf-8"))
    return [pd.read_csv(io.StringIO(html.unescape(table))) for table in offered]


def test_the_report(kcopula, tmp_path, as_recorded):
    line = "test floods.csv --family all --thresholds 100 100 --unit period --resamples 99 --report"
    kcopula(line, report := tmp_path / "floods.html")
    ranking, risk = (
        next(table for table in tables_in(report) if column in table)
        for column in ("aic", "x_given_y")
    )
    as_recorded(
        {"ranking": ranking[["family", "aic", "pvalue"]], "risk": risk[["family", "both_period"]]}
    )


@pytest.mark.parametrize(
    "arguments",
    ["tables", "table1 --seed 2 --workers 1", "figure1 --workers 2", "figure2 --seed 3"],
)
def test_reproducing(arguments, kcopula, tmp_path, as_recorded):
    kcopula(f"reproduce {arguments} --samples 20 --out", out := tmp_path / "result")
    as_recorded(pd.read_csv(out) if "table" in arguments else pd.concat(tables_in(out)))


def test_serving(tmp_path):
    flags = ("--host", "127.0.0.1", "--port", "{port}", "--no-browser")
    # With no subcommand it serves, and the flag wins over the variable.
    with dashboard(tmp_path, (*KCOPULA, *flags), KCOPULA_HOST="no address") as web:
        assert web.health().items() >= {"status": "ok", "running": 0, "waiting": 0}.items()
        assert web.health()["workers"] >= 1


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--version", "kcopula"),
        ("-h", "serve inspect test reproduce worker"),
        ("serve --help", "--host --port --no-browser"),
        ("inspect --help", "--json"),
        ("test --help", "--json"),
        ("reproduce --help", "--out"),
        ("worker --help", "KCOPULA_REDIS_URL"),
    ],
)
def test_help(line, words, kcopula):
    printed = kcopula(line)
    assert [word for word in words.split() if word not in printed] == []


@pytest.mark.parametrize(
    "line",
    ["inspect absent.csv", "test floods.csv --x depth", "test floods.csv --family", "worker"],
)
def test_bad_input_ends_with_a_message_and_status_2(line, kcopula):
    assert kcopula(line, status=2)
