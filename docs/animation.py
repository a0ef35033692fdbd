"""The README's animation: the bandwidth slider, dragged to and fro. `make screenshots` runs it."""

import io
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from playwright.sync_api import Page

from tests.browser.helpers import visit

SLIDER, PICTURE = "#bandwidth-slider_lls", "#density"
N_FRAMES, FRAME_MILLISECONDS = 22, 110
NARROWEST, WIDEST = 0.3, 0.93  # as shares of the slider's length
HEIGHT, MARGIN = 260, 10
DRAWN = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def record_slider(page: Page, path: Path) -> Path:
    with page.expect_response(lambda response: "ladder" in response.url):
        visit(page, "/bandwidth?v=2&method=lls&view=density")
    page.wait_for_load_state("networkidle")
    track: Any = page.locator(f"{SLIDER} .track").bounding_box()
    page.locator(SLIDER).get_by_role("slider").hover()
    page.mouse.down()
    frames = []
    for share in np.linspace(NARROWEST, WIDEST, N_FRAMES):
        page.mouse.move(track["x"] + share * track["width"], track["y"] + track["height"] / 2)
        page.evaluate(DRAWN)
        frames.append(_frame(page))
    page.mouse.up()
    _save_loop(frames, path)
    return path


def _frame(page: Page) -> Image.Image:
    """The slider with its label, beside a picture that leaves the README room for its commands."""
    screen = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    slider = screen.crop(_edges(page, f":has(> {SLIDER})", MARGIN))
    picture = screen.crop(_edges(page, f"{PICTURE} .nsewdrag", 1))  # Plotly's area inside the axes
    picture = picture.resize((HEIGHT * picture.width // picture.height, HEIGHT))
    frame = Image.new("RGB", (slider.width + picture.width, HEIGHT), "white")
    frame.paste(slider, (0, (HEIGHT - slider.height) // 2))
    frame.paste(picture, (slider.width, 0))
    return frame


def _edges(page: Page, selector: str, margin: int) -> tuple[int, int, int, int]:
    box: Any = page.locator(selector).first.bounding_box()
    left, top, width, height = (round(box[key]) for key in ("x", "y", "width", "height"))
    return left - margin, top - margin, left + width + margin, top + height + margin


def _save_loop(frames: list[Image.Image], path: Path) -> None:
    """One palette for all the frames keeps the file small, and its colours from flickering."""
    together = Image.fromarray(np.vstack([frames[0], frames[len(frames) // 2], frames[-1]]))
    palette = together.quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=1)
    there = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    first, *others = *there, *there[-2:0:-1]
    first.save(path, save_all=True, append_images=others, duration=FRAME_MILLISECONDS, loop=0)
