"""The README and the manual: their examples run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kcopula_core as kc
from kcopula_app.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NEVER_END = ("serve", "worker")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "console")).splitlines()
    words = [shlex.split(line, comments=True) for line in lines]
    return [w[1:] for w in words if len(w) > 1 and w[0] == "kcopula" and w[1] not in NEVER_END]


def pages_with(find):
    return pytest.mark.parametrize("page", list(filter(find, PAGES)), ids=lambda page: page.name)


@pytest.fixture
def floods(tmp_path, monkeypatch):
    peak, volume = kc.simulate("gumbel", 0.6, 80, rng=1, margins="exponential").T
    table = {"year": np.arange(1940, 2020), "peak": 300 + 900 * peak, "volume": 20 + 60 * volume}
    pd.DataFrame(table).round(1).to_csv(tmp_path / "floods.csv", index=False)
    monkeypatch.chdir(tmp_path)


@pages_with(lambda page: blocks(page, "python"))
def test_python_examples_run(page, floods):
    names = {}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), names)
    assert len(names) > 1


@pages_with(commands)
def test_commands_run(page, floods):
    for words in commands(page):
        quick = ["--samples", "20"] if words[0] == "reproduce" else []
        assert main(words + quick) == 0, words


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pages_with(None)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_manual_names_every_export():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in kc.__all__ if f"`{name}" not in manual] == []
