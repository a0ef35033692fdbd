"""A write is whole or absent, whenever the disk fills or the process is killed."""

import random
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

from kcopula_app.datasets import ledger
from kcopula_app.server import lifecycle
from kcopula_app.server.configuration import config
from kcopula_app.server.storage import NoRoom, areas, lasting, new_id
from kcopula_app.server.storage.disk import DiskBackend
from kcopula_app.server.storage.user_store import UserStore
from kcopula_app.server.users import acting_as
from tests.app.data_tab import DataTab
from tests.app.server import other_processes as others
from tests.app.server.other_processes import other_process, posix_only
from tests.core.floods import rows
from tests.processes import ROOT
from tests.stored_results import as_released, leave_stray_file, stray_files


def last_received(pipe, latest):
    with suppress(EOFError):
        while True:
            latest = pipe.recv()
    return latest


@posix_only
def test_kills_at_random_moments_lose_no_confirmed_write(disk_backend, area, tmp_path):
    moments = random.Random(1)
    for _ in range(10):
        with ExitStack() as stack:
            pipes = {
                name: stack.enter_context(other_process(others.keep_writing, area, name))
                for name in ("first", "second")
            }
            first_numbers = {name: pipe.recv() for name, pipe in pipes.items()}
            disk_backend.sweep()  # while they write
            time.sleep(moments.uniform(0, 0.03))
        disk_backend.sweep()
        for name, pipe in pipes.items():
            confirmed = last_received(pipe, first_numbers[name])
            assert disk_backend.get("ann", name) in map(others.version, (confirmed, confirmed + 1))
        assert not stray_files(tmp_path)


@posix_only
def test_a_kill_in_mid_write_keeps_the_old_value(disk_backend, area, tmp_path):
    disk_backend.put("ann", "file", b"old", 600)
    with other_process(others.write_half_and_wait, area, bytes(100_000)) as pipe:
        half = pipe.recv()
    assert stray_files(tmp_path) == [half]
    disk_backend.sweep()
    assert not half.exists()
    assert disk_backend.get("ann", "file") == b"old"


@posix_only
def test_a_file_that_outlives_its_row_is_swept(disk_backend, area):
    disk_backend.put("ann", "file", b"old", 600)
    with other_process(others.die_before_removing_the_old_file, area, b"new") as pipe:
        last_received(pipe, None)
    assert len(list(area.glob("*.val"))) == 2
    disk_backend.sweep()
    assert [file.read_bytes() for file in area.glob("*.val")] == [b"new"]


@posix_only
def test_the_sweep_spares_a_file_that_another_process_is_writing(disk_backend, area):
    with (
        ThreadPoolExecutor(1) as thread,
        other_process(others.write_half_and_wait, area, b"ab" * 50_000) as pipe,
    ):
        pipe.recv()
        sweeping = thread.submit(disk_backend.sweep)
        time.sleep(0.3)
        pipe.send("go on")
        pipe.recv()
        sweeping.result()
    assert disk_backend.get("ann", "file") == b"ab" * 50_000


@posix_only
@pytest.mark.parametrize(
    ("limit", "size"), [(200_000, 300_000), (2_000, 1_000)], ids=["file", "row"]
)
def test_a_write_that_finds_no_room_leaves_all_as_it_was(disk_backend, area, limit, size):
    disk_backend.put("ann", "file", b"old", 600)
    with other_process(others.write_past_the_file_size_limit, area, limit, size) as pipe:
        refusal, problem, value = pipe.recv()
    assert "disk is full" in refusal
    assert bool(problem) == (limit == 2_000)
    assert value == b"old"
    assert len(list(area.rglob("*.val"))) == 1


def test_the_servers_sweep_clears_what_the_release_left_in_every_area():
    areas = [Path(config.data_dir, "store", name) for name in ("data", "grids", "queue")]
    lifecycle.sweep()
    left = [leave_stray_file(area, b"partial").parent.parent for area in areas]
    left.append(areas[0] / "ee")
    (left[-1] / "ff").mkdir(parents=True, exist_ok=True)
    lifecycle.sweep()
    assert not [path for path in left if (path / "1b").exists() or (path / "ff").exists()]


def test_the_sweep_spares_the_releases_values_and_other_peoples_files(disk_backend, area, tmp_path):
    with as_released(area) as released:
        released.set("ann:file", bytes(100_000), 600, tag="ann")
    (area / "cache.db.backup").write_bytes(b"somebody's")
    leave_stray_file(area, b"partial")
    disk_backend.sweep()
    assert stray_files(tmp_path) == [area / "cache.db.backup"]
    assert disk_backend.get("ann", "file") == bytes(100_000)


def test_the_queue_needs_no_file(disk_backend, area):
    disk_backend.update("server", "queue", lambda _: bytes(150_000))
    assert disk_backend.get("server", "queue") == bytes(150_000)
    assert not list(area.rglob("*.val"))


def test_the_page_refuses_a_file_larger_than_the_store_and_others_keep_theirs(
    user, area, monkeypatch
):
    small_store = DiskBackend(area, 200_000, setting="KCOPULA_STORE_MB")
    monkeypatch.setitem(areas._opened, "data", small_store)
    tab = DataTab().upload({"a.csv": "x,y\n" + rows()})
    with acting_as(new_id()):
        refused = DataTab().upload({"b.csv": "x,y\n" + rows() * 4_000})
    assert re.search(r"b\.csv was not read.* only 0\.2 MB.*KCOPULA_STORE_MB", refused.message)
    assert all(map(lasting.touch, tab.answer["uses"]))


class TestTheLedger:
    def test_lists_an_item_before_it_is_stored(self, user, monkeypatch):
        listed, put = [], UserStore.put

        def look_and_put(store, name, value):
            listed.extend(ledger.latest("file"))
            put(store, name, value)

        monkeypatch.setattr(UserStore, "put", look_and_put)
        ledger.keep("file/a", "a.csv", b"1,2")
        assert listed == ["file/a"]

    def test_does_not_list_an_item_that_was_refused(self, user, monkeypatch):
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=2_000_000))
        with pytest.raises(NoRoom, match=r"disk is full: it has 2\.0 MB free"):
            ledger.keep("file/a", "a.csv", bytes(1_500_000))
        assert ledger.latest("file") == []

    def test_loses_no_entry_among_several_writers(self, user):
        def keep(number):
            with acting_as(user):
                ledger.keep(f"file/{number}", "a.csv")

        with ThreadPoolExecutor(4) as threads:
            list(threads.map(keep, range(40)))
        assert len(ledger.latest("file")) == 40


@pytest.mark.slow
def test_on_a_disk_that_is_really_full():
    """Any user may mount a small disk in a namespace of their own, where Linux allows those."""
    in_namespace = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*in_namespace, "true"]).returncode:
        pytest.skip("this system gives a user no namespace in which to mount a disk")
    cases = [sys.executable, "-m", "pytest", "-q", Path(__file__).with_name("full_disk_cases.py")]
    run = subprocess.run([*in_namespace, *cases], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
