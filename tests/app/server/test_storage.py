import errno
import os
import stat
import sys
import tempfile
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil
import pytest

from kcopula_app.features.data.forgetting import forget_user
from kcopula_app.server.configuration import config
from kcopula_app.server.grid_cache import cache
from kcopula_app.server.storage import NoRoom, StoreUnavailable, grids, memory, store
from kcopula_app.server.storage.disk import DiskBackend, area_folder, private_folder
from kcopula_app.server.storage.recent import RecentValues
from kcopula_app.server.users import Work, acting_as, new_id
from tests.processes import wait_for
from tests.stored_results import as_released, files_holding


def test_a_value_expires_unless_it_is_touched(backend):
    for name in ("used", "idle"):
        backend.put("ann", name, b"x", 1.5)
    assert backend.touch("ann", "used", 600)
    wait_for(lambda: backend.get("ann", "idle") is None)
    assert not backend.touch("ann", "idle", 600)
    assert backend.get("ann", "used") == b"x"


def test_a_full_redis_says_so(redis_backend):
    redis_backend.put("ann", "kept", b"x", 600)
    redis_backend._redis.config_set("maxmemory", 1)
    with pytest.raises(StoreUnavailable, match="is full"):
        redis_backend.put("ann", "note", b"x", 600)
    with pytest.raises(StoreUnavailable, match="is full"):
        redis_backend.check()
    assert redis_backend.touch("ann", "kept", 600)
    redis_backend.delete_all("ann", Work())
    assert redis_backend.get("ann", "kept") is None


def test_a_redis_that_refuses_writes_can_be_read(redis_backend):
    redis_backend.put("ann", "kept", b"x", 600)
    redis_backend._redis.config_set("min-replicas-to-write", 1)
    with pytest.raises(StoreUnavailable, match="refuses"):
        redis_backend.check()
    assert redis_backend.touch("ann", "kept", 600)


@pytest.mark.parametrize(("size", "lasting"), [(12, 0), (7, 0), (2, 6)])
def test_redis_evicts_nothing_for_a_value_that_cannot_fit(redis_backend, size, lasting):
    client = redis_backend._redis
    for index in range(10 * lasting):
        client.set(f"another program's {index}", bytes(98_000))
    redis_backend.put("ann", "kept", bytes(500_000), 600)
    client.config_set("maxmemory", 10**7, "maxmemory-policy", "volatile-ttl")
    with pytest.raises(NoRoom, match=r"maxmemory, which is 10\.0 MB"):
        redis_backend.put("bob", "large", bytes(size * 10**6), 600)
    assert client.info("stats")["evicted_keys"] == 0


def test_a_full_redis_makes_room_for_a_value_that_fits(redis_backend):
    redis_backend._redis.config_set("maxmemory", 10**7, "maxmemory-policy", "volatile-ttl")
    for index in range(12):
        redis_backend.put("bob", str(index), bytes(1_500_000), 600 + index)
        assert redis_backend.get("bob", str(index))
    assert redis_backend.get("bob", "0") is None


def test_a_disk_store_evicts_nothing_for_a_value_that_cannot_fit(tmp_path):
    backend = DiskBackend(tmp_path, 1_000_000, setting="KCOPULA_STORE_MB")
    for owner in ("ann", "bob"):
        backend.put(owner, "file", b"kept" * 50_000, 600)
    with pytest.raises(NoRoom, match=r"take 1\.2 MB.* only 1\.0 MB.*KCOPULA_STORE_MB"):
        backend.put("bob", "file", bytes(1_200_000), 600)
    assert backend.get("ann", "file") == backend.get("bob", "file") == b"kept" * 50_000


def test_a_value_that_nearly_fills_the_store_is_not_itself_evicted(tmp_path):
    backend = DiskBackend(tmp_path, 1_000_000)
    backend.put("ann", "file", bytes(200_000), 900)
    backend.put("bob", "file", bytes(950_000), 600)
    assert backend.get("bob", "file") == bytes(950_000)


def test_a_value_is_never_absent_while_it_is_replaced(tmp_path):
    backend = DiskBackend(tmp_path, 10**7)
    backend.put("ann", "progress", b"0", 600)
    with ThreadPoolExecutor(1) as writer:
        writing = writer.submit(
            lambda: [backend.put("ann", "progress", b"%d" % n, 600) for n in range(500)]
        )
        while not writing.done():
            assert backend.get("ann", "progress")
    assert len(list(tmp_path.rglob("*.val"))) == 1


