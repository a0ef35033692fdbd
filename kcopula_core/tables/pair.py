"""From one or two files to the pair of columns that a copula is estimated from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from kcopula_core.checks import check_choice
from kcopula_core.errors import InputError
from kcopula_core.tables.cautions import cautions
from kcopula_core.tables.columns import DATE_KINDS, default_columns, find_column
from kcopula_core.tables.dates import is_sorted
from kcopula_core.tables.dating import Dating, dating_of, read_dating
from kcopula_core.tables.options import Limits, ReadOptions, UnclearInputError
from kcopula_core.tables.rate import Rate, Times
from kcopula_core.tables.selection import Account, select
from kcopula_core.tables.series import TRANSFORMS, Series, changes, copied_rows, in_date_order, join
from kcopula_core.tables.table import Source, Table, read_table
from kcopula_core.tables.times import unmatched_dates, unread_dates
from kcopula_core.tables.wording import counted, first_few, quoted
from kcopula_core.types import Floats

_FEWEST_PAIRS = 4


@dataclass(frozen=True, eq=False)
class Pair:
    """Two columns of numbers, with an account of how they were read."""

    values: Floats = field(repr=False)  # (n, 2)
    names: tuple[str, str]
    _account: Account = field(repr=False)
    _in_sequence: bool = field(repr=False)
    _read_dating: Callable[[], Dating] = field(default=Dating, repr=False)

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
        return (*self._account.warnings, *cautions(self.values, self.names, self._in_sequence))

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
    transform: str = "values",
    separator: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    missing: Sequence[float] | None = None,
    date_order: str | None = None,
    limits: Limits | None = None,
) -> Pair:
    """Read two columns, given by name or 0-based position, from a text file or a workbook.

    With a `second` file, y is its column, and the files are joined on date. `transform` is
    "values", "differences" or "log-returns". The other options override what the reader would
    find for itself, in both files; a table from `read_table` keeps the options it was read with.
    """
    check_choice(transform, TRANSFORMS, "transform")
    options = ReadOptions(separator, decimal, header, encoding, sheet, missing, date_order)
    tables = [
        each if isinstance(each, Table) else read_table(each, limits=limits, **vars(options))
        for each in ([source] if second is None else [source, second])
    ]
    account = Account()
    positions = choose_columns(tables, x, y)
    if second is None:
        series = _from_one_table(tables[0], positions, transform, account)
    else:
        series = _from_two_tables(tables, positions, account)
    _check_size(series, _FEWEST_PAIRS + (transform != "values"), account)
    values, names = series.values, series.names
    if transform != "values":
        with np.errstate(over="ignore", divide="ignore"):
            values = changes(series, transform)
        label = "change in" if transform == "differences" else "log return of"
        names = tuple(f"{label} {name}" for name in names)
    _check_columns(values, names)
    in_sequence = (
        second is not None or transform != "values" or not _is_merely_sorted(tables[0], values)
    )
    if second is None and transform == "values":
        dating = partial(read_dating, tables[0], positions, series.lines[:, 0])
    else:  # a change belongs to the later of its two rows
        dating = partial(dating_of, None if series.times is None else series.times[-len(values) :])
    return Pair(np.ascontiguousarray(values), (names[0], names[1]), account, in_sequence, dating)


def choose_columns(tables: Sequence[Table], x: str | int | None, y: str | int | None) -> list[int]:
    """The positions of x in the first table and of y in the last, where None is the likeliest."""
    joined = len(tables) == 2
    sides = (tables[0], tables[-1])
    chosen = [
        None if wanted is None else find_column(table.header, wanted)
        for table, wanted in zip(sides, (x, y), strict=True)
    ]
    positions: list[int] = []
    for table, position in zip(sides, chosen, strict=True):
        if position is None:
            leading = table.leading_columns
            are_enough = sum(column.kind == "number" for column in leading) > 2
            free = default_columns(leading if are_enough else table.columns, prices_first=joined)
            free = [i for i in free if joined or i not in (*chosen, *positions)]
            if not free:
                raise InputError(_too_few_columns(table))
            position = free[0]
        positions.append(position)
    if not joined and positions[0] == positions[1]:
        name = quoted(tables[0].header.names[positions[0]])
        raise InputError(f"Both x and y are column {name}. Choose two different columns.")
    return positions if joined or x is not None or y is not None else sorted(positions)


def _too_few_columns(table: Table) -> str:
    if table.n_rows < _FEWEST_PAIRS:
        return (
            f"{table.name} has {counted(table.n_rows, 'row')} of data, and at least "
            f"{_FEWEST_PAIRS} are needed. Give a table with one observation in each row."
        )
    listed = first_few([f"{quoted(c.name)} ({c.kind})" for c in table.columns], 8)
    return (
        f"{table.name} has too few columns of numbers that vary. It has: {listed}. "
        "Add a second file to join on date, or set the separator or the header row."
    )


def _from_one_table(table: Table, positions: list[int], transform: str, account: Account) -> Series:
    series = select(table, positions, transform != "values", account)
    account.warnings += unmatched_dates(table, positions)
    if transform == "values":
        return series
    if series.times is None:
        account.warnings += unread_dates(table)
        account.note("There is no column of dates, so the rows were taken to run oldest first.")
        return series
    if repeats := len(series.times) - np.unique(series.times).size:
        account.warnings.append(
            f"Dates repeat in {counted(repeats, 'row')}. If the file holds several series, "
            "changes from row to row mix them: keep one series in each column."
        )
    return in_date_order(series, series.times)


def _from_two_tables(tables: list[Table], positions: list[int], account: Account) -> Series:
    sides: list[Series] = []
    for table, position in zip(tables, positions, strict=True):
        account.prefix = f"{table.name}: "
        try:
            series = select(table, [position], True, account)
        except UnclearInputError as question:
            question.file = len(sides)
            raise
        if series.times is None:
            raise InputError(
                f"{table.name} has no column of dates to join on. Add one, with dates such as "
                "2024-01-31, or put both columns in one file."
            )
        _check_size(series, _FEWEST_PAIRS, account)
        copies = copied_rows(series, series.times)
        account.leave_out(series.lines[copies, 0], "an earlier row has the same date and value")
        sides.append(series.take(~copies))
    account.prefix = ""
    joined, notes = join(*sides)
    account.note(*notes)
    account.n_left_out += sum(len(side.values) - len(joined.values) for side in sides)
    return joined


def _is_merely_sorted(table: Table, values: Floats) -> bool:
    """Sorted by a measurement and not by time, so that the order of the rows tells nothing."""
    kinds = {column.kind for column in table.leading_columns if column.is_sorted}
    return kinds.isdisjoint(DATE_KINDS) and ("number" in kinds or any(map(is_sorted, values.T)))


def _check_size(series: Series, fewest: int, account: Account) -> None:
    if len(series.values) < fewest:
        causes = "".join(f" {note}" for note in account.notes if "left out" in note)
        raise InputError(
            f"{series.file} gives {counted(len(series.values), 'complete row')} of "
            f"{' and '.join(map(quoted, series.names))}, and at least {fewest} are needed."
            f"{causes} Choose other columns, or a table with one observation in each row."
        )


def _check_columns(values: Floats, names: Sequence[str]) -> None:
    for column, name in zip(values.T, names, strict=True):
        if not np.isfinite(column).all():
            raise InputError(f"Column {quoted(name)} overflows. Rescale it, or use its values.")
        if np.all(column == column[0]):
            raise InputError(
                f"Column {quoted(name)} is constant: every value is {column[0]:.10g}. "
                "Choose a column that varies."
            )
