import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import kcopula_core as kc
from kcopula_app.ui import text
from tests.browser.helpers import choose, download, serious_faults, settle, visit

SAMPLE = "data=simulated&data_family=gumbel&data_tau=0.4&data_n=80&data_seed=3"
PLOT = "document.querySelector('#estimates .js-plotly-plot')"
SCENES = "#estimates [id^=scene] canvas"
EYES = f"""() => ({PLOT}._fullLayout._subplots.gl3d ?? []).map(
    scene => {PLOT}._fullLayout[scene]._scene.getCamera().eye.x.toFixed(3))"""


def test_views_table_and_downloads(page, capsys):
    visit(page, f"/compare?method=e,lls&{SAMPLE}")
    expect(page.locator("#estimates .heatmaplayer image")).to_have_count(2)

    choose(page, "compare-family", "Gumbel")
    data = kc.simulate("gumbel", 0.4, 80, 3)
    expected = kc.distances(kc.kernel_copula(data, "lls"), kc.fit_copula(data, "gumbel"))
    expect(page.locator("#distances tbody tr").nth(1)).to_contain_text(text.number(expected.cm))
    saved = pd.read_csv(download(page, "distances", "csv"))
    assert saved["CM"][1] == pytest.approx(expected.cm, rel=1e-12)
    exec(page.locator("#compare-python code").text_content(), {})
    assert f"{expected.cm}" in capsys.readouterr().out

    choose(page, "compare-view", "Contours")
    expect(page.locator("#estimates .contourlayer .contour")).to_have_count(5)
    assert download(page, "estimates", "png").read_bytes().startswith(b"\x89PNG")
    assert "Contours of each estimate" in download(page, "estimates", "svg").read_text("utf-8")
    assert len(pd.read_csv(download(page, "estimates", "csv"))) == 101 * 101

    expect(page.locator("#compare-axes")).to_be_hidden()
    choose(page, "compare-view", "Density")
    choose(page, "compare-axes", "Normal scores")
    expect(page.locator("#estimates")).to_contain_text("Φ⁻¹(u)")

    choose(page, "compare-flip", "x")
    expect(page.locator("#compare-main")).to_contain_text("cannot reach")
    choose(page, "compare-reference", "The true copula")
    expect(page.locator("#distances")).to_contain_text("the true Gumbel copula")


def turn(page, scene):
    """Drags a scene, and returns a script that tells whether all of them have followed it."""
    start = page.evaluate(EYES)[0]
    box = page.locator(f"#estimates #{scene}").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    for step in range(1, 20):  # a busy browser merges quick moves, and the first only sets a start
        page.mouse.move(x + 8 * step, y)
        settle(page)
        if set(page.evaluate(EYES)) != {start}:
            break
    page.mouse.up()
    return f"() => ({EYES})().every((eye, _, eyes) => eye === eyes[0] && eye !== '{start}')"


@pytest.mark.slow
def test_surfaces_turn_together_and_stay_turned(page):
    visit(page, f"/compare?v=2&view=surfaces&method=e,lls&{SAMPLE}")
    turned = turn(page, "scene2")
    page.wait_for_function(turned)

    changes = [
        ("family", "Gumbel", "Gumbel fit"),
        ("surface", "T", "Transformation (T)"),
        ("quantity", "Difference", "minus"),
        ("quantity", "Density", "as densities"),
        ("surface", "All", "Each estimate"),
        ("view", "Contours", "Contours"),
        ("view", "Surfaces", "as densities"),
    ]
    for name, label, title in changes:
        choose(page, f"compare-{name}", label)
        expect(page.locator("#estimates h2")).to_contain_text(title)
        page.wait_for_function(turned)
    assert len(page.evaluate(EYES)) == 3


