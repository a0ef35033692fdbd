"""How the tests of the promises open a link or a stored upload, and find its numbers.

Only this module reaches inside the dashboard. It may follow the code when that moves or a page is
laid out anew. What it returns is compared with recorded values, and those never change.
"""

import contextvars
import re
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import dash
import diskcache
from dash._callback_context import context_value
from dash._utils import AttributeDict

from app import server
from kcopula_app import datasets
from kcopula_app.features.compare import miss_cards
from kcopula_app.features.data import earlier
from kcopula_app.features.data import form_reading as reading
from kcopula_app.features.lab.lessons import LAB
from kcopula_app.features.test.bootstrap_jobs import RANKING, TEST, request_for
from kcopula_app.report.document import to_html
from kcopula_app.server.configuration import config as deployment
from kcopula_app.ui.bootstrap_settings import RANKING_NAMES, SINGLE_NAMES
from kcopula_app.ui.components import Chart, Table
from tests.app.data_tab import DataTab
from tests.app.jobs_support import finish

# Links


def page_modules():
    return {entry["path"]: import_module(entry["module"]) for entry in dash.page_registry.values()}


def open_link(link):
    """What a first visitor gets: the settings, the data, and the numbers once all jobs are done."""
    address = urlsplit(link)
    module = page_modules()[address.path]
    opened, faults = _as_a_callback(module.page.open, dict(parse_qsl(address.query)))
    settings = {**module.page.check(opened.settings), "narrow": False}
    data = datasets.load(opened.reference)
    return {
        "settings": settings,
        "partly unusable": bool(faults),
        "data": data.sample.values,
        "numbers": _NUMBERS[address.path](module, data, settings),
    }


def _as_a_callback(function, *arguments):
    context = contextvars.copy_context()
    context.run(context_value.set, AttributeDict(updated_props={}))
    return context.run(function, *arguments)


def _downloads(items):
    """The CSV table of each card that a view drew, by the card's name."""
    return {item.name: item.download() for item in items if isinstance(item, Chart | Table)}


def _grid(table):
    """Its points, whatever they are called, and each other column under its first word."""
    named = {name.split()[0].lower(): table[name] for name in table.columns[2:]}
    return {"points": table.iloc[:, :2].to_numpy(), **named}


def _ranking(data, settings):
    return finish(RANKING, request_for(data, settings, RANKING_NAMES)).result


def _data(module, data, settings):
    tables = _downloads(module.main.draw(data, settings))
    shown = {name: tables[name].to_numpy() for name in ("values", "ranks")}
    return {**shown, "tau": data.sample.tau, "rho": data.sample.spearman}


def _compare(module, data, settings):
    tables = _downloads(module.main.draw(data, settings))
    distances = tables["distances"].rename(columns={"Bandwidth h": "h"})
    analysis, v = miss_cards.chosen_slice(data, settings)
    extremes = _downloads(miss_cards.miss_cards(analysis))["joint-extremes"]
    band = miss_cards.band_card(analysis, v).download()
    return {
        "distances": distances[["h", "KS", "CM", "Q"]],
        "chart": _grid(tables["estimates"]),
        "extremes": extremes[["observed", "expected", "low", "high"]],
        "band": band,
    }


def _bandwidth(module, data, settings):
    items = module.live.draw(data, settings)
    tables = _downloads(items)
    # As the readouts round them: h to three significant digits, and the others to four.
    shown = to_html([item for item in items if isinstance(item, dash.html.Section)])
    readouts = {
        method: {name: float(x) for name, x in re.findall(r"<dt>(\w+)</dt><dd>([\d.]+)<", tile)}
        for method, tile in re.findall(r'id="readout-(\w+)"(.*?)</dl>', shown)
    }
    return {
        "readouts": readouts,
        **{name: _grid(tables[name]) for name in ("differences", "slice")},
    }


def _test(module, data, settings):
    test = finish(TEST, request_for(data, settings, SINGLE_NAMES)).result
    return {
        **{name: getattr(test, name) for name in ("statistic", "pvalue", "bandwidth")},
        "theta": test.copula.theta,
        "resamples": test.null_distribution,
        "map": _grid(module.miss_map.draw(data, settings).download()),
        "ranking": _ranking(data, settings)[["family", "flip", "df", "theta", "aic", "pvalue"]],
    }


def _apply(module, data, settings):
    _ranking(data, settings)
    return {
        "risk": _downloads(module.main.draw(data, settings))["joint-risk"].drop(columns="label")
    }


def _lab(_module, _data, settings):
    simulated = {name: value for name, value in settings.items() if name != "narrow"}
    return finish(LAB, simulated).result


_NUMBERS = {
    "/": _data,
    "/compare": _compare,
    "/bandwidth": _bandwidth,
    "/test": _test,
    "/apply": _apply,
    "/lab": _lab,
}

# Stored uploads


@contextmanager
def returning_browser(cookie, owner, entries):
    """Stores entries where the release did, and acts as the browser that sent them."""
    folder = Path(deployment.data_dir) / "store" / "data"
    with diskcache.Cache(folder, eviction_policy="none", cull_limit=0, tag_index=True) as cache:
        cache.evict(owner)
        for name, content in entries.items():
            cache.set(f"{owner}:{name}", content, 3600, tag=owner)
    with server.test_request_context(headers={"Cookie": cookie}):
        server.preprocess_request()
        yield


def stored_pairs(reference):
    """What a tab that holds this reference shows."""
    data = datasets.load(reference)
    shown = _downloads(page_modules()["/"].main.draw(data, {"narrow": False}))
    return {
        "pairs": shown["pairs"].to_numpy(),
        **{
            name: getattr(data, name) for name in ("name", "columns", "notes", "warnings", "python")
        },
    }


def stored_files(reference):
    """The files and choices that the Data page restores, and the pairs that it reads from them."""
    form = earlier.restore(reference)
    read = reading.read(form, None)
    return {
        "choices": {name: form[name] for name in ("x", "y", "transform")},
        "files": [
            {"name": table.name, "columns": table.header.names, "options": vars(table.options)}
            for table in read.tables
        ],
        "pairs": read.pair.values,
    }


def upload(name, content):
    """Returns the reference to the file's default pair."""
    return DataTab().upload({name: content}).reference
