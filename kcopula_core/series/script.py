"""The Python that reads a pair again from its files."""

from collections.abc import Sequence
from pathlib import Path

from kcopula_core.support.python_source import python_call, python_literal
from kcopula_core.tables import Limits, Table


def reading_script(tables: Sequence[Table], **choices: object) -> str | None:
    """Lines that leave the pair in `data`, or None if a table did not come straight from a path.

    `choices` are the arguments of `read_pair` that a table does not record. One call does where it
    can. Tables that were named, or read with options that differ, each get a `read_table` first.
    """
    paths = [table.path for table in tables if table.path]
    if len(paths) < len(tables):
        return None
    first, last = tables[0], tables[-1]
    names = [None if t.name == Path(p).name else t.name for t, p in zip(tables, paths, strict=True)]
    if not any(names) and (first.options, first.limits) == (last.options, last.limits):
        second = paths[1] if len(paths) > 1 else None
        lines = ["data = " + _call("kc.read_pair", first, **(choices | {"second": second}))]
    else:
        lines = [
            f"{variable} = {_call('kc.read_table', table, name=name)}"
            for variable, table, name in zip(("first", "second"), tables, names, strict=False)
        ]
        sources = ["first", "second=second"][: len(tables)]
        lines.append("data = " + python_call("kc.read_pair", *sources, **choices))
    return "\n".join(["import kcopula_core as kc", "", *lines])


def _call(function: str, table: Table, **choices: object) -> str:
    sizes = vars(table.limits)
    limits = [] if table.limits == Limits() else [python_call("limits=kc.tables.Limits", **sizes)]
    path = python_literal(table.path)
    return python_call(function, path, *limits, **choices, **vars(table.options))
