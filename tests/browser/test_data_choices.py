"""What the user chose on the Data page outlasts typos, other tabs, and a slow or absent server."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.helpers import choose, fill, follow_menu, settle, visit
from tests.browser.test_data_page import press, shows, upload
from tests.core.floods import rows

pytestmark = pytest.mark.slow

GAUGES = "wind,peak,volume\n" + rows("{d.day},{p},{v}")
WORDS = "name,colour\nAnn,red\nBob,blue\nCy,green\nDi,grey\nEd,pink\n"
CALLBACKS = re.compile("_dash-update-component")
HEALTH_INTERVAL_MS = 5000


@pytest.fixture
def gauges(page):
    page.clock.install()
    visit(page, "/")
    upload(page, "gauges.csv", GAUGES)
    shows(page, "gauges.csv")
    return page


def uses(page, *columns):
    expect(page.locator("#pairs th")).to_have_text(list(columns))
    for axis, column in zip("xy", columns, strict=True):
        expect(page.locator(f"#data-{axis}")).to_contain_text(column)
    settle(page)


def pick(page, control_id, label):
    """As `choose`, but without waiting for the server."""
    page.locator(f"#{control_id}").click()
    page.locator(".dash-dropdown-content label", has_text=label).click()


def another_tab(page, path="/"):
    tab = page.context.new_page()
    visit(tab, path)
    return tab


def hold_request(page, word):
    """The routes of the requests that hold this word, which wait until they are continued."""
    held = []

    def decide(route):
        if not held and word in (route.request.post_data or ""):
            held.append(route)
        else:
            route.continue_()

    page.route(CALLBACKS, decide)
    return held


def test_the_columns_outlast_a_mistyped_option(gauges):
    page = gauges
    choose(page, "data-y", "volume")
    choose(page, "data-x", "peak")
    page.get_by_text("Reading options", exact=True).click()
    for control, typo in [("missing", "-9o"), ("header", "one"), ("header", "3")]:
        fill(page, f"data-{control}", typo)
        expect(page.locator("#data-message")).not_to_be_empty()
        fill(page, f"data-{control}", "auto")
        uses(page, "peak", "volume")


def test_x_set_to_y_swaps_them(gauges):
    choose(gauges, "data-y", "volume")
    choose(gauges, "data-x", "peak")
    choose(gauges, "data-x", "volume")
    uses(gauges, "volume", "peak")


def test_the_header_names_the_columns_and_the_transform(gauges):
    choose(gauges, "data-transform", "Differences")
    shows(gauges, "n = 9", "wind and peak", "differences")


def test_your_file_is_the_last_one_that_could_be_read(gauges):
    page = gauges
    choose(page, "data-y", "volume")
    upload(page, "words.csv", WORDS)
    expect(page.locator("#data-message")).to_contain_text("still in use: gauges.csv")
    choose(page, "data-source", "Example")
    choose(page, "data-source", "Your file")
    uses(page, "wind", "volume")


def test_a_file_can_be_had_back_after_pasting(gauges):
    page = gauges
    expect(page.get_by_text("Earlier files")).to_be_hidden()
    choose(page, "data-y", "volume")
    page.get_by_text("Or paste cells", exact=True).click()
    page.get_by_label("Cells from a spreadsheet").fill("a,b\n" + rows())
    press(page, "Use these cells")
    uses(page, "a", "b")
    choose(page, "data-earlier", "gauges.csv: wind and volume")
    uses(page, "wind", "volume")


def test_a_refusal_comes_into_view(gauges):
    gauges.get_by_text("Reading options", exact=True).click()
    gauges.locator("footer").scroll_into_view_if_needed()
    fill(gauges, "data-header", "one")
    expect(gauges.locator("#data-message .notice")).to_be_in_viewport(ratio=1)
    header = gauges.locator("header").bounding_box()
    assert gauges.locator("#data-message").bounding_box()["y"] >= header["height"]


def test_a_change_is_applied_or_reported_after_the_page_is_left(gauges):
    page = gauges
    changes = [
        (lambda: upload(page, "b.csv", GAUGES), "base64", "#current-data", "b.csv"),
        (lambda: pick(page, "data-y", "volume"), '"volume"', "#current-data", "wind and volume"),
        (lambda: upload(page, "words.csv", WORDS), "base64", "#app-notice", "was not applied"),
    ]
    for change, word, place, outcome in changes:
        follow_menu(page, "Data")
        held = hold_request(page, word)
        with page.expect_request(lambda sent, word=word: word in (sent.post_data or "")):
            change()
        page.get_by_role("navigation").get_by_role("link", name="Method").click()
        expect(page.locator("#page-method")).to_be_visible()
        held[0].continue_()
        expect(page.locator(place)).to_contain_text(outcome)
        page.unroute_all()


def test_a_change_waits_in_plain_view_for_a_server_that_is_down(gauges, complaints):
    page, waiting = gauges, gauges.get_by_text("has not been applied yet")
    page.route(re.compile("_dash-update-component|health"), lambda route: route.abort())
    pick(page, "data-y", "volume")
    expect(waiting).to_be_visible()
    page.unroute_all()
    page.clock.fast_forward(HEALTH_INTERVAL_MS)
    uses(page, "wind", "volume")
    expect(waiting).to_be_hidden()

    page.route(CALLBACKS, lambda route: route.abort(), times=1)
    page.route("**/health", lambda route: route.abort())
    pick(page, "data-y", "peak")
    expect(waiting).to_be_visible()
    page.reload()
    expect(page.locator("#app-notice")).to_contain_text("was not applied")
    uses(page, "wind", "volume")
    assert all(complaint.startswith("console") for complaint in complaints)
    complaints.clear()


def test_a_refusal_is_reported_unless_a_later_change_overcomes_it(gauges):
    page = gauges
    held = hold_request(page, "base64")
    with page.expect_request(lambda sent: "base64" in (sent.post_data or "")):
        upload(page, "empty.csv", "")
    pick(page, "data-y", "volume")
    held[0].continue_()
    uses(page, "wind", "volume")
    expect(page.locator("#app-notice")).to_contain_text("empty.csv was not read")
    page.unroute_all()

    held = hold_request(page, "log-returns")
    with page.expect_request(lambda sent: "log-returns" in (sent.post_data or "")):
        pick(page, "data-transform", "Log returns")  # some volumes are negative
    pick(page, "data-transform", "Differences")
    page.get_by_role("navigation").get_by_role("link", name="Method").click()
    expect(page.locator("#page-method")).to_be_visible()
    held[0].continue_()
    shows(page, "differences")
    expect(page.locator("#app-notice")).to_be_empty()


def test_a_page_that_is_left_during_an_outage_gives_way_after_it(gauges, complaints):
    page = gauges
    page.route(re.compile("_dash-update-component|health"), lambda route: route.abort())
    pick(page, "data-y", "volume")
    page.get_by_role("navigation").get_by_role("link", name="Method").click()
    page.clock.fast_forward(HEALTH_INTERVAL_MS)
    expect(page.locator("#server-outage")).to_be_visible()
    page.unroute_all()
    page.clock.fast_forward(HEALTH_INTERVAL_MS)
    expect(page.locator("#page-method")).to_be_visible()
    shows(page, "wind and volume")
    assert all(complaint.startswith("console") for complaint in complaints)
    complaints.clear()


def test_no_tab_deletes_the_data_of_another(gauges):
    follow_menu(gauges, "Method")
    other = another_tab(gauges)  # which starts with the same pairs
    shows(other, "gauges.csv")
    for number in range(8):
        upload(other, f"{number}.csv", GAUGES)
        expect(other.locator("#current-data")).to_contain_text(f"{number}.csv")
    follow_menu(gauges, "Data")
    uses(gauges, "wind", "peak")
    choose(gauges, "data-y", "volume")
    uses(gauges, "wind", "volume")


def test_forgetting_reaches_every_tab_even_past_a_refused_setting(gauges):
    tabs = [gauges, another_tab(gauges), another_tab(gauges, "/compare")]
    for tab in tabs:
        shows(tab, "gauges.csv")
    choose(gauges, "data-source", "Simulation")
    fill(gauges, "data-tau", 7)
    choose(gauges, "data-source", "Your file")
    choose(gauges, "data-source", "Simulation")
    expect(gauges.locator("#data-message")).to_contain_text("still in use: gauges.csv")
    press(gauges, "Forget my data")
    for tab in tabs:
        shows(tab, "Simulated Clayton")
        assert not re.search("gauges|wind", tab.locator("#shell").text_content())
        assert "upload" not in tab.evaluate("JSON.stringify([localStorage, sessionStorage])")
    expect(gauges.locator("#data-forgotten")).to_contain_text("have been deleted")
