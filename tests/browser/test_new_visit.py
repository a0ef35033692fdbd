"""A visit with today's defaults: the best family, the combined test and the folded ranking."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.helpers import choose, download, follow_menu, serious_faults, visit
from tests.browser.test_test_and_apply import assert_same_numbers, finish, run_python

pytestmark = pytest.mark.slow


def test_the_best_family_leads_and_a_rejected_one_says_why(page):
    visit(page, "/test?v=2&n_resamples=99")
    finish(page, "test")
    expect(page.locator("#best-family")).to_contain_text("Clayton fits best")
    expect(page.locator("#verdict")).to_contain_text("Clayton is not rejected")
    expect(page.locator("#curve-run")).to_be_hidden()

    choose(page, "test-family", "Frank")
    page.get_by_role("button", name="Run test").click()
    finish(page, "test")
    names = run_python(page, "test-python")
    expect(page.locator("#verdict")).to_contain_text(names["test"].reason)
    saved = pd.read_csv(download(page, "departures", "csv"), index_col="departure")
    assert saved["standard_deviations"].to_dict() == pytest.approx(names["test"].departures)

    page.get_by_text("Does the verdict depend on the bandwidth?").click()
    page.get_by_role("button", name="Vary the bandwidth").click()
    finish(page, "curve")
    assert_same_numbers(page, "pvalues", names["curve"])
    assert serious_faults(page) == []


def test_the_ranking_shows_its_fits_first_and_its_fold_stays_open(page):
    visit(page, "/test?v=2&n_resamples=19&family=joe")
    rows = page.locator("#ranking tbody tr:visible")
    page.locator("input#test-n_resamples").fill("100000")
    page.locator("input#test-n_resamples").press("Enter")
    page.get_by_role("button", name="Test every family").click()
    expect(rows.last).to_contain_text("not yet tested")
    expect(rows).to_have_count(6)  # five that matter, and the chosen one
    page.locator("#ranking-fold summary").click()
    expect(rows).to_have_count(18)

    n_untested = page.get_by_text("not yet tested").count()
    expect(page.get_by_text("not yet tested")).not_to_have_count(n_untested)
    expect(rows).to_have_count(18)
    page.locator("#ranking-cancel").click()
    expect(page.locator("#ranking-job")).to_have_attribute("data-state", "cancelled")


def test_a_first_links_defaults_hold_on_the_next_pages_until_a_new_link(page):
    visit(page, "/compare?v=1&method=e")
    follow_menu(page, "Test")
    expect(page.locator("#verdict")).to_contain_text(
        re.compile("Test of Frank, by LLS.*CM statistic")
    )
    visit(page, "/compare?v=2&method=e")
    follow_menu(page, "Test")
    expect(page.locator("#verdict")).to_contain_text(
        re.compile("Test of Clayton, by LLS.*Combined")
    )
