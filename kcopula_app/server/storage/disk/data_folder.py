"""Where the store lies, and why a folder cannot hold it."""

import functools
import logging
import os
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs

from kcopula_app.server.storage.backend import StoreUnavailable
from kcopula_app.server.storage.disk.errors import Unusable

logger = logging.getLogger("kcopula")


def private_folder(data_dir: str) -> Path:
    """The store's folder. A refusal names it, so it is for whoever starts the server."""
    if data_dir:
        # Unlike Path's, this function does not raise for an account with no home.
        return _make_private(Path(os.path.expanduser(data_dir)) / "store")  # noqa: PTH111
    with suppress(OSError, RuntimeError, KeyError):  # service accounts often have no home
        if (cache := platformdirs.user_cache_path("kcopula", appauthor=False)).is_absolute():
            return _make_private(cache / "store")
    return _make_private(Path(tempfile.gettempdir()) / f"kcopula-{_account()}")


def area_folder(data_dir: str, area: str) -> Path:
    """A refusal here may reach a browser, so its details go to the log."""
    try:
        return private_folder(data_dir) / area
    except OSError as error:
        _log_once(str(error))
        raise Unusable from error


@functools.cache
def _log_once(message: str) -> None:
    logger.error(message)


def _account() -> int:
    """The user id. On Windows it is 0, like every file's owner; profiles are private there."""
    return os.geteuid() if hasattr(os, "geteuid") else 0


def _make_private(folder: Path) -> Path:
    folder = Path(os.path.expandvars(folder))  # as diskcache does, and so release 0.1 did
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if (owner := folder.lstat().st_uid) == _account():
            folder.chmod(0o700)  # this also fails where the file system is read-only
            barred = [path for path in folder.glob("*/*.db*") if _is_barred(path)]
            if not barred:
                return folder
            cause, lacks_permission = f"{barred[0]} cannot be written", True
        else:
            cause, lacks_permission = f"it belongs to another account, user {owner}", True
    except OSError as error:
        cause, lacks_permission = str(error.strerror), isinstance(error, PermissionError)
    raise _refusal(folder.absolute(), cause, lacks_permission)


def _is_barred(file: Path) -> bool:
    return not os.access(file, os.R_OK | os.W_OK) and file.exists()


def _refusal(folder: Path, cause: str, lacks_permission: bool) -> StoreUnavailable:
    who = f"user {_account()}" if hasattr(os, "geteuid") else "this account"
    remedy = "Make it a folder that can be written, on a disk with room"
    if lacks_permission and hasattr(os, "geteuid"):
        # Never advise chown on the parent, which may be everybody's, such as /tmp.
        if os.path.lexists(folder):
            remedy = f"Hand it over with `chown -R {_account()} {folder}`"
        else:
            remedy = f"Let that user write in {folder.parent}"
        remedy += " (for a bind mount, on the host), or run the server as its owner"
    return StoreUnavailable(
        f"The data folder {folder} cannot be used by {who}: {cause}. "
        f"{remedy}, or set KCOPULA_DATA_DIR to another folder."
    )
