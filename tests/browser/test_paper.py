"""Saved charts and the printed report, as they would stand on paper."""

import re
import struct
import zlib

import pytest

import kcopula_core as kc
from kcopula_app.features.compare.estimate_figures import differences
from kcopula_app.report.document import html_document
from kcopula_app.ui.charts.scatter import ranks_figure
from kcopula_app.ui.components import Chart
from kcopula_app.ui.components.cards import Fold
from tests.browser.helpers import download

NAMES = ("Rainfall <b>(in)", "Ocean-side water level at the outer gauge (ft, 100% NGVD29)")
TITLE = "A title that is far too long for one line of a journal's column, <i> & all"

# Of an SVG file at its own size: each text with its box and its size in pixels, and the squares.
MEASURE = """svg => {
    document.body.innerHTML = svg;
    const box = node => node.getBoundingClientRect().toJSON();
    const sheet = document.querySelector("svg"), all = query => [...sheet.querySelectorAll(query)];
    const scale = box(sheet).width / sheet.viewBox.baseVal.width;
    const size = node => scale * parseFloat(getComputedStyle(node).fontSize);
    const words = node => [...node.childNodes].map(line => line.textContent).join(" ");
    return {
        sheet: box(sheet),
        texts: all("text").map(node => ({...box(node), words: words(node), size: size(node)})),
        squares: all(".heatmaplayer image").map(box),
    };
}"""


def opened(new_page, folder, width):
    """The figures are those that the server draws for a window of this width."""
    analysis = kc.analyse(kc.simulate("gumbel", 0.5, 60, rng=1), "gumbel", rng=1)
    estimates = [analysis.compare(method) for method in ("e", "lls", "t")]
    maps = Chart("maps", "Gaps", differences(estimates, 0.05, width < 600, NAMES).figure)
    ranks = Chart("ranks", TITLE, ranks_figure(analysis.sample, NAMES))
    file = folder / f"{width}.html"
    file.write_text(
        html_document("Charts", [maps, ranks, Fold("fold", "More", ["Folded"])]), "utf-8"
    )
    page = new_page(width=width)
    page.goto(file.as_uri())
    page.wait_for_selector("body[data-printable]")
    return page


def overlap(one, other):
    sides = ("left", "right"), ("top", "bottom")
    return all(min(one[end], other[end]) - max(one[at], other[at]) > 1 for at, end in sides)


def test_a_saved_chart_fits_a_journal_whatever_the_window(new_page, tmp_path):
    pages = [opened(new_page, tmp_path, width) for width in (1440, 390)]
    ruler = new_page()
    for card, millimetres in ("ranks", 88), ("maps", 178):
        files = [download(page, card, "svg").read_text("utf-8") for page in pages]
        wide, narrow = (ruler.evaluate(MEASURE, file) for file in files)
        assert wide == narrow
        assert round(float(re.search(r'width="([\d.]+)mm"', files[0])[1])) == millimetres

        sheet, texts = wide["sheet"], [one for one in wide["texts"] if one["words"]]
        said = " ".join(one["words"] for one in texts)
        assert all(f"the quantile of {name}" in said for name in NAMES)
        assert card == "maps" or TITLE in said
        for place, one in enumerate(texts):
            assert 7 <= round(0.75 * one["size"], 1) <= 9
            assert sheet["left"] <= one["left"] < one["right"] <= sheet["right"]
            assert sheet["top"] <= one["top"] < one["bottom"] <= sheet["bottom"]
            assert not any(overlap(one, other) for other in texts[:place]), one["words"]
    assert len(wide["squares"]) == 3
    assert all(one["width"] == pytest.approx(one["height"], abs=1.5) for one in wide["squares"])

    with pages[1].expect_download() as saving:
        pages[1].locator("#ranks [data-action=save-png]").click()
    assert re.fullmatch(
        r"a-title-that-is-far-too-long[a-z-]+\.png", saving.value.suggested_filename
    )
    png = saving.value.path().read_bytes()
    start = png.index(b"pHYs")
    across, up, unit, checksum = struct.unpack(">IIBI", png[start + 4 : start + 17])
    assert (round(across * 0.0254), up, unit) == (600, across, 1)
    assert checksum == zlib.crc32(png[start : start + 13])
    assert round(1000 * int.from_bytes(png[16:20]) / across) == 88


@pytest.mark.slow
def test_print_has_the_pictures_for_paper_open_folds_and_no_buttons(new_page, tmp_path):
    page = opened(new_page, tmp_path, 1440)
    assert page.locator(".printed:visible").count() == 0
    page.evaluate("addEventListener('beforeprint', () => window.wasOpen = fold.open)")
    assert page.pdf(format="A4").count(b"/Type /Page\n") == 1
    assert page.evaluate("[wasOpen, fold.open]") == [True, False]
    page.emulate_media(media="print")
    assert page.locator(".printed:visible").count() == 2
    assert page.locator("button:visible, .dash-graph:visible").count() == 0