def test_a_folder_is_shared_with_the_release_in_both_directions(tmp_path):
    values = {"small": b"x", "large": bytes(100_000)}
    backend = DiskBackend(tmp_path, 10**7)
    with as_released(tmp_path) as released:
        for name, value in values.items():
            released.set(f"ann:{name}", value, 600, tag="ann")
            backend.put("bob", name, value, 600)
        backend.sweep()
        for name, value in values.items():
            assert backend.get("ann", name) == released.get(f"bob:{name}") == value


@pytest.mark.skipif(sys.platform == "win32", reason="counts POSIX descriptors")
def test_threads_that_end_leave_no_file_open(tmp_path):
    backend = DiskBackend(tmp_path, 10**7)
    together = threading.Barrier(40)

    def use(index):
        backend.put("ann", str(index), b"x", 600)
        together.wait()  # every thread is alive, and has used the store
        return [file for file in psutil.Process().open_files() if str(tmp_path) in file.path]

    with ThreadPoolExecutor(40) as threads:
        assert max(map(len, threads.map(use, range(40)))) < 10


def test_deleting_one_owner_spares_the_others(backend):
    for owner in ("ann", "anna"):
        backend.put(owner, "large", bytes(100_000), 600)
    backend.delete_all("ann")
    assert backend.get("ann", "large") is None
    assert backend.get("anna", "large") == bytes(100_000)


