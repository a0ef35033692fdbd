"""The Bandwidth page's settings and pictures. test_bandwidth_slider.py has the drags."""

import pytest
from playwright.sync_api import expect

import kcopula_core as kc
from kcopula_app.ui import text
from tests.browser.helpers import choose, download, fill, serious_faults, settle, visit

ADDRESS = "/bandwidth?v=2&data=simulated&data_n=100&data_seed=2"
BOX, SLIDER = "bandwidth-bandwidth_lls", "bandwidth-slider_lls"
MARK = "document.querySelector('#cm-by-bandwidth .js-plotly-plot')?.layout?.shapes.at(-1).x0"
PLACE = """([u, v]) => {
    const plot = document.querySelector("#bandwidth-live .js-plotly-plot");
    const [corner, {xaxis, yaxis}] = [plot.getBoundingClientRect(), plot._fullLayout];
    return [corner.left + xaxis._offset + xaxis.l2p(u), corner.top + yaxis._offset + yaxis.l2p(v)];
}"""
FOOTPRINT_AT = """([x, y]) => {
    const canvas = document.querySelector("canvas.footprint");
    const corner = canvas.getBoundingClientRect();
    return [...canvas.getContext("2d").getImageData(x - corner.left, y - corner.top, 1, 1).data];
}"""


def exact_figures(bandwidth, **options):
    estimate = kc.kernel_copula(kc.simulate("clayton", 0.5, 100, 2), "lls", bandwidth, **options)
    found = kc.distances(estimate, kc.copula("clayton", tau=0.5))
    return estimate.bandwidth, found.ks, found.cm


def expect_readout(page, bandwidth, **options):
    h, ks, cm = exact_figures(bandwidth, **options)
    figures = [text.number(h, 3), text.number(ks), text.number(cm)]
    expect(page.locator("#readout-lls:not([data-interpolated]) dd")).to_have_text(figures)
    page.wait_for_function(f"Math.abs({MARK} - {h}) < 1e-9")
    handle = page.get_by_role("slider", name="h for LLS")
    assert float(handle.get_attribute("aria-valuenow")) == pytest.approx(h)
    return h


def test_the_first_screen_of_a_projector_has_one_picture_and_one_slider(new_page):
    page = new_page(1280, 720)
    visit(page, "/bandwidth")
    expect(page.locator("[role=slider]:visible")).to_have_count(1)
    for whole in "#density", "#readout-lls", "#bandwidth-sentence", f"#{SLIDER}":
        expect(page.locator(whole)).to_be_in_viewport(ratio=1)
    expect(page.locator("#slice .dash-graph")).not_to_be_in_viewport()
    expect(page.locator("#readout-lls h2")).to_have_text("Local linear, shrunk (LLS)")
    assert page.locator("#density .nsewdrag").bounding_box()["height"] > 400
    assert "<image" in download(page, "density", "svg").read_text("utf-8")
    assert serious_faults(page) == []
    choose(page, "bandwidth-estimator", "Empirical (E)")  # the menu opens upwards, over the header
    expect(page.locator("#bandwidth-sentence")).to_contain_text("E has no bandwidth")
    expect(page.locator("#density > .sentence")).to_have_text("Dots are the pairs.")


@pytest.mark.slow
def test_several_estimators_are_one_click_away_and_so_is_one(page):
    visit(page, ADDRESS)
    choose(page, "bandwidth-estimator", "Transformation (T)")
    page.get_by_role("button", name="Compare several").click()
    expect(page.locator(".readout h2")).to_contain_text(["(LL)", "(T)", "(E)"])
    expect(page.locator("[role=slider]:visible")).to_have_count(2)
    choose(page, "bandwidth-method", "Transformation (T)")
    page.get_by_role("button", name="Show only one").click()
    expect(page.locator("#bandwidth-estimator")).to_have_text("Local linear (LL)")
    expect(page.locator(".readout h2")).to_contain_text(["(LL)", "(E)"])


@pytest.mark.slow
def test_the_footprint_follows_the_pointer_and_shows_each_correction(page):
    def colour(method, pointer, at):
        visit(page, f"{ADDRESS}&method={method}&bandwidth_{method}=0.3")
        page.mouse.move(*page.evaluate(PLACE, pointer))
        return page.evaluate(FOOTPRINT_AT, page.evaluate(PLACE, at))

    near, far = (0.02, 0.7), (0.25, 0.7)
    assert colour("lls", near, far)[3] == 0  # it has narrowed to 0.04
    red, _, blue, opacity = colour("ll", near, far)
    assert (blue > red, opacity > 50) == (True, True)  # below zero
    folded, spilled = (colour(method, near, (0.1, 0.7))[3] for method in ("mr", "plain"))
    assert folded > spilled + 30


@pytest.mark.slow
def test_tll_s_footprint_leans_as_the_data_do(page):
    visit(page, f"{ADDRESS}&method=tll&bandwidth_tll=0.3")
    expect(page.locator("#readout-tll dd").first).to_have_text("0.300")
    page.mouse.move(*page.evaluate(PLACE, (0.5, 0.5)))
    along, across = (page.evaluate(PLACE, at) for at in ((0.65, 0.65), (0.35, 0.65)))
    assert page.evaluate(FOOTPRINT_AT, along)[3] > 0
    assert page.evaluate(FOOTPRINT_AT, across)[3] == 0


@pytest.mark.slow
def test_samples_are_drawn_afresh_and_a_link_fixes_them(page, new_page):
    visit(page, ADDRESS)
    spreads = []
    for _ in range(2):
        page.get_by_role("button", name="Draw 20 samples").click()
        settle(page)
        expect(page.locator("#samples .trace").first.locator("path")).to_have_count(20)
        spreads.append(page.text_content("#readout-lls"))
    assert spreads[0] != spreads[1]
    page.wait_for_url("**view=samples&draw=2&**")
    student = new_page()
    visit(student, page.url)
    expect(student.locator("#readout-lls")).to_have_text(spreads[1])
    assert serious_faults(student) == []
    choose(page, "bandwidth-view", "Density")
    expect(page.locator("#density")).to_be_visible()


@pytest.mark.slow
def test_options_a_bad_value_and_a_link(page, new_page):
    visit(page, ADDRESS)
    fill(page, BOX, 7)
    expect(page.locator(".notice.error:visible")).to_have_count(1)
    expect(page.locator("#bandwidth-live")).to_contain_text("from 0.0001 to 1")

    fill(page, BOX, 0.2)
    page.get_by_text("Advanced options").click()
    fill(page, "bandwidth-alpha", 0.25)
    choose(page, "bandwidth-margins", "rank / n (Deheuvels)")
    expect_readout(page, 0.2, alpha=0.25, margins="deheuvels")
    page.get_by_role("button", name="Compare several").click()
    choose(page, "bandwidth-method", "Kernel, uncorrected")
    expect(page.get_by_role("slider", name="h for Uncorrected")).to_be_visible()

    page.get_by_role("button", name="Copy link").click()
    expect(page.locator("#toast")).to_have_text("Link copied.")
    student = new_page()
    visit(student, page.evaluate("navigator.clipboard.readText()"))
    expect(student.locator("#readouts")).to_have_text(page.text_content("#readouts"))


@pytest.mark.slow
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

        box.fill("0.5")
        page.locator(f"#{SLIDER} .track").tap()
        settle(page)
        assert expect_readout(page, float(box.input_value())) == pytest.approx(0.12, abs=0.03)
