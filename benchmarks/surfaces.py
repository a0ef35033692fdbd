"""How soon the Compare page's surfaces open, in Chromium with no graphics card.

Run it as `python -m benchmarks.surfaces`. It compares the default, one estimate beside the fit,
with all nine scenes at once.
"""

import argparse
import statistics
import tempfile
import time

from benchmarks.browsers import require_chromium
from tests.browser.helpers import chromium, settle, visit
from tests.processes import dashboard

QUIET_MS = 1000

# Plotly draws a scene in the frame after it builds it. Reading a pixel waits for that drawing.
FINISH_DRAWING = """async () => {
    await new Promise(requestAnimationFrame);
    for (const canvas of document.querySelectorAll("#estimates [id^=scene] canvas")) {
        const gl = canvas.getContext("webgl");
        gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    }
}"""


def seconds_to_open(address: str, n_scenes: int) -> float:
    """From the click on "Surfaces" to a screenshot of them, in a browser with no shaders cached."""
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.set_default_timeout(600_000)
        visit(page, address)
        button = page.locator("#compare-view input[value=surfaces]")
        button.hover()
        area = {**page.locator("#estimates-graph").bounding_box(), "height": 400}
        page.wait_for_timeout(QUIET_MS)

        start = time.perf_counter()
        page.mouse.down()
        page.mouse.up()
        page.wait_for_selector(f"#estimates #scene{n_scenes} canvas", state="attached")
        settle(page)
        page.evaluate(FINISH_DRAWING)
        picture = page.screenshot(clip=area)
        seconds = time.perf_counter() - start

        page.wait_for_timeout(QUIET_MS)
        assert picture == page.screenshot(clip=area), "the clock stopped before the last paint"
        return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    require_chromium()

    with tempfile.TemporaryDirectory() as folder, dashboard(folder) as web:
        cases = {
            "one beside the fit": (f"{web.url}/compare?v=2", 2),
            "all at once": (f"{web.url}/compare?v=1", 9),
        }
        # In turns, so that other work on the machine slows them alike.
        rounds = [
            {name: seconds_to_open(*case) for name, case in cases.items()}
            for _ in range(arguments.repeats)
        ]

    print("surfaces            median s  range       the default's share of it")
    for name in cases:
        times = [one[name] for one in rounds]
        share = statistics.median(one["one beside the fit"] / one[name] for one in rounds)
        spread = f"{min(times):.1f} to {max(times):.1f}"
        print(f"{name:18}  {statistics.median(times):8.1f}  {spread:12}  {share:.2f}")


if __name__ == "__main__":
    main()
