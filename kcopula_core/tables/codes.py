"""Missing-value codes as a user types them for a file, where a comma may be part of a number."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain

import numpy as np
import pandas as pd

from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import quoted
from kcopula_core.tables.read_options import DECIMALS
from kcopula_core.tables.table import Table
from kcopula_core.tables.values.missing import is_code, parse_codes
from kcopula_core.tables.values.numbers import rough_numbers, spelling
from kcopula_core.types import Floats

# A comma between digits may mark decimals or thousands. Any other comma separates two codes.
_WITH_COMMA = re.compile(r"(?<![0-9.eE])[-+−]?[0-9][0-9.]*(?:,[0-9][0-9.]*)+(?![0-9.eE])")


def with_codes(tables: Sequence[Table], text: str) -> list[Table]:
    """The tables with the missing codes that were typed for them.

    As for `parse_codes`, commas separate the codes. But -99,9 and -9,999 are each one code if the
    tables hold that number or have decimal commas.
    """

    @cache
    def numbers() -> pd.Index:
        return pd.Index(np.concatenate([[], *chain(*map(_columns, tables))])).unique()

    def settled(match: re.Match[str]) -> str:
        has_commas = any(table.decimal == "comma" for table in tables)
        codes = _codes_in(match[0].replace("−", "-"), has_commas, lambda code: code in numbers())
        return " ".join(map(repr, codes))

    is_numeric = re.fullmatch(r"[-+−0-9.,;eE\s]*", text)
    missing = parse_codes(_WITH_COMMA.sub(settled, text) if is_numeric else text)
    return [with_missing(table, missing) for table in tables]


def with_missing(table: Table, missing: Sequence[float] | None) -> Table:
    """The codes play no part in finding the table, so it need not be read again."""
    options, assumed = (replace(each, missing=missing) for each in (table.options, table.assumed))
    return table if options == table.options else replace(table, options=options, assumed=assumed)


def _codes_in(text: str, has_commas: bool, occurs: Callable[[float], bool]) -> Sequence[float]:
    """Text such as -99,9 as one code or as several, whichever the file bears out.

    `has_commas` says that the file has decimal commas, and `occurs` whether it holds a number.
    """
    spelled = spelling(text)
    marks = [DECIMALS[name] for name in spelled.decimals] if spelled else []
    marks.sort(key=lambda mark: (mark == ",") != has_commas)
    wholes = [float(re.sub(f"[^-0-9{mark}]", "", text).replace(",", ".")) for mark in marks]
    present = [whole for whole in wholes if occurs(whole)]
    if wholes and any(part.count(".") > 1 for part in text.split(",")):
        return (present or wholes)[:1]
    parts = parse_codes(text) or ()
    if not has_commas:
        return parts if all(map(occurs, parts)) else present[:1] or parts
    # With decimal commas, splitting -99,9 would drop every 9, so the parts must be usual codes.
    are_codes = all(is_code(part) or part == -1 for part in parts)
    if present or not are_codes or (wholes and not any(map(occurs, parts))):
        if not wholes:
            raise InputError(
                f"The file has decimal commas, so the missing codes {quoted(text)} are unclear. "
                "Separate them with semicolons, as in -99,9; 999."
            )
        return (present or wholes)[:1]
    return parts


def _columns(table: Table) -> Iterator[Floats]:
    for position, column in enumerate(table.columns):
        if column.kind in ("number", "constant", "empty"):
            try:
                yield table.numbers(position).values
            except InputError:  # its decimal mark is unclear, which matters only if it is chosen
                yield rough_numbers(table.cells(position))
