"""The forms that gave pairs, so that a file and its settings can be had back."""

import contextlib
from collections import Counter
from collections.abc import Mapping

from kcopula_app import datasets
from kcopula_app.datasets import ledger, steps
from kcopula_app.datasets.form import BLANK, Form, from_record, names_in, to_record
from kcopula_app.features.data.heading import in_words
from kcopula_app.server.storage import StoreUnavailable, lasting
from kcopula_app.ui import text
from kcopula_core import InputError

_LAST_READING = "last reading"


def remember(form: Form) -> None:
    lasting.put(_LAST_READING, (to_record(form), b""))
    ledger.keep(ledger.form_key(form), to_record(form), needs=ledger.file_keys(form))


def restore(reference: object) -> Form:
    """The form that gave these data, or else the user's latest one."""
    with contextlib.suppress(InputError, StoreUnavailable):
        if datasets.is_upload(reference):
            rows = datasets.outline(steps.left_out(reference))
            return from_record(rows.source) | steps.named_in(reference)
        if latest := lasting.get(_LAST_READING):
            return from_record(latest[0])
    return BLANK


def others(form: Form, own: Mapping[str, Form]) -> dict[str, str]:
    """A label for each remembered form of other files than these, by its key."""
    labels, seen = {}, Counter[str]()
    for key in ledger.latest("form"):
        if key != ledger.form_key(form) and (stored := lasting.get(key)):
            label = _label(own.get(key) or from_record(stored[0]))
            seen[label] += 1
            labels[key] = label if seen[label] == 1 else f"{label} (older, {seen[label]})"
    return labels


def reopen(key: str, own: Mapping[str, Form]) -> Form:
    """A tab's `own` form comes before the stored one, which another tab may have written."""
    stored = lasting.get(key) if key.startswith("form/") else None
    if stored is None:
        raise ledger.gone(key, "That file is", "Upload it again.")
    return own.get(key) or from_record(stored[0])


def _label(form: Form) -> str:
    return f"{text.listing(names_in(form))}: {in_words(form)}"
