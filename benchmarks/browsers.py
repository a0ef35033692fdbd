"""For the benchmarks that drive a browser."""

from tests.browser.helpers import find_chromium


def require_chromium() -> None:
    if find_chromium() is None:
        raise SystemExit("This benchmark needs Chromium on the PATH, or its path in CHROMIUM.")
