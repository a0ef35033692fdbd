"""The README's figures are those of the pages that hold the measurements, or of the code."""

import re

import numpy as np
import pytest

from kcopula_core.families import FAMILIES
from tests.test_manual import ROOT, assert_figures, figures


def text_of(path):
    return re.sub(r"(?<=\d),(?=\d)", "", (ROOT / path).read_text("utf-8"))


def matched(claim, path):
    """The figures that stand where the claim has a #."""
    pattern = re.escape(claim).replace(r"\#", r"(\d+(?:\.\d+)?(?:e-\d+)?)")
    found = re.search(pattern, " ".join(text_of(path).split()))
    assert found, f"{path} no longer says: {claim}"
    return found.groups()


def table(heading, page="performance"):
    """The cells of the first table after a heading."""
    after = text_of(f"docs/{page}.md").split(f"# {heading}\n")[1]
    rows = re.search(r"(?:^\|.*\n)+", after, re.M)[0].splitlines()[2:]
    return [[cell.strip() for cell in row.split("|")[1:-1]] for row in rows]


def numbers(cells, place=0):
    return np.array([float(figures(cell)[place]) for cell in cells])


def stated(claim):
    return [float(each) for each in matched(claim, "README.md")]


@pytest.mark.parametrize(
    ("claim", "page", "source"),
    [
        ("copula package to #.", "method", "six real data sets | # relative"),
        ("exact up to # pairs", "performance", "Up to # pairs every statistic is the exact sum"),
        ("The paper's # size", "paper", "Each of the # cells"),
        ("mean gap of # points", "paper", "mean gap to the paper is # points"),
        ("in #% of samples, and the paper's in #%", "combined-test", "| all | # | # |"),
        ("a true one in #%", "combined-test", "| mean | | | | | # |"),
        ("has # of the squared", "tll", "# | | the density's squared error"),
        ("in #% of samples, and that of", "answers", "Over all cells it covers #%"),
        ("design event in #%", "answers", "and #% hold on average"),
        ("as low as #%", "answers", "as low as #%"),
        ("Files of # MB", "deployment", "`KCOPULA_MAX_UPLOAD_MB` | # |"),
        ("MB, # rows", "deployment", "`KCOPULA_MAX_ROWS` | # |"),
        ("and # columns", "deployment", "`KCOPULA_MAX_COLUMNS` | # |"),
        ("after # idle hours", "deployment", "`KCOPULA_IDLE_HOURS` | # |"),
    ],
)
def test_a_figure_is_that_of_its_page(claim, page, source):
    assert_figures(matched(source, f"docs/{page}.md"), matched(claim, "README.md"), claim)


def test_the_tests_speed():
    rows = table("The bootstrap test")
    small, large = ([row[5] for row in rows if row[0] == n] for n in ("150", "1500"))
    seconds = [np.median(numbers(cells)) for cells in (small, large)]
    assert stated("takes # s for 150 pairs and # s") == pytest.approx(seconds, rel=0.15)
    ratios = [np.median(numbers(cells, 1)) for cells in (small, large)]
    assert stated("about # and # times as fast") == pytest.approx(ratios, rel=0.1)
    largest = numbers(row[3] for row in table("Large samples") if row[1] == "LLS")
    assert stated("pairs takes about # s") == pytest.approx([largest.mean()], rel=0.1)


def test_the_sliders_speed():
    rates = numbers(cell for row in table("The bandwidth slider")[:-1] for cell in row[2:5])
    assert stated("draws # to # pictures") == [rates.min(), rates.max()]


def test_the_answers_speed():
    rows = table("The headline and its interval")[1:]
    small, large = (numbers(row[column] for row in rows) for column in (1, 2))
    assert small.max() < stated("takes under # s for 150")[0]
    claim = "For 1500 it takes # to # s"
    assert_figures([large.min(), large.max()], matched(claim, "README.md"), claim)


def test_the_number_of_families():
    assert "fourteen families" in text_of("README.md")
    assert len(FAMILIES) == 14
