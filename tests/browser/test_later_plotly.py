"""The pages under a Plotly whose private fields have other names, as a later release's may."""

import re

import pytest
from playwright.sync_api import expect

from kcopula_app.server.folders import ASSETS
from tests.browser.helpers import drag, settle, visit
from tests.browser.test_bandwidth_page import ADDRESS, SLIDER, expect_readout
from tests.browser.test_compare_page import PLOT, SAMPLE

PRIVATE = re.compile(r"\b(_fullLayout|_fullData|_scene|__data__)\b")
EYES = f"['scene', 'scene2'].map(name => {PLOT}.layout[name].camera.eye.x.toFixed(3))"


@pytest.fixture
def page(page):
    def rename(route):
        script = PRIVATE.sub(r"\1Later", route.fetch().text())
        route.fulfill(body=script, content_type="text/javascript; charset=utf-8")

    page.route(re.compile(r"plotly\.min\.js|async-graph\.js"), rename)
    return page


def test_only_one_script_touches_private_fields():
    private = re.compile(r"\._\w|_pages_|_dashprivate|\bwindow\.store\b")
    found = {path.name for path in ASSETS.rglob("*.js") if private.search(path.read_text("utf-8"))}
    assert found == {"plotly_internals.js"}


@pytest.mark.slow
def test_a_slider_then_asks_the_server_at_each_step(page):
    visit(page, ADDRESS)
    expect_readout(page, "auto")
    drag(page, SLIDER, 0.8, steps=3)
    handle = page.get_by_role("slider", name="h for LLS")
    expect_readout(page, float(handle.get_attribute("aria-valuenow")))  # the button is still down
    expect(page.locator("canvas.preview, canvas.footprint, .previewed")).to_have_count(0)
    expect(page.locator("#density .heatmaplayer image")).to_be_visible()


@pytest.mark.slow
def test_surfaces_then_turn_together_when_the_drag_ends(page):
    visit(page, f"/compare?v=2&view=surfaces&method=e,lls&{SAMPLE}")
    start = page.evaluate(EYES)[0]
    box = page.locator("#estimates #scene2").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    for step in range(1, 6):
        page.mouse.move(x + 20 * step, y)
        settle(page)
    page.mouse.up()
    page.wait_for_function(
        f"() => {EYES}.every((eye, _, eyes) => eye === eyes[0] && eye !== '{start}')"
    )
