import json

import pytest
from playwright.sync_api import expect

from kcopula_app.ui.shell import MENU
from tests.browser.helpers import choose, follow_menu, serious_faults, settle, visit

HEALTH_INTERVAL_MS = 5000
OVERFLOW = "document.documentElement.scrollWidth - innerWidth"


def test_every_page_is_accessible_and_fits_a_phone(new_page):
    page = new_page(width=390, height=844)
    visit(page, "/no-such-page")
    expect(page.get_by_role("heading", level=1)).to_have_text("There is no such page")
    found = {}
    for name in MENU.values():
        follow_menu(page, name)
        expect(page.locator(".job:is([data-state=waiting], [data-state=running])")).to_have_count(0)
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        settle(page)
        found[name] = (serious_faults(page), max(0, page.evaluate(OVERFLOW)))
    assert found == dict.fromkeys(MENU.values(), ([], 0))


@pytest.mark.slow
def test_the_data_and_the_fit_follow_the_user(page):
    visit(page, "/bandwidth?v=2&data=tips&family=joe&slice=upper")
    expect(page.locator("#current-data")).to_contain_text("n = 244")
    follow_menu(page, "Compare")
    expect(page.locator("#distances h2")).to_have_text("Distances to the Joe fit")

    menu = page.get_by_role("button", name="Family Joe")
    menu.press("Enter")
    expect(page.get_by_role("radio", name="Joe")).to_be_focused()
    assert serious_faults(page) == []
    page.keyboard.press("Escape")
    choose(page, "compare-family", "Plackett")

    page.go_back()
    expect(page.locator("#bandwidth-live")).to_contain_text("the Plackett fit")
    visit(page, "/bandwidth")
    expect(page.locator("#current-data")).to_contain_text("n = 244")
    expect(page.locator("#slice h2")).to_contain_text("upper edge")
    assert page.url.endswith("/bandwidth?v=2&family=plackett&slice=upper&data=tips")


def test_a_damaged_link_is_explained_as_text(page):
    visit(page, "/bandwidth?family=<b>x</b>&method=t&colour=red&data=simulated&data_n=2")
    note = page.locator("#link-note")
    for words in ("Family cannot be “<b>x</b>”", "no setting called “colour”", "Pairs cannot be"):
        expect(note).to_contain_text(words)
    expect(page.locator("#readout-t")).to_be_visible()


def test_expired_data_are_explained(page):
    gone = json.dumps({"data": "upload", "id": "0" * 32})
    page.add_init_script(f"sessionStorage.setItem('dataset', {json.dumps(gone)})")
    visit(page, "/bandwidth")
    expect(page.locator("#current-data")).to_contain_text("expired")
    expect(page.locator("#bandwidth-live")).to_contain_text("no longer on the server")
    assert "0000" not in page.url


@pytest.mark.slow
def test_outages_are_shown_and_the_page_catches_up(page, complaints):
    page.clock.install()
    visit(page, "/bandwidth?method=ll,lls")
    health_checks = {
        "T": ("server", lambda route: route.abort()),
        "MR": ("store", lambda route: route.fulfill(status=503, json={})),
        "SE": (None, None),  # one lost request, between two health checks
    }
    for label, (part, answer) in health_checks.items():
        page.route("**/_dash-update-component*", lambda route: route.abort())
        with page.expect_event("requestfailed", lambda sent: "live" in (sent.post_data or "")):
            page.locator("#bandwidth-method").get_by_label(f"({label})").check()
        if part:
            page.route("**/health", answer)
            page.clock.fast_forward(HEALTH_INTERVAL_MS)
            expect(page.locator(f"#{part}-outage")).to_be_visible()
        page.unroute_all()
        page.clock.fast_forward(HEALTH_INTERVAL_MS)
        expect(page.locator(f"#readout-{label.lower()}")).to_be_visible()
        expect(page.locator(".app-notices .notice:visible")).to_have_count(0)
        settle(page)
    assert all(complaint.startswith("console") for complaint in complaints)
    complaints.clear()
