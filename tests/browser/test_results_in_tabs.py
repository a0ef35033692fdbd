"""Tests and rankings on the real pages: in two tabs, on new data, and after damage to the store."""

import pytest
from playwright.sync_api import expect

from tests.browser.helpers import fill, follow_menu, settle, visit
from tests.processes import dashboard
from tests.stored_results import spoil

pytestmark = pytest.mark.slow

LONG_TEST = "/test?statistic=ks&n_resamples=1000000"


@pytest.fixture(scope="module")
def web(browser, tmp_path_factory):
    with dashboard(tmp_path_factory.mktemp("tabs")) as running:
        yield running


@pytest.fixture(scope="module")
def server_url(web):
    return web.url


def expect_state(page, panel, state):
    expect(page.locator(f"#{panel}-job")).to_have_attribute("data-state", state)


def test_a_long_test_goes_on_beside_a_test_in_another_tab(page, web):
    visit(page, LONG_TEST)
    page.click("#test-run")
    expect_state(page, "test", "running")

    other = page.context.new_page()
    other.goto("/test?family=gumbel&n_resamples=19")
    other.click("#test-run")
    expect(other.locator("#test-result")).to_contain_text("Test of Gumbel")

    page.reload()
    expect_state(page, "test", "running")
    page.click("#test-cancel")
    expect(page.locator("#test-status")).to_have_text("Cancelled.")
    assert web.health()["running"] == 0


def test_new_data_have_nothing_out_of_date_but_an_unfinished_run_shows(page, test_data):
    visit(page, "/test?statistic=ks&n_resamples=19")
    page.click("#ranking-run")
    expect_state(page, "ranking", "done")
    fill(page, "test-n_resamples", 1_000_000)
    expect_state(page, "ranking", "outdated")
    page.click("#test-run")
    expect_state(page, "test", "running")

    menu = page.get_by_role("navigation")
    menu.get_by_role("link", name="Data").click()
    page.set_input_files("#data-upload input", test_data / "reference" / "sample.csv")
    expect(page.locator("#current-data")).to_contain_text("sample.csv")
    menu.get_by_role("link", name="Test").click()
    expect_state(page, "ranking", "idle")
    expect(page.locator("#test-status")).to_contain_text("earlier data")
    page.click("#test-cancel")
    expect_state(page, "test", "cancelled")
    fill(page, "test-seed", 2)
    expect_state(page, "test", "idle")


def test_damaged_results_are_computed_again(page, web):
    visit(page, "/test?n_resamples=19")
    expect_state(page, "test", "done")
    result = page.locator("#test-result").text_content()
    page.click("#ranking-run")
    expect_state(page, "ranking", "done")
    spoil(web.log.parent, only="outcome")
    page.reload()
    expect(page.locator("#test-result")).to_have_text(result)
    expect(page.locator("#ranking-status")).to_contain_text("Run it again")

    # Here the page stays open, and it is a view that finds the ranking gone.
    follow_menu(page, "Apply")
    answer = page.locator("#answer")
    expect(answer).to_be_visible()
    settle(page)
    before = answer.text_content()
    spoil(web.log.parent)
    fill(page, "apply-x", 0.7)
    expect(answer).not_to_have_text(before)
    expect_state(page, "survivors", "done")
