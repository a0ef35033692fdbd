"""The README and the manual: their examples give what they say, and their links lead somewhere.

An example states its figures in a comment that starts with them, or gives them after "here". A
`text` block straight after an example is its output. Results of the library's main functions are
also compared with independent values.
"""

import ast
import json
import re
import shlex
import shutil
from decimal import Decimal
from html import unescape
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import kcopula_core as kc
from kcopula_app.cli import main
from tests.core import twins

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL = ROOT / "docs" / "tutorial.md"
PUBLISHED = ROOT / "kcopula_core" / "studies" / "published"
NEVER_END = ("serve", "worker")

NUMBER = r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
STATED = re.compile(rf"# (?:.*\bhere )?((?:[\s,x()\[\]{{}}]|\"\w+\":)*{NUMBER})+")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "console")).splitlines()
    words = [shlex.split(line, comments=True) for line in lines]
    return [w[1:] for w in words if len(w) > 1 and w[0] == "kcopula" and w[1] not in NEVER_END]


def pages_with(find):
    return pytest.mark.parametrize("page", list(filter(find, PAGES)), ids=lambda page: page.name)


@pytest.fixture
def floods(tmp_path, monkeypatch):
    peak, volume = kc.simulate("gumbel", 0.6, 80, rng=1, margins="exponential").T
    table = {"year": np.arange(1940, 2020), "peak": 300 + 900 * peak, "volume": 20 + 60 * volume}
    pd.DataFrame(table).round(1).to_csv(tmp_path / "floods.csv", index=False)
    monkeypatch.chdir(tmp_path)
    return np.loadtxt("floods.csv", delimiter=",", skiprows=1)[:, 1:]


def figures(text):
    return re.findall(NUMBER, text.replace("−", "-"))


def assert_figures(found, stated, where):
    """Each must round to the stated one."""
    assert len(found) == len(stated), (where, found)
    for value, text in zip(found, stated, strict=True):
        half_a_digit = 0.5001 * 10.0 ** Decimal(text).as_tuple().exponent
        assert float(value) == pytest.approx(float(text), rel=0, abs=half_a_digit), where


def check_pair(pair, floods):
    assert (pair.names, pair.events_per_year) == (("peak", "volume"), 1)
    assert np.array_equal(pair.values, floods)


def check_fit(fitted, floods):
    """The correction for the file's few ties is all that sets the two apart."""
    assert fitted.tau == pytest.approx(stats.kendalltau(*floods.T).statistic, abs=1e-3)


def check_estimate(estimate, floods):
    expected = twins.cdf_grid(floods, estimate.method, estimate.bandwidth)
    assert np.abs(estimate.cdf_grid() - expected).max() < 1e-11


def check_test(test, floods):
    check_fit(test.copula, floods)
    expected = twins.distances(floods, test.copula, "lls", test.bandwidth)["cm"]
    assert test.statistic == pytest.approx(expected)
    assert test.pvalue == pytest.approx(np.mean(test.null_distribution >= expected), abs=0.006)


def check_analysis(analysis, floods):
    check_fit(analysis.test.copula, floods)
    # By chance it beats the true Gumbel on these 80 pairs, in pyvinecopulib too.
    best = {"family": "clayton", "flip": "both"}
    cm = kc.goodness_of_fit(floods, **best, n_resamples=analysis.options.n_resamples, rng=1)
    check_test(cm, floods)
    assert (analysis.verdict.best, analysis.test.parts["cm"]) == (cm.copula.label, cm.pvalue)
    period = analysis.joint_risk(100, 100, unit="period").both_period
    assert period.value == pytest.approx(1 / (analysis.copula.cdf(0.99, 0.99) - 0.98))


# For a statement that names the result of a call which matches the pattern.
INDEPENDENT_CHECKS = {
    r"kc.read_pair\('floods.csv', x='peak', y='volume'\)$": check_pair,
    r"kc.fit_copula\((data|pair),(?!.*fit=)": check_fit,
    r"kc.kernel_copula\((data|pair),": check_estimate,
    r"kc.goodness_of_fit\((data|pair),.*'cm'": check_test,
    r"kc.analyse\(pair,(?!.*fit=)": check_analysis,
}


