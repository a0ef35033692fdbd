"""The job panel in Chromium, on toy jobs, with the dashboard under a URL prefix."""

from urllib.parse import urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.helpers import follow_menu, serious_faults, settle, visit
from tests.dash_client import DashClient
from tests.deploy.support import TOY_DASHBOARD
from tests.processes import dashboard

pytestmark = pytest.mark.slow

PREFIX = "/class/copula/"
RECORD_STATES = """() => {
    const job = document.getElementById("echo-job");
    window.states = new Set([job.dataset.state]);
    new MutationObserver(() => states.add(job.dataset.state)).observe(job, {attributes: true});
}"""


@pytest.fixture(scope="module")
def web(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("toys")
    with dashboard(
        folder, TOY_DASHBOARD, KCOPULA_URL_PREFIX=PREFIX, KCOPULA_JOB_THREADS=1
    ) as running:
        yield running


@pytest.fixture(scope="module")
def server_url(web):
    return web.url


@pytest.fixture
def gate(page, tmp_path):
    """The page has opened, and its job runs until this path exists."""
    page.goto(f"{PREFIX}toys?{urlencode({'gate': tmp_path / 'gate'})}")
    expect_state(page, "running")
    yield tmp_path / "gate"
    (tmp_path / "gate").touch()


def expect_state(page, state):
    expect(page.locator("#echo-job")).to_have_attribute("data-state", state)


def expect_result(page, text):
    expect(page.locator("#echo-result")).to_have_text(text)


def test_a_run_shows_its_progress_and_is_found_again_after_a_reload(page, gate):
    expect_result(page, "(half of hello)")
    expect(page.locator("#echo-percent")).to_have_text("25%")
    expect(page.locator("#echo-run")).to_be_disabled()
    assert [fault for fault in serious_faults(page) if "echo-" in fault] == []
    page.reload()
    expect_result(page, "(half of hello)")
    gate.touch()
    expect_state(page, "done")
    expect_result(page, "hello for None")
    expect(page.get_by_text("Nothing yet")).to_be_hidden()


def test_a_result_is_never_shown_for_other_settings(page, gate):
    page.locator("#text").fill("other")
    expect(page.locator("#echo-status")).to_contain_text("earlier data or settings")
    gate.touch()
    expect_state(page, "outdated")
    expect_result(page, "")
    expect(page.get_by_text("Nothing yet")).to_be_visible()

    page.locator("#text").fill("")
    expect(page.locator("#echo-status")).to_have_text("The text is empty. Type some.")
    page.locator("#text").fill("hello")
    expect_state(page, "done")
    expect_result(page, "hello for None")


def test_cancel_and_run_again(page, gate):
    page.locator("#echo-cancel").click()
    expect_state(page, "cancelled")
    expect_result(page, "")
    gate.touch()
    page.locator("#echo-run").click()
    expect_result(page, "hello for None")


def test_cancel_spares_a_tab_that_shows_the_same_run_unless_it_has_closed(page, gate):
    other = page.context.new_page()
    other.goto(page.url)
    expect_state(other, "running")
    page.locator("#echo-cancel").click()
    expect(page.locator("#echo-status")).to_contain_text("goes on for another tab")
    other.reload()
    expect_result(other, "(half of hello)")

    page.locator("#echo-run").click()
    expect_state(page, "running")
    other.close()
    page.wait_for_function("() => kcopula.openTabs().length === 1")
    page.locator("#echo-cancel").click()
    expect(page.locator("#echo-status")).to_have_text("Cancelled.")


def test_a_page_far_back_in_the_queue_rests_between_questions(page, web, tmp_path):
    gate = tmp_path / "gate"
    for _ in range(6):
        other = DashClient(web.url + PREFIX.rstrip("/"))
        other.open(f"{PREFIX}toys", f"?{urlencode({'gate': gate})}")
        other.ask("echo", "run")

    page.goto(f"{PREFIX}toys?{urlencode({'gate': gate})}")
    expect_state(page, "waiting")
    page.evaluate(RECORD_STATES)
    tickets = set()
    for _ in range(6):  # a question and one poll each time, in place of polls for ever
        request = page.wait_for_event("request", lambda sent: '"resume"' in (sent.post_data or ""))
        tickets.add(request.post_data_json["inputs"][0]["value"]["ticket"])
    assert len(tickets) >= 2
    assert page.evaluate("[...states]") == ["waiting"]
    expect(page.locator("#echo-status")).to_contain_text("5 jobs are ahead")
    gate.touch()
    expect_result(page, "hello for None")


def test_a_plain_button_shows_that_its_export_works(page, tmp_path):
    gate = tmp_path / "gate"
    page.goto(f"{PREFIX}toys?{urlencode({'gate': gate})}")
    button = page.get_by_role("button", name="Save the text")
    button.click()
    expect(button).to_have_attribute("aria-busy", "true")
    with page.expect_download() as saving:
        gate.touch()
    assert saving.value.path().read_text() == "hello"
    expect(page.locator("#export-status")).to_have_text("The file is ready.")
    expect(button).not_to_have_attribute("aria-busy", "true")


def test_the_page_says_when_the_server_dies_and_recovers(page, gate, web, complaints):
    web.kill()
    expect_state(page, "offline")
    web.restart()
    expect_state(page, "running")
    gate.touch()
    expect_result(page, "hello for None")
    failed_requests = ("net::ERR_", "did not respond", "Callback error", "Failed to fetch")
    complaints[:] = [c for c in complaints if not any(text in c for text in failed_requests)]


def test_the_real_pages_work_under_the_prefix(page):
    visit(page, PREFIX.rstrip("/"))
    follow_menu(page, "Compare")
    assert f"{PREFIX}compare" in page.url
    page.reload()
    settle(page)
    expect(page.locator(".dash-graph").first).to_be_visible()
    expect(page.locator("#current-data")).to_contain_text("n = 150")


def test_the_prefix_gains_its_final_slash_and_serves_the_style_sheets(page):
    visit(page, PREFIX.rstrip("/"))
    assert urlsplit(page.url).path == PREFIX
    expect(page.locator("#shell > header")).to_have_css("position", "sticky")
