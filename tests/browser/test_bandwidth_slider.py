"""Dragging a bandwidth: along its ladder, and by way of the server while there is none."""

import base64
import itertools

import pytest
from playwright.sync_api import expect

from kcopula_app.ui import text
from tests.browser.helpers import choose, drag, fill, follow_menu, settle, visit
from tests.browser.test_bandwidth_page import ADDRESS, BOX, SLIDER, exact_figures, expect_readout

pytestmark = pytest.mark.slow

# The share of two screenshots' pixels that clearly differ.
CHANGED = """async shots => {
    const [a, b] = await Promise.all(shots.map(async shot => {
        const image = Object.assign(new Image(), {src: `data:image/png;base64,${shot}`});
        await image.decode();
        const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
        canvas.drawImage(image, 0, 0);
        return canvas.getImageData(0, 0, image.width, image.height).data;
    }));
    let changed = 0;
    for (let at = 0; at < a.length; at += 4) changed += Math.abs(a[at] - b[at]) > 40;
    return (4 * changed) / a.length;
}"""


def requests_of(page):
    sent = []
    page.on("request", lambda request: sent.append(request.url))
    return sent


def held_at(page, share):
    drag(page, SLIDER, share)
    h = float(page.input_value(f"#{BOX}"))
    expect(page.locator("#readout-lls[data-interpolated] dd").first).to_have_text(text.number(h, 3))
    return h


def release(page):
    page.mouse.up()
    settle(page)
    expect(page.locator("canvas.preview")).to_have_count(0)


@pytest.mark.parametrize("link", [ADDRESS, ADDRESS.replace("v=2", "v=1")])
def test_a_drag_sends_nothing_until_release(page, link):
    visit(page, link)
    automatic = expect_readout(page, "auto")
    expect(page.locator(f"#{SLIDER}")).to_contain_text(f"auto {text.number(automatic, 3)}")

    page.get_by_role("slider", name="h for LLS").hover()
    page.mouse.down()
    sent = requests_of(page)
    h = held_at(page, 0.9)
    page.wait_for_timeout(5500)  # longer than between two checks of the server's health
    _, ks, cm = map(float, page.locator("#readout-lls dd").all_text_contents())
    assert ks == pytest.approx(exact_figures(h)[1], rel=0.03)
    assert cm == pytest.approx(exact_figures(h)[2], rel=0.005)
    expect(page.locator("#bandwidth-sentence")).to_contain_text("too large here: LLS")
    assert sent == []

    release(page)
    expect_readout(page, h)
    page.wait_for_url(f"**bandwidth_lls={h}&**")
    assert not any("_ladder" in url for url in sent)
    page.get_by_role("button", name="Reset LLS").click()
    expect_readout(page, "auto")
    expect(page.locator("#bandwidth-sentence")).to_contain_text("moderate: LLS")


@pytest.mark.parametrize("view", ["density", "contours", "differences", "samples"])
def test_the_exact_picture_replaces_the_painted_one_with_no_jump(page, view):
    def shot():
        return base64.b64encode(page.locator(f"#{view} .dash-graph").screenshot()).decode()

    visit(page, f"{ADDRESS}&view={view}")
    before = shot()
    held_at(page, 0.37)
    painted = shot()
    release(page)
    moved, jump = (page.evaluate(CHANGED, [painted, other]) for other in (before, shot()))
    assert jump < moved / 3


def test_the_keys_move_along_the_ladder_too(page):
    visit(page, ADDRESS)
    page.get_by_role("slider", name="h for LLS").focus()
    for _ in range(12):
        page.keyboard.down("ArrowLeft")
    h = float(page.input_value(f"#{BOX}"))
    assert h == pytest.approx(exact_figures("auto")[0] / 2, rel=0.1)
    expect(page.locator("#density canvas.preview")).to_be_attached()
    assert "bandwidth_lls" not in page.url
    page.keyboard.up("ArrowLeft")
    expect_readout(page, h)
    page.keyboard.press("End")
    expect_readout(page, 1)
    page.keyboard.press("ArrowRight")
    expect_readout(page, 1)


def test_without_its_ladder_a_slider_asks_the_server_one_step_at_a_time(page):
    waiting, traffic = [], []
    page.route("**/_ladder", lambda route: waiting.append(route))
    page.goto(ADDRESS)
    expect_readout(page, "auto")
    for event, change in (("request", 1), ("response", -1)):

        def note(message, change=change):
            if "bandwidth-live.children" in (getattr(message, "request", message).post_data or ""):
                traffic.append(change)

        page.on(event, note)

    drag(page, SLIDER, 0.8, steps=12)
    handle = page.get_by_role("slider", name="h for LLS")
    expect_readout(page, float(handle.get_attribute("aria-valuenow")))  # the button is still down
    assert max(itertools.accumulate(traffic)) == 1

    (route,) = waiting
    route.continue_()
    settle(page)
    h = held_at(page, 0.2)
    release(page)
    expect_readout(page, h)


def test_a_ladder_ends_with_its_settings_and_a_slider_with_its_page(page):
    visit(page, ADDRESS)
    fill(page, BOX, "0.2x")
    drag(page, SLIDER, 0.6)
    release(page)
    h = expect_readout(page, float(page.input_value(f"#{BOX}")))
    fill(page, BOX, 0.4)
    fill(page, BOX, h)
    expect_readout(page, h)

    page.get_by_text("Advanced options").click()
    fill(page, "bandwidth-alpha", 0)
    follow_menu(page, "Method")
    follow_menu(page, "Bandwidth")
    expect_readout(page, h, alpha=0)
    choose(page, "bandwidth-view", "Contours")
    h = held_at(page, 0.9)
    cm = float(page.locator("#readout-lls dd").last.text_content())
    assert cm == pytest.approx(exact_figures(h, alpha=0)[2], rel=0.005)


def test_the_sentence_is_about_the_last_change_among_the_estimators_shown(page):
    visit(page, f"{ADDRESS}&method=ll,lls")
    sentence = page.locator("#bandwidth-sentence")
    for share, then, said in (
        (0.95, lambda: choose(page, "bandwidth-method", "Local linear, shrunk (LLS)"), ": LL "),
        (0.9, lambda: fill(page, "bandwidth-bandwidth_ll", 0.01), "so LL follows the noise"),
    ):
        page.locator("#bandwidth-method").get_by_label("(LLS)").check()
        settle(page)
        drag(page, SLIDER, share)
        release(page)
        expect(sentence).to_contain_text("too large here: LLS")
        then()
        expect(sentence).to_contain_text(said)


def test_a_slider_stops_waiting_even_if_its_estimator_was_unticked_meanwhile(page):
    waiting = []
    page.route("**/_ladder", lambda route: waiting.append(route), times=1)
    page.goto(f"{ADDRESS}&method=ll,lls")
    expect(page.locator("#bandwidth-slider_ll")).to_have_attribute("aria-busy", "true")
    page.locator("#bandwidth-method").get_by_label("(LL)").uncheck()
    expect(page.locator("#readout-ll")).to_have_count(0)
    waiting[0].continue_()
    expect(page.locator("[aria-busy=true]")).to_have_count(0)
