"""From one or two files to the pair of columns that a copula is estimated from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from kcopula_core.series.cautions import cautions
from kcopula_core.series.dating import Dating, dating_of, read_dating
from kcopula_core.series.joining import JOINS, dated_side, join_by_row, join_on_date
from kcopula_core.series.rate import Rate, Times
from kcopula_core.series.rows import TRANSFORMS, Series, changes, in_date_order
from kcopula_core.series.selection import Account, check_size, select, unmatched_options
from kcopula_core.support.checks import check_choice
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, first_few, quoted
from kcopula_core.tables.columns import DATE_KINDS, default_columns, find_column, measurements
from kcopula_core.tables.dates import is_sorted
from kcopula_core.tables.groups import Where, keep_groups
from kcopula_core.tables.names import is_named_as_count
from kcopula_core.tables.options import FEWEST_PAIRS, Limits, OneSeriesError, ReadOptions
from kcopula_core.tables.table import Source, Table, read_table
from kcopula_core.tables.times import has_dates, unmatched_dates, unread_dates
from kcopula_core.types import Floats

_MOST_FLAGS = 6  # different values


@dataclass(frozen=True, eq=False)
class Pair:
    """Two columns of numbers, with an account of how they were read."""

    values: Floats = field(repr=False)  # (n, 2)
    names: tuple[str, str]
    _account: Account = field(repr=False)
    _in_sequence: bool = field(repr=False)
    _read_dating: Callable[[], Dating] = field(default=Dating, repr=False)
    _can_change: bool = field(default=False, repr=False)

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def times(self) -> Times | None:
        """When each row was observed, with NaT for a row that has no date. None without dates."""
        return self._dating.times

    @property
    def events_per_year(self) -> float | None:
        """How many rows make a year, if the dates tell."""
        return self.rate.per_year if self.rate else None

    @property
    def rate(self) -> Rate | None:
        """`events_per_year`, with what in the dates gives it."""
        return self._dating.rate

    @property
    def why_undated(self) -> str | None:
        """What kept the file's dates from being read, if it has any."""
        return self._dating.why_undated

    @cached_property
    def _dating(self) -> Dating:
        return self._read_dating()

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed or left out."""
        return tuple(dict.fromkeys(self._account.notes))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What could make an estimate or a test of these pairs mislead."""
        found = cautions(self.values, self.names, self._in_sequence, self._can_change)
        return (*self._account.warnings, *found)

    @property
    def n_left_out(self) -> int:
        return self._account.n_left_out

    @property
    def missing_codes(self) -> tuple[float, ...]:
        """The numbers that were taken to mean "missing"."""
        return tuple(dict.fromkeys(self._account.missing_codes))

    @property
    def decimals(self) -> tuple[str, ...]:
        """The decimal mark of each column."""
        return tuple(self._account.decimals)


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
    """Read two columns, given by name or 0-based position, from a text file or a workbook.

    With a `second` file, y is its column, and `join` pairs the files' rows on "date" or by "row".
    `where`, such as {"site": "East"}, keeps one group's rows. `transform` is "values",
    "differences" or "log-returns". The other options override what the reader would find for
    itself, in both files; a table from `read_table` keeps the options it was read with.
    """
    check_choice(transform, TRANSFORMS, "transform")
    check_choice(join, JOINS, "way to join")
    options = ReadOptions(separator, decimal, header, encoding, sheet, missing, date_order, zeros)
    tables = [
        each if isinstance(each, Table) else read_table(each, limits=limits, **vars(options))
        for each in ([source] if second is None else [source, second])
    ]
    tables = tables if where is None else keep_groups(tables, where)
    account, takes_changes = Account(), transform != "values"
    is_on_date = second is not None and join == "date"
    positions = choose_columns(tables, x, y)
    if second is None:
        series = select(tables[0], positions, takes_changes, account)
        account.warnings += unmatched_dates(tables[0], positions)
        account.warnings += _doubt_partner(tables[0], positions) if None in (x, y) else []
    elif is_on_date:
        series = join_on_date(tables, positions, account)
    else:
        series = join_by_row(tables, positions, takes_changes, account)
    if takes_changes and not is_on_date:
        series = _oldest_first(series, tables, account)
    check_size(series, FEWEST_PAIRS + takes_changes, account)
    account.warnings += unmatched_options(tables, series.names, account)
    values, names = series.values, series.names
    if takes_changes:
        with np.errstate(over="ignore", divide="ignore"):
            values = changes(series, transform)
        label = "change in" if transform == "differences" else "log return of"
        names = tuple(f"{label} {name}" for name in names)
    _check_columns(values, names)
    side = dated_side(tables)
    if takes_changes or is_on_date:  # a change belongs to the later of its two rows
        dating = partial(dating_of, None if series.times is None else series.times[-len(values) :])
    else:
        own = positions if second is None else [positions[side]]
        dating = partial(read_dating, tables[side], own, series.lines[:, side])
    in_sequence = takes_changes or is_on_date or not _is_merely_sorted(tables[side], values)
    can_change = not takes_changes and has_dates(tables[side])
    values = np.ascontiguousarray(values)
    return Pair(values, (names[0], names[1]), account, in_sequence, dating, can_change)


