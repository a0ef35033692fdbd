"""Checks the built site, and that a build does fail on a broken link. `make docs` runs it."""

import io
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import redirect_stderr
from pathlib import Path

from sphinx.cmd.build import build_main

from docs.site.reference import exports

FETCHED_ELSEWHERE = re.compile(
    r"""(?:\bsrc=|<link[^>]*\bhref=|url\(|@import )["']?((?:https?:)?//[^"' )]+)"""
)
BROKEN = {
    "no-such-page": "[a](no-such-page.md)",
    "no-such-heading": "[b](other.md#no-such-heading)",
    "not-on-this-page": "[c](#not-on-this-page)",
    "no-such-picture": "![d](no-such-picture.png)",
}


def faults_of(site: Path) -> Iterator[str]:
    for file in [*site.rglob("*.html"), *site.rglob("*.css")]:
        for address in FETCHED_ELSEWHERE.findall(file.read_text("utf-8")):
            yield f"{file} fetches {address}."
    reference = (site / "reference.html").read_text("utf-8")
    yield from (f"The reference lacks {p}." for p, _ in exports() if f'id="{p}"' not in reference)


def links_let_through(flags: list[str]) -> Iterator[str]:
    """Builds two small pages with the site's own flags and configuration."""
    with tempfile.TemporaryDirectory() as folder, redirect_stderr(io.StringIO()) as warnings:
        Path(folder, "start.md").write_text("\n\n".join(["# Start", *BROKEN.values()]))
        Path(folder, "other.md").write_text("---\norphan: true\n---\n# Other")
        status = build_main([*flags, "-D", "root_doc=start", folder, f"{folder}/site"])
    for name, link in BROKEN.items():
        if status == 0 or name not in warnings.getvalue():
            yield f"A build does not fail on {link}."


if __name__ == "__main__":
    *flags, site = sys.argv[1:]
    sys.exit("\n".join([*faults_of(Path(site)), *links_let_through(flags)]) or None)