def test_updates_are_atomic(backend):
    def count():
        for _ in range(25):
            backend.update("server", "count", lambda old: b"%d" % (int(old or 0) + 1))

    threads = [threading.Thread(target=count) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert backend.get("server", "count") == b"100"


def test_a_full_disk_store_drops_the_idlest_values(tmp_path):
    backend = DiskBackend(tmp_path, 1_000_000)
    backend.put("ann", "in use", bytes(200_000), 600)
    for index in range(30):
        backend.put("bob", f"small {index}", b"x", 600)
    for index in range(20):
        backend.put("bob", f"large {index}", bytes(200_000), 600)
        assert backend.touch("ann", "in use", 700)
        assert sum(path.stat().st_size for path in tmp_path.rglob("*.val")) <= 1_000_000
    assert backend.get("bob", "large 19")
    assert backend.get("bob", "large 0") is None


def test_the_sweep_leaves_nothing_of_expired_values_on_disk(tmp_path):
    backend = DiskBackend(tmp_path, 10**7)
    backend.put("ann", "large", b"marker" * 20_000, -1)
    backend.put("ann", "small", b"marker", -1)
    assert files_holding(tmp_path, b"marker")
    backend.sweep()
    assert not files_holding(tmp_path, b"marker")


def test_values_are_private_to_their_user(user):
    store.put("pairs", np.arange(4.0))
    with acting_as(new_id()):
        assert store.get("pairs") is None
        assert not store.touch("pairs")
    assert store.get("pairs").tolist() == [0, 1, 2, 3]


def test_names_are_not_paths(user, tmp_path):
    for name in (str(tmp_path / "escaped"), "../../escaped"):
        store.put(name, bytes(100_000))
        assert store.get(name) == bytes(100_000)
    assert not list(tmp_path.iterdir())
    assert not list(private_folder(config.data_dir).parent.rglob("*escaped*"))


def test_an_upload_that_is_a_pickle_comes_back_as_bytes(user):
    store.put("upload", b"cbuiltins\nlist\n.")
    assert store.get("upload") == b"cbuiltins\nlist\n."


def test_forgetting_empties_the_store_the_cache_and_memory(user):
    marker = new_id()
    calls = []

    @cache.memoize()
    def grid(size):
        calls.append(size)
        return marker * size

    store.put("small", marker)
    store.put("large", marker * 5_000)
    memory.get("warm", lambda: marker, size=len)
    assert grid(2) == grid(2) == marker * 2
    assert calls == [2]
    folder = private_folder(config.data_dir)
    assert files_holding(folder, marker.encode())

    forget_user()
    assert not files_holding(folder, marker.encode())
    assert memory.get("warm", lambda: "afresh", size=len) == "afresh"
    grid(2)
    assert calls == [2, 2]


def test_a_cached_value_that_was_read_back_needs_no_store(user):
    calls = []

    @cache.memoize()
    def grid(size):
        calls.append(size)
        return [0] * size

    assert grid(2) == grid(2) == [0, 0]
    assert grid(3) == [0, 0, 0]
    grids.forget()
    assert (grid(2), grid(3)) == ([0, 0], [0, 0, 0])
    assert calls == [2, 3, 3]
    with acting_as(new_id()):
        grid(2)
    assert calls == [2, 3, 3, 2]


class TestRecentValues:
    @pytest.fixture(autouse=True)
    def ten_bytes_for_a_minute(self, user, monkeypatch):
        self.now = 0
        with monkeypatch.context() as patch:
            patch.setattr(time, "monotonic", lambda: self.now)
            self.recent = RecentValues(idle_seconds=60, max_bytes=10)

    def get(self, name, value):
        return self.recent.get(name, lambda: value, size=len)

    def test_the_least_recently_used_makes_room(self):
        for name in "abac":
            self.get(name, "old!")
        assert [self.get("a", "new!"), self.get("b", "new!")] == ["old!", "new!"]

    def test_each_use_restarts_the_idle_time(self):
        found = []
        for self.now in (0, 50, 100, 161):
            found.append(self.get("a", str(self.now)))
        assert found == ["0", "0", "0", "161"]

    def test_only_the_users_own_finished_value_is_said_to_be_held(self):
        assert self.recent.get("a", lambda: [self.recent.has("a")], size=len) == [False]
        assert self.recent.has("a")
        with acting_as(new_id()):
            assert not self.recent.has("a")
        self.now = 61
        assert not self.recent.has("a")

    def test_an_oversized_value_is_held_alone(self):
        self.get("small", "old!")
        self.get("large", "x" * 11)
        assert [self.get("large", "new!"), self.get("small", "new!")] == ["x" * 11, "new!"]

    def test_those_who_ask_at_once_wait_for_one_building(self):
        built, asked = [], threading.Barrier(4)

        def build():
            built.append(1)
            time.sleep(0.2)
            return "one"

        def ask(_):
            asked.wait()
            with acting_as("class"):
                return self.recent.get("ladder", build, size=len)

        with ThreadPoolExecutor(4) as room:
            assert list(room.map(ask, range(4))) == ["one"] * 4
        assert built == [1]

    def test_what_is_forgotten_while_it_is_built_is_not_held(self):
        assert self.recent.get("a", lambda: self.recent.forget() or "old!", size=len) == "old!"
        assert self.get("a", "new!") == "new!"

    @pytest.mark.parametrize("drop", ["sweep", "forget"])
    def test_an_idle_value_is_freed(self, drop):
        held = weakref.ref(self.get("a", {1}))
        self.now = 61
        assert held() == {1}
        getattr(self.recent, drop)()
        assert held() is None

    def test_forgetting_leaves_other_users_their_values(self):
        self.get("a", "old!")
        with acting_as(new_id()):
            self.get("a", "hers")
            self.recent.forget()
            assert self.get("a", "new!") == "new!"
        assert self.get("a", "new!") == "old!"


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX permissions")
class TestTheDataFolder:
    def test_is_closed_to_other_accounts(self, tmp_path):
        (tmp_path / "store").mkdir(mode=0o755)
        assert stat.S_IMODE(private_folder(str(tmp_path)).stat().st_mode) == 0o700

    def test_is_refused_if_another_account_made_it(self, tmp_path, monkeypatch):
        monkeypatch.setattr(os, "geteuid", lambda: tmp_path.stat().st_uid + 1)
        with pytest.raises(StoreUnavailable, match="another account") as refusal:
            private_folder(str(tmp_path))
        assert f"chown -R {os.geteuid()} {tmp_path / 'store'}" in str(refusal.value)

    def test_names_itself_and_the_user_if_it_cannot_be_written(self, tmp_path, monkeypatch):
        def refuse(*_, **__):  # permissions would not stop root
            raise PermissionError(errno.EACCES, "Permission denied")

        monkeypatch.setattr(os, "mkdir", refuse)
        monkeypatch.setattr(Path, "mkdir", refuse)
        with pytest.raises(StoreUnavailable) as refusal:
            private_folder(str(tmp_path))
        for words in (f"user {os.geteuid()}: Permission denied", f"write in {tmp_path} "):
            assert words in str(refusal.value)

    def test_is_named_in_the_log_but_not_to_a_browser(self, tmp_path, caplog):
        (tmp_path / "file").touch()
        with pytest.raises(StoreUnavailable) as refusal:
            area_folder(str(tmp_path / "file"), "data")
        assert str(tmp_path) not in str(refusal.value)
        assert str(tmp_path) in caplog.text

    def test_is_found_for_an_account_with_no_name_and_no_home(self, tmp_path, monkeypatch):
        monkeypatch.setattr("pwd.getpwuid", {}.__getitem__)
        for variable in ("HOME", "XDG_CACHE_HOME"):
            monkeypatch.delenv(variable, raising=False)
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
        monkeypatch.chdir(tmp_path)
        assert private_folder("") == tmp_path / f"kcopula-{os.geteuid()}"

    def test_names_the_setting_if_it_cannot_be_made(self, tmp_path):
        (tmp_path / "file").touch()
        with pytest.raises(StoreUnavailable, match="KCOPULA_DATA_DIR"):
            private_folder(str(tmp_path / "file"))
