"""The HTML report: what it holds, that users' text stays text, and that its Python is true."""

import json
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest

import kcopula_core as kc
from kcopula_app import datasets
from kcopula_app.cli import main
from kcopula_app.features.test.bootstrap_jobs import CURVE, request_for
from kcopula_app.report.download import page_report
from kcopula_app.ui import text
from kcopula_app.ui.bootstrap_settings import SINGLE_NAMES, TEST_SETTINGS
from kcopula_app.ui.copula_settings import FIT_SETTINGS
from tests.app.jobs_support import finish

ODD_NAMES = ["<a href=x>$y$ %{z}", "=1+1</script><img src=y>"]


class Parsed(HTMLParser):
    """A report's tags, its visible text and its Python."""

    def __init__(self, markup):
        super().__init__()
        self.tags, self.text, self.python = [], "", ""
        self.feed(markup)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        if self.lasttag == "code":
            self.python += data
        elif self.lasttag not in ("script", "style"):
            self.text += f"{data} "

    def attributes(self, name):
        return [attrs[name] for _, attrs in self.tags if name in attrs]


def report_on(folder, pairs, words, names=("peak", "volume")):
    data, written = folder / "floods.csv", folder / "report.html"
    pd.DataFrame(pairs, columns=names).to_csv(data, index=False)
    arguments = ["test", str(data), "--resamples", "39", "--report", str(written), *words.split()]
    assert main(arguments) == 0
    return Parsed(written.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    pairs = kc.simulate("clayton", 0.5, 100, 2, margins="normal")
    pairs[7, 1] = np.nan
    words = "--family all --seed 4711 --thresholds 0.1 0.2 --tail lower"
    return report_on(tmp_path_factory.mktemp("report"), pairs, words, ODD_NAMES)


def test_it_holds_the_data_the_settings_and_the_verdicts(full):
    for words in ("Pairs 99", "Seed 4711", f"kcopula {kc.__version__}", "left out", "lowest AIC"):
        assert words in full.text
    cards = {"answer", "curves", "ranking", "verdict", "misses", "k-plot", "slice-band", "values"}
    assert cards <= set(full.attributes("id"))


def test_it_refers_to_nothing_outside_itself(full):
    assert full.attributes("src") == []
    assert full.attributes("href") == ["data:,"]


def test_column_names_stay_text(full):
    assert all(name in full.text for name in ODD_NAMES)
    assert not {"a", "img"} & {tag for tag, _ in full.tags}
    plots = json.dumps([json.loads(plot) for plot in full.attributes("data-plot")])
    assert "&lt;a href=x&gt;&#36;y&#36; &#37;{z}" in plots
    assert "<a href" not in plots
    assert not any(",=1+1" in table for table in full.attributes("data-csv"))


def test_its_python_gives_its_numbers(full):
    names = {}
    exec(full.python, names)
    assert (
        f"{text.number(names['test'].statistic)} p-value p = {names['test'].pvalue:.3f}"
        in full.text
    )
    tables = full.attributes("data-csv")
    misses = names["misses"]
    for table in names["ranking"], names["risk"].table, *misses[:3], misses.chi.points:
        assert kc.tables.write_csv(table) in tables


@pytest.mark.parametrize(
    ("pairs", "words"),
    [
        ([(1, 2), (2, 1), (3, 4), (4, 3)], "--x 0 --y 1 --family all --thresholds 0.5 0.5"),
        (
            [(1, 1)] * 20 + [(1, 2)] * 5 + [(2, 1)] * 5 + [(2, 2)] * 20,
            "--thresholds 1 1 --unit value",
        ),
        (kc.simulate("frank", -0.97, 60, 1), "--family normal --thresholds 1e9 1e9 --unit period"),
        (kc.simulate("frank", -0.5, 60, 1), "--family clayton --method beta --thresholds 0.9 0.9"),
        (kc.simulate("frank", 0.01, 60, 1), "--family independence --thresholds 0.9 0.9"),
    ],
    ids=["four pairs", "two levels", "never both", "out of reach", "no parameter"],
)
def test_awkward_data_give_a_whole_report(tmp_path, pairs, words):
    written = report_on(tmp_path, pairs, words)
    assert {"answer", "verdict", "slice-band"} <= set(written.attributes("id"))
    assert not {"nan", "inf", "None"} & set(written.text.replace("None of", "").split())


def test_the_dashboard_leaves_long_tests_to_the_queue_and_says_so(user):
    settings = {setting.name: setting.initial for setting in (*FIT_SETTINGS, *TEST_SETTINGS)}
    settings |= {"family": "frank", "n_resamples": 1_000_000}
    written = Parsed(page_report(datasets.load(None), settings))
    assert "Frank was not tested" in written.text
    assert "The other families were not tested" in written.text
    assert "p =" not in written.text

    written = Parsed(page_report(datasets.load(None), settings | {"family": "best"}))
    assert "Clayton was not tested" in written.text
    assert "fitted, but not tested" in written.text
    assert "p =" not in written.text
    fits = kc.analyse(datasets.load(None).pair).fits
    assert kc.tables.write_csv(fits) in written.attributes("data-csv")


def test_a_new_visits_report_has_the_reason_the_departures_and_every_row(user):
    settings = {setting.name: setting.initial for setting in (*FIT_SETTINGS, *TEST_SETTINGS)}
    settings |= {"family": "gumbel", "n_resamples": 39}
    data = datasets.load(None)
    curve = finish(CURVE, request_for(data, settings, SINGLE_NAMES)).result
    written, names = Parsed(page_report(data, settings)), {}
    exec(written.python, names)
    assert names["test"].rejected
    assert names["test"].reason in written.text
    assert "departures" in written.attributes("id")
    assert names["curve"].equals(curve)
    for table in names["ranking"], curve:
        assert kc.tables.write_csv(table) in written.attributes("data-csv")
