"""The dashboard's own cards as one HTML file that needs neither a server nor a network."""

import re
from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from kcopula_app.server.folders import ASSETS, STYLE_SHEETS
from kcopula_app.ui.components import cards
from kcopula_app.ui.components.cards import GRAPH_CONFIG

_HERE = Path(__file__).parent
# Whatever the file holds, the browser lets it reach nothing outside itself.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data: blob:"
)
_ATTRIBUTE = re.compile(r"id|className|role|scope|tabIndex|title|open|(aria|data)-[a-z-]+")

_PAGE = """<!DOCTYPE html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{styles}</style>
</head>
<body>
<main class="report page">
<h1>{title}</h1>
{body}
</main>
{scripts}
</body>
</html>
"""


def html_document(title: str, items: Iterable[Any]) -> str:
    """A page of charts, tables and other components, with their download buttons."""
    shared = (ASSETS / f"ui/{name}.js" for name in ("plotly_internals", "paper", "downloads"))
    own = *shared, _HERE / "report.js"
    scripts = [get_plotlyjs(), *map(_read, own)]
    sheets = [*STYLE_SHEETS, _HERE / "report.css"]
    return _PAGE.format(
        policy=_POLICY,
        title=escape(title),
        styles="".join(map(_read, sheets)),
        body=to_html(cards(*items)),
        scripts="\n".join(f"<script>{script}</script>" for script in scripts),
    )


def to_html(node: Any) -> str:
    """The markup of `dash.html` components and graphs. All text in them is escaped."""
    if node is None:
        return ""
    if isinstance(node, list | tuple):
        return "".join(map(to_html, node))
    if not isinstance(node, Component):
        return escape(str(node))
    props = node.to_plotly_json()["props"]
    if isinstance(node, html.Dfn):  # paper has no use for a meaning that shows when pointed at
        return to_html(props["children"])
    if isinstance(node, dcc.Graph):
        plot = {"figure": props["figure"], "config": {**GRAPH_CONFIG, "responsive": True}}
        height = escape(props["style"]["height"])
        drawn = escape(to_json_plotly(plot))
        return f'<div class="dash-graph" style="height: {height}" data-plot="{drawn}"></div>'
    name = type(node).__name__
    if not hasattr(html, name):
        raise TypeError(f"{name} needs a server, so it cannot be part of a report")
    attributes = "".join(
        f' {key.removesuffix("Name").lower()}="{escape(str(value))}"'
        for key, value in props.items()
        if _ATTRIBUTE.fullmatch(key) and value is not None and value is not False
    )
    return f"<{name.lower()}{attributes}>{to_html(props.get('children'))}</{name.lower()}>"


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
