"""The Apply page's four answers, against the library, the command line and the report."""

import json
import re
from html import unescape

import pandas as pd
import pytest

import kcopula_core as kc
from kcopula_app.cli import main
from kcopula_app.features.apply import interval_job
from kcopula_app.features.apply.answer_text import wording
from kcopula_app.report.document import to_html
from kcopula_app.report.download import page_report
from kcopula_app.ui import text
from kcopula_app.ui.components import cards
from tests.app.awkward_data import simulated
from tests.app.features.test_best_family import page_module, settings_of
from tests.app.jobs_support import finish

pytestmark = pytest.mark.usefixtures("user")

SHARED = {"events_per_year": "2", "marginal_y": "gumbel", "n_resamples": "39"}
QUESTIONS = {
    "risk": (
        {"unit": "value", "x": "1", "y": "1.5"},
        "--thresholds 1 1.5 --unit value",
        lambda a: a.joint_risk(1, 1.5, unit="value").both_period,
        "both_period",
    ),
    "design_event": (
        {"question": "design", "period": "50", "kind": "either", "tail": "lower"},
        "--design-event 50 --kind either --tail lower",
        lambda a: a.design_event(50, kind="either", tail="lower").y,
        "y",
    ),
    "x_given_y": (
        {"question": "given", "given": "y", "at": "1", "quantile": "0.8"},
        "--x-given-y 1 --quantile 0.8",
        lambda a: a.x_given_y(1, quantile=0.8).median,
        "median",
    ),
    "total": (
        {"question": "total", "weight_x": "2", "weight_y": "-1", "level": "0.95"},
        "--total 2 -1 --level 0.95",
        lambda a: a.total((2, -1), level=0.95).quantile,
        "quantile",
    ),
}


def drawn(data, view="main", **query):
    items = getattr(page_module("/apply"), view).draw(data, settings_of("/apply", **query))
    return to_html(cards(*items) if isinstance(items, list) else items)


def headline(page):
    return unescape(re.search(r'id="answer".*?</section>', page)[0])


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_page_its_script_the_report_and_the_command_agree(name, tmp_path, capsys):
    query, flags, ask, figure = QUESTIONS[name]
    data, query = simulated(family="gumbel", tau=0.5, n=150, margins="normal"), query | SHARED
    options = {"marginals": ("auto", "gumbel"), "events_per_year": 2, "n_resamples": 39}
    expected = ask(kc.analyse(data.pair, **options, rng=1))
    digits = (lambda x: text.number(float(f"{x:.3g}"), 3)) if name == "risk" else text.number
    value, low, high = map(digits, expected)
    shown = f'<dd>{value}<small class="interval">{low} to {high}</small>'
    assert shown in headline(drawn(data, **query))
    assert shown in page_report(data, settings_of("/apply", **query))

    script = unescape(re.search(r"<code>(.*)</code>", drawn(data, "python", **query), re.S)[1])
    exec(script, names := {})
    assert ask(names["analysis"]) == expected
    capsys.readouterr()

    pd.DataFrame(data.pair.values, columns=["x", "y"]).to_csv(tmp_path / "a.csv", index=False)
    words = f"{flags} --marginals auto,gumbel --events-per-year 2 --resamples 39"
    command = ["analyse", str(tmp_path / "a.csv"), *words.split()]
    assert main([*command, "--json", "--report", str(tmp_path / "a.html")]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found[name][figure] == pytest.approx(expected._asdict())
    assert [each["key"] for each in found["marginals"]] == ["pareto-tails", "gumbel"]
    assert shown in (tmp_path / "a.html").read_text("utf-8")
    assert main(command) == 0
    assert f"{low} to {high}".replace("−", "-") in capsys.readouterr().out


def test_a_headline_that_cannot_answer_holds_no_estimate():
    data = simulated(family="gumbel", tau=0.5, n=30)
    said = headline(drawn(data, unit="period", x="1e5", y="1e5", events_per_year="1"))
    assert "<h2>The data cannot answer this</h2>" in said
    assert "As a guide only" in said
    assert "<dd>" not in said


def test_the_estimate_comes_first_and_the_job_adds_its_interval():
    data, query = (
        simulated(family="gumbel", tau=0.5, n=3000, margins="normal"),
        {"question": "total"},
    )
    settings, expected = (
        settings_of("/apply", **query),
        kc.analyse(data.pair, rng=1).total((0.5, 0.5)),
    )
    draw = page_module("/apply").main.draw
    answer, *rest = (each for each in draw(data, settings) if each is not None)
    assert f'{text.number(expected.quantile.value)}<small class="interval">…' in to_html(answer)
    assert any("Finding the interval" in str(each) for each in rest)
    with pytest.raises(kc.InputError, match="no interval yet"):
        page_report(data, settings)

    finish(interval_job.INTERVAL, interval_job.interval_request(data, settings))
    assert f"{text.number(expected.quantile.low)} to " in headline(drawn(data, **query))
    assert "95% intervals" in headline(drawn(data, question="given", marginal_x="normal"))


def test_a_poor_marginal_is_warned_of_and_its_plot_is_open():
    data = simulated(family="gumbel", tau=0.5, n=200, margins="exponential")
    assert '<details id="marginals" class="card fold">' in drawn(data, marginal_x="gamma")
    page = drawn(data, marginal_x="normal")
    assert "Normal is a poor fit to 'x'" in unescape(page)
    assert re.search(r'<details id="marginals"[^>]* open', page)


def test_a_design_event_asks_for_the_rate_that_it_needs():
    page = drawn(simulated(family="gumbel", tau=0.5, n=100), question="design")
    assert "needs the number of events a year" in page
    assert "Ask by quantiles" not in page


def test_a_first_link_opens_family_by_family():
    page = page_module("/apply").page
    assert page.open({"v": "1"})[0].settings["question"] == "by-family"
    assert page.open({"v": "2"})[0].settings["question"] == "joint"


def test_a_headline_has_the_digits_that_its_interval_can_bear():
    pressures = 1013 + kc.simulate("normal", 0.5, 200, rng=1, margins="normal")
    analysis = kc.analyse(pressures, "normal", marginals="normal", rng=1)
    answer = analysis.y_given_x(1014)
    said = wording(answer, analysis.pair)
    assert f"under {answer.value:,.2f} in 50%" in said.headline
    assert said.figures[0].span == f"{answer.low:,.2f} to {answer.high:,.2f}"


def test_a_flag_without_its_question_is_refused(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("x,y\n7,2\n2,1\n3,5\n9,4\n5,9\n")
    assert main(["analyse", str(tmp_path / "a.csv"), "--kind", "either"]) != 0
    assert "Add --design-event" in capsys.readouterr().err
