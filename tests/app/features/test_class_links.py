"""The links of docs/class.md set what they mean to, and the pages give the answers it quotes."""

import re
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from kcopula_app import datasets
from kcopula_app.features.lab.lessons import LAB, LESSONS
from kcopula_app.report.document import to_html
from kcopula_app.settings import declarations
from kcopula_app.ui.components import cards
from tests.app.jobs_support import finish
from tests.promises.adapter import page_modules

CLASS = (Path(__file__).parents[3] / "docs" / "class.md").read_text("utf-8")


def open_link(route, query):
    page, query = page_modules()[f"/{route}"].page, dict(parse_qsl(query))
    settings, faults = declarations.read_link(page.settings.values(), query)
    faults += declarations.unknown_names(query, {"v", *page.settings, *datasets.LINK_NAMES})
    assert faults + datasets.linked_reference(query)[1] == []
    return settings


@pytest.mark.parametrize(("route", "query"), re.findall(r":8050/(\w*)\?([^)]+)\)", CLASS))
def test_a_link_is_understood_in_full(route, query):
    settings = open_link(route, query)
    for name, value in parse_qsl(query):
        assert name not in settings or declarations.as_text(settings[name]) == value


@pytest.mark.parametrize(
    ("query", "on_the_page", "in_the_class"),
    [
        ("v=1", "grows for LL (0.21 to 0.39)", "grows from 0.21 to 0.39"),
        ("v=1&lesson=bandwidth&family=frank&tau=0.25", "h = 0.25: 42% below", "0.25, 42% below"),
    ],
)
def test_the_lab_gives_the_answers_quoted(query, on_the_page, in_the_class, user):
    settings = {**open_link("lab", query), "narrow": False}
    drawn = LESSONS[settings["lesson"]].cards(finish(LAB, settings).result, settings)
    assert on_the_page in to_html(cards(*drawn))
    assert f"/lab?{query})" in CLASS
    assert in_the_class in CLASS


@pytest.mark.parametrize(
    ("settings", "quoted"),
    [
        ("", ["0.266", "0.01417", "0.02150", "near h = 0.22"]),
        ("bandwidth_lls=0.03&", ["0.01741"]),
        ("bandwidth_lls=1&", ["0.1486", "9.6 times that of no smoothing"]),
        ("bandwidth_lls=0.0001&", ["0.01819"]),
        ("method=tll&", ["0.004679"]),
        ("view=samples&bandwidth_lls=0.03&", ["0.01356", "0.003549", "scatter around the truth"]),
        ("view=samples&bandwidth_lls=0.8&", ["0.005250", "0.03394"]),
    ],
)
def test_the_bandwidth_page_gives_the_answers_quoted(settings, quoted, user):
    (query,) = re.findall(rf"/bandwidth\?(v=2&{settings}data=[^)]+)\)", CLASS)
    chosen = {**open_link("bandwidth", query), "narrow": False}
    data = datasets.load(datasets.linked_reference(dict(parse_qsl(query)))[0])
    page = page_modules()["/bandwidth"]
    _, cm_curve = page.curves.draw(data, chosen)
    shown = to_html(page.live.draw(data, chosen)[0]) + cm_curve.sentence.replace("\u00a0", " ")
    for answer in quoted:
        assert answer in shown
        assert answer in " ".join(CLASS.split())
