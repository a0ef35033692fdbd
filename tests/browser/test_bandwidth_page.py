import itertools

import pytest
from playwright.sync_api import expect

import kcopula_core as kc
from kcopula_app.ui import text
from tests.browser.helpers import choose, drag, fill, settle, visit

ADDRESS = "/bandwidth?method=lls&data=simulated&data_n=100&data_seed=2"
BOX, SLIDER = "bandwidth-bandwidth_lls", "bandwidth-slider_lls"
MARK = "document.querySelector('#cm-by-bandwidth .js-plotly-plot').layout.shapes[0].x0"


def expect_readout(page, bandwidth, **options):
    estimate = kc.kernel_copula(kc.simulate("clayton", 0.5, 100, 2), "lls", bandwidth, **options)
    found = kc.distances(estimate, kc.copula("clayton", tau=0.5))
    figures = [text.number(estimate.bandwidth, 3), text.number(found.ks), text.number(found.cm)]
    expect(page.locator("#readout-lls dd")).to_have_text(figures)
    page.wait_for_function(f"Math.abs({MARK} - {estimate.bandwidth}) < 1e-9")
    return estimate.bandwidth


def test_readouts_follow_a_drag_with_one_request_in_flight(page):
    visit(page, ADDRESS)
    automatic = expect_readout(page, "auto")
    expect(page.locator(f"#{SLIDER}")).to_contain_text(f"auto {text.number(automatic, 3)}")

    traffic = []
    for event, change in (("request", 1), ("response", -1)):

        def note(message, change=change):
            if "bandwidth-live.children" in (getattr(message, "request", message).post_data or ""):
                traffic.append(change)

        page.on(event, note)

    drag(page, SLIDER, 0.8, steps=12)
    settle(page)
    dragged = float(page.input_value(f"#{BOX}"))
    assert dragged == pytest.approx(0.8, abs=0.03)
    expect_readout(page, dragged)  # the button is still down
    page.mouse.up()
    assert max(itertools.accumulate(traffic)) == 1

    page.locator(f"#{SLIDER}").get_by_role("slider").press("ArrowLeft")
    expect_readout(page, round(dragged - 0.01, 2))
    page.get_by_role("button", name="Reset LLS").click()
    expect_readout(page, "auto")


def test_options_a_bad_value_and_a_link(page, new_page):
    visit(page, ADDRESS)
    fill(page, BOX, 7)
    expect(page.locator(".notice.error:visible")).to_have_count(1)
    expect(page.locator("#bandwidth-live")).to_contain_text("from 0.0001 to 1")

    fill(page, BOX, 0.2)
    page.get_by_text("Advanced options").click()
    fill(page, "bandwidth-alpha", 0.25)
    choose(page, "bandwidth-margins", "rank / n (Deheuvels)")
    choose(page, "bandwidth-method", "Uncorrected")
    expect(page.get_by_role("slider", name="h for Uncorrected")).to_be_visible()
    expect_readout(page, 0.2, alpha=0.25, margins="deheuvels")

    page.get_by_role("button", name="Copy link").click()
    expect(page.locator("#toast")).to_have_text("Link copied.")
    student = new_page()
    visit(student, page.evaluate("navigator.clipboard.readText()"))
    expect_readout(student, 0.2, alpha=0.25, margins="deheuvels")
    expect(student.locator("#readout-plain")).to_have_text(page.text_content("#readout-plain"))


def test_a_tap_overrules_what_was_typed_just_before(browser, server_url):
    with browser.new_context(base_url=server_url, has_touch=True) as context:
        page = context.new_page()
        visit(page, ADDRESS)
        box, reset = page.locator(f"#{BOX}"), page.get_by_role("button", name="Reset LLS")
        box.fill("0.5")
        reset.tap()
        settle(page)
        assert box.input_value() == "auto"
        expect_readout(page, "auto")

        box.fill("0.5")
        for event in "pointerdown", "click":  # on an iPhone, a button takes no focus
            reset.dispatch_event(event)
        box.blur()
        settle(page)
        assert box.input_value() == "auto"
        expect_readout(page, "auto")
