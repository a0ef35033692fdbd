"""What a link and the next page keep of the user's choices, and what they must not."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import kcopula_core as kc
from tests.browser.helpers import choose, fill, follow_menu, settle, visit

pytestmark = pytest.mark.slow


def test_a_link_from_uploaded_data_shows_the_fit_and_says_that_they_are_missing(
    page, new_page, tmp_path
):
    path = tmp_path / "mine.csv"
    pd.DataFrame(kc.simulate("gumbel", 0.6, 60, 3), columns=["a", "b"]).to_csv(path, index=False)
    visit(page, "/")
    page.set_input_files("#data-upload input", path)
    expect(page.locator("#current-data")).to_contain_text(path.name)
    follow_menu(page, "Bandwidth")
    choose(page, "bandwidth-family", "Gumbel")
    page.get_by_role("button", name="Copy link").click()
    expect(page.locator("#toast")).to_contain_text("Link copied")
    link = page.evaluate("navigator.clipboard.readText()")

    elsewhere = new_page()
    for address in link, "/bandwidth?v=1&family=gumbel":
        visit(elsewhere, address)
        expect(elsewhere.locator("#bandwidth-live")).to_contain_text("the Gumbel fit")
        expect(elsewhere.locator("main")).to_contain_text("data were left out of this link")
    visit(page, link)
    expect(page.locator("main")).not_to_contain_text("left out of this link")


def test_a_flip_from_the_ranking_ends_with_its_family_and_a_chosen_one_stays(page):
    flip = "[id$=-flip] input:checked"
    visit(page, "/test?n_resamples=19")
    page.get_by_role("button", name="Test every family").click()
    expect(page.locator("#ranking-job")).to_have_attribute("data-state", "done")
    settle(page)
    page.get_by_role("button", name="Gumbel (both flipped)", exact=True).click()
    expect(page.locator(flip)).to_have_value("both")
    follow_menu(page, "Compare")
    choose(page, "compare-family", "Clayton")
    expect(page.locator("#distances h2")).to_have_text("Distances to the Clayton fit")

    choose(page, "compare-flip", "Both")
    choose(page, "compare-family", "Joe")
    expect(page.locator("#distances h2")).to_have_text("Distances to the Joe (both flipped) fit")


def test_a_typo_is_still_there_to_correct_after_a_visit_to_another_page(page):
    visit(page, "/test?v=2&n_resamples=19&bandwidth=0.3")
    page.get_by_text("Advanced options").click()
    fill(page, "test-bandwidth", "0,25")
    follow_menu(page, "Method")
    follow_menu(page, "Test")
    expect(page.locator("input#test-bandwidth")).to_have_value("0,25")
    expect(page.locator("main")).to_contain_text("cannot be “0,25”")