@pytest.mark.slow
def test_surfaces_open_on_one_large_estimate_and_any_other_is_a_click_away(new_page):
    page = new_page(width=1280, height=720)
    visit(page, "/compare")
    expect(page.locator("#compare-surface")).to_be_hidden()
    expect(page.locator("#compare-quantity")).to_be_hidden()
    choose(page, "compare-view", "Surfaces")
    expect(page.locator("#estimates h2")).to_contain_text("Local linear, shrunk (LLS) beside")
    expect(page.locator(SCENES)).to_have_count(2)
    for scene in page.locator(SCENES).all():
        box = scene.bounding_box()
        assert min(box["width"], box["height"]) > 400
        assert box["y"] + box["height"] <= 720
        assert scene.evaluate("canvas => canvas.width / canvas.clientWidth") < 1.01
    assert serious_faults(page) == []

    choose(page, "compare-method", "MR")  # unticks it
    expect(page.locator("#distances tbody tr")).to_have_count(7)
    choose(page, "compare-surface", "MR")
    expect(page.locator("#estimates h2")).to_contain_text("Mirror reflection (MR) beside")
    expect(page.locator("#distances tbody tr")).to_have_count(8)

    choose(page, "compare-quantity", "Difference")
    expect(page).to_have_url(re.compile("surface=mr&quantity=difference"))
    page.reload()
    expect(page.locator("#estimates h2")).to_contain_text("Mirror reflection (MR) minus")
    settle(page)
    assert download(page, "estimates", "png").read_bytes().startswith(b"\x89PNG")
    assert download(page, "estimates", "svg").read_text("utf-8").count("<image") >= 2
    saved = pd.read_csv(download(page, "estimates", "csv"))
    assert list(saved) == ["u", "v", "MR minus reference", "Clayton fit"]


@pytest.mark.slow
@pytest.mark.parametrize("version", ["v=1&", ""])
def test_a_released_link_keeps_every_ticked_surface(page, version):
    visit(page, f"/compare?{version}view=surfaces&method=e,t&{SAMPLE}")
    expect(page.locator(SCENES)).to_have_count(3)
    expect(page).to_have_url(re.compile("v=2.*surface=all"))
    assert list(pd.read_csv(download(page, "estimates", "csv")))[2:] == ["Frank fit", "E", "T"]


@pytest.mark.slow
def test_switching_to_all_and_back_leaves_no_webgl_context_behind(page):
    visit(page, f"/compare?v=2&view=surfaces&surface=all&method=e,ll,t&{SAMPLE}")
    page.evaluate("window.seen = new Set()")
    for label, n_scenes in [("LLS", 2), ("All", 4), ("E", 2)]:
        page.locator(SCENES).evaluate_all("all => all.forEach(one => seen.add(one))")
        choose(page, "compare-surface", label)
        expect(page.locator(SCENES)).to_have_count(n_scenes)
    alive = "[...seen].filter(canvas => !canvas.getContext('webgl').isContextLost()).length"
    assert (page.evaluate("seen.size"), page.evaluate(alive)) == (6, 2)


@pytest.mark.slow
def test_a_phone_has_one_surface_above_the_other(new_page):
    page = new_page(width=390, height=844)
    visit(page, "/compare?v=2&view=surfaces&quantity=density")
    upper, lower = (scene.bounding_box() for scene in page.locator(SCENES).all())
    assert upper["y"] + upper["height"] <= lower["y"]
    assert min(upper["width"], upper["height"]) > 250
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.slow
@pytest.mark.parametrize(
    ("view", "panels", "count"),
    [
        ("differences", "#estimates .heatmaplayer image", 3),
        ("surfaces&quantity=density", SCENES, 2),
    ],
)
def test_the_panels_are_laid_out_again_when_a_phone_is_turned(new_page, view, panels, count):
    page = new_page(width=390, height=844)
    visit(page, f"/compare?v=2&method=e,ll,lls&view={view}")
    plot = page.locator("#estimates .js-plotly-plot").element_handle()
    for width, height, bar in (844, 390, "v"), (390, 844, "h"):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(
            "([plot, bar]) => plot._fullLayout.coloraxis.colorbar.orientation === bar",
            arg=[plot, bar],
        )
        settle(page)
        expect(page.locator(panels)).to_have_count(count)
        page.wait_for_function(
            "({_fullLayout: all}) => all._size.w * all._size.h > 0.5 * all.width * all.height",
            arg=plot,
        )
