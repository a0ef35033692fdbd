"""From a daily file to a test of its events, and from two files of prices to filtered returns."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.helpers import choose, download, fill, follow_menu, serious_faults, visit
from tests.browser.test_data_page import press, shows
from tests.processes import dashboard

pytestmark = pytest.mark.slow


def test_miami_from_upload_to_a_test_of_its_events(new_page, real_files, tmp_path):
    with dashboard(tmp_path) as web:
        page = new_page(base_url=web.url)
        visit(page, "/")
        page.set_input_files("#data-upload input", real_files / "miami_s22_rain_sealevel.csv")
        shows(page, "n = 12,137")
        press(page, "Take annual maxima")
        shows(page, "33 annual maxima of Rainfall, with OsWL")
        expect(page.locator("#step-outcome")).to_contain_text("1 event a year. No serial")
        expect(page.locator("#record .points path")).to_have_count(66)

        choose(page, "data-step", "Peaks over a threshold")
        choose(page, "data-threshold_by", "A value")
        fill(page, "data-threshold", 20)
        expect(page.locator("#data-message")).to_contain_text("the largest is 12.56")
        fill(page, "data-threshold", 2)
        fill(page, "data-window_days", 1)
        shows(page, "n = 175 · tau = 0.131")
        expect(page.locator("#step-outcome")).to_contain_text("5.2664 events a year")
        assert 175 in pd.read_csv(download(page, "thresholds", "csv"))["events"].tolist()
        assert serious_faults(page) == []

        page.goto("about:blank")
        web.stop()
        web.restart()
        visit(page, "/")
        shows(page, "175 peaks of Rainfall above 2, with OsWL")
        expect(page.locator("#data-threshold")).to_have_value("2")
        follow_menu(page, "Test")
        expect(page.locator("#test-result")).to_contain_text("p = ")
        page.get_by_text("How were they made?").click()
        expect(page.locator("#step-notes li").last).to_be_visible()
        expect(page.locator(".python code")).to_contain_text("kc.peaks_over_threshold(data")
        page.close()


def test_two_files_of_prices_become_filtered_returns(page, test_data):
    visit(page, "/")
    files = [test_data / "forms" / f"prices-{days}.csv" for days in ("every-day", "weekdays")]
    page.set_input_files("#data-upload input", files)
    shows(page, "n = 400")
    choose(page, "data-step", "Filtered returns (GARCH)")
    expect(page.locator("#data-message")).to_contain_text("looks like prices")
    shows(page, "n = 400")
    page.locator("#data-message").get_by_role("button", name="Use log returns").click()
    shows(page, "399 filtered returns of Close")
    expect(page.locator("#data-notes")).to_contain_text("at the next step")
    press(page, "Undo")
    shows(page, "n = 399 · tau = 0.343")


def test_apply_points_low_events_to_their_own_tail(page):
    visit(page, "/apply?v=2&family=frank&data=stocks&data_step=peaks-over-threshold&data_low=both")
    press(page, "Ask about the lower tail")
    expect(page.locator("#apply-tail input:checked")).to_have_value("lower")
    expect(page.locator("#answer")).to_contain_text("There are only 14 pairs")
    expect(page.get_by_text("holds the mildest")).to_have_count(0)


def test_the_offer_works_on_the_test_page_and_a_link_carries_its_step(page, new_page):
    visit(page, "/")
    expect(page.locator("#data-steps")).to_be_hidden()
    visit(page, "/test?v=2&family=gumbel&data=storms")
    press(page, "Take annual maxima")
    shows(page, "40 annual maxima of Rain, with Sea level")
    visit(other := new_page(390, 844), page.url)
    shows(other, "40 annual maxima")
    follow_menu(other, "Data")
    expect(other.locator("#data-step")).to_contain_text("Annual maxima")
    expect(other.locator("#step-notes")).to_be_hidden()
