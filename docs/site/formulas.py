"""Draws each formula while the site is built, so that a reader needs no script and no font."""

from html import escape

import ziamath
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator


def draw(writer: HTML5Translator, formula: nodes.Element) -> None:
    latex = " ".join(formula.astext().split())
    svg = ziamath.Latex(latex, size=18, color="currentColor").svg()
    writer.body.append(f'<div class="formula" role="img" aria-label="{escape(latex)}">{svg}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    ziamath.config.precision = 2
    app.add_html_math_renderer("svg", (draw, None), (draw, None))
