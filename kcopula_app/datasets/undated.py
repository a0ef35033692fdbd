"""The rate of pairs that release 0.1 stored without one, found from their files."""

from collections.abc import Mapping
from typing import Any

from kcopula_app.datasets.keys import file_keys
from kcopula_app.server.configuration import config
from kcopula_app.server.storage import lasting
from kcopula_core.series.pair import Pair
from kcopula_core.series.reading import read_pair
from kcopula_core.support.errors import InputError
from kcopula_core.tables import Table, read_table
from kcopula_core.tables.values.missing import parse_codes

_OPTIONS = ("sheet", "separator", "decimal", "header", "encoding", "date_order")


def read_again(form: Mapping[str, Any]) -> Pair | None:
    """None if the files are gone. Only its dates are used: the pairs stay as they were stored."""
    files = [lasting.get(key) for key in file_keys(form)]
    if not files or None in files:
        return None
    try:
        first, *second = (
            _table(file, form, slot) for file, slot in zip(files, ("", "-2"), strict=False)
        )
        return read_pair(
            first,
            form["x"],
            form["y"],
            second=second[0] if second else None,
            transform=form["transform"],
        )
    except InputError:
        return None


def _table(file: tuple[str, bytes], form: Mapping[str, Any], slot: str) -> Table:
    name, content = file
    given = {option: form.get(option + slot) for option in _OPTIONS}
    options: dict[str, Any] = {k: v for k, v in given.items() if v != "auto" or k == "sheet"}
    header = str(options.pop("header", None) or "").strip().lower().replace(",", "")
    return read_table(
        content,
        name=name,
        limits=config.limits,
        header=None if header in ("", "auto") else int(float(header)),
        missing=parse_codes(form.get("missing" + slot) or ""),
        **options,
    )
