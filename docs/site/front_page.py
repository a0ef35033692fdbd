"""Makes the README the site's front page, and its tables of pages the site's menu."""

import re
from pathlib import Path

from sphinx.application import Sphinx

README = Path(__file__).parents[2] / "README.md"


def menu(readme: str) -> str:
    """A group for each table under "The manual", named by the table's first heading."""
    groups = []
    for table in re.findall(r"(?:^\|.*\n)+", readme.split("## The manual")[1], re.M):
        links = re.findall(r"^\| \[(.+?)\]\(docs/(.+?)\)", table, re.M)
        pages = "\n".join(f"{title} <{file}>" for title, file in links)
        groups.append(f"```{{toctree}}\n:hidden:\n:caption: {table.split('|')[1]}\n\n{pages}\n```")
    return "\n\n".join(groups)


def as_seen_from_docs(readme: str) -> str:
    outside = re.sub(r"\]\((?!https?:|#)", "](../", readme)
    return outside.replace("](../docs/", "](")


def use_readme(_app: Sphinx, name: str, source: list[str]) -> None:
    if name == "index":
        readme = README.read_text("utf-8")
        source[0] = f"{as_seen_from_docs(readme)}\n{menu(readme)}"
    source[0] = source[0].replace("](../README.md", "](index.md")


def setup(app: Sphinx) -> None:
    app.connect("source-read", use_readme)
