import pandas as pd
import pytest
from playwright.sync_api import expect

import kcopula_core as kc
from kcopula_app.ui import text
from tests.browser.helpers import choose, download, settle, visit

SAMPLE = "data=simulated&data_family=gumbel&data_tau=0.4&data_n=80&data_seed=3"
PLOT = "document.querySelector('#estimates .js-plotly-plot')"
EYES = f"""() => {PLOT}._fullLayout._subplots.gl3d.map(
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


def test_surfaces_turn_together_and_stay_turned(page):
    visit(page, f"/compare?view=surfaces&method=lls&{SAMPLE}")
    start, _ = page.evaluate(EYES)
    scene = page.locator("#estimates #scene2").bounding_box()
    x, y = scene["x"] + scene["width"] / 2, scene["y"] + scene["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    for step in range(1, 20):  # a busy browser merges quick moves, and the first only sets a start
        page.mouse.move(x + 8 * step, y)
        settle(page)
        if page.evaluate(EYES)[1] != start:
            break
    page.mouse.up()
    assert page.evaluate(EYES)[1] != start
    turned = f"() => {{ const [a, b] = ({EYES})(); return a === b && a !== '{start}' }}"
    page.wait_for_function(turned)

    choose(page, "compare-family", "Gumbel")
    expect(page.locator("#estimates")).to_contain_text("Gumbel fit")
    page.wait_for_function(turned)


def test_the_panels_are_laid_out_again_when_a_phone_is_turned(new_page):
    page = new_page(width=390, height=844)
    visit(page, "/compare?method=e,ll,lls")
    plot = page.locator("#estimates .js-plotly-plot").element_handle()
    for width, height, bar in (844, 390, "v"), (390, 844, "h"):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(
            "([plot, bar]) => plot._fullLayout.coloraxis.colorbar.orientation === bar",
            arg=[plot, bar],
        )
        settle(page)
        expect(page.locator("#estimates .heatmaplayer image")).to_have_count(3)
