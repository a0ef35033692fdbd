"""The user's own data, kept in the store under an id that cannot be guessed."""

import contextlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, TypeGuard

import numpy as np

from kcopula_app.datasets import ledger
from kcopula_app.datasets.dataset import Dataset, Identity
from kcopula_app.datasets.files import open_table, size_of
from kcopula_app.datasets.form import SLOTS, Form, files_in, from_record
from kcopula_app.datasets.loading_costs import RANKING, TAKING_A_PAIR
from kcopula_app.datasets.outlines import Facts, Outline, held, outlined
from kcopula_app.server.storage import lasting, new_id
from kcopula_core import InputError, Pair, read_pair
from kcopula_core.samples.ranks import RankedSample, rank_sample
from kcopula_core.series.pair import source_warnings, with_cautions
from kcopula_core.series.rate import Rate, Times
from kcopula_core.tables.codes import with_missing
from kcopula_core.tables.values.missing import parse_codes
from kcopula_core.types import Floats

_STORED_AS = "<f8"  # row by row, and then the rows' times if there are any
_BYTES_A_NUMBER = 8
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
    of_the_source: Sequence[str] = (),
    source: Mapping[str, Any] | None = None,
    times: Times | None = None,
    rate: Rate | None = None,
    why_undated: str | None = None,
) -> dict[str, str]:
    """Keeps the pairs and returns their reference. Pairs that cannot be ranked are refused.

    `of_the_source` are those of the warnings that still hold after a step.
    """
    sample = rank_sample(values)
    upload_id = new_id()
    description = {
        "name": name,
        "columns": list(columns),
        "python": python,
        "notes": list(notes),
        "warnings": list(warnings),
        "of_the_source": list(of_the_source),
        "times": None if times is None else times.dtype.str,
        "source": dict(source or {}),
        **_dating(rate, why_undated),
    }
    content = sample.values.astype(_STORED_AS).tobytes()
    content += b"" if times is None else times.tobytes()
    ledger.keep(ledger.pairs_key(upload_id), description, content, needs=_origins(source or {}))
    data = _dataset(upload_id, description, sample, times)
    return held(data, lambda: data, RANKING.at(sample.n)).reference


def outline(reference: Mapping[str, Any]) -> Outline:
    upload_id = reference.get("id")
    if not isinstance(upload_id, str) or not _ID.fullmatch(upload_id):
        raise ledger.gone(ledger.pairs_key(""), *_GONE)
    # The store is asked every time: that renews the data, and another process may have lost them.
    if not ledger.renew(key := ledger.pairs_key(upload_id)):
        raise ledger.gone(key, *_GONE)
    identity = Identity(upload_id, {"data": "upload", "id": upload_id}, "upload")
    data = outlined(identity, lambda: _read(upload_id), lambda: _guess(upload_id))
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


def _read_again(form: Form) -> Pair | None:
    with contextlib.suppress(InputError):
        tables = [
            with_missing(open_table(*file), parse_codes(form["missing" + slot] or ""))
            for slot, file in zip(SLOTS, files_in(form), strict=False)
        ]
        if tables:
            choices = {name: form[name] for name in ("x", "y", "transform")}
            return read_pair(tables[0], second=tables[1] if tables[1:] else None, **choices)
    return None


def _stored(upload_id: str) -> tuple[dict[str, Any], bytes, int]:
    """The pairs' description, their bytes and their number."""
    stored = lasting.get(key := ledger.pairs_key(upload_id))
    if stored is None:
        raise ledger.gone(key, *_GONE)
    description, content = stored
    n_columns = 3 if description.get("times") else 2
    return description, content, len(content) // (_BYTES_A_NUMBER * n_columns)


def _guess(upload_id: str) -> Facts:
    """For pairs whose facts were not stored, as by an earlier release. Only ranking is slow."""
    description, _, n = _stored(upload_id)
    name, source, making = description["name"], description["source"], RANKING.at(n)
    if "times" not in description:
        with contextlib.suppress(InputError):
            for size in (size_of(*file) for file in files_in(from_record(source))):
                making += size.reading + TAKING_A_PAIR.at(size.n_rows)
    is_record = bool(description.get("times", True))
    return Facts(name=name, n=n, n_values=n, is_record=is_record, source=source, making=making)


def _read(upload_id: str) -> Dataset:
    description, content, n = _stored(upload_id)
    time_type = description.get("times")
    values = np.frombuffer(content, _STORED_AS, 2 * n).reshape(n, 2)
    times = np.frombuffer(content, time_type, offset=values.nbytes) if time_type else None
    # Release 0.1 stored no dates, so they are read from the pairs' files, if those are still there.
    if "times" not in description and (pair := _read_again(from_record(description["source"]))):
        of_the_source = [each for each in description["warnings"] if each in source_warnings(pair)]
        found = {**_dating(pair.rate, pair.why_undated), "of_the_source": of_the_source}
        description = found | description
        times = pair.times if np.array_equal(pair.values, values) else None
    return _dataset(upload_id, description, rank_sample(values), times)


def _dataset(
    upload_id: str, description: dict[str, Any], sample: RankedSample, times: Times | None
) -> Dataset:
    of_the_source, rate = description.get("of_the_source", []), description.get("rate")
    pair = Pair.of(
        sample.values,
        description["columns"],
        python=description["python"],
        notes=description["notes"],
        warnings=of_the_source,
        times=times,
        rate=Rate(**rate) if rate else None,
        why_undated=description.get("why_undated"),
    )
    pair = with_cautions(pair, [w for w in description["warnings"] if w not in of_the_source])
    reference, source = {"data": "upload", "id": upload_id}, description["source"]
    pair = replace(pair, units=tuple(source.get("units", pair.units)))
    return Dataset(upload_id, reference, "upload", description["name"], pair, sample, source=source)
