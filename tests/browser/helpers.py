"""Driving the dashboard in Chromium, for the tests, the benchmarks and the screenshots."""

import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path

BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
# WebGL in software, for the surfaces on a machine with no graphics card.
BROWSER_FLAGS = ("--disable-quic", "--enable-unsafe-swiftshader")
# V8 would parse most of Plotly twice, to find line numbers for the debugger that Playwright uses.
PARSE_ONCE = "--js-flags=--no-enable-lazy-source-positions"
# The address bar's menus, which each new profile would load as pages of their own.
UNSEEN_FEATURES = ("WebUIOmniboxPopup", "WebUIOmniboxAimPopup")

# Dash's own store knows of the callbacks that are queued and have no sign on the page yet.
SETTLED = """() => document.querySelector(".page")
    && !window.store.getState().isLoading
    && !document.querySelector('[aria-busy="true"], .dash-graph--pending')
    && [...document.querySelectorAll(".dash-graph")].every(graph => graph.querySelector("svg"))"""
NEXT_FRAME = "() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def find_chromium():
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSER_NAMES)), None)


@contextmanager
def chromium(frugal=False):
    """A `frugal` one skips work that no page can see. A benchmark wants the one that users have."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:

        def launch(*flags):
            flags = [*BROWSER_FLAGS, *flags]
            return playwright.chromium.launch(executable_path=find_chromium(), args=flags)

        flags = [PARSE_ONCE, _also_disabling(UNSEEN_FEATURES, launch)] if frugal else []
        with launch(*flags) as browser:
            yield browser


def _also_disabling(features, launch):
    """Chromium obeys only the last such flag, so ours must repeat the features in Playwright's."""
    with launch() as browser:
        command = browser.new_browser_cdp_session().send("SystemInfo.getInfo")["commandLine"]
    disabled = re.findall(r"--disable-features=([\w,]+)", command)
    return "--disable-features=" + ",".join([*disabled, *features])


def settle(page):
    """Waits until every view is drawn for the present settings."""
    page.evaluate(NEXT_FRAME)
    page.wait_for_function(SETTLED, polling=20)  # by default, each look would draw a frame
    page.evaluate(NEXT_FRAME)


def visit(page, path):
    page.goto(path)
    settle(page)


def follow_menu(page, name):
    """Goes to another page without loading the dashboard again."""
    link = page.get_by_role("navigation").get_by_role("link", name=name)
    link.click()
    link.and_(page.locator("[aria-current]")).wait_for()
    settle(page)


def choose(page, control_id, label):
    """Picks an option of a menu or a row of buttons, or toggles a tick box."""
    control = page.locator(f"#{control_id}")
    if "dash-dropdown" in control.get_attribute("class"):
        control.click()
        control = page.locator(".dash-dropdown-content")
    control.locator("label", has=page.get_by_text(label, exact=True)).click()
    settle(page)


def fill(page, control_id, value):
    box = page.locator(f"input#{control_id}, #{control_id} input[type=number]")
    box.fill(str(value))
    box.press("Enter")
    settle(page)


def drag(page, slider_id, share, steps=10):
    """Drags a slider's handle to a share of its length, and keeps the mouse button down."""
    track = page.locator(f"#{slider_id} :is(.dash-slider-track, .track)").bounding_box()
    page.locator(f"#{slider_id}").get_by_role("slider").hover()
    page.mouse.down()
    middle = track["y"] + track["height"] / 2
    page.mouse.move(track["x"] + share * track["width"], middle, steps=steps)


def download(page, card_id, kind):
    """The file that a card's CSV, PNG or SVG button saves."""
    with page.expect_download() as saving:
        page.locator(f"#{card_id} [data-action=save-{kind}]").click()
    return Path(saving.value.path())


def serious_faults(page):
    """What axe-core finds on the page, of serious or critical impact."""
    from axe_playwright_python.sync_playwright import Axe

    only_faults = {"resultTypes": ["violations"], "reporter": "no-passes"}
    return [
        f"{fault['id']}: {node['html'][:200]}"
        for fault in Axe().run(page, options=only_faults).response["violations"]
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"]
    ]
