"""A damaged cache or queue starts afresh. A damaged database of uploads is never dropped."""

import shutil
from contextlib import ExitStack

import pytest

from kcopula_app.server.storage import StoreUnavailable
from kcopula_app.server.storage.disk import DiskBackend
from kcopula_app.server.users import Errand
from tests.app.server import other_processes as others
from tests.app.server.other_processes import other_process, posix_only
from tests.stored_results import DAMAGES, as_released, stray_files

each_damage = pytest.mark.parametrize("damage", DAMAGES)


def used(area, **options):
    backend = DiskBackend(area, 10**8, **options)
    for index in range(100):
        backend.put("ann", str(index), b"x", 600)
    backend.sweep()  # this moves the rows from the log into the database's file
    return backend


@each_damage
@pytest.mark.parametrize("first_use", ["get", "put", "forget", "sweep"])
def test_a_cache_is_rebuilt_at_the_start(area, tmp_path, damage, first_use):
    # Held, since closing it in mid-copy would remove the database's side files.
    before = used(tmp_path / "before", disposable=True)
    shutil.copytree(before._folder, area)
    shutil.rmtree(tmp_path / "before")
    damage(area / "cache.db")
    backend = DiskBackend(area, 10**8, disposable=True)
    {
        "get": lambda: backend.get("ann", "0"),
        "put": lambda: backend.put("ann", "0", b"x", 600),
        "forget": lambda: backend.delete_all("ann", Errand()),
        "sweep": backend.sweep,
    }[first_use]()
    backend.put("bob", "grid", b"new", 600)
    assert backend.get("bob", "grid") == b"new"
    assert not stray_files(tmp_path)


@posix_only
@each_damage
def test_a_queue_is_rebuilt_in_mid_run_and_all_processes_move_to_it(area, damage):
    def count(times):
        for pipe in pipes:
            pipe.send(times)
        assert [pipe.recv() for pipe in pipes] == ["counted"] * 3
        return int(backend.get("server", "count"))

    backend = used(area, disposable=True)
    with ExitStack() as stack:
        pipes = [
            stack.enter_context(other_process(others.count_when_asked, area)) for _ in range(3)
        ]
        assert count(10) == 30
        backend.sweep()
        with other_process(others.spoil_file, damage, area / "cache.db") as pipe:
            pipe.recv()
        count(10)
        backend._database.verify()
        assert -count(1) + count(10) == 30


@each_damage
@pytest.mark.parametrize("is_running", [True, False])
def test_a_database_of_uploads_is_reported_and_left_as_it_is(area, damage, is_running):
    backend = used(area)
    damage(area / "cache.db")
    if is_running:
        backend._database._next_verifying = 0
    else:
        backend = DiskBackend(area, 10**8)
    for step in (backend.check, backend.sweep, lambda: backend.put("ann", "new", b"x", 600)):
        with pytest.raises(StoreUnavailable, match="damaged"):
            step()
    assert len(list(area.glob("*.val"))) == 100

    area.rename(area.with_name("set aside"))  # the manual's remedy
    backend.check()


def test_a_first_start_that_was_killed_is_no_damage(area):
    with as_released(area) as released:
        released.drop_tag_index()
    backend = DiskBackend(area, 10**8)
    backend.put("ann", "file", b"x", 600)
    assert backend.get("ann", "file") == b"x"


def test_a_value_that_was_cut_short_is_absent(disk_backend, area):
    disk_backend.put("ann", "file", b"1,2\n3,4\n", 600)
    next(area.glob("*.val")).write_bytes(b"1,2\n")
    assert disk_backend.get("ann", "file") is None
