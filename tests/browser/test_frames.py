"""The dashboard in a frame of another site. To a browser, localhost and 127.0.0.1 are two sites."""

import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

import pytest
import requests
from playwright.sync_api import expect

from tests.browser.conftest import PATIENCE_MS
from tests.browser.helpers import download, follow_menu, settle
from tests.browser.test_data_choices import GAUGES
from tests.browser.test_data_page import shows, upload
from tests.processes import ROOT, dashboard

pytestmark = pytest.mark.slow

MANUAL = (ROOT / "docs" / "deployment.md").read_text(encoding="utf-8")
SANDBOX = re.search(r"`sandbox` attribute needs `(.*?)`", MANUAL, re.DOTALL)[1]
POST = """action => {
    const form = Object.assign(document.createElement("form"), {action, method: "post"});
    document.body.appendChild(form).submit();
}"""


class CoursePage(BaseHTTPRequestHandler):
    """Shows the address that follows its own in a frame."""

    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        size = "width=1300 height=850"
        frame = f'<iframe src="{unquote(self.path[1:])}" {size} sandbox="{SANDBOX}"></iframe>'
        self.wfile.write(f'<link rel="icon" href="data:,"><h1>A course</h1>{frame}'.encode())

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def course():
    with ThreadingHTTPServer(("127.0.0.1", 0), CoursePage) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://localhost:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="module")
def framed_url(browser, course, tmp_path_factory):
    with dashboard(tmp_path_factory.mktemp("framed"), KCOPULA_FRAME_ANCESTORS=course) as web:
        yield web.url


@pytest.fixture
def tab(browser):
    """Unlike `page`, it may visit another host, and has no leave to use the clipboard."""
    expect.set_options(timeout=PATIENCE_MS)
    with browser.new_context(viewport={"width": 1440, "height": 1000}) as context:
        context.set_default_timeout(PATIENCE_MS)
        yield context.new_page()


def frame_of(tab, site, url):
    tab.goto(f"{site}/{url}/")
    return tab.locator("iframe").element_handle().content_frame()


def test_a_named_site_shows_a_dashboard_that_keeps_its_uploads(tab, course, framed_url):
    """This Chromium denies the frame its storage, which is the harder case."""
    errors = []
    tab.on("pageerror", lambda error: errors.append(error))
    frame = frame_of(tab, course, framed_url)
    settle(frame)
    expect(frame.locator("#frame-refused")).to_have_count(0)
    upload(frame, "gauges.csv", GAUGES)
    shows(frame, "gauges.csv")
    follow_menu(frame, "Compare")
    shows(frame, "gauges.csv")
    frame.expect_download = tab.expect_download
    assert "CM" in download(frame, "distances", "csv").read_text()
    frame.get_by_role("button", name="Copy link").click()
    expect(frame.locator("#toast")).to_contain_text("Link copied")
    assert errors == []

    (cookie,) = tab.context.cookies()
    assert (cookie["sameSite"], cookie["secure"], cookie["httpOnly"]) == ("None", True, True)
    assert cookie["partitionKey"] == "http://localhost"
    with tab.expect_response(f"{framed_url}/_dash-update-component") as posted:
        tab.evaluate(POST, f"{framed_url}/_dash-update-component")
    assert posted.value.status == 403


def test_no_other_site_may_frame_it(tab, course, framed_url, server_url):
    for site, url in ((course, server_url), (course.replace("localhost", "127.0.0.1"), framed_url)):
        with tab.expect_console_message(lambda said: "frame-ancestors" in said.text):
            frame = frame_of(tab, site, url)
        expect(frame.locator("#react-entry-point")).to_have_count(0)


def test_a_frame_that_can_keep_no_cookie_offers_a_tab(tab, course, framed_url):
    tab.add_init_script("Object.defineProperty(document, 'cookie', {get: () => '', set() {}})")
    with tab.context.expect_page() as opened:
        frame_of(tab, course, framed_url).get_by_role("link", name="a tab of its own").click()
    expect(opened.value.locator("#page-data")).to_be_visible()
    expect(opened.value.locator("#frame-refused")).to_have_count(0)


def test_a_visitor_over_plain_http_keeps_the_ordinary_cookie(framed_url):
    with requests.Session() as session:
        session.trust_env = False
        headers = session.get(framed_url, headers={"Host": "192.0.2.7:8050"}).headers
    assert "SameSite=Lax" in headers["Set-Cookie"]
    assert "Secure" not in headers["Set-Cookie"]
    assert "X-Frame-Options" not in headers
