"""The lab's sentences and printed Python, read against the numbers of its charts."""

import html
import re

import numpy as np
import pandas as pd
import pytest

from kcopula_app.features.lab import corner_lesson
from kcopula_app.features.lab.lessons import LESSONS
from kcopula_app.report.document import to_html
from kcopula_app.ui.components import Chart, Table
from tests.app.features.test_lab import SMALL, run_python, settings_of
from tests.app.features.test_sentences import numbers, two_digits

EXTREME = {"family": "gumbel", "flip": "y", "tau": -0.95, "n": 10}


def drawn(lesson, change_tables=lambda tables: None, **changes):
    """The lesson's answer, and its cards by name."""
    settings = settings_of(lesson, **{**SMALL, **changes})
    tables = run_python(settings)
    change_tables(tables)
    answer, *cards = LESSONS[lesson].cards(tables, {**settings, "narrow": False})
    named = {card.name: card for card in cards if isinstance(card, Chart | Table)}
    return html.unescape(re.sub("<.*?>", "", to_html(answer))), named


@pytest.mark.parametrize(
    ("lesson", "card", "column"),
    [
        ("corner", "lab-growth", "scaled_bias"),
        ("bandwidth", "lab-tradeoff", "mse"),
        ("bandwidth", "lab-cm-by-bandwidth", "mean"),
        ("estimators", "lab-mean-errors", "mean"),
        ("power", "lab-rates", "rejection_percent"),
    ],
)
def test_the_python_prints_the_lessons_numbers(lesson, card, column, capsys):
    saved = drawn(lesson)[1][card].download()
    output = capsys.readouterr().out
    printed = np.array(re.findall(r"\d+\.\d+(?:e-\d+)?", output), dtype=float)
    wanted = saved[saved.measure != "bandwidth"] if "measure" in saved else saved
    assert all(np.isclose(printed, value, rtol=0, atol=1e-6).any() for value in wanted[column])
    assert "..." not in output
    assert output.count("\n") < 100


@pytest.mark.parametrize("model", [{}, {"family": "independence"}, EXTREME])
def test_the_corner_lesson_gives_the_extent_and_sign_of_its_charts(model):
    answer, cards = drawn("corner", **model)
    maps, line = cards["lab-maps"].download(), cards["lab-diagonal"]
    assert numbers(cards["lab-maps"].title) == [two_digits(np.ptp(maps.u))]
    assert maps["LL mean error"].abs().max() > 0
    assert ("other diagonal" in line.title) == ("flip" in model)
    worst = [max(trace["y"], key=abs) for trace in line.figure["data"]]
    assert numbers(line.sentence) == two_digits(worst)
    assert numbers(answer)[1:3] == two_digits(np.abs(worst[1:]))
    assert ("may be chance" in answer) == (model.get("family") == "independence")


@pytest.mark.parametrize(
    ("course", "error", "phrase"),
    [
        ([1, 2, 3, 4, 5, 6], 0.1, "grows for LL (1.0 to 6.0)"),
        ([6, 5, 4, 3, 2, 1], 2, "no clear trend for LL (6.0 to 1.0)"),
        ([2, 5, 9, 5, 3, 1], 0.1, "grows and then falls for LL (2.0 to 9.0 to 1.0)"),
        ([5, 2, 1, 2, 4, 5], 0.1, "falls and then grows for LL (5.0 to 1.0 to 5.0)"),
    ],
)
def test_a_trend_follows_the_whole_line(course, error, phrase, corner_tables):
    growth = corner_tables["growth"].assign(scaled_bias=np.repeat(course, 3), error=error)
    settings = {**settings_of("corner", **SMALL), "narrow": False}
    chart = corner_lesson.cards({**corner_tables, "growth": growth}, settings)[-1]
    assert phrase in chart.sentence


@pytest.fixture(scope="module")
def corner_tables():
    return run_python(settings_of("corner", **SMALL))


def test_a_kernel_that_spills_a_little_is_not_said_to_spill_nothing():
    assert (
        "spills under 1%" in corner_lesson.kernel_chart(settings_of("corner", point=0.08)).sentence
    )


def test_the_best_of_the_boxes_is_named_as_an_end_where_it_is_one():
    _, cards = drawn("bandwidth", **EXTREME, method="t", bandwidth_samples=60)
    for key, end, words in ("ks", -1, "widest tried"), ("cm", 0, "narrowest tried"):
        chart = cards[f"lab-{key}-by-bandwidth"]
        fixed = chart.download().query("rule == 'fixed'")
        assert fixed["mean"].iloc[end] == fixed["mean"].min()
        assert f"h = {fixed.bandwidth.iloc[end]:g} (the {words})" in chart.sentence


@pytest.mark.parametrize(("least", "words"), [(1, "narrowest"), (12, "widest"), (5, None)])
def test_the_tradeoffs_least_error_is_named_as_an_end_where_it_is_one(least, words):
    def lower_one(tables):
        tables["tradeoff"].loc[least, "mse"] = 1e-7

    answer, _ = drawn("bandwidth", lower_one)
    assert re.findall(r"(\w+) tried", answer) == ([words] if words else [])


def test_expansions_that_are_not_drawn_are_not_announced():
    chart = drawn("bandwidth", at_u=0.01)[1]["lab-expansions"]
    assert all("markers" in trace["mode"] for trace in chart.figure["data"])
    assert "do not cover" in chart.sentence


def test_a_point_with_no_error_gets_no_chart_of_shares_of_it():
    _, cards = drawn("bandwidth", **EXTREME, at_u=0.01, at_v=0.01)
    assert "lab-expansions" not in cards


def test_the_tradeoffs_csv_holds_the_shares_that_it_plots():
    _, cards = drawn("bandwidth")
    for chart in cards["lab-tradeoff"], cards["lab-expansions"]:
        saved = chart.download()
        for trace in chart.figure["data"]:
            assert any(saved[name].equals(pd.Series(trace["y"], saved.index)) for name in saved)


def test_an_estimator_is_best_only_if_no_other_is_within_chance_of_it():
    answer, cards = drawn("estimators", estimators_samples=60)
    n_leaders = [
        cards[f"lab-{key}-by-estimator"].download().near_best.sum() for key in ("cm", "ks")
    ]
    assert n_leaders[0] == 1 < n_leaders[1]
    assert re.findall(r"By (\w+), \w+ is best", answer) == ["CM"]


@pytest.mark.parametrize("truth", [{"true_family": "independence"}, {"true_tau": 0}])
def test_a_family_that_holds_the_truth_is_not_called_false(truth):
    answer, cards = drawn("power", **truth, methods=["e"])
    assert "false" not in answer
    assert "lab-power" not in cards
    assert "false Student" in drawn("power", **truth, methods=["e"], null_family="student")[0]


def test_a_size_is_given_with_the_tau_at_which_it_was_found():
    _, cards = drawn("power", true_family="frank", true_tau=-0.5, null_family="clayton", n=10)
    assert "a true Clayton, at tau 0." in cards["lab-size"].sentence


def test_tests_whose_powers_differ_by_chance_are_not_ranked():
    answer, cards = drawn("power")
    power = cards["lab-power"].download()
    assert np.ptp(power.rejection_percent) < 2 * np.sqrt(2) * power.error.median()
    assert " with L" not in answer
    assert " with E" not in answer