def run_example(code, names, floods, capsys):
    """Run and check a block, statement by statement. Returns its output and how many it checked."""
    output, n_checked = "", 0
    for statement in ast.parse(code).body:
        source, value = ast.unparse(statement), None
        if isinstance(statement, ast.Expr):
            value = eval(source, names)
        else:
            exec(source, names)
        if isinstance(statement, ast.Assign):
            value = eval(ast.unparse(statement.targets[0]), names)
            for call, check in INDEPENDENT_CHECKS.items():
                if re.match(call, ast.unparse(statement.value)):
                    check(value, floods)
                    n_checked += 1
        output += (printed := capsys.readouterr().out)
        if stated := STATED.search(code.splitlines()[statement.end_lineno - 1]):
            shown = value.shape if isinstance(value, np.ndarray) and value.ndim > 1 else value
            claim = stated[0].split("here ")[-1]
            assert_figures(figures(printed or repr(shown)), figures(claim), source)
            n_checked += 1
    return output, n_checked


def examples(page):
    pattern = r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?"
    return re.findall(pattern, page.read_text("utf-8"), re.M | re.S)


@pages_with(examples)
def test_python_examples_give_what_they_state(page, floods, capsys):
    shutil.copy(TUTORIAL.with_name("gauges.csv"), ".")
    names, n_checked = {"__name__": "__main__"}, 0
    for code, stated_output in examples(page):
        output, count = run_example(code, names, floods, capsys)
        if stated_output:
            assert_figures(figures(output), figures(stated_output), code)
        n_checked += count + bool(stated_output)
    assert n_checked, "State a figure in a comment, or the output in a text block."


@pytest.mark.parametrize(
    "code", ["2 / 3  # 0.66", "print(1, 2.5)  # 1, 2.6", "a = 3e-12  # tiny, here 3.1e-12"]
)
def test_a_wrong_figure_in_an_example_is_noticed(code, capsys):
    with pytest.raises(AssertionError):
        run_example(code, {}, None, capsys)


def check_reproduction(name, out, output):
    """test_reproduce.py and test_paper_claims.py look closer."""
    if name.startswith("figure"):
        charts = re.findall(r"data-plot=\"(.*?)\"", out.read_text("utf-8"))
        assert charts
        assert all(json.loads(unescape(chart))["figure"]["data"] for chart in charts)
        return
    file, column = {"tables": ("tables-2-4", "rejection_percent"), "table1": ("table-1", "ratio")}[
        name
    ]
    gaps = pd.read_csv(out)[column] - pd.read_csv(PUBLISHED / f"{file}.csv")[column]
    assert f"the mean gap to the paper is {gaps.abs().mean():.2f}" in output


@pages_with(lambda page: page != TUTORIAL and commands(page))  # test_tutorial.py runs its own
def test_commands_print_the_datas_figures(page, floods, capsys):
    tau = stats.kendalltau(*floods.T).statistic
    for words in commands(page):
        quick = ["--samples", "20"] if words[0] == "reproduce" else []
        assert main(words + quick) == 0, words
        output = capsys.readouterr().out
        if words[0] == "reproduce":
            check_reproduction(words[1], Path(words[words.index("--out") + 1]), output)
            continue
        assert float(re.search(r"tau\W+(\d\.\d+)", output)[1]) == pytest.approx(tau, abs=5e-4)
        if words[0] == "analyse" and "--json" not in words:
            theta = re.search(r"^Gumbel  .*rejected +[\d.]+ +([\d.]+)", output, re.M)[1]
            peak = kc.fit_copula(floods, "gumbel", fit="likelihood")
            assert float(theta) == pytest.approx(peak.theta, abs=0.0005), words
        elif words[0] == "test" and "--json" not in words:
            gumbel = re.search(r"^(?:Gumbel  |Fit +theta).*?([\d.]+) \(", output, re.M)
            assert float(gumbel[1]) == pytest.approx(1 / (1 - tau), abs=0.005), words


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pages_with(None)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


def test_the_readme_lists_every_page():
    """Its tables are the site's menu too."""
    listed = re.findall(r"^\| \[.+?\]\(docs/(.+?)\)", PAGES[0].read_text("utf-8"), re.M)
    assert sorted(["index.md", *listed]) == sorted(page.name for page in PAGES[1:])


def test_every_picture_is_shown_and_described():
    shown = {
        page.parent / path: description
        for page in PAGES
        for description, path in re.findall(r"!\[(.*?)\]\((.+?)\)", page.read_text("utf-8"))
    }
    assert set(shown) == set((ROOT / "docs" / "images").rglob("*.*"))
    assert all(shown.values())


def test_the_manual_names_every_function():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    functions = [name for name in kc.__all__ if name[0].islower()]
    assert [name for name in functions if not re.search(rf"(`|kc\.){name}\b", manual)] == []
