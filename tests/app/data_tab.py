"""A tab on the Data page, without a browser: it keeps what the page's script would keep."""

import base64
import importlib
import json

from plotly.io.json import to_json_plotly

from kcopula_app import datasets
from kcopula_app.features.data import changes, summary_cards
from kcopula_app.features.data.heading import describe
from tests.dash_client import text_of


class DataTab:
    def __init__(self, *other_tabs):
        importlib.import_module("app")  # links need the app's prefix
        self.other_tabs = other_tabs
        self.answer = {"choices": {"reference": None}, "uses": []}

    def change(self, **change):
        request = {
            "change": change,
            "choices": self.answer["choices"],
            "in_other_tabs": [key for tab in self.other_tabs for key in tab.answer["uses"]],
        }
        self.answer = _as_sent(changes.answer(request, self.reference))
        return self

    def upload(self, contents_by_name, slot=""):
        files = [
            {"name": name, "contents": _data_url(content)}
            for name, content in contents_by_name.items()
        ]
        return self.change(slot=slot, files=files)

    def set(self, **values):
        return self.change(set={f"data-{name}": value for name, value in values.items()})

    def press(self, label):
        return self.change(**self.buttons[label])

    def props(self, name):
        return self.answer["props"][f"data-{name}"]

    @property
    def reference(self):
        return self.answer["choices"]["reference"]

    @property
    def data(self):
        return datasets.load(self.reference)

    @property
    def header(self):
        return " ".join(text_of(_as_sent(describe(self.data))).split())

    @property
    def message(self):
        return text_of(self.props("message")["children"])

    @property
    def buttons(self):
        """What each button in the message and the notices changes, by its label."""
        warnings = _as_sent(summary_cards.overview(self.data)[1:3])
        return dict(_buttons([self.props("message")["children"], warnings]))


def _data_url(content):
    content = content.encode() if isinstance(content, str) else content
    return f"data:;base64,{base64.b64encode(content).decode()}"


def _as_sent(value):
    return json.loads(to_json_plotly(value))


def _buttons(node):
    if isinstance(node, list):
        for child in node:
            yield from _buttons(child)
    elif isinstance(node, dict):
        if node["type"] == "Button":
            yield node["props"]["children"], json.loads(node["props"].get("data-change", "{}"))
        yield from _buttons(node["props"].get("children"))
