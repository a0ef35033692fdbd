"""The forms that gave pairs, so that a file and its settings can be had back."""

import contextlib

from kcopula_app import datasets, text
from kcopula_app.data.form import BLANK, Form, from_record, names_in, to_record
from kcopula_app.datasets import ledger
from kcopula_app.datasets.expiry import gone
from kcopula_app.datasets.keys import file_keys, form_key
from kcopula_app.storage import StoreUnavailable, lasting
from kcopula_core.errors import InputError

_LAST_READING = "last reading"


def remember(form: Form, n: int) -> None:
    lasting.put(_LAST_READING, (to_record(form), b""))
    ledger.keep(form_key(form), to_record(form) | {"n": n}, needs=file_keys(form))


def restore(reference: object) -> Form:
    """The form that gave these data, or else the user's latest one."""
    with contextlib.suppress(InputError, StoreUnavailable):
        if datasets.is_upload(reference):
            return from_record(datasets.load(reference).source)
        if latest := lasting.get(_LAST_READING):
            return from_record(latest[0])
    return BLANK


def others(form: Form) -> dict[str, str]:
    """A label for each remembered form of other files than these, by its key."""
    keys = [key for key in ledger.latest("form") if key != form_key(form)]
    return {key: _label(stored[0]) for key in keys if (stored := lasting.get(key))}


def reopen(key: str) -> Form:
    stored = lasting.get(key) if key.startswith("form/") else None
    if stored is None:
        raise gone(key, "That file is", "Upload it again.")
    return from_record(stored[0])


def _label(record: Form) -> str:
    form = from_record(record)
    files = text.listing(map(str, names_in(form)))
    return f"{files}: {form['x']} and {form['y']}, {text.count(record['n'])} pairs"
