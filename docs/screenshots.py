"""Takes the manual's pictures of the dashboard again. Run it as `make screenshots`.

`ARGS` may name some of the groups at the end of this file.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, expect

from docs.animation import record_slider
from docs.pictures.drawing import save_small
from tests.browser.helpers import chromium, find_chromium, settle, visit
from tests.processes import dashboard

DOCS = Path(__file__).parent
IMAGES = DOCS / "images"
WIDTH, MARGIN = 1280, 12
PATIENCE = 180_000  # milliseconds


def shoot(page: Page, name: str, last: str, first: str | None = None) -> None:
    """From the top of the page to the foot of `last`, or else just the cards from `first` on."""
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    settle(page)
    end: Any = page.locator(last).bounding_box()
    clip: Any = {"x": 0, "y": 0, "width": WIDTH}
    if first:
        start: Any = page.locator(first).bounding_box()
        right = max(box["x"] + box["width"] for box in (start, end))
        clip = {"x": start["x"] - MARGIN, "y": start["y"] - MARGIN}
        clip["width"] = right + MARGIN - clip["x"]
    clip["height"] = end["y"] + end["height"] + MARGIN - clip["y"]
    print(save_small(page.screenshot(clip=clip, animations="disabled"), IMAGES / f"{name}.png"))


def unfold(page: Page, selector: str) -> None:
    """Opens every fold around an element, wherever the page puts it."""
    closed = page.locator(f"details:not([open]):has({selector}) > summary")
    while closed.count():
        closed.first.click()
        settle(page)


def wait_for_the_interval(page: Page) -> None:
    expect(page.locator("#answer .interval").first).to_contain_text("to", timeout=PATIENCE)


def pages(page: Page) -> None:
    visit(page, "/compare")
    shoot(page, "compare", "#estimates")
    visit(page, "/bandwidth")
    shoot(page, "bandwidth", "#density")


def tutorial(page: Page) -> None:
    # Tall from the start, since a full-page screenshot resizes the window and so redraws the views.
    page.set_viewport_size({"width": WIDTH, "height": 3000})
    visit(page, "/")
    page.set_input_files("#data-upload input", DOCS / "gauges.csv")
    expect(page.locator("header")).to_contain_text("n = 14,610", timeout=PATIENCE)
    shoot(page, "tutorial-file", "#record")

    page.get_by_role("button", name="Take annual maxima").click()
    expect(page.locator("header")).to_contain_text("n = 40", timeout=PATIENCE)
    shoot(page, "tutorial-events", "#record")

    page.get_by_role("button", name="Find the design event").click()
    wait_for_the_interval(page)
    shoot(page, "apply", "#design-events")
    unfold(page, "#parts")
    shoot(page, "tutorial-interval", "#parts", first="#parts")
    unfold(page, "#marginal-x")
    shoot(page, "tutorial-marginals", "#marginal-y", first="#marginal-x")


def slider(page: Page) -> None:
    print(record_slider(page, IMAGES / "slider.gif"))


GROUPS = {group.__name__: group for group in (pages, tutorial, slider)}


def main(names: list[str]) -> None:
    if find_chromium() is None:
        raise SystemExit("Screenshots need Chromium on the PATH, or its path in CHROMIUM.")
    with tempfile.TemporaryDirectory() as folder, dashboard(folder) as web, chromium() as browser:
        for name in names:
            page = browser.new_page(base_url=web.url, viewport={"width": WIDTH, "height": 900})
            page.set_default_timeout(PATIENCE)
            GROUPS[name](page)
            page.close()


if __name__ == "__main__":
    main(sys.argv[1:] or list(GROUPS))
