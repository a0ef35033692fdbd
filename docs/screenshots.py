"""Takes the manual's screenshots again. Run it as `make screenshots`."""

import tempfile
from pathlib import Path

from tests.browser.helpers import chromium, find_chromium, visit
from tests.processes import dashboard

IMAGES = Path(__file__).parent / "images"
WIDTH = 1440
# Each image: its address, and the card at whose foot it ends.
SCREENSHOTS = {
    "compare": ("/compare", "#estimates"),
    "bandwidth": ("/bandwidth", "#density"),
    "apply": ("/apply?v=2&question=design&data=storms&data_step=annual-maxima", "#design-events"),
}
MARGIN = 12


def main() -> None:
    if find_chromium() is None:
        raise SystemExit("Screenshots need Chromium on the PATH, or its path in CHROMIUM.")
    with tempfile.TemporaryDirectory() as folder, dashboard(folder) as web, chromium() as browser:
        page = browser.new_page(base_url=web.url, viewport={"width": WIDTH, "height": 900})
        page.set_default_timeout(120_000)
        for name, (address, last_card) in SCREENSHOTS.items():
            visit(page, address)
            card = page.locator(last_card).bounding_box()
            clip = {"x": 0, "y": 0, "width": WIDTH, "height": card["y"] + card["height"] + MARGIN}
            page.screenshot(path=IMAGES / f"{name}.png", clip=clip)
            print(IMAGES / f"{name}.png")


if __name__ == "__main__":
    main()
