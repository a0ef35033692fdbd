"""The user's own data, kept in the store under an id that cannot be guessed."""

import contextlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any, TypeGuard

import numpy as np

from kcopula_app.datasets import ledger
from kcopula_app.datasets.dataset import Dataset, kept_warm
from kcopula_app.datasets.files import open_table
from kcopula_app.datasets.form import SLOTS, Form, files_in, from_record
from kcopula_app.server.storage import lasting, new_id
from kcopula_core import InputError, read_pair
from kcopula_core.samples.ranks import RankedSample, rank_sample
from kcopula_core.series.rate import Rate
from kcopula_core.tables.codes import with_missing
from kcopula_core.tables.values.missing import parse_codes
from kcopula_core.types import Floats

_STORED_AS = "<f8"  # row by row
_ID = re.compile(r"[0-9a-f]{32}")
_GONE = "Your uploaded data are", "Upload them again, or choose an example."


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
    why_undated: str | None = None,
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
        **_dating(rate, why_undated),
    }
    content = sample.values.astype(_STORED_AS).tobytes()
    ledger.keep(ledger.pairs_key(upload_id), description, content, needs=_origins(source or {}))
    return kept_warm(upload_id, lambda: _dataset(upload_id, description, sample)).reference


def load(reference: Mapping[str, Any]) -> Dataset:
    upload_id = reference.get("id")
    if not isinstance(upload_id, str) or not _ID.fullmatch(upload_id):
        raise ledger.gone(ledger.pairs_key(""), *_GONE)
    # The store is asked every time: that renews the data, and another process may have lost them.
    if not ledger.renew(key := ledger.pairs_key(upload_id)):
        raise ledger.gone(key, *_GONE)
    data = kept_warm(upload_id, lambda: _read(upload_id))
    for origin in _origins(data.source):  # keep their files too, for choosing other columns
        ledger.renew(origin)
    return data


def is_upload(reference: object) -> TypeGuard[dict[str, Any]]:
    return isinstance(reference, dict) and reference.get("data") == "upload"


def _origins(source: Mapping[str, Any]) -> list[str]:
    form = source.get("form")
    return [*ledger.file_keys(form), ledger.form_key(form)] if form else []


def _dating(rate: Rate | None, why_undated: str | None) -> dict[str, Any]:
    return {"rate": asdict(rate) if rate else None, "why_undated": why_undated}


def _dating_from_files(form: Form) -> dict[str, Any]:
    """Release 0.1 stored no rate, so it is read from the pairs' files, if those are still there."""
    with contextlib.suppress(InputError):
        tables = [
            with_missing(open_table(*file), parse_codes(form["missing" + slot] or ""))
            for slot, file in zip(SLOTS, files_in(form), strict=False)
        ]
        if tables:
            choices = {name: form[name] for name in ("x", "y", "transform")}
            pair = read_pair(tables[0], second=tables[1] if tables[1:] else None, **choices)
            return _dating(pair.rate, pair.why_undated)
    return {}


def _read(upload_id: str) -> Dataset:
    stored = lasting.get(key := ledger.pairs_key(upload_id))
    if stored is None:
        raise ledger.gone(key, *_GONE)
    description, content = stored
    if "rate" not in description:
        description |= _dating_from_files(from_record(description["source"]))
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