def choose_columns(tables: Sequence[Table], x: str | int | None, y: str | int | None) -> list[int]:
    """The positions of x in the first table and of y in the last, where None is the likeliest."""
    joined = len(tables) == 2
    sides = (tables[0], tables[-1])
    for table, own in zip(tables, ([x], [y]) if joined else ([x, y],), strict=True):
        table.check_layout(*own)
    chosen = [
        None if wanted is None else find_column(table.header, wanted)
        for table, wanted in zip(sides, (x, y), strict=True)
    ]
    positions: list[int] = []
    for table, position in zip(sides, chosen, strict=True):
        if position is None:
            leading = table.leading_columns
            are_enough = len(measurements(leading)) > 2
            columns = leading if are_enough else table.columns
            taken = () if joined else (*chosen, *positions)
            if len(measured := measurements(columns)) == 1 and measured[0] in taken:
                raise _one_series(table, measured[0])
            free = [i for i in default_columns(columns, prices_first=joined) if i not in taken]
            if not free:
                raise InputError(_too_few_columns(table))
            position = free[0]
        positions.append(position)
    if not joined and positions[0] == positions[1]:
        name = quoted(tables[0].header.names[positions[0]])
        raise InputError(f"Both x and y are column {name}. Choose two different columns.")
    return positions if joined or x is not None or y is not None else sorted(positions)


def _one_series(table: Table, position: int) -> InputError:
    if table.n_rows < FEWEST_PAIRS:
        return InputError(_too_few_columns(table))
    others = [
        quoted(table.columns[i].name) for i in default_columns(table.columns) if i != position
    ]
    otherwise = f"Or set the separator or the header row: its columns are {_kinds_listed(table)}."
    if others:
        otherwise = (
            f"Its other numbers ({first_few(others)}) seem to be counters, ids or flags. "
            "To use one all the same, choose both x and y."
        )
    if clocks := [quoted(column.name) for column in table.columns if column.kind == "time"]:
        otherwise += (
            f" The times in {first_few(clocks)} were taken as times of day. "
            "To use them as lengths of time, choose both x and y."
        )
    how = "on date" if has_dates(table) else "by row"
    return OneSeriesError(
        f"{table.name} has one column of measurements, {quoted(table.columns[position].name)}. "
        f"Add a second file to join {how}. {otherwise}"
    )


def _doubt_partner(table: Table, positions: list[int]) -> list[str]:
    """A warning, if a column that was taken for want of another may be no measurement."""
    if measurements(table.leading_columns) != sorted(positions):
        return []
    columns = [table.leading_columns[position] for position in positions]
    if max(column.levels for column in columns) <= 2 * _MOST_FLAGS:
        return []
    return [
        f"{quoted(column.name)} was taken as a measurement, but has only {column.levels} "
        "different values. If it is a quality flag or a code, choose another column, or add a "
        "second file."
        for column in columns
        if column.is_whole and column.levels <= _MOST_FLAGS and not is_named_as_count(column.name)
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


def _oldest_first(series: Series, tables: Sequence[Table], account: Account) -> Series:
    if series.times is None:
        account.warnings += [warning for table in tables for warning in unread_dates(table)]
        account.note("There is no column of dates, so the rows were taken to run oldest first.")
        return series
    if repeats := len(series.times) - np.unique(series.times).size:
        account.warnings.append(
            f"Dates repeat in {counted(repeats, 'row')}. If the file holds several series, "
            "changes from row to row mix them: keep only the rows of one."
        )
    return in_date_order(series, series.times)


def _is_merely_sorted(table: Table, values: Floats) -> bool:
    """Sorted by a measurement and not by time, so that the order of the rows tells nothing."""
    kinds = {column.kind for column in table.leading_columns if column.is_sorted}
    return kinds.isdisjoint(DATE_KINDS) and ("number" in kinds or any(map(is_sorted, values.T)))


def _check_columns(values: Floats, names: Sequence[str]) -> None:
    for column, name in zip(values.T, names, strict=True):
        if not np.isfinite(column).all():
            raise InputError(f"Column {quoted(name)} overflows. Rescale it, or use its values.")
        if np.all(column == column[0]):
            raise InputError(
                f"Column {quoted(name)} is constant: every value is {column[0]:.10g}. "
                "Choose a column that varies."
            )
