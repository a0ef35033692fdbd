"""Method: the formulas, from kcopula_app/features/formulas.md."""

import re
from importlib.resources import files

from dash import dcc, html
from dash.development.base_component import Component

from kcopula_app.ui.components.controls import attributes
from kcopula_app.ui.page import Onward, Opened, Page

page = Page(
    __name__,
    "/method",
    "Method",
    "What are these formulas?",
    onward=Onward("Try them on your data", "/"),
    uses_data=False,
)

# Dash's Markdown gives headings no ids, so the text is cut at each "## Title {#anchor}".
HEADING = re.compile(r"^(#{2,3}) (.+) \{#(\w+)\}$", re.MULTILINE)
_, *PIECES = HEADING.split(files("kcopula_app.features").joinpath("formulas.md").read_text("utf-8"))


@page.register_page
def layout(_opened: Opened) -> Component:
    links, topics = [], []
    for start in range(0, len(PIECES), 4):
        level, title, anchor, body = PIECES[start : start + 4]
        prose = dcc.Markdown(body, mathjax=True, className="prose")
        links.append(html.A(title, href=f"#{anchor}", className=None if level == "##" else "minor"))
        if level == "##":
            topics.append(html.Section([html.H2(title), prose], id=anchor, className="card topic"))
        else:
            topics[-1].children.append(html.Section([html.H3(title), prose], id=anchor))
    contents = html.Aside(links, className="card contents", **attributes(aria_label="Contents"))
    return html.Div([contents, html.Div(topics, className="stack")], className="workspace")
