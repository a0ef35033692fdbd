import os
import stat
import sys
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from kcopula_app.features.data.forgetting import forget_user
from kcopula_app.server.configuration import config
from kcopula_app.server.grid_cache import cache
from kcopula_app.server.storage import StoreUnavailable, grids, memory, store
from kcopula_app.server.storage.disk import DiskBackend, private_folder
from kcopula_app.server.storage.recent import RecentValues
from kcopula_app.server.storage.redis import RedisBackend
from kcopula_app.server.users import acting_as, new_id
from tests.deploy.support import require
from tests.processes import RedisServer, wait_for


@pytest.fixture(params=["disk", "redis"])
def backend(request, tmp_path):
    if request.param == "disk":
        yield DiskBackend(tmp_path, 10**7)
    else:
        require("redis-server", "install Redis")
        with RedisServer(tmp_path) as redis:
            yield RedisBackend(redis.url, "data")


def files_holding(folder, marker):
    return [path for path in folder.rglob("*") if path.is_file() and marker in path.read_bytes()]


def test_a_value_expires_unless_it_is_touched(backend):
    for name in ("used", "idle"):
        backend.put("ann", name, b"x", 1.5)
    assert backend.touch("ann", "used", 600)
    wait_for(lambda: backend.get("ann", "idle") is None)
    assert not backend.touch("ann", "idle", 600)
    assert backend.get("ann", "used") == b"x"


def test_a_full_redis_says_so(tmp_path):
    require("redis-server", "install Redis")
    with RedisServer(tmp_path) as redis:
        backend = RedisBackend(redis.url, "data")
        backend._redis.config_set("maxmemory", 1)
        with pytest.raises(StoreUnavailable, match="is full"):
            backend.put("ann", "note", b"x", 600)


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
        with pytest.raises(StoreUnavailable, match="another account"):
            private_folder(str(tmp_path))

    def test_names_the_setting_if_it_cannot_be_made(self, tmp_path):
        (tmp_path / "file").touch()
        with pytest.raises(StoreUnavailable, match="KCOPULA_DATA_DIR"):
            private_folder(str(tmp_path / "file"))
