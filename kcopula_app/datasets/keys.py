"""The names under which uploads are stored. Every later release must find them there."""

from collections.abc import Mapping
from typing import Any


def pairs_key(upload_id: object) -> str:
    return f"dataset/{upload_id}"


def file_key(file_id: object) -> str:
    return f"file/{file_id}"


def file_keys(form: Mapping[str, Any]) -> list[str]:
    """Of the files that a form of the Data page reads."""
    return [file_key(file_id) for file_id in _file_ids(form)]


def form_key(form: Mapping[str, Any]) -> str:
    """Of the last form that gave pairs from the same files."""
    return f"form/{'+'.join(_file_ids(form))}"


def _file_ids(form: Mapping[str, Any]) -> list[str]:
    return [form[name] for name in ("file", "file-2") if form.get(name)]
