"""The folders that a process writes in besides its store, checked before it starts."""

import os
import tempfile
from pathlib import Path

from kcopula_app.server.configuration import config
from kcopula_core import InputError


def check_scratch_folders() -> None:
    """Without this, the first large upload would fail, with no word of the cause."""
    if config.precompiled_dir and (compiled := os.environ.get("NUMBA_CACHE_DIR")):
        _check_writable(Path(compiled), "NUMBA_CACHE_DIR")
    try:
        tempfile.gettempdir()
    except FileNotFoundError:  # it has tried TMPDIR and all the usual places
        _check_writable(Path(os.environ.get("TMPDIR") or "/tmp"), "TMPDIR")


def _check_writable(folder: Path, variable: str) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        user = f"User {os.geteuid()}" if hasattr(os, "geteuid") else "This user"
        raise InputError(
            f"{user} cannot write in {folder}: {error.strerror}. Give the folder to that user, "
            f"run as its owner, or set {variable} to another folder."
        ) from None
