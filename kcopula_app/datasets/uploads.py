"""The user's own data, kept in the store under an id that cannot be guessed."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from kcopula_app.datasets.dataset import Dataset, kept_warm
from kcopula_app.settings import settings
from kcopula_app.storage import lasting, new_id
from kcopula_core.errors import InputError
from kcopula_core.ranks import RankedSample, rank_sample
from kcopula_core.tables.rate import Rate
from kcopula_core.types import Floats

_STORED_AS = "<f8"  # row by row
_ID = re.compile(r"[0-9a-f]{32}")


class ExpiredError(InputError):
    """The uploaded data are no longer on the server."""


def save_upload(
    values: Floats | RankedSample,
    *,
    name: str,
    columns: Sequence[str],
    python: str,
    notes: Sequence[str] = (),
    warnings: Sequence[str] = (),
    source: Mapping[str, Any] | None = None,
    rate: Rate | None = None,
) -> dict[str, str]:
    """Keeps the pairs and returns their reference. Pairs that cannot be ranked are refused."""
    sample = rank_sample(values)
    upload_id = new_id()
    description = {
        "name": name,
        "columns": list(columns),
        "python": python,
        "notes": list(notes),
        "warnings": list(warnings),
        "source": dict(source or {}),
        "rate": asdict(rate) if rate else None,
    }
    lasting.put(_entry(upload_id), (description, sample.values.astype(_STORED_AS).tobytes()))
    return kept_warm(upload_id, lambda: _dataset(upload_id, description, sample)).reference


def load(reference: Mapping[str, Any]) -> Dataset:
    upload_id = reference.get("id")
    # The store is asked every time: that renews the data, and another process may have lost them.
    if not isinstance(upload_id, str) or not _ID.fullmatch(upload_id):
        raise _expired()
    if not lasting.touch(_entry(upload_id)):
        raise _expired()
    return kept_warm(upload_id, lambda: _read(upload_id))


def forget(reference: object) -> None:
    """Deletes the data, if the reference is to an upload."""
    if isinstance(reference, dict) and reference.get("data") == "upload":
        lasting.delete(_entry(str(reference.get("id"))))


def _entry(upload_id: str) -> str:
    return f"dataset/{upload_id}"


def _read(upload_id: str) -> Dataset:
    stored = lasting.get(_entry(upload_id))
    if stored is None:
        raise _expired()
    description, content = stored
    values = np.frombuffer(content, _STORED_AS).reshape(-1, 2)
    return _dataset(upload_id, description, rank_sample(values))


def _dataset(upload_id: str, description: dict[str, Any], sample: RankedSample) -> Dataset:
    reference = {"data": "upload", "id": upload_id}
    fields: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value  # JSON has no tuples
        for name, value in description.items()
    }
    fields["rate"] = Rate(**fields["rate"]) if fields.get("rate") else None
    return Dataset(key=upload_id, reference=reference, kind="upload", sample=sample, **fields)


def _expired() -> ExpiredError:
    return ExpiredError(
        "Your uploaded data are no longer on the server, which deletes them after "
        f"{settings.idle_hours:g} hours without use. Upload them again, or choose an example."
    )
