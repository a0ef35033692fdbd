"""How many bytes reach the browser, headers included."""

import pytest
from playwright.sync_api import expect

from kcopula_app.ui.shell import MENU
from tests.browser.helpers import settle, visit

pytestmark = pytest.mark.slow

RECEIVED = """part => performance.getEntries()
    .filter(entry => entry.transferSize && RegExp(part).test(entry.name))
    .reduce((sum, entry) => sum + entry.transferSize, 0)"""
FILES = "/assets/|/_dash-component-suites/"


def bytes_for(page, path):
    """In all, and for scripts and style sheets."""
    visit(page, path)
    expect(page.locator(".job:is([data-state=waiting], [data-state=running])")).to_have_count(0)
    if path == "/method":
        page.locator("mjx-container").first.wait_for()
    settle(page)
    return page.evaluate(RECEIVED, ""), page.evaluate(RECEIVED, FILES)


@pytest.mark.parametrize("path", MENU)
def test_a_first_visit_is_under_3_mb_and_a_second_loads_no_file_again(page, path):
    page.add_init_script("performance.setResourceTimingBufferSize(10_000)")
    first, first_files = bytes_for(page, path)
    second, second_files = bytes_for(page, path)
    print(f"\n{MENU[path]}: {first / 1e6:.2f} MB, then {second / 1e6:.2f} MB")
    assert 1_000_000 < first_files < first < 3_000_000
    assert second_files < 5_000
    assert second < 500_000  # the figures, which are one user's and never cached
