"""From one or two files to the pair of columns that a copula is estimated from."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from kcopula_core.series.cautions import cautions
from kcopula_core.series.censoring import censoring_warnings
from kcopula_core.series.choosing import choose_columns, doubt_partner, sides
from kcopula_core.series.dating import dating_of, read_dating
from kcopula_core.series.joining import JOINS, dated_side, join_by_row, join_on_date
from kcopula_core.series.pair import Pair, check_columns
from kcopula_core.series.returns import TRANSFORMS, changes
from kcopula_core.series.script import reading_script
from kcopula_core.series.selection import Account, Series, check_size, select, unmatched_options
from kcopula_core.support.checks import FEWEST_PAIRS, check_choice
from kcopula_core.support.phrases import counted
from kcopula_core.tables.groups import Where, keep_groups
from kcopula_core.tables.read_options import Limits, ReadOptions
from kcopula_core.tables.table import Source, Table, read_table
from kcopula_core.tables.times import unmatched_dates, unread_dates
from kcopula_core.tables.values.columns import DATE_KINDS
from kcopula_core.tables.values.dates import is_sorted
from kcopula_core.types import Floats, Integers


def read_pair(
    source: Source | Table,
    x: str | int | None = None,
    y: str | int | None = None,
    *,
    second: Source | Table | None = None,
    join: str = "date",
    where: Where | None = None,
    transform: str = "values",
    separator: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    missing: Sequence[float] | None = None,
    date_order: str | None = None,
    zeros: Sequence[str] | None = None,
    limits: Limits | None = None,
) -> Pair:
    """Read two columns of numbers from a text file or a workbook, or one from each of two.

    The options from `separator` on override what the reader would find for itself, in both files.
    A table from `read_table` keeps the options that it was read with.

    Parameters
    ----------
    source : str, path, bytes or Table
        A file's path or its bytes, or a table from `read_table`.
    x, y : str or int, optional
        The columns, by name or by position from 0. By default, the likeliest measurements.
    second : str, path, bytes or Table, optional
        A second file, from which y is taken.
    join : {"date", "row"}
        How the rows of two files are paired.
    where : mapping, optional
        Keeps one group's rows, as ``{"site": "East"}`` does.
    transform : {"values", "differences", "log-returns"}
        Changes run from each row to the next, oldest first.
    separator : {"comma", "semicolon", "tab", "bar", "spaces"}, optional
        What stands between the cells. The character itself will do too.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    header : int, optional
        The line that holds the names, counted from 1, or 0 if there is none.
    encoding : str, optional
        Such as "utf-8" or "cp1252".
    sheet : str or int, optional
        A workbook's sheet, by name or by position from 0.
    missing : sequence of float, optional
        The numbers that mean "missing". An empty list takes every number as a value.
    date_order : {"day-first", "month-first"}, optional
        How to read a date such as 01/02/2024.
    zeros : sequence of str, optional
        Words that are read as 0, such as "no rain" or "T".
    limits : Limits, optional
        The largest file that is read.

    Returns
    -------
    Pair
        The complete rows, with their dates and with notes on what was assumed and left out.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> file = b"day;rain;tide\\n1.3.2024;0,5;31\\n2.3.2024;T;24\\n13.3.2024;4,5;45\\n14.3.2024;2;8"
    >>> pair = kc.read_pair(file, "rain", "tide", zeros=["T"])
    >>> pair.values.tolist()
    [[0.5, 31.0], [0.0, 24.0], [4.5, 45.0], [2.0, 8.0]]
    >>> str(pair.times[1])
    '2024-03-02T00:00:00'
    """
    check_choice(transform, TRANSFORMS, "transform")
    check_choice(join, JOINS, "way to join")
    options = ReadOptions(separator, decimal, header, encoding, sheet, missing, date_order, zeros)
    tables = [
        each if isinstance(each, Table) else read_table(each, limits=limits, **vars(options))
        for each in ([source] if second is None else [source, second])
    ]
    whole_tables, tables = tables, tables if where is None else keep_groups(tables, where)
    account, takes_changes = Account(), transform != "values"
    is_on_date = second is not None and join == "date"
    positions = choose_columns(tables, x, y)
    if second is None:
        series = select(tables[0], positions, takes_changes, account)
        account.warnings += unmatched_dates(tables[0], positions)
        account.warnings += doubt_partner(tables[0], positions) if None in (x, y) else []
    elif is_on_date:
        series = join_on_date(tables, positions, account)
    else:
        series = join_by_row(tables, positions, takes_changes, account)
    if takes_changes and not is_on_date:
        series = _in_date_order(series, tables, account)
    check_size(series, FEWEST_PAIRS + takes_changes, account)
    for table, chosen in sides(tables, positions):
        account.warnings += censoring_warnings(table, chosen)
    account.warnings += unmatched_options(tables, series.names, account)
    values, side = np.ascontiguousarray(series.values), dated_side(tables)
    if takes_changes or is_on_date:
        dating = partial(dating_of, series.times)
    else:
        dating = partial(read_dating, *sides(tables, positions)[side], series.lines[:, side])
    in_sequence = takes_changes or is_on_date or not _is_merely_sorted(tables[side], values)
    pair = Pair(
        values,
        (series.names[0], series.names[1]),
        notes=tuple(dict.fromkeys(account.notes)),
        n_left_out=account.n_left_out,
        missing_codes=tuple(dict.fromkeys(account.missing_codes)),
        decimals=tuple(account.decimals),
        _source_warnings=tuple(account.warnings),
        _find_cautions=partial(cautions, values, series.names, in_sequence, tables[side].has_dates),
        _find_dating=dating,
        units=tuple(table.header.unit(i) for table, own in sides(tables, positions) for i in own),
    )
    python = reading_script(
        whole_tables,
        x=x,
        y=y,
        join=None if join == "date" else join,
        where={column: str(value) for column, value in where.items()} if where else None,
        transform=transform if takes_changes else None,
    )
    pair = changes(pair, transform, series.lines) if takes_changes else pair
    return replace(check_columns(pair), python=python)


def _in_date_order(series: Series, tables: Sequence[Table], account: Account) -> Series:
    if series.times is None:
        account.warnings += [warning for table in tables for warning in unread_dates(table)]
        account.note("There is no column of dates, so the rows were taken to run oldest first.")
        return series
    if repeats := len(series.times) - np.unique(series.times).size:
        account.warnings.append(
            f"Dates repeat in {counted(repeats, 'row')}. If the file holds several series, "
            "changes from row to row mix them: keep only the rows of one."
        )
    return series.take(_oldest_first(series.times))


def _oldest_first(times: Floats) -> Integers:
    """Rows that share a date keep their order, or reverse it if the newest come first."""
    if len(times) and np.all(np.diff(times) <= 0) and times[0] > times[-1]:
        return np.arange(len(times))[::-1]
    return np.argsort(times, kind="stable")


def _is_merely_sorted(table: Table, values: Floats) -> bool:
    """Sorted by a measurement and not by time, so that the order of the rows tells nothing."""
    kinds = {column.kind for column in table.leading_columns if column.is_sorted}
    return kinds.isdisjoint(DATE_KINDS) and ("number" in kinds or any(map(is_sorted, values.T)))
