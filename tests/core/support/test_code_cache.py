"""Compiled code that is damaged, half written or finds no room is compiled again."""

import errno
import importlib.util
import os
import shutil
import sys

import numba
import pytest

from kcopula_core.support import code_cache

LOOP = """
from kcopula_core.support.compiled import compiled

@compiled
def loop(x): return x + {}
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports the loop anew, and gives its result and whether that came from the cache."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    source = tmp_path / "loop.py"

    def start(added=1):
        if not source.exists() or source.read_text() != LOOP.format(added):
            source.write_text(LOOP.format(added))
        spec = importlib.util.spec_from_file_location("a_loop", source)
        monkeypatch.setitem(sys.modules, "a_loop", module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        return module.loop(3), bool(module.loop.stats.cache_hits)

    return start


def one_bit_changed(content):
    place = content.index(b"ELF") + 80 if b"ELF" in content else len(content) // 2
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


@pytest.mark.parametrize("kind", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda old: old[:-20], one_bit_changed])
def test_a_damaged_file_is_compiled_again_and_then_kept(start, tmp_path, kind, damage):
    start()
    [file] = tmp_path.rglob(f"*.{kind}")
    file.write_bytes(damage(file.read_bytes()))
    assert [start(), start()] == [(4, False), (4, True)]


def no_room(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_full_disk_neither_stops_the_loop_nor_revives_older_code(start, tmp_path, monkeypatch):
    def replace(source, target, replace=os.replace):
        return no_room() if target.endswith(".nbc") else replace(source, target)

    start(added=1)
    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", replace)
        assert start(added=10) == (13, False)
    assert not list(tmp_path.rglob("*.tmp.*"))
    assert [start(added=10), start(added=10)] == [(13, False), (13, True)]


def test_a_file_that_a_kill_left_unfinished_is_removed(start, tmp_path):
    start()
    [file] = tmp_path.rglob("*.nbc")
    (unfinished := file.with_name(f"{file.name}.tmp.0123")).touch()
    code_cache.remove_unfinished()
    assert not unfinished.exists()
    assert start() == (4, True)


def test_a_copy_that_fails_leaves_no_part(tmp_path, monkeypatch):
    def copy_half(_source, target):
        target.write_text("ha")
        no_room()

    (tmp_path / "image").mkdir()
    (tmp_path / "image" / "a.nbc").write_text("half")
    monkeypatch.setattr(shutil, "copyfile", copy_half)
    code_cache.copy_newer(tmp_path / "image", tmp_path / "volume")
    assert not list((tmp_path / "volume").iterdir())
