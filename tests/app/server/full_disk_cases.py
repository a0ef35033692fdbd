"""The store on a disk of 20 MB. test_whole_writes.py runs these where they may mount one."""

import gc
import os
import shutil
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from kcopula_app.datasets import ledger
from kcopula_app.features.data.forgetting import forget_user
from kcopula_app.server import health, lifecycle
from kcopula_app.server.configuration import config
from kcopula_app.server.storage import Forgotten, NoRoom, areas, grids, lasting, store
from kcopula_app.server.storage.disk import private_folder
from kcopula_app.server.users import Work, acting_as, current_work
from tests.processes import wait_for
from tests.stored_results import as_released, files_holding, leave_stray_file, stray_files

DISK = Path(config.data_dir)
DATA = DISK / "store" / "data"
SECRET = b"<only Ann's>"


@pytest.fixture(autouse=True)
def small_disk(user):
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=20000000", "tmpfs", DISK], check=True)
    yield
    restart()
    subprocess.run(["umount", "--lazy", DISK], check=True)


def restart():
    areas._opened.clear()
    gc.collect()


def fill(file=DISK / "filler.log"):
    with suppress(OSError), file.open("ab", buffering=0) as filler:
        while True:
            filler.write(bytes(4096))
    assert shutil.disk_usage(DISK).free == 0


def problem():
    return health.health()[0].get("problem", "")


def test_an_upload_larger_than_the_free_room_is_refused_and_leaves_nothing():
    ledger.keep("file/a", "a.csv", b"old")
    with pytest.raises(NoRoom, match=r"disk is full: it has 19\.\d MB free"):
        ledger.keep("file/a", "a.csv", bytes(25_000_000))
    assert lasting.get("file/a") == ("a.csv", b"old")
    assert not stray_files(DISK)


def test_a_disk_that_fills_during_a_write_keeps_the_old_value(monkeypatch):
    store.put("value", "old")
    seen = shutil.disk_usage(DISK)._replace(free=10**9)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: seen)
    with pytest.raises(NoRoom, match="disk is full"):
        store.put("value", bytes(25_000_000))
    assert store.get("value") == "old"
    assert not stray_files(DISK)


def test_health_follows_the_disk():
    wait_for(lambda: not problem())
    fill()
    wait_for(lambda: "disk is full" in problem())
    (DISK / "filler.log").unlink()
    wait_for(lambda: not problem())


@pytest.mark.parametrize("restarted", [False, True])
def test_reading_deleting_sweeping_and_forgetting_need_no_room(restarted, user):
    ledger.keep("file/a", "a.csv", SECRET)
    for index in range(300):
        store.put(str(index), SECRET)
        with acting_as("bob"):
            store.put(str(index), "Bob's")
    grids.put("grid", SECRET)
    lifecycle.sweep()
    areas.open_area("data").put("bob", "expired", b"<expired>", -1)
    if restarted:
        restart()
    earlier_work = Work()

    fill()
    assert areas.open_area("data").touch(user, "plain-1:file/a", 10**6)
    assert ledger.renew("file/a")
    assert lasting.get("file/a") == ("a.csv", SECRET)
    fill()
    store.delete("0")
    assert not store.touch("0")
    fill()
    lifecycle.sweep()
    assert not files_holding(DISK, b"<expired>")
    fill()
    forget_user()
    assert not lasting.touch("file/a")
    assert not files_holding(DISK, SECRET)
    with acting_as("bob"):
        assert store.get("299") == "Bob's"

    (DISK / "filler.log").unlink()
    with pytest.raises(Forgotten):
        areas.open_area("grids").put(user, "grid", SECRET, 600, earlier_work)
    areas.open_area("grids").put(user, "grid", b"", 600, current_work())


def test_the_release_filled_the_disk_with_a_partial_file(user):
    with as_released(DATA) as released:
        released.set(f"{user}:plain-1:file/a", b'"a.csv"\n' + SECRET, 600, tag=user)
    fill(leave_stray_file(DATA, SECRET))
    assert lasting.get("file/a") == ("a.csv", SECRET)
    lifecycle.sweep()
    assert shutil.disk_usage(DISK).free > 17_000_000
    assert lasting.get("file/a") == ("a.csv", SECRET)


def test_forgetting_works_in_the_releases_folder_on_a_full_disk(user):
    with as_released(DATA) as released:
        for index in range(100):
            released.set(f"{user}:{index}", SECRET * 2_000, 600, tag=user)
            released.set(f"bob:{index}", b"Bob's" * 2_000, 600, tag="bob")
    lifecycle.sweep()
    fill()
    forget_user()
    assert not files_holding(DISK, SECRET)
    assert areas.open_area("data").get("bob", "99") == b"Bob's" * 2_000


def test_a_disk_that_is_read_only_is_named_as_the_cause():
    lifecycle.sweep()
    restart()
    subprocess.run(["mount", "-o", "remount,ro", DISK], check=True)
    with pytest.raises(OSError, match=f"{DISK}.* user {os.geteuid()}: Read-only file system"):
        private_folder(config.data_dir)
    wait_for(lambda: "cannot write to its data folder" in problem())
