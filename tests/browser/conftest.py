"""One server and one Chromium for all the browser tests."""

import os
from urllib.parse import urlsplit

import pytest

from tests.browser.helpers import chromium, find_chromium
from tests.processes import dashboard

PATIENCE_MS = 60_000
# Most tests are of what the settings do, so they start with "More settings" open on a wide screen.
UNFOLD_SETTINGS = """innerWidth > 640 && new MutationObserver(() => {
    for (const fold of document.querySelectorAll(".secondary:not([open])")) fold.open = true;
}).observe(document, {childList: true, subtree: true})"""
NO_BROWSER = (
    "The browser tests need Chromium on the PATH, or its path in CHROMIUM. "
    "On Debian: apt-get install chromium"
)


@pytest.fixture(scope="session")
def browser():
    if find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_BROWSER)
    with chromium(frugal=True) as running:
        yield running


@pytest.fixture(scope="session")
def server_url(browser, tmp_path_factory):
    with dashboard(tmp_path_factory.mktemp("server")) as web:
        yield web.url


@pytest.fixture
def complaints():
    """What fails a test at its end. A test that provokes console errors checks and clears it."""
    found = []
    yield found
    assert found == []


@pytest.fixture
def new_page(browser, server_url, complaints):
    """Opens a page in a new browser profile, as another user would."""
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE_MS)
    contexts = []

    def note_error(message):
        if message.type == "error":
            complaints.append(f"console: {message.text}")

    def note_other_host(request):
        url = urlsplit(request.url)
        if url.scheme not in ("data", "blob", "file") and url.hostname != "127.0.0.1":
            complaints.append(f"request to another host: {request.url}")

    def open_page(width=1440, height=900, base_url=server_url, is_first_visit=False):
        context = browser.new_context(
            base_url=base_url,
            viewport={"width": width, "height": height},
            permissions=["clipboard-read", "clipboard-write"],
            reduced_motion="reduce",  # a spinner would have every frame drawn, in software
        )
        contexts.append(context)
        if not is_first_visit:
            context.add_init_script(UNFOLD_SETTINGS)
        context.set_default_timeout(PATIENCE_MS)
        context.on("console", note_error)
        context.on("weberror", lambda error: complaints.append(f"exception: {error.error}"))
        context.on("request", note_other_host)
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()


@pytest.fixture
def page(new_page):
    return new_page()
