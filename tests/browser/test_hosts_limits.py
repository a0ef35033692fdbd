"""The pages behind a host that keeps /healthz for itself, or caps a request."""

import pytest
from playwright.sync_api import expect

from tests.browser.helpers import visit
from tests.browser.test_data_choices import CALLBACKS, GAUGES, HEALTH_INTERVAL_MS
from tests.browser.test_data_page import shows, upload

pytestmark = pytest.mark.slow

CAP = 100_000
LARGE = GAUGES + "\n" * CAP


def check_health(page):
    """Lets the page ask once how the server is, and act on the answer."""
    with page.expect_request(lambda sent: "/health" in sent.url):
        page.clock.fast_forward(HEALTH_INTERVAL_MS)
    page.wait_for_timeout(300)


@pytest.fixture
def data_page(page):
    page.clock.install()
    visit(page, "/")
    return page


@pytest.fixture
def cap_requests(data_page, complaints):
    """Has large requests refused in the given way, and returns the list of them."""
    refused = []

    def cap(refuse):
        def decide(route):
            if len(route.request.post_data) <= CAP:
                return route.continue_()
            refused.append(route)
            return refuse(route)

        data_page.route(CALLBACKS, decide)
        return refused

    yield cap
    assert all(complaint.startswith("console") for complaint in complaints)
    complaints.clear()


def test_a_host_that_answers_healthz_itself_causes_no_outage(data_page):
    data_page.route("**/healthz", lambda route: route.fulfill(status=404, body="Not Found"))
    check_health(data_page)
    expect(data_page.locator(".app-notices .notice:visible")).to_have_count(0)


def test_a_file_that_a_proxy_calls_too_large_is_sent_once(data_page, cap_requests):
    refused = cap_requests(lambda route: route.fulfill(status=413, body="Too large"))
    upload(data_page, "large.csv", LARGE)
    expect(data_page.locator("#app-notice")).to_contain_text("larger than the server, or a proxy")
    expect(data_page.locator("#unapplied-change")).to_be_hidden()
    upload(data_page, "small.csv", GAUGES)
    shows(data_page, "small.csv")
    assert len(refused) == 1


@pytest.mark.parametrize("with_outages", [False, True])
def test_a_file_whose_connection_is_closed_is_given_up(data_page, cap_requests, with_outages):
    def close(route):
        if with_outages:  # as when each try brings the server down
            data_page.route("**/health", lambda check: check.abort(), times=1)
        route.abort("connectionreset")

    refused, notice = cap_requests(close), data_page.locator("#app-notice")
    upload(data_page, "large.csv", LARGE)
    expect(data_page.locator("#unapplied-change")).to_be_visible()
    for _ in range(200):
        if len(refused) > 5 or notice.text_content():
            break
        data_page.clock.fast_forward(HEALTH_INTERVAL_MS)
        data_page.wait_for_timeout(200)
    assert 3 <= len(refused) <= 5
    expect(notice).to_contain_text("If it was a large file, try a smaller one.")
    expect(data_page.locator("#unapplied-change")).to_be_hidden()
