"""Uploaded files. They are kept as they came, so that they can be read again in another way."""

import base64
import contextlib
import re
from collections.abc import Sequence

from kcopula_app.datasets import ledger
from kcopula_app.datasets.loading_costs import FileSize, size_of_file
from kcopula_app.server.configuration import MEGABYTE, config
from kcopula_app.server.jobs import Cost
from kcopula_app.server.storage import lasting, memory, new_id
from kcopula_app.server.storage.backend import in_megabytes
from kcopula_core import InputError
from kcopula_core.tables import ReadOptions, Table, UnclearInputError, read_table
from kcopula_core.tables.values.names import tidy

PASTED = "pasted cells.txt"

_LONGEST_NAME = 120
_BYTES_A_STORED_PAIR = 24  # with its time
_GONE = "The file is", "To read it anew, upload it again."


def clean_name(name: object) -> str:
    return tidy(re.split(r"[/\\]", str(name or ""))[-1])[-_LONGEST_NAME:] or "table"


def decode_upload(name: object, contents: object) -> tuple[str, bytes]:
    """A file's name and bytes, from the data URL that the browser sends."""
    try:
        content = base64.b64decode(str(contents).partition(";base64,")[2], validate=True)
    except ValueError:
        raise InputError("The file did not arrive whole. Choose it again.") from None
    return clean_name(name), content


def check_room(contents: Sequence[bytes]) -> None:
    """Refuse files that the store could not hold beside their pairs, before it evicts anything."""
    needed = sum(len(one) + _BYTES_A_STORED_PAIR * size_of_file(one).n_rows for one in contents)
    if not config.redis_url and needed > config.store_mb * MEGABYTE:
        raise InputError(
            f"With their pairs, these data take about {in_megabytes(needed)}, and the server keeps "
            f"{config.store_mb:g} MB in all. Whoever runs the dashboard can raise KCOPULA_STORE_MB."
        )


def save_file(name: str, content: bytes) -> str:
    """The file's new id. A file that no reading option could mend is refused, and not kept."""
    file_id = new_id()
    with contextlib.suppress(UnclearInputError):
        _table(file_id, ReadOptions(), (name, content))
    ledger.keep(ledger.file_key(file_id), name, content)
    return file_id


def open_table(file_id: str, options: ReadOptions) -> Table:
    if not ledger.renew(key := ledger.file_key(file_id)):
        raise ledger.gone(key, *_GONE)
    return _table(file_id, options)


def size_of(file_id: str, options: ReadOptions) -> FileSize:
    """What `open_table` would take, and about how many rows it would find."""
    if memory.has(_table_name(file_id, options)):
        table = _table(file_id, options)
        return FileSize(Cost(), table.n_rows, table.n_bytes)
    stored = lasting.get(ledger.file_key(file_id))
    return size_of_file(stored[1] if stored else b"")


def sheets_of(file_id: str) -> list[str]:
    """For a workbook whose chosen sheet cannot be read, so that another can be chosen."""
    with contextlib.suppress(InputError):
        return list(open_table(file_id, ReadOptions()).sheets)
    return []


def _table(file_id: str, options: ReadOptions, file: tuple[str, bytes] | None = None) -> Table:
    def read() -> Table:
        key = ledger.file_key(file_id)
        if (stored := file or lasting.get(key)) is None:
            raise ledger.gone(key, *_GONE)
        name, content = stored
        return read_table(content, name=name, limits=config.limits, **vars(options))

    return memory.get(_table_name(file_id, options), read, size=lambda table: table.n_bytes)


def _table_name(file_id: str, options: ReadOptions) -> str:
    return f"table/{file_id}/{options}"
