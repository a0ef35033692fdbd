"""Which two columns make the pair, where the user has not named them both."""

from collections.abc import Sequence

from kcopula_core.support.checks import FEWEST_PAIRS
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, first_few, quoted
from kcopula_core.tables.read_options import OneSeriesError
from kcopula_core.tables.table import Table
from kcopula_core.tables.values.columns import default_columns, measurements
from kcopula_core.tables.values.names import is_named_as_count

_MOST_FLAGS = 6  # different values of a quality flag


def choose_columns(tables: Sequence[Table], x: str | int | None, y: str | int | None) -> list[int]:
    """The positions of x in the first table and of y in the last, where None is the likeliest."""
    joined = len(tables) == 2
    for table, own in zip(tables, ([x], [y]) if joined else ([x, y],), strict=True):
        table.check_layout(*own)
    sources = [(tables[0], x), (tables[-1], y)]
    chosen = [None if name is None else each.header.position(name) for each, name in sources]
    positions: list[int] = []
    for (table, _), position in zip(sources, chosen, strict=True):
        if position is None:
            are_enough = len(measurements(table.leading_columns)) > 2  # no need to describe all
            columns = table.leading_columns if are_enough else table.columns
            taken = () if joined else (*chosen, *positions)
            free = [i for i in default_columns(columns, prices_first=joined) if i not in taken]
            is_alone = len(measured := measurements(columns)) == 1 and measured[0] in taken
            if is_alone and table.n_rows >= FEWEST_PAIRS:
                raise _one_series(table, measured[0])
            if is_alone or not free:
                raise InputError(_too_few_columns(table))
            position = free[0]
        positions.append(position)
    if not joined and positions[0] == positions[1]:
        name = quoted(tables[0].header.names[positions[0]])
        raise InputError(f"Both x and y are column {name}. Choose two different columns.")
    return positions if joined or x is not None or y is not None else sorted(positions)


def sides(tables: Sequence[Table], positions: Sequence[int]) -> list[tuple[Table, list[int]]]:
    """Each table with the positions of the pair's columns in it."""
    if len(tables) == 1:
        return [(tables[0], list(positions))]
    return [(table, [position]) for table, position in zip(tables, positions, strict=True)]


def _one_series(table: Table, position: int) -> InputError:
    otherwise = f"Or set the separator or the header row: its columns are {_kinds_listed(table)}."
    names = table.header.names
    if others := [quoted(names[i]) for i in default_columns(table.columns) if i != position]:
        otherwise = (
            f"Its other numbers ({first_few(others)}) seem to be counters, ids or flags. "
            "To use one all the same, choose both x and y."
        )
    if clocks := [quoted(column.name) for column in table.columns if column.kind == "time"]:
        otherwise += (
            f" The times in {first_few(clocks)} were taken as times of day. "
            "To use them as lengths of time, choose both x and y."
        )
    how = "on date" if table.has_dates else "by row"
    return OneSeriesError(
        f"{table.name} has one column of measurements, {quoted(table.columns[position].name)}. "
        f"Add a second file to join {how}. {otherwise}"
    )


def doubt_partner(table: Table, positions: list[int]) -> list[str]:
    """A warning, if the file has only two measurements and one of them may be a quality flag.

    If the other has few values too, both are probably counts or ratings.
    """
    if measurements(table.leading_columns) != sorted(positions):
        return []
    columns = [table.leading_columns[position] for position in positions]
    if max(column.n_distinct for column in columns) <= 2 * _MOST_FLAGS:
        return []
    return [
        f"{quoted(column.name)} was taken as a measurement, but has only {column.n_distinct} "
        "different values. If it is a quality flag or a code, choose another column, or add a "
        "second file."
        for column in columns
        if column.is_whole
        and column.n_distinct <= _MOST_FLAGS
        and not is_named_as_count(column.name)
    ]


def _too_few_columns(table: Table) -> str:
    if table.n_rows < FEWEST_PAIRS:
        return (
            f"{table.name} has {counted(table.n_rows, 'row')} of data, and at least "
            f"{FEWEST_PAIRS} are needed. Give a table with one observation in each row."
        )
    return (
        f"{table.name} has too few columns of numbers that vary. "
        f"It has: {_kinds_listed(table)}. Set the separator or the header row."
    )


def _kinds_listed(table: Table) -> str:
    return first_few([f"{quoted(column.name)} ({column.kind})" for column in table.columns], 8)
