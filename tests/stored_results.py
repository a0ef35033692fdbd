"""Looking into a store's folder, and spoiling what it holds, as a bad disk would."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path

import diskcache

from kcopula_core import __version__

AREAS_OWN = {"cache.db", "cache.db-wal", "cache.db-shm", "reserve"}


def files_holding(folder, marker):
    return [path for path in Path(folder).rglob("*") if marker in _content(path)]


def _content(path):
    try:
        return path.read_bytes() if path.is_file() else b""
    except FileNotFoundError:  # a running server has just removed it
        return b""


def stray_files(data_dir):
    """The files under a data folder that belong to nothing, and the empty folders in its areas.

    The logs that tests/processes.py writes there do not count. A server may be running, so a file
    counts only if it is stray at two looks.
    """
    if found := _strays_now(Path(data_dir)):
        time.sleep(0.5)
        found &= _strays_now(Path(data_dir))
    return sorted(found)


def _strays_now(data_dir):
    paths = set(data_dir.rglob("*"))
    areas = set(data_dir.glob("store/*/"))
    for area in areas:
        paths -= {area / name for name in AREAS_OWN | _named_files(area)}

    def is_stray(path):
        if path.is_dir():
            return not areas.isdisjoint(path.parents) and not any(path.glob("*"))
        is_log = path.suffix == ".log" and path.parent == data_dir
        return path.exists() and not is_log and path.suffix not in (".nbi", ".nbc")

    return set(filter(is_stray, paths))


def _named_files(area):
    if not (area / "cache.db").exists():
        return set()
    with closing(sqlite3.connect(f"{(area / 'cache.db').as_uri()}?mode=ro", uri=True)) as database:
        return {name for (name,) in database.execute("SELECT filename FROM Cache") if name}


def as_released(area):
    """An area's folder, opened as release 0.1 did."""
    settings = {"eviction_policy": "none", "cull_limit": 0, "tag_index": True}
    return diskcache.Cache(str(area), sqlite_secure_delete=1, **settings)


def leave_stray_file(area, content):
    """As release 0.1 did when it was killed during a write."""
    path = Path(area) / "0a" / "1b" / f"{'c' * 28}.val"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def garbage(_stored):
    return b"\x80\x05damaged"


def spoil(data_dir, damage=garbage, only="", areas=("data", "grids")):
    """Damages the pickled values whose keys hold `only`, of which there must be some."""
    spoiled = 0
    for area in areas:
        with diskcache.Cache(f"{data_dir}/store/{area}") as cache:
            for key in [key for key in cache if f":{__version__}:" in key and only in key]:
                stored, tag = cache.get(key, tag=True)
                if stored is not None:
                    spoiled += cache.set(key, damage(stored), 600, tag=tag)
    assert spoiled


def overwritten(file):
    file.write_bytes(b"garbage " * (file.stat().st_size // 8))


def overwritten_after_its_start(file):
    content = file.read_bytes()
    file.write_bytes(content[:4096] + b"\xa5" * (len(content) - 4096))


def cut_short(file):
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])


def emptied(file):
    file.write_bytes(b"")


def removed(file):
    file.unlink()


DAMAGES = [overwritten, overwritten_after_its_start, cut_short, emptied, removed]
