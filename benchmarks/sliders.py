"""How well the Bandwidth page keeps up with a slider, and how soon the dashboard starts.

Run it as `python -m benchmarks.sliders`. The screen's own rate is the peer: it is counted in the
same page, just before each drag. The last row of each size has no ladder, and asks the server.
"""

import argparse
import math
import statistics
import tempfile
import time
from pathlib import Path

from benchmarks.browsers import require_chromium
from tests.browser.helpers import chromium, settle, visit
from tests.processes import dashboard

SECONDS = 3
RELEASES = 7
# A name, the settings of its link, and what moves the slider.
CASES = [
    ("density", "v=2", "mouse"),
    ("contours", "v=2&view=contours", "mouse"),
    ("difference", "v=2&view=differences", "mouse"),
    ("20 samples", "v=2&view=samples", "mouse"),
    ("v=1: LL and LLS", "v=1", "mouse"),
    ("density", "v=2", "finger"),
    ("density", "v=2", "keys"),
    ("no ladder", "v=2", "mouse"),
]

# Counts the frames, and those among them with a new readout and with a new picture.
WATCH = """() => {
    const counts = {frames: 0, readouts: 0, pictures: 0, start: performance.now()};
    window.counts = counts;
    const chart = document.querySelector("#bandwidth-live .js-plotly-plot");
    const readout = document.querySelector("#readout-lls");
    let painted = false;
    let text = readout.textContent;
    const canvas = CanvasRenderingContext2D.prototype;
    const clear = (window.clear ??= canvas.clearRect);
    canvas.clearRect = function (...box) {
        painted ||= this.canvas.matches(".preview") && chart.contains(this.canvas);
        clear.apply(this, box);
    };
    chart.on("plotly_afterplot", () => (painted = true));
    requestAnimationFrame(function look() {
        const now = document.querySelector("#readout-lls").textContent;
        counts.frames += 1;
        counts.readouts += now !== text;
        counts.pictures += painted;
        [text, painted] = [now, false];
        if (window.counts === counts) requestAnimationFrame(look);
    });
}"""
RATES = """() => {
    const {start, ...counts} = window.counts;
    window.counts = null;
    return Object.fromEntries(Object.entries(counts).map(
        ([name, count]) => [name, (1000 * count) / (performance.now() - start)]));
}"""
# From the release to the frame after the exact readout and every exact chart are on the page.
TIME_TO_EXACT = """() => {
    const isExact = () => !document.querySelector("[data-interpolated], .preview")
        && !document.querySelector("#bandwidth-live[aria-busy=true], .dash-graph--pending");
    window.exact = new Promise(done => {
        const look = start => isExact()
            ? setTimeout(() => done(performance.now() - start))
            : requestAnimationFrame(() => look(start));
        for (const type of ["pointerup", "keyup"]) {
            addEventListener(type, event => setTimeout(look, 0, event.timeStamp), {once: true});
        }
    });
}"""


class Hand:
    """Real input events, sent without waiting for the page, as a device sends them."""

    def __init__(self, page, device: str) -> None:
        self.page, self.device = page, device
        self.browser = page.context.new_cdp_session(page)
        self.track = page.locator("#bandwidth-slider_lls .track").bounding_box()
        self.share = 0.5

    def down(self) -> None:
        self.page.get_by_role("slider", name="h for LLS").focus()
        self._point("mousePressed", "touchStart")

    def move(self, share: float) -> None:
        self.key = "ArrowRight" if share > self.share else "ArrowLeft"
        self.share = share
        if self.device == "keys":
            self.page.keyboard.down(self.key)
        self._point("mouseMoved", "touchMove")

    def up(self) -> None:
        if self.device == "keys":
            self.page.keyboard.up(self.key)
        self._point("mouseReleased", "touchEnd")

    def _point(self, mouse: str, touch: str) -> None:
        x, y = self.track["x"] + self.share * self.track["width"], self.track["y"] + 15
        if self.device == "mouse":
            event = {"type": mouse, "x": x, "y": y, "button": "left", "buttons": 1, "clickCount": 1}
            self.browser.send("Input.dispatchMouseEvent", event)
        elif self.device == "finger":
            points = [] if touch == "touchEnd" else [{"x": x, "y": y}]
            self.browser.send("Input.dispatchTouchEvent", {"type": touch, "touchPoints": points})


def drag(page, hand: Hand) -> tuple[dict[str, float], int]:
    """The rates during a drag to and fro, and the number of requests that it made."""
    sent = []
    hand.down()
    page.on("request", note := lambda request: sent.append(request.url))
    page.evaluate(WATCH)
    start = time.perf_counter()
    while (seconds := time.perf_counter() - start) < SECONDS:
        # Steady sweeps across the middle 80% of the track, each of half a second.
        hand.move(0.5 + 0.8 / math.pi * math.asin(math.sin(2 * math.pi * seconds)))
        if hand.device == "keys":
            time.sleep(1 / 100)
    rates = page.evaluate(RATES)
    page.remove_listener("request", note)
    hand.up()
    settle(page)
    return rates, len(sent)


def ms_to_exact(page, hand: Hand, share: float) -> float:
    hand.down()
    hand.move(share)
    page.wait_for_timeout(100)
    page.evaluate(TIME_TO_EXACT)
    hand.up()
    found = page.evaluate("exact")
    settle(page)
    return found


def measure(browser, url: str, n: int, name: str, settings: str, device: str) -> None:
    window = {"width": 1280, "height": 720}
    with browser.new_context(base_url=url, viewport=window, has_touch=device == "finger") as tab:
        page = tab.new_page()
        page.set_default_timeout(120_000)
        if name == "no ladder":
            page.route("**/_ladder", lambda route: route.abort())
        start = time.perf_counter()
        visit(page, f"/bandwidth?{settings}&data=simulated&data_n={n}&data_seed={len(name)}")
        opening = time.perf_counter() - start
        page.evaluate(WATCH)
        page.wait_for_timeout(1000)
        screen = page.evaluate(RATES)["frames"]
        hand = Hand(page, device)
        rates, requests = drag(page, hand)
        times = [ms_to_exact(page, hand, 0.3 + 0.5 * step / RELEASES) for step in range(RELEASES)]
    pictures, readouts = rates["pictures"], rates["readouts"]
    print(
        f"| {n:,} | {name} | {device} | {pictures:.0f} | {readouts:.0f} "
        f"| {min(pictures, readouts) / screen:.2f} | {requests} "
        f"| {statistics.median(times):.0f} ms | {max(times):.0f} ms | {opening:.1f} s |",
        flush=True,
    )


def seconds_to_start(folder: Path) -> float:
    start = time.perf_counter()
    with dashboard(folder):
        return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, nargs="+", default=[150, 1_000, 100_000])
    parser.add_argument("--cases", type=int, nargs="+", default=range(len(CASES)), help="from 0")
    arguments = parser.parse_args()
    require_chromium()

    with tempfile.TemporaryDirectory() as folder:
        with dashboard(folder) as web, chromium() as browser:
            print(
                "| pairs | picture | by | pictures a second | readouts a second | of the screen's "
                "rate | requests | release to exact, median | slowest | opening |"
            )
            print("|--:|---|---|--:|--:|--:|--:|--:|--:|--:|")
            for n in arguments.pairs:
                for case in arguments.cases:
                    measure(browser, web.url, n, *CASES[case])
        print(f"A second start answers after {seconds_to_start(Path(folder)):.1f} s (target 5).")


if __name__ == "__main__":
    main()
