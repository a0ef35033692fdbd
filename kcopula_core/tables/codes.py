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
from kcopula_core.tables.options import DECIMALS
from kcopula_core.tables.table import Table
from kcopula_core.tables.values.missing import is_code, parse_codes
from kcopula_core.tables.values.numbers import rough_numbers, spelling
from kcopula_core.types import Floats

# A comma between digits may mark decimals or thousands. Any other comma separates two codes.
_WITH_COMMA = re.compile(r"(?<![0-9.eE])[-+−]?[0-9][0-9.]*(?:,[0-9][0-9.]*)+(?![0-9.eE])")


def with_codes(table: Table, text: str) -> Table:
    """The table with the missing codes that were typed for it."""
    return with_missing(table, codes_for([table], text))


def with_missing(table: Table, missing: Sequence[float] | None) -> Table:
    """The codes play no part in finding the table, so it need not be read again."""
    options, assumed = (replace(each, missing=missing) for each in (table.options, table.assumed))
    return table if options == table.options else replace(table, options=options, assumed=assumed)


def codes_for(tables: Sequence[Table], text: str) -> tuple[float, ...] | None:
    """As `parse_codes`, but -99,9 and -9,999 are each one code where the tables show that."""

    @cache
    def numbers() -> pd.Index:
        return pd.Index(np.concatenate([[], *chain(*map(_columns, tables))])).unique()

    def occurs(code: float) -> bool:
        return code in numbers()

    def settled(match: re.Match[str]) -> str:
        has_commas = any(table.decimal == "comma" for table in tables)
        return " ".join(map(repr, _codes_in(match[0].replace("−", "-"), has_commas, occurs)))

    return parse_codes(_WITH_COMMA.sub(settled, text) if _is_numeric(text) else text)


def _is_numeric(text: str) -> bool:
    return re.fullmatch(r"[-+−0-9.,;eE\s]*", text) is not None


def _codes_in(text: str, has_commas: bool, occurs: Callable[[float], bool]) -> Sequence[float]:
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
    # Beside decimal commas, the parts of a number are ordinary values, and must not be dropped.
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
