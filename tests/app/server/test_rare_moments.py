"""Unlucky orders of events, and unusual set-ups."""

import random
import stat
import sys
from types import SimpleNamespace

import flask
import pytest
from werkzeug.test import Client

from kcopula_app import factory
from kcopula_app.server import lifecycle
from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import Cost, expect, local, side_process
from kcopula_app.server.jobs.manager import Watch
from kcopula_app.server.jobs.roster import WHOLE, Step
from kcopula_app.server.jobs.run import current_run
from kcopula_app.server.storage import NoRoom
from kcopula_app.server.storage.disk import DiskBackend, area_folder, scrubbing
from kcopula_app.server.storage.user_store import UserStore
from kcopula_app.server.users import Errand
from kcopula_core import InputError
from tests.stored_results import as_released, files_holding


@pytest.mark.parametrize("query", ["", "?family=frank&v=2"])
def test_a_link_without_the_prefixs_last_slash_keeps_its_settings(monkeypatch, query):
    monkeypatch.setattr(factory, "config", config.model_copy(update={"url_prefix": "/copula/"}))
    answer = Client(factory._without_prefix(flask.Flask(__name__))).get(f"/copula{query}")
    assert (answer.status_code, answer.headers["Location"]) == (308, f"/copula/{query}")


@pytest.mark.parametrize(("is_server", "expected"), [(True, 1), (False, 0)])
def test_only_a_server_starts_a_side_process(monkeypatch, is_server, expected):
    woken = []
    monkeypatch.setattr(side_process.SideProcess, "wake", lambda self: woken.append(self))
    monkeypatch.setattr(local.LaneThreads, "start", lambda _: None)
    workers = local.LocalWorkers()
    if is_server:
        workers.start()
    workers.send([Step("work", 0, WHOLE, "large", 0)])
    assert len(woken) == expected


def test_a_cost_that_a_request_meets_only_inside_its_job_is_held_to_the_limits():
    token = current_run.set(SimpleNamespace(expected_seconds=None, check=lambda: None))
    try:
        with flask.Flask(__name__).test_request_context():
            flask.g.may_defer = True
            expect(Cost(seconds=5))
            with pytest.raises(InputError, match="3,000 MB of memory"):
                expect(Cost(bytes=3e9))
    finally:
        current_run.reset(token)


def test_a_job_that_finds_the_store_full_says_so(user, monkeypatch):
    def refuse(*_):
        raise NoRoom("The server's disk is full.")

    monkeypatch.setattr(UserStore, "put", refuse)
    status = Watch("panel", "1", "tab").refuse(NoRoom("The server's disk is full.")).status()
    assert status.state == "refused"
    assert "full" in status.message


def test_housekeeping_goes_on_after_a_failure(monkeypatch):
    sweeps = []

    def sweep():
        sweeps.append(1)
        raise MemoryError if len(sweeps) < 3 else SystemExit

    monkeypatch.setattr(lifecycle, "warm_up", sweep)
    monkeypatch.setattr(lifecycle, "sweep", sweep)
    monkeypatch.setattr(lifecycle, "time", SimpleNamespace(sleep=lambda _: None))
    with pytest.raises(SystemExit):
        lifecycle._keep_house()
    assert len(sweeps) == 3


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX permissions")
def test_a_variable_in_the_data_folders_name_means_one_private_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PLACE", str(tmp_path / "real"))
    DiskBackend(area_folder("$PLACE", "data"), 10**7).put("ann", "file", b"Ann's", 600)
    assert [path.name for path in tmp_path.iterdir()] == ["real"]
    assert files_holding(tmp_path / "real" / "store" / "data", b"Ann's")
    assert stat.S_IMODE((tmp_path / "real" / "store").stat().st_mode) == 0o700


def fill_as_released(area, seconds):
    """With this seed, SQLite leaves copies of rows in pages that the rows have left."""
    chance = random.Random(1)
    with as_released(area) as released:
        for _ in range(1500):
            owner, name = str(chance.randrange(10)), str(chance.randrange(30))
            value = f"<user {owner}>".encode() * chance.randrange(1, 200)
            released.set(f"{owner}:{name}", value, seconds(owner), tag=owner)


def test_forgetting_removes_the_copies_of_a_releases_values_that_had_expired(disk_backend, area):
    fill_as_released(area, lambda owner: -1 if owner in "01234" else 600)
    disk_backend.sweep()
    copied = [owner for owner in "01234" if files_holding(area, f"<user {owner}>".encode())]
    assert copied
    disk_backend.delete_all(copied[0], Errand())
    assert not files_holding(area, f"<user {copied[0]}>".encode())


def test_forgetting_removes_the_copies_although_another_scrub_ends_meanwhile(
    disk_backend, area, monkeypatch
):
    monkeypatch.setattr(scrubbing, "note_as_owed", lambda _: None)  # the other clears the note
    fill_as_released(area, lambda _: 600)
    for owner in "01234":
        disk_backend.delete_all(owner, Errand())
        assert not files_holding(area, f"<user {owner}>".encode())


def test_one_who_is_forgotten_as_redis_rewrites_its_log_gets_another_rewrite(
    redis_backend, monkeypatch
):
    rewrites = []

    def rewrite():
        rewrites.append(1)
        if len(rewrites) == 1:
            redis_backend.delete_all("ann")

    monkeypatch.setattr(redis_backend._redis, "info", lambda _: {"aof_enabled": 1})
    monkeypatch.setattr(redis_backend._redis, "bgrewriteaof", rewrite)
    for _ in range(3):
        redis_backend.sweep()
    assert len(rewrites) == 2
