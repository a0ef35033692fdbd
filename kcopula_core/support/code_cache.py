"""Numba's cache of compiled code, made safe against damaged files, kills and a full disk."""

import pickle
import shutil
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from kcopula_core.support.folder_lock import folder_lock

_UNFINISHED = "*.nb[ic].tmp.*"  # Numba writes a file under such a name, and then renames it
_folders: set[Path] = set()


class CheckedCache(FunctionCache):
    """What cannot be loaded is compiled again, and what cannot be saved is used all the same."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        version = numba.__version__, self._impl.locator.get_source_stamp()
        self._cache_file: Any = _SealedFiles(self._cache_file, version)
        _folders.add(Path(self.cache_path))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):  # unpickling a damaged file can raise anything
            return super().load_overload(sig, target_context)
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        folder = Path(self.cache_path)
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with folder_lock(folder):
                _remove_unfinished_in(folder)
                super().save_overload(sig, data)


class _SealedFiles:
    """Numba's index and data files, with a checksum of the code and a note of what it is for.

    Damaged machine code would load without complaint. And Numba writes the index first, so after
    a kill that may point to a file which holds the code of an older source or another signature.
    """

    def __init__(self, files: Any, version: object) -> None:
        self._files = files
        self._version = version

    def load(self, key: object) -> Any:
        if (sealed := self._files.load(_sealed(key))) is None:
            return None
        checksum, content = sealed
        if zlib.crc32(content) != checksum:
            return None
        version, its_key, code = pickle.loads(content)
        return code if (version, its_key) == (self._version, key) else None

    def save(self, key: object, code: object) -> None:
        content = dumps((self._version, key, code))
        entry = _sealed(key), (zlib.crc32(content), content)
        try:
            self._files.save(*entry)
        except OSError:
            raise
        except Exception:  # the index is damaged
            self.flush()
            self._files.save(*entry)

    def flush(self) -> None:
        self._files.flush()


def _sealed(key: object) -> object:
    """A key that an earlier release, which expects no checksum, does not look up."""
    return "sealed", key


def copy_newer(source: Path, target: Path) -> None:
    """Copy compiled code, each file whole or not at all. What is lacking is compiled instead.

    Newer files in `target` stay: they were compiled for the processor that runs them.
    """
    for file in source.rglob("*.nb[ic]"):
        copy = target / file.relative_to(source)
        with suppress(OSError):
            if not copy.exists() or copy.stat().st_mtime < file.stat().st_mtime:
                _copy_whole(file, copy)


def _copy_whole(file: Path, copy: Path) -> None:
    copy.parent.mkdir(parents=True, exist_ok=True)
    unfinished = copy.with_name(f"{copy.name}.tmp.copy")
    with folder_lock(copy.parent):
        try:
            shutil.copyfile(file, unfinished)
            unfinished.replace(copy)
        finally:
            unfinished.unlink(missing_ok=True)


def remove_unfinished() -> None:
    """Remove the files that killed processes were writing."""
    for folder in list(_folders):
        with suppress(OSError), folder_lock(folder):
            _remove_unfinished_in(folder)


def _remove_unfinished_in(folder: Path) -> None:
    for file in folder.glob(_UNFINISHED):
        with suppress(OSError):
            file.unlink()
