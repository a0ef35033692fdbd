"""The links of docs/class.md set what they mean to, and the lab gives the answers it quotes."""

import re
from importlib import import_module
from pathlib import Path
from urllib.parse import parse_qsl

import dash
import pytest

from kcopula_app import datasets
from kcopula_app.features.lab.lessons import LAB, LESSONS
from kcopula_app.report.document import to_html
from kcopula_app.settings import declarations
from tests.app.jobs_support import finish

CLASS = (Path(__file__).parents[3] / "docs" / "class.md").read_text("utf-8")


def open_link(route, query):
    import_module("app")  # a page registers itself with the application
    modules = {entry["path"]: entry["module"] for entry in dash.page_registry.values()}
    page, query = import_module(modules[f"/{route}"]).page, dict(parse_qsl(query))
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
    answer = LESSONS[settings["lesson"]].cards(finish(LAB, settings).result, settings)[0]
    assert on_the_page in to_html(answer)
    assert f"/lab?{query})" in CLASS
    assert in_the_class in CLASS
