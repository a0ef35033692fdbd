"""No request does work on a million pairs before it has said that it is costly."""

import json
from contextlib import contextmanager
from urllib.parse import urlencode

import numpy as np
import pytest

import kcopula_core as kc
from app import server
from kcopula_app import datasets
from kcopula_app.datasets import files, ledger, simulated, steps, uploads
from kcopula_app.features.apply.interval_job import INTERVAL
from kcopula_app.features.data import form_reading
from kcopula_app.features.test.bootstrap_jobs import CURVE, RANKING, TEST, Request
from kcopula_app.server.jobs import Cost
from kcopula_app.server.jobs.cost import QUICK
from kcopula_app.server.provisional import is_provisional
from kcopula_app.server.storage import memory, store
from kcopula_app.ui import downloads
from kcopula_app.ui.remembered_fits import FITS_JOB, Fits, UnfittedError
from kcopula_core.analysis import Options
from kcopula_core.tables import write_csv
from tests.app.data_tab import DataTab
from tests.app.estimates import LocalClient, forget_results, listening

pytestmark = pytest.mark.usefixtures("user")

MILLION = datasets.simulated_reference(n=1_000_000, seed=5)
PAGES = ["/", "/compare", "/bandwidth", "/test", "/apply"]


class Deferred(BaseException):
    pass


class Loaded(BaseException):
    """A view would catch an `Exception`, and show it."""


@contextmanager
def accounting(stops=True):
    """Notes one request's estimates, and stops it where it would become a job."""
    calls = []

    def expect(cost, shared=False):
        calls.append((cost, shared))
        if stops and not is_quick(calls):
            raise Deferred

    with listening(expect=expect):
        yield calls


def total(calls):
    return sum((cost for cost, _ in calls), Cost())


def is_quick(calls):
    return total(calls).seconds <= QUICK.seconds and total(calls).bytes <= QUICK.bytes


@pytest.fixture
def nothing_is_loaded(monkeypatch):
    def forbid():
        def refuse(*_arguments, **_keywords):
            raise Loaded

        for module, name in (
            (simulated, "_draw"),
            (uploads, "_read"),
            (steps, "_take"),
            (files, "read_table"),
            (form_reading, "read_pair"),
        ):
            monkeypatch.setattr(module, name, refuse)

    return forbid


def views_of(client, path):
    key = path.strip("/") or "data"
    gatherers = [each["output"] for each in client.dependencies if each["clientside_function"]]
    names = [name.removesuffix(".aria-busy") for name in gatherers if name.endswith(".aria-busy")]
    return [name for name in names if name.startswith(f"{key}-")]


def opened(path, **query):
    client = LocalClient()
    client.open(path, "?" + urlencode({"v": 2, **query}))
    return client


@pytest.mark.parametrize("family", ["best", "bb7"])
@pytest.mark.parametrize("path", PAGES)
def test_no_view_loads_a_million_pairs_in_its_request(path, family, nothing_is_loaded):
    client = opened(path, family=family)
    client.set({"dataset.data": MILLION})
    nothing_is_loaded()
    assert views_of(client, path)
    for view in views_of(client, path):
        with accounting() as calls:
            try:
                # Only a view that waits for the fits' job has its answer at once.
                assert (client.view(view), family) == ([], "best")
            except Deferred:
                assert [shared for _, shared in calls] == [True], view


def test_no_other_callback_loads_them(nothing_is_loaded):
    """It finds the callbacks by itself, so a new one is held to the same."""
    client, stopped = LocalClient(), set()
    for path in PAGES:
        client.open(path, "?v=2&family=frank")
    client.set({"dataset.data": MILLION})
    for view in (view for path in PAGES for view in views_of(client, path)):
        with accounting(), pytest.raises(Deferred):
            client.view(view)
        request = client.values[f"{view}-request.data"]
        client.set({f"{view}-answered.data": request, f"{view}-wanted.data": {"name": "pairs"}})
    client.set({"data-request.data": {"change": {}}, "_pages_location.pathname": "/apply"})
    nothing_is_loaded()
    for callback in client.dependencies:
        if callback["clientside_function"] or callback.get("background"):
            continue
        client.dependencies, every = [callback], client.dependencies
        source = "{id}.{property}".format(**callback["inputs"][0])
        with accounting():
            try:
                client.fire(source, client.values.get(source))
            except Deferred:
                stopped.add(source.partition(".")[0])
        client.dependencies = every
    buttons = {"test-report-button", "apply-report-button", "apply-scenarios", "data-main-wanted"}
    assert stopped >= {*buttons, "dataset", "_pages_location", "apply-question"}


def test_the_ladder_is_the_only_route_that_computes(nothing_is_loaded):
    own = {rule.rule for rule in server.url_map.iter_rules() if "POST" in rule.methods}
    assert {rule for rule in own if not rule.startswith("/_dash")} == {"/_ladder"}
    client = opened("/bandwidth")
    wanted = ladder_request(client) | {"data": MILLION}
    nothing_is_loaded()
    with accounting() as calls, pytest.raises(Deferred):
        client.request("POST", "/_ladder", json=wanted)
    assert [(cost.seconds > 5, shared) for cost, shared in calls] == [(True, True)]


