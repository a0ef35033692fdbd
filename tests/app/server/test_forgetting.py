"""After "Forget my data", no byte of that user's is stored, and none comes back."""

import contextvars
import random
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from kcopula_app.datasets import ledger
from kcopula_app.features.data.forgetting import forget_user
from kcopula_app.server.configuration import config
from kcopula_app.server.grid_cache import cache
from kcopula_app.server.storage import Forgotten, StoreUnavailable, new_id, store
from kcopula_app.server.storage.disk import scrubbing
from kcopula_app.server.users import EVERYONE, Work, acting_as
from tests.app.server import other_processes as others
from tests.app.server.other_processes import other_process, posix_only
from tests.stored_results import as_released, files_holding

SECRET = b"<only Ann's>"


def in_another_request(user, function):
    def request():
        with acting_as(user):
            function()

    contextvars.Context().run(request)


def test_work_that_was_in_flight_stores_nothing(user):
    secret = new_id()
    in_another_request(user, forget_user)
    with pytest.raises(Forgotten):
        ledger.keep("file/a", "a.csv", secret.encode())
    with acting_as(EVERYONE):
        store.put(shared := new_id(), "from no user's data")
        with acting_as(user), pytest.raises(Forgotten):
            store.put("progress", secret)
        store.delete(shared)
    assert not cache.set("grid", secret)
    assert not files_holding(config.data_dir, secret.encode())


def test_the_forgetting_request_and_later_ones_go_on(user):
    forget_user()
    store.put("own", 1)
    in_another_request(user, lambda: store.put("later", 2))
    assert (store.get("own"), store.get("later")) == (1, 2)


def test_only_the_users_earlier_work_is_refused(backend):
    earlier, forgetting = Work(), Work()
    time.sleep(0.05)
    backend.delete_all("ann", forgetting)
    with pytest.raises(Forgotten):
        backend.put("ann", "late", SECRET, 600, earlier)
    with pytest.raises(Forgotten):
        backend.update("ann", "late", lambda _: SECRET, 600, earlier)
    assert backend.get("ann", "late") is None
    time.sleep(0.05)
    for owner, work in [("bob", earlier), ("ann", forgetting), ("ann", Work())]:
        backend.put(owner, work.id, b"x", 600, work)
        assert backend.get(owner, work.id) == b"x"


def test_a_clock_that_is_set_back_shuts_nobody_out(disk_backend, monkeypatch):
    disk_backend.delete_all("ann", Work())
    monkeypatch.setattr(time, "time", lambda now=time.time: now() - 3600)
    disk_backend.put("ann", "file", b"x", 600, Work())
    assert disk_backend.get("ann", "file") == b"x"


def test_writers_that_race_with_the_forgetting_leave_nothing(backend):
    def write(writer):
        work = Work()
        all_begun.wait()
        for number in range(10_000):
            try:
                backend.put("ann", f"{writer} {number % 5}", SECRET, 600, work)
            except Forgotten:
                return True
        return False

    all_begun = threading.Barrier(4)
    with ThreadPoolExecutor(3) as threads:
        were_stopped = threads.map(write, range(3))
        all_begun.wait()
        time.sleep(0.5)
        backend.delete_all("ann", Work())
        assert all(were_stopped)
    assert not any(backend.get("ann", f"{w} {n}") for w in range(3) for n in range(5))


@posix_only
def test_the_part_of_an_upload_that_a_kill_left_goes_too(disk_backend, area):
    with other_process(others.write_half_and_wait, area, SECRET * 10_000) as pipe:
        pipe.recv()
    assert files_holding(area, SECRET)
    disk_backend.delete_all("ann", Work())
    assert not files_holding(area, SECRET)


@posix_only
def test_an_upload_that_another_process_is_storing_goes_too(disk_backend, area):
    with (
        ThreadPoolExecutor(1) as thread,
        other_process(others.write_half_and_wait, area, SECRET * 10_000) as pipe,
    ):
        pipe.recv()
        forgetting = thread.submit(disk_backend.delete_all, "ann", Work())
        time.sleep(0.3)
        pipe.send("go on")
        forgetting.result()
        assert not files_holding(area, SECRET)


@pytest.mark.parametrize("written_by", ["the release", "today's store"])
def test_no_copy_stays_in_pages_that_rows_have_left(disk_backend, area, written_by):
    """With this seed, SQLite's `secure_delete` alone leaves copies."""
    chance = random.Random(1)
    with as_released(area) as released:
        for _ in range(1500):
            owner, name = str(chance.randrange(10)), str(chance.randrange(30))
            value = f"<user {owner}>".encode() * chance.randrange(1, 200)
            if written_by == "the release":
                released.set(f"{owner}:{name}", value, 600, tag=owner)
            else:
                disk_backend.put(owner, name, value, 600)
    for owner in "01234":
        disk_backend.delete_all(owner, Work())
        assert not files_holding(area, f"<user {owner}>".encode())
    assert files_holding(area, b"<user 5>")


def begin_reading(area):
    reader = sqlite3.connect(area / "cache.db", isolation_level=None)
    reader.execute("BEGIN")
    reader.execute("SELECT count(*) FROM Cache").fetchall()
    return closing(reader)


def test_a_reader_of_the_database_keeps_no_copy_alive(disk_backend, area):
    disk_backend.put("ann", "file", SECRET, 600)
    with begin_reading(area):
        disk_backend.delete_all("ann", Work())
        assert not files_holding(area, SECRET)


def test_a_copy_from_the_release_that_a_reader_keeps_is_admitted_and_then_swept(
    disk_backend, area, monkeypatch
):
    monkeypatch.setattr(scrubbing, "_READERS_PATIENCE_SECONDS", 0.2)
    with as_released(area) as released:
        released.set("ann:file", SECRET, 600, tag="ann")
    with begin_reading(area), pytest.raises(StoreUnavailable, match="may still hold a copy"):
        disk_backend.delete_all("ann", Work())
    disk_backend.sweep()
    assert not files_holding(area, SECRET)
