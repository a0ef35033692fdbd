"""Pair a column of one file with a column of another, by date or by row."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kcopula_core.series.rows import Series, check_dates_differ, copied_rows, join, side_by_side
from kcopula_core.series.selection import Account, check_size, select
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, on_lines, quoted
from kcopula_core.tables.cells import Offsets
from kcopula_core.tables.groups import find_groupings
from kcopula_core.tables.options import FEWEST_PAIRS, UnclearInputError
from kcopula_core.tables.table import Table
from kcopula_core.tables.times import read_times
from kcopula_core.tables.values.dates import SECONDS_A_DAY, format_time

JOINS = {"date": "On date", "row": "By row"}


def join_on_date(tables: Sequence[Table], positions: list[int], account: Account) -> Series:
    sides = []
    for side, (table, position) in enumerate(zip(tables, positions, strict=True)):
        series = _select(table, position, side, True, account)
        if series.times is None:
            raise InputError(
                f"{table.name} has no column of dates to join on. If the rows of the two files "
                "match one for one, join them by row. Or add dates such as 2024-01-31."
            )
        check_size(series, FEWEST_PAIRS, account)
        copies = copied_rows(series, series.times)
        account.leave_out(series.lines[copies, 0], "an earlier row has the same date and value")
        sides.append(series.take(~copies))
        remedy = "Keep one row for each date."
        for grouping in find_groupings(table, [position])[:1]:
            remedy = (
                f"Keep only the rows where {quoted(table.header.names[grouping])} has one value."
            )
        check_dates_differ(sides[-1], remedy)
    account.prefix = ""
    joined, notes = join(*sides)
    account.note(*notes)
    account.n_left_out += sum(len(side.values) - len(joined.values) for side in sides)
    return joined


def join_by_row(
    tables: Sequence[Table], positions: list[int], dated: bool, account: Account
) -> Series:
    """The first row with the first, and so on. With `dated`, the rows keep one file's dates."""
    dating = dated_side(tables) if dated else None
    sides = [
        _select(table, position, side, side == dating, account)
        for side, (table, position) in enumerate(zip(tables, positions, strict=True))
    ]
    places = _matching_places(tables, sides)
    for table, lines in zip(tables, places, strict=True):
        account.prefix = f"{table.name}: "
        account.leave_out(np.setdiff1d(lines, table.file.lines), "the row is empty")
        if (spacing := np.setdiff1d(_empty_lines(table, lines), lines)).size:
            account.note(f"Empty lines were not counted as rows ({on_lines(spacing)}).")
    account.prefix = ""
    one, other = [
        np.searchsorted(p, side.lines[:, 0]) for p, side in zip(places, sides, strict=True)
    ]
    shared, *rows = np.intersect1d(one, other, assume_unique=True, return_indices=True)
    first, second = sides[0].take(rows[0]), sides[1].take(rows[1])
    account.n_left_out = len(places[0]) - shared.size
    account.note(
        f"The files were joined by row, and have {counted(len(places[0]), 'row')} each."
        + " A row that was left out of one was left out of both." * bool(account.n_left_out)
    )
    account.warnings += _differing_dates(tables, positions, (first, second))
    return replace(side_by_side(first, second), times=second.times if dating else first.times)


def dated_side(tables: Sequence[Table]) -> int:
    """The file whose dates serve for rows that were joined by row."""
    return int(not tables[0].has_dates and tables[-1].has_dates)


def _select(table: Table, position: int, side: int, dated: bool, account: Account) -> Series:
    account.prefix = f"{table.name}: "
    try:
        return select(table, [position], dated, account)
    except UnclearInputError as question:
        question.file = side
        raise


def _matching_places(tables: Sequence[Table], sides: Sequence[Series]) -> list[Offsets]:
    """For each file, the lines that count as its rows. They are equally many."""
    first, second = (_ways_to_count(*each) for each in zip(tables, sides, strict=True))
    for one in first:
        for other in second:
            if len(one) == len(other):
                return [one, other]
    sizes = []
    for table, ways in zip(tables, (first, second), strict=True):
        empty = np.setdiff1d(ways[-1], table.file.lines)
        sizes.append(
            f"{table.name} has {counted(len(ways[-1]), 'row')}"
            + (f" (empty on {on_lines(empty)})" if empty.size else "")
        )
    raise InputError(
        f"The files cannot be joined by row, since their lengths differ: {' and '.join(sizes)}. "
        "Give each missing value a row, with NA in it, or add dates and join on them."
    )


def _ways_to_count(table: Table, series: Series) -> list[Offsets]:
    """An empty line may be a missing value or mere spacing. It is first taken to be a value."""
    filled = np.union1d(table.lines[: table.n_rows - series.n_summaries], table.body.broken)
    if not filled.size:
        return [filled]
    empty = _empty_lines(table, filled)
    within = empty[empty > filled[0]]
    if filled.size > 2 and np.diff(filled).min() > 1 and within.size >= filled.size - 1:
        step = np.diff(filled).min()  # every row is followed by an empty line
        return [np.union1d(filled, within[(within - filled[0]) % step == 0])]
    ways = [np.union1d(filled, empty), np.union1d(filled, within)]
    # Beside a counter or dates, a missing value would leave something on its line.
    is_keyed = any(column.kind != "number" and column.filled > 0.9 for column in table.columns)
    return [*ways, filled] if is_keyed else ways


def _empty_lines(table: Table, lines: Offsets) -> Offsets:
    """Those among these lines, or just above the first."""
    if not lines.size:
        return lines
    above = table.file.lines[table.file.lines < lines[0]].max(initial=0)
    return np.setdiff1d(np.arange(above + 1, lines[-1], dtype=lines.dtype), table.file.lines)


def _differing_dates(
    tables: Sequence[Table], positions: list[int], sides: Sequence[Series]
) -> list[str]:
    if not all(table.has_dates for table in tables):
        return []
    days = []
    for table, position, side in zip(tables, positions, sides, strict=True):
        try:
            found = read_times(table, position)
        except InputError:
            found = None
        if found is None:
            return []
        days.append(found[0][np.searchsorted(table.lines, side.lines[:, 0])])
    return [
        f"The rows that were paired have different dates, such as {format_time(days[0][row])} "
        f"and {format_time(days[1][row])}. Unless that is meant, join the files on date."
        for row in np.flatnonzero(np.abs(days[0] - days[1]) >= SECONDS_A_DAY)[:1]
    ]
