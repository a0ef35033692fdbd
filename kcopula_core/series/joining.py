"""Pair a column of one file with a column of another, by date or by row."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from kcopula_core.series.selection import Account, Series, check_size, select
from kcopula_core.support.checks import FEWEST_PAIRS
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, on_lines, quoted
from kcopula_core.tables.evidence import NEARLY_ALL
from kcopula_core.tables.groups import find_groupings
from kcopula_core.tables.read_options import UnclearInputError
from kcopula_core.tables.table import Table
from kcopula_core.tables.times import times_or_nan
from kcopula_core.tables.values.dates import SECONDS_A_DAY, format_time
from kcopula_core.types import Floats, Indices

JOINS = {"date": "On date", "row": "By row"}


def join_on_date(tables: Sequence[Table], positions: list[int], account: Account) -> Series:
    """The dates that both files have, oldest first."""
    first, one = _one_row_a_date(tables[0], positions[0], 0, account)
    second, other = _one_row_a_date(tables[1], positions[1], 1, account)
    days = [np.floor(times / SECONDS_A_DAY) * SECONDS_A_DAY for times in (one, other)]
    if all(np.unique(each).size == each.size for each in days):
        one, other = days  # daily rows match even if they were taken at different hours
    shared, *rows = np.intersect1d(one, other, assume_unique=True, return_indices=True)
    if not shared.size:
        spans = f"{first.file} runs {_span(one)} and {second.file} runs {_span(other)}"
        raise InputError(f"The files share no date: {spans}. Choose other files.")
    note = f"The files were joined on {counted(shared.size, 'shared date')}, {_span(shared)}."
    for series in (first, second):
        if unmatched := len(series.values) - shared.size:
            note += f" {counted(unmatched, 'row')} of {series.file} had no match."
            account.n_left_out += unmatched
    account.prefix = ""
    account.note(note)
    return _side_by_side(first.take(rows[0]), second.take(rows[1]), shared)


def join_by_row(
    tables: Sequence[Table], positions: list[int], dated: bool, account: Account
) -> Series:
    """The first row with the first, and so on. With `dated`, the rows keep one file's dates."""
    dating = dated_side(tables) if dated else None
    sides = [_select(tables[i], positions[i], i, i == dating, account) for i in (0, 1)]
    places = _matching_places(tables, sides)
    for table, lines in zip(tables, places, strict=True):
        account.prefix = f"{table.name}: "
        account.leave_out(np.setdiff1d(lines, table.file.lines), "the row is empty")
        if (spacing := np.setdiff1d(_empty_lines(table, lines), lines)).size:
            account.note(f"Empty lines were not counted as rows ({on_lines(spacing)}).")
    account.prefix = ""
    one, other = (np.searchsorted(places[i], sides[i].lines[:, 0]) for i in (0, 1))
    shared, *rows = np.intersect1d(one, other, assume_unique=True, return_indices=True)
    first, second = sides[0].take(rows[0]), sides[1].take(rows[1])
    account.n_left_out = len(places[0]) - shared.size
    account.note(
        f"The files were joined by row, and have {counted(len(places[0]), 'row')} each."
        + " A row that was left out of one was left out of both." * bool(account.n_left_out)
    )
    account.warnings += _differing_dates(tables, positions, (first, second))
    return _side_by_side(first, second, second.times if dating else first.times)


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


def _one_row_a_date(
    table: Table, position: int, side: int, account: Account
) -> tuple[Series, Floats]:
    """A file's rows and their times. Exact copies, as from overlapping downloads, are left out."""
    series = _select(table, position, side, True, account)
    if series.times is None:
        raise InputError(
            f"{table.name} has no column of dates to join on. If the rows of the two files "
            "match one for one, join them by row. Or add dates such as 2024-01-31."
        )
    check_size(series, FEWEST_PAIRS, account)
    copies = pd.DataFrame({"t": series.times, "x": series.values[:, 0]}).duplicated().to_numpy()
    account.leave_out(series.lines[copies, 0], "an earlier row has the same date and value")
    times, series = series.times[~copies], series.take(~copies)
    order = np.argsort(times, kind="stable")
    if (repeats := np.flatnonzero(np.diff(times[order]) == 0)).size:
        one, other = order[repeats[0] : repeats[0] + 2]
        remedy = "one row for each date"
        for grouping in find_groupings(table, [position])[:1]:
            remedy = f"only the rows where {quoted(table.header.names[grouping])} has one value"
        raise InputError(
            f"{table.name} has {format_time(times[one])} twice, on lines {series.lines[one, 0]} "
            f"and {series.lines[other, 0]}, so it cannot be joined on date. Keep {remedy}."
        )
    return series, times


def _span(times: Floats) -> str:
    return f"from {format_time(times.min())} to {format_time(times.max())}"


def _side_by_side(first: Series, second: Series, times: Floats | None) -> Series:
    """Two columns of one length as a pair. If their names are the same, their files' are added."""
    names = first.names + second.names
    if names[0] == names[1]:
        labels = [series.file.rsplit(".", 1)[0] for series in (first, second)]
        labels = labels if labels[0] != labels[1] else ["first file", "second file"]
        names = tuple(f"{names[0]} ({label})" for label in labels)
    values, lines = np.hstack([first.values, second.values]), np.hstack([first.lines, second.lines])
    return Series(f"{first.file} and {second.file}", names, values, lines, times)


def _matching_places(tables: Sequence[Table], sides: Sequence[Series]) -> list[Indices]:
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


def _ways_to_count(table: Table, series: Series) -> list[Indices]:
    """The sets of lines that may be the file's rows, the likeliest first.

    In a file of one column, an empty line may be a missing value, or mere spacing. It is first
    taken for a value, since skipping it would shift every later pair. Beside dates or a counter it
    may be spacing too, since a missing value would leave its date on the line.
    """
    filled = np.union1d(table.lines[: table.n_rows - series.n_summaries], table.body.broken)
    if not filled.size:
        return [filled]
    empty = _empty_lines(table, filled)
    within = empty[empty > filled[0]]
    if filled.size > 2 and np.diff(filled).min() > 1 and within.size >= filled.size - 1:
        step = np.diff(filled).min()  # double spacing: only lines on this step can be rows
        return [np.union1d(filled, within[(within - filled[0]) % step == 0])]
    ways = [np.union1d(filled, empty), np.union1d(filled, within)]
    is_keyed = any(each.kind != "number" and each.filled > NEARLY_ALL for each in table.columns)
    return [*ways, filled] if is_keyed else ways


def _empty_lines(table: Table, lines: Indices) -> Indices:
    """The empty lines among these lines, or directly above the first."""
    if not lines.size:
        return lines
    above = table.file.lines[table.file.lines < lines[0]].max(initial=0)
    return np.setdiff1d(np.arange(above + 1, lines[-1], dtype=lines.dtype), table.file.lines)


def _differing_dates(
    tables: Sequence[Table], positions: list[int], sides: Sequence[Series]
) -> list[str]:
    if not all(table.has_dates for table in tables):
        return []
    days = [
        times_or_nan(table, position)[np.searchsorted(table.lines, side.lines[:, 0])]
        for table, position, side in zip(tables, positions, sides, strict=True)
    ]
    return [
        f"The rows that were paired have different dates, such as {format_time(days[0][row])} "
        f"and {format_time(days[1][row])}. Unless that is meant, join the files on date."
        for row in np.flatnonzero(np.abs(days[0] - days[1]) >= SECONDS_A_DAY)[:1]
    ]
