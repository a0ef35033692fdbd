"""What /healthz says of the store, and that it never waits for it."""

import sqlite3
import threading
from contextlib import closing

import pytest

from kcopula_app.server import health
from tests.dash_client import DashClient
from tests.processes import dashboard, wait_for
from tests.stored_results import overwritten

COUNTS = {"workers": 1, "running": 0, "waiting": 0}


def watch(monkeypatch, writing=lambda: None, jobs=lambda: COUNTS):
    monkeypatch.setattr(health, "_writing", health._Watch(writing, rest_seconds=60))
    monkeypatch.setattr(health, "_jobs", health._Watch(jobs, rest_seconds=0))


def is_ok():
    return health.health()[1] == 200


def test_many_questions_cost_one_write(monkeypatch):
    writes = []
    watch(monkeypatch, lambda: writes.append(1))
    wait_for(lambda: is_ok() and writes)
    assert all(is_ok() for _ in range(50))
    assert writes == [1]


@pytest.mark.parametrize("stuck", ["writing", "jobs"])
def test_it_answers_while_the_store_is_held_up_and_at_last_says_so(monkeypatch, stuck):
    is_free, looks = threading.Event(), []

    def look():
        looks.append(1)
        is_free.wait()
        return COUNTS

    watch(monkeypatch, **{stuck: look})
    try:
        for _ in range(20):
            health.health()
        monkeypatch.setattr(health, "STUCK_SECONDS", 0)
        assert "does not answer" in health.health()[0]["problem"]
        wait_for(lambda: looks == [1])
    finally:
        is_free.set()
    wait_for(is_ok)


def test_a_server_rebuilds_its_cache_and_queue_but_reports_its_uploads(tmp_path):
    def damage(area):
        with closing(sqlite3.connect(file := tmp_path / "store" / area / "cache.db")) as database:
            wait_for(lambda: not database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0])
        overwritten(file)

    with dashboard(tmp_path) as web:
        user = DashClient(web.url)
        user.upload("a.csv", b"x,y\n1,2\n4,3\n2,7\n9,5")
        damage("grids")
        damage("queue")
        answer = user.fire("data-request.data", {"change": {"press": "forget"}})
        assert answer["data-answer.data"]["forgotten"]
        wait_for(lambda: web.health()["status"] == "ok")

        damage("data")
        assert "damaged" in wait_for(lambda: web.health().get("problem"))
        assert user.session.get(f"{web.url}/healthz").status_code == 503
