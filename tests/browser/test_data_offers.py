"""What the Data page offers for awkward files, and the Python that then reads the same pairs."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.helpers import choose, fill, follow_menu, serious_faults, visit
from tests.browser.test_data_page import press, shows, upload
from tests.core.floods import PAIRS, rows

pytestmark = pytest.mark.slow


@pytest.fixture
def give(page, tmp_path, monkeypatch):
    """Uploads a file, and leaves it where the printed Python will look for it."""
    monkeypatch.chdir(tmp_path)
    visit(page, "/")

    def give_file(name, content):
        (tmp_path / name).write_text(content)
        upload(page, name, content)

    return give_file


def printed_pairs(page):
    """Runs the page's Python as far as the pairs."""
    code = page.locator("details", has_text="Python for this page").locator("code").text_content()
    exec("".join(code.partition("data = pair.values")[:2]), names := {})
    return names["data"].tolist()


def test_a_code_with_a_decimal_comma_is_one_code_and_an_idle_one_is_reported(page, give):
    give("a.csv", "peak;volume\n" + rows("{p};{v}").replace(".", ",") + "9;1,5\n-99,9;2,5\n")
    shows(page, "a.csv")
    page.get_by_text("Reading options", exact=True).click()
    fill(page, "data-missing", "-99,9")
    assert printed_pairs(page) == [*PAIRS, [9, 1.5]]
    fill(page, "data-missing", "-77")
    expect(page.locator("#data-warnings")).to_contain_text("holds the missing code -77")


def test_a_group_and_a_word_for_zero_reach_the_python_of_every_page(page, give):
    east = rows("East,{p},{v}") + "East,dry,1.5\nEast,dry,2.5\n"
    give("a.csv", "site,peak,volume\n" + east + rows("West,{v},{p}"))
    press(page, "Only site = East")
    shows(page, "site: East", "n = 10")
    assert serious_faults(page) == []
    press(page, "Read 'dry' as 0")
    shows(page, "site: East", "n = 12")
    for name in ("Data", "Compare", "Bandwidth", "Test", "Apply"):
        follow_menu(page, name)
        assert printed_pairs(page) == [*PAIRS, [0, 1.5], [0, 2.5]], name


def test_one_series_asks_for_another_and_undated_files_are_joined_by_row(page, give):
    give("a.csv", "row,peak\n" + rows("{i},{p}"))
    expect(page.locator("#data-message")).to_contain_text("Take y from a second file")
    give("b.csv", "volume\n" + rows("{v}"))
    press(page, "Join by row")
    shows(page, "a.csv and b.csv", "n = 10")
    assert printed_pairs(page) == PAIRS


def test_the_second_file_given_again_keeps_the_join(page, give):
    volumes = "day,volume\n" + rows("{d},{v}")
    give("a.csv", "day,peak\n" + rows("{d},{p}"))
    expect(page.locator("#data-message")).to_contain_text("second file")
    give("b.csv", volumes)
    shows(page, "a.csv and b.csv", "n = 10")
    give("b.csv", volumes.replace("40.9", ""))
    shows(page, "a.csv and b.csv", "n = 9")


def test_only_dated_rows_are_offered_log_returns_and_have_events_a_year(page, give):
    walks = np.exp(np.random.default_rng(1).normal(0.02, 0.03, (60, 2)).cumsum(axis=0)).round(4)
    lines = [f"{a},{b}" for a, b in walks]
    give("undated.csv", "\n".join(["a,b", *lines]))
    shows(page, "undated.csv")
    expect(page.locator("#data-warnings")).to_contain_text("trend")
    expect(page.locator("#data-main")).not_to_contain_text("log returns")
    expect(page.locator("#data-main")).not_to_contain_text("a year")
    dated = [f"{np.datetime64('2024-01-01') + i},{line}" for i, line in enumerate(lines)]
    give("dated.csv", "\n".join(["day,a,b", *dated]))
    expect(page.locator("#data-summary")).to_contain_text("Events a year365.25")
    expect(page.locator("#data-notes")).to_contain_text("365.25 events a year: daily rows")
    press(page, "Use log returns")
    shows(page, "n = 59")


def test_an_encoding_is_named_as_its_menu_names_it(page, test_data):
    visit(page, "/")
    upload(page, "a.csv", (test_data / "forms/semicolon-cp1252.csv").read_bytes())
    shows(page, "n = 12")
    page.get_by_text("Reading options", exact=True).click()
    choose(page, "data-encoding", "UTF-8")
    expect(page.locator("#data-message")).to_contain_text("Windows Western")
    assert "cp125" not in page.locator("main").inner_text()
