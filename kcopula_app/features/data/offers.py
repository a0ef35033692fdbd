"""What the page offers in answer to the reader's warnings: zeros, groups of rows, changes."""

import contextlib
import json
from collections.abc import Mapping, Sequence

from kcopula_app.datasets.form import ALL_ROWS, SLOTS, Form
from kcopula_core import InputError, Pair
from kcopula_core.series.choosing import sides
from kcopula_core.series.returns import TRANSFORMS
from kcopula_core.support.phrases import listing, quoted
from kcopula_core.tables import Table
from kcopula_core.tables.groups import groupings, values_of
from kcopula_core.tables.values.missing import parse_words, spell_words

Groups = dict[str, tuple[str, ...]]  # columns, with their values
Remedy = tuple[str, Form]  # a button's label, and the values that it gives to controls

_MOST_BUTTONS = 6  # more groups than this are left to the menu


def groups_in(tables: Sequence[Table], positions: Sequence[int]) -> Groups:
    """The columns that a warning names as dividing these tables' rows."""
    groups: Groups = {}
    for table, own in sides(tables, positions):
        groups = groupings(table, own) | groups
    return groups


def remedies(
    form: Form, tables: Sequence[Table], positions: Sequence[int], groups: Groups
) -> list[Remedy]:
    found: list[Remedy] = []
    for slot, (table, own) in zip(SLOTS, sides(tables, positions), strict=False):
        given = parse_words(form["zeros" + slot] or "") or ()
        words = table.zero_words(own)
        # Of several words, some may not mean zero, so each has a button of its own too.
        for some in dict.fromkeys(filter(None, [words, *zip(words)])):
            label = f"Read {listing(map(quoted, some))} as 0"
            found.append((label, {"zeros" + slot: spell_words([*given, *some])}))
    return found + group_remedies(form, groups)


def group_remedies(form: Form, groups: Groups) -> list[Remedy]:
    where = where_in(form)
    return [
        (f"Only {describe({column: value})}", {"where": spelled(where | {column: value})})
        for column, values in groups.items()
        if len(values) <= _MOST_BUTTONS
        for value in values
    ]


def changes_of(pair: Pair) -> Remedy:
    transform = "log-returns" if pair.values.min() > 0 else "differences"
    return f"Use {TRANSFORMS[transform].lower()}", {"transform": transform}


def row_menu(form: Form, tables: Sequence[Table], groups: Groups) -> dict[str, str]:
    """The labels of the menu "Rows", by value: other groups, wider ones and narrower ones."""
    where = where_in(form)
    others = {
        column: values_of(table, table.header.names.index(column))
        for table in reversed(tables)
        for column in where
        if column in table.header.names
    }
    wider = [{name: where[name] for name in where if name != column} for column in where]
    beside = [where | {name: each} for name, values in (groups | others).items() for each in values]
    return {spelled(each): describe(each) for each in [{}, *wider, *beside, where]}


def where_in(form: Form) -> dict[str, str]:
    with contextlib.suppress(ValueError):
        if isinstance(where := json.loads(form["where"] or ALL_ROWS), dict):
            return {column: str(value) for column, value in where.items()}
    raise InputError("The choice of rows cannot be read. Reload the page.")


def spelled(where: Mapping[str, str]) -> str:
    return json.dumps(where, ensure_ascii=False)


def describe(where: Mapping[str, str]) -> str:
    return ", ".join(f"{column} = {value}" for column, value in where.items()) or "All rows"
