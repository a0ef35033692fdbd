"""TLL on Compare, in the Lab, in the report and on the command line."""

import numpy as np
import pytest

import kcopula_core as kc
from kcopula_app.cli import main
from kcopula_app.features.compare.miss_cards import band_card
from kcopula_app.features.lab.lessons import LESSONS, lesson_cost
from kcopula_app.report.contents import report
from kcopula_app.report.document import to_html
from tests.app.features.test_lab import SMALL, run_python, settings_of
from tests.promises.adapter import page_modules

DATA = kc.simulate("clayton", 0.5, 60, rng=1)


@pytest.mark.usefixtures("user")
def test_compare_offers_it_without_ticking_it():
    settings = page_modules()["/compare"].page.settings
    assert "tll" not in settings["method"].initial
    assert settings["method"].check("tll,e") == ("e", "tll")
    assert settings["surface"].check("tll") == settings["slice_method"].check("tll") == "tll"


def test_its_band_says_where_it_comes_from():
    sentences = [
        band_card(kc.analyse(DATA, family="clayton", method=key, rng=1)).sentence
        for key in ("tll", "lls")
    ]
    assert ["It comes from LLS" in sentence for sentence in sentences] == [True, False]


@pytest.mark.parametrize(
    ("lesson", "changes", "expected"),
    [
        ("estimators", {"with_tll": "yes"}, "By CM, TLL is best"),
        ("bandwidth", {"method": "tll"}, "Bias against variance for TLL"),
        ("corner", {"with_tll": "yes"}, "and TLL&#x27;s by up to"),
    ],
)
def test_a_lesson_takes_it_and_counts_its_cost(lesson, changes, expected):
    usual = settings_of(lesson, **SMALL, family="clayton", tau=0.5)
    settings = usual | changes | {f"{lesson}_samples": 6, "narrow": False}
    cards = LESSONS[lesson].cards(run_python(settings), settings)
    assert expected in to_html(cards[0]) + cards[1].title
    assert lesson_cost(usual | changes).seconds > 3 * lesson_cost(usual).seconds


def test_a_report_without_a_test_draws_it():
    page = report("a sample", kc.analyse(DATA, family="clayton", method="tll", rng=1))
    assert "TLL along the diagonal" in page


def test_the_command_line_says_why_the_test_refuses_it(tmp_path, capsys):
    np.savetxt(file := tmp_path / "pairs.csv", DATA, delimiter=",", header="a,b", comments="")
    assert main(["test", str(file), "--family", "frank", "--method", "tll"]) != 0
    assert "too slow to bootstrap" in capsys.readouterr().err
