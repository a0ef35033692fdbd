"""The sign that a file is being prepared, and its end."""

import pytest
from playwright.sync_api import expect

from tests.browser.helpers import visit

pytestmark = pytest.mark.slow

RECORD_BUSY = """button => {
    window.seen = [];
    new MutationObserver(() => seen.push(button.ariaBusy))
        .observe(button, {attributeFilter: ["aria-busy"]});
}"""


@pytest.fixture
def held(page):
    """The requests for CSV files, which wait until the test lets them go."""
    routes = []

    def hold(route):
        if "-wanted" in route.request.post_data:
            routes.append(route)
            page.evaluate("count => window.held = count", len(routes))
        else:
            route.continue_()

    visit(page, "/compare")
    page.route("**/_dash-update-component*", hold)
    return routes


def wait_until_held(page, count):
    page.wait_for_function("count => window.held >= count", arg=count)


def status(page, words):
    return page.get_by_role("status").filter(has_text=words)


def test_a_button_shows_that_it_works_until_its_file_comes(page, held):
    buttons = page.locator("#compare-main [data-action=save-csv]")
    buttons.nth(0).dblclick()
    buttons.nth(1).click()
    names = []
    for index in range(2):
        wait_until_held(page, index + 1)
        expect(buttons.nth(index)).to_have_attribute("aria-busy", "true")
        expect(status(page, "Preparing the file")).to_have_css("opacity", "1")
        with page.expect_download() as saving:
            held[index].continue_()
        names.append(saving.value.suggested_filename)
        expect(buttons.nth(index)).not_to_have_attribute("aria-busy", "true")
    expect(status(page, "The file is ready")).to_be_attached()
    assert len(set(names)) == len(held) == 2

    for kind in ("png", "svg"):
        button = page.locator(f"#estimates [data-action=save-{kind}]")
        button.evaluate(RECORD_BUSY)
        with page.expect_download():
            button.click()
        page.wait_for_function("() => seen.join() === 'true,'")


def test_the_sign_ends_when_the_file_cannot_come(page, held, complaints):
    button = page.locator("#estimates [data-action=save-csv]")
    mishaps = [
        lambda route: route.abort(),
        lambda route: route.fulfill(status=502),
        lambda route: route.continue_(post_data=route.request.post_data.replace("estimates", "no")),
        lambda _: page.route("**/health", lambda route: route.abort()),  # no answer at all
    ]
    for count, mishap in enumerate(mishaps, 1):
        button.click()
        wait_until_held(page, count)
        expect(button).to_have_attribute("aria-busy", "true")
        mishap(held[-1])
        expect(status(page, "could not be prepared")).to_have_css("opacity", "1")
        expect(button).not_to_have_attribute("aria-busy", "true")
    page.close()
    assert not [complaint for complaint in complaints if complaint.startswith("exception")]
    complaints.clear()
