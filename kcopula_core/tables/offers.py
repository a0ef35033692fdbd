"""What a page may offer for a table, to answer the reader's warnings and requests in one click."""

from collections.abc import Sequence

from kcopula_core.tables.groups import find_groupings, values_of
from kcopula_core.tables.layout.header import find_column
from kcopula_core.tables.options import UnclearInputError
from kcopula_core.tables.table import Table
from kcopula_core.tables.times import has_dates
from kcopula_core.tables.values.columns import measurements
from kcopula_core.tables.values.zeros import likely_zeros

__all__ = ["group_values", "groupings", "has_dates", "is_one_series", "sides", "zero_words"]


def sides(tables: Sequence[Table], positions: Sequence[int]) -> list[tuple[Table, list[int]]]:
    """Each table with the positions of the pair's columns in it."""
    if len(tables) == 1:
        return [(tables[0], list(positions))]
    return [(table, [position]) for table, position in zip(tables, positions, strict=True)]


def zero_words(table: Table, positions: Sequence[int]) -> tuple[str, ...]:
    """The words in these columns that a warning names as perhaps meaning zero."""
    words: dict[str, int] = {}
    for position in positions:
        try:
            values = table.numbers(position).values
        except UnclearInputError:  # that question comes first
            continue
        words |= likely_zeros(table.cells(position), values, table.header.aliases[position])
    return tuple(words)


def groupings(table: Table, positions: Sequence[int]) -> dict[str, tuple[str, ...]]:
    """The columns that a warning names as dividing the rows, each with its values."""
    return {table.header.names[i]: values_of(table, i) for i in find_groupings(table, positions)}


def group_values(table: Table, column: str | int) -> tuple[str, ...]:
    """What `where` may ask of a column, in order of appearance."""
    return values_of(table, find_column(table.header, column))


def is_one_series(table: Table) -> bool:
    """Whether the table has one measurement, so that the other must come from a second file."""
    return len(measurements(table.columns)) == 1