def ladder_request(client):
    in_use = client.view("bandwidth-live")[-1]["props"]["data"]
    return json.loads(in_use["lls"]["ladder"]["request"])


@pytest.mark.parametrize("panel", ["test", "curve", "ranking"])
def test_a_job_panel_answers_without_the_data(panel, nothing_is_loaded):
    client = opened("/test", family="frank")
    client.set({"dataset.data": MILLION})
    nothing_is_loaded()
    with accounting() as calls:
        assert next(client.ask(panel, "cancel"))["state"] == "idle"
    assert calls == []


def test_every_job_on_data_counts_their_loading_and_is_shared(nothing_is_loaded):
    nothing_is_loaded()
    loading, options = datasets.outline(MILLION).loading, Options(family="independence")
    jobs = [(job, Request) for job in (TEST, CURVE, RANKING, INTERVAL)] + [(FITS_JOB, Fits)]
    for job, settings in jobs:
        cost = job.cost(settings(MILLION, options))
        assert cost.seconds > loading.seconds > 0
        assert cost.bytes >= loading.bytes > 16_000_000
        assert job.shared(settings(MILLION, options))
        assert not job.shared(settings({"data": "upload", "id": "0" * 32}, options))


@pytest.mark.parametrize("path", PAGES)
def test_a_class_never_queues_for_the_worked_example(path):
    client = opened(path)
    for view in views_of(client, path):
        forget_results()
        with accounting():
            assert "failure" not in str(client.view(view))


def test_nor_for_a_slider_and_its_ladder_at_a_thousand_pairs():
    client = opened("/bandwidth", data="simulated", data_n=1000, bandwidth_lls=0.1)
    forget_results()
    with accounting():
        wanted = ladder_request(client)
    with accounting():
        assert client.request("POST", "/_ladder", json=wanted).content


@pytest.mark.parametrize("view", ["compare-main", "compare-misses", "compare-band"])
def test_what_one_user_computed_on_a_simulation_costs_the_next_less(view):
    seconds = []
    forget_results()
    for _ in range(2):
        client = opened("/compare", data="simulated", data_n=20_000, family="gumbel")
        with accounting(stops=False) as calls:
            client.view(view)
        seconds.append(total(calls).seconds)
    assert seconds[1] < seconds[0] / 2


def test_an_answer_on_an_upload_is_never_shared():
    client = LocalClient()
    client.upload("mine.csv", csv_of(50).encode())
    for path in PAGES:
        client.open(path)
        with accounting(stops=False) as calls:
            for view in views_of(client, path):
                client.view(view)
        assert calls
        assert not any(shared for _, shared in calls)


def test_an_answer_that_waits_for_the_fits_is_not_kept_for_others():
    outline = datasets.outline(MILLION)
    with server.test_request_context():
        with pytest.raises(UnfittedError):
            Fits.of(outline, Options()).at_hand(outline)
        assert is_provisional()


def csv_of(n):
    days = np.datetime64("1800-01-01") + np.arange(n)
    pairs = kc.simulate("gumbel", 0.5, n, 1, "normal").round(2)
    return "date,a,b\n" + "\n".join(f"{d},{x},{y}" for d, (x, y) in zip(days, pairs, strict=True))


def test_a_large_file_is_neither_read_nor_stored_before_it_is_expected(nothing_is_loaded):
    tab = DataTab()
    nothing_is_loaded()
    with accounting(), pytest.raises(Deferred):
        tab.upload({"large.csv": "a,b\n" + "1.25,2.75\n" * 1_000_000})
    assert ledger.latest("file") == []


def test_the_outline_of_an_upload_and_of_its_step_need_no_loading(nothing_is_loaded):
    tab = DataTab().upload({"record.csv": csv_of(100_000)}).set(step="annual-maxima")
    events, rows = tab.data, datasets.load(steps.left_out(tab.reference))
    memory.forget()
    nothing_is_loaded()
    for data in events, rows:
        outline = datasets.outline(data.reference)
        expected = data.key, data.reference, data.sample.n, data.sample.has_ties, data.sample.tau
        assert (
            outline.key,
            outline.reference,
            outline.n,
            outline.has_ties,
            outline.tau,
        ) == expected
        assert outline.loading.seconds > 0
    assert events.sample.n < 300

    # As an earlier release left them: the rows' number is known, and bounds that of the events.
    for data in events, rows:
        store.delete(f"outline/{data.key}")
    assert [datasets.outline(data.reference).n for data in (events, rows)] == [100_000] * 2


def test_loading_is_expected_once_and_only_while_the_data_are_not_held():
    reference = datasets.simulated_reference(n=100_000, seed=6)
    forget_results()
    loading = datasets.outline(reference).loading
    with accounting() as calls:
        assert datasets.load(reference) is datasets.load(reference)
    assert [(cost.seconds, shared) for cost, shared in calls] == [(loading.seconds, False)]


def test_a_csv_file_that_is_written_in_parts_is_the_same(monkeypatch):
    monkeypatch.setattr(downloads, "_ROWS_AT_A_TIME", 3)
    frame = kc.analyse(kc.simulate("frank", 0.5, 20, 1)).fits.rename(columns={"aic": "=a\nb"})
    assert downloads.send_csv(frame, "fits")["content"] == write_csv(frame)
