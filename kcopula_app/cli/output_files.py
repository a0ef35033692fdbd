"""The check of a file that a command will write."""

import os
from collections.abc import Iterable
from pathlib import Path

from kcopula_core import InputError


def check_writable(path: Path, option: str, sources: Iterable[str] = ()) -> None:
    """Refuse a bad path before minutes of work, without touching a file that is already there."""
    if path.exists() and any(map(path.samefile, sources)):
        raise InputError(f"That would overwrite the data in {path}. Give {option} another name.")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give {option} the name of a file.")
    if not path.parent.is_dir():
        raise InputError(
            f"There is no folder {path.parent}. Give {option} a file in a folder that exists."
        )
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"{path} cannot be written. Give another {option}.")
