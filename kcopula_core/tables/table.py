"""A file read as a table: its columns, and what was assumed to find them."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from kcopula_core.support.caching import cached_property
from kcopula_core.support.checks import FEWEST_PAIRS
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import on_lines, quoted
from kcopula_core.tables.cells import CellList, Cells
from kcopula_core.tables.evidence import MAJORITY
from kcopula_core.tables.layout import sideways
from kcopula_core.tables.layout.blocks import Blocks, find_blocks
from kcopula_core.tables.layout.body import Body, find_body
from kcopula_core.tables.layout.header import Header, find_header
from kcopula_core.tables.read_options import LimitError, Limits, ReadOptions, UnclearInputError
from kcopula_core.tables.text import non_tables
from kcopula_core.tables.text.encoding import encoding_name, to_utf8
from kcopula_core.tables.text.separators import split_text
from kcopula_core.tables.text.workbooks import Workbook, is_workbook
from kcopula_core.tables.values.columns import Column, describe, measurements, settle_clocks
from kcopula_core.tables.values.durations import holds_durations, read_durations
from kcopula_core.tables.values.numbers import Numbers, choose_decimal, decimal_votes, read_numbers
from kcopula_core.tables.values.survey import comment_rows
from kcopula_core.tables.values.zeros import likely_zeros, with_zeros, with_zeros_written_out
from kcopula_core.types import Indices, Integers

Source = str | os.PathLike[str] | bytes

_SAMPLED_ROWS = 500  # the first rows, and as many again at random, show what a column is for
_LEADING_COLUMNS = 30  # which hold a wide table's dates, its sites and a default pair
_SHEET_ROWS = 10  # a sheet with fewer is more likely a summary than the data


@dataclass(frozen=True)
class Table:
    """A file's columns, and what was assumed to find them. `read_pair` takes two of them."""

    name: str
    options: ReadOptions  # as given
    assumed: ReadOptions  # with the separator, encoding, sheet and header row that were used
    sheets: tuple[str, ...]
    file: Cells
    header: Header
    body: Body
    limits: Limits
    # By the positions of x and y. A warning and the buttons that answer it share one search.
    groupings: dict[tuple[int, ...], list[int]] = field(default_factory=dict, init=False)
    path: str | None = None  # where `read_table` finds the same table again; None for bytes

    @property
    def n_rows(self) -> int:
        return len(self.body.rows)

    @property
    def n_bytes(self) -> int:
        """Roughly the memory that the table takes."""
        return self.file.data.nbytes + self.file.cell_offsets.nbytes + 32 * len(self.file)

    @property
    def has_dates(self) -> bool:
        """Judged by the first columns, where a wide table has them."""
        return any(column.can_date and column.filled > MAJORITY for column in self.leading_columns)

    @property
    def is_one_series(self) -> bool:
        """Whether it has one measurement, so that the other must come from a second file."""
        return len(measurements(self.columns)) == 1

    @cached_property
    def lines(self) -> Indices:
        return self.file.lines[self.body.rows]

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return self._describe(self.leading_columns, len(self.header.names))

    @cached_property
    def leading_columns(self) -> tuple[Column, ...]:
        """The first of `columns`, which in a wide table are enough for most purposes."""
        return self._describe((), _LEADING_COLUMNS)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, where it is not what a plain CSV file would have."""
        notes = []
        if len(self.sheets) > 1:
            notes.append(f"The sheet {quoted(str(self.assumed.sheet))} was read.")
        encoding = self.assumed.encoding
        if encoding and not encoding.startswith("utf") and not self.options.encoding:
            notes.append(f"The encoding was taken to be {encoding_name(encoding)}.")
        if not self.header.line:
            notes.append("No row was taken as the header, so the columns are numbered.")
        above = self.file.lines[: self.header.first_data_row]
        if (skipped := above[above != self.header.line]).size:
            notes.append(f"Text above the data was skipped ({on_lines(skipped)}).")
        if self._sideways:
            notes.append(self._sideways)
        return (*notes, *self.file.notes, *self.header.notes, *self.body.notes)

    def check_layout(self, *wanted: str | int | None) -> None:
        """Refuse a table whose columns are not variables, unless the user has chosen some."""
        names = [each for each in wanted if isinstance(each, str) and not each.isdigit()]
        if all(each is None for each in wanted):
            if cause := self._sideways or self._one_series_in_blocks():
                raise InputError(cause)
        elif names and self._sideways:
            try:
                for name in names:
                    self.header.position(name)
            except InputError as error:
                raise InputError(f"{self._sideways} {error}") from None

    def cells(self, position: int) -> CellList:
        return self.file.column(self.body.rows, position)

    def numbers(self, position: int) -> Numbers:
        cells, name = self.cells(position), self.header.names[position]
        numbers = with_zeros(self._read_numbers(cells, position), cells, name, self.options.zeros)
        left_out = self._blocks.notes(position, self.header.names) if self._blocks else ()
        return replace(numbers, notes=left_out + numbers.notes)

    def zero_words(self, positions: Sequence[int]) -> tuple[str, ...]:
        """The words in these columns that may mean zero, such as "dry", but were not read as 0."""
        words: dict[str, int] = {}
        for i in positions:
            words |= likely_zeros(self.cells(i), self.numbers(i).values, self.header.aliases[i])
        return tuple(words)

    def preview(self, n_rows: int, n_columns: int) -> list[list[str]]:
        """The first rows' cells as the file has them."""
        return [self.file.block(row, n_columns).texts for row in self.body.rows[:n_rows, None]]

    def _read_numbers(self, cells: CellList, position: int) -> Numbers:
        name = self.header.names[position]
        if holds_durations(cells):
            hours = read_durations(cells, name, self.header.aliases[position])
            return replace(hours, decimal=self.decimal or "point")
        if self.options.decimal:
            return read_numbers(cells, name, self.options.decimal)
        separator = self.assumed.separator
        decimal, notes = choose_decimal(cells, self.lines, name, self.decimal, separator)
        return read_numbers(cells, name, decimal, notes)

    def _describe(self, known: tuple[Column, ...], count: int) -> tuple[Column, ...]:
        columns = list(known)
        for position, name in enumerate(self.header.names[len(known) : count], len(known)):
            cells = self.file.column(self.sample, position)
            column = describe(name, cells, columns, self.options.zeros)
            is_label = position == 0 and column.kind == "number" and self._starts_with_labels()
            columns.append(replace(column, kind="id") if is_label else column)
        return settle_clocks(columns)

    @cached_property
    def _sideways(self) -> str | None:
        """What to say of a table whose observations run along its lines."""
        if sideways.has_month_on_each_line(self.file, self.header.names):
            return sideways.MONTH_ON_EACH_LINE
        return sideways.variables_in_rows(self.file, self.body.rows, self.header)

    @cached_property
    def _blocks(self) -> Blocks | None:
        return find_blocks(self.file, self.body.rows, self.header, self.leading_columns)

    def _one_series_in_blocks(self) -> str | None:
        """A refusal, if the default pair would be two stretches of the same series."""
        if not (self._blocks and self._blocks.is_sure):
            return None
        if sum(self.columns[i].kind == "number" for i in self._blocks.positions[0][1:]) > 1:
            return None
        return (
            f"{self.name} has one series, which continues in blocks side by side. Put the blocks "
            "below one another, and take the other variable from a second file."
        )

    def _starts_with_labels(self) -> bool:
        """R's row names, or the index of pandas: whole numbers, with no name above them."""
        is_unnamed = bool(self.header.line) and not any(self.header.aliases[0])
        examples = self.file.column(self.sample, 0).examples
        return self.header.has_row_names or (is_unnamed and all(map(str.isdigit, examples)))

    @cached_property
    def sample(self) -> Integers:
        """The first rows, and others at random: a fixed step such as 24 could hide the hours."""
        rows = self.body.rows
        if len(rows) <= 2 * _SAMPLED_ROWS:
            return rows
        spread = np.random.default_rng(0).integers(_SAMPLED_ROWS, len(rows), _SAMPLED_ROWS)
        return np.concatenate([rows[:_SAMPLED_ROWS], rows[np.unique(spread)]])

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark that was given, or else the one that most of the numbers show."""
        if self.options.decimal:
            return self.options.decimal
        votes: Counter[str] = Counter()
        for position, column in enumerate(self.leading_columns):
            if column.kind == "number":
                votes += decimal_votes(self.file.column(self.sample, position))
        return votes.most_common(1)[0][0] if votes else None


def read_table(
    source: Source, *, name: str | None = None, limits: Limits | None = None, **options: Any
) -> Table:
    """Read a text file or a workbook as a table, from which `read_pair` can take pairs.

    Use it to see a file's columns, or to give each of two files its own options.

    Parameters
    ----------
    source : str, path or bytes
        A file's path, or its bytes.
    name : str, optional
        What messages call the file. By default, the last part of its path.
    limits : Limits, optional
        The largest file that is read.
    **options
        Any of `separator`, `decimal`, `header`, `encoding`, `sheet`, `missing`, `date_order` and
        `zeros`, as for `read_pair`.

    Returns
    -------
    Table
        With `n_rows`, `columns` (each with a `name` and a `kind`), `notes`, `sheets`, and the
        options that were used, as `assumed`.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> table = kc.read_table(b"year;peak;volume\\n1990;3,1;5\\n1991;2,4;3\\n1992;4,5;8\\n1993;2;6")
    >>> [(column.name, column.kind) for column in table.columns]
    [('year', 'year'), ('peak', 'number'), ('volume', 'number')]
    >>> table.assumed.separator, kc.read_pair(table, "volume", "peak").values[0].tolist()
    ('semicolon', [5.0, 3.1])
    """
    limits, chosen = limits or Limits(), ReadOptions(**options)
    content = source if isinstance(source, bytes) else _read_file(source, limits)
    limits.check_bytes(len(content))
    path = None if isinstance(source, bytes) else os.fspath(source)
    find_table = partial(_find_table, name or Path(path or "table").name, path, chosen, limits)
    if is_workbook(content):
        with closing(Workbook(content, limits)) as book:
            return _read_workbook(book, chosen, find_table)
    non_tables.check_signature(content)
    text, encoding = to_utf8(content, chosen.encoding)
    non_tables.check_syntax(text)
    sideways.check_is_not_packed(text)
    file, separator = split_text(text, chosen, limits)
    return find_table(file, replace(chosen, separator=separator, encoding=encoding, sheet=None))


def _read_file(path: object, limits: Limits) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Cannot read a {type(path).__name__}. Give a file's path or its bytes.")
    try:
        with Path(path).open("rb") as file:
            limits.check_bytes(os.fstat(file.fileno()).st_size)
            return file.read(limits.max_bytes + 1)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None


def _read_workbook(book: Workbook, options: ReadOptions, find_table: Callable[..., Table]) -> Table:
    """The chosen sheet, or else the first with two measurements and some rows, or the fullest."""
    sheets = (book.visible or book.sheets) if options.sheet is None else [book.find(options.sheet)]
    tables, refusals = [], []
    for sheet in sheets:
        assumed = replace(options, sheet=sheet, separator=None, encoding=None)
        try:
            table = find_table(book.cells(sheet), assumed, book.sheets)
        except LimitError:
            raise
        except InputError as refusal:
            refusals.append(refusal)
            continue
        n_numbers = sum(column.kind == "number" for column in table.columns)
        if n_numbers >= 2 and table.n_rows >= _SHEET_ROWS:
            return table
        tables.append((min(n_numbers, 2) * table.n_rows, table))
    if not tables:
        raise refusals[0]
    return max(tables, key=lambda scored: scored[0])[1]


def _find_table(
    name: str,
    path: str | None,
    options: ReadOptions,
    limits: Limits,
    file: Cells,
    assumed: ReadOptions,
    sheets: tuple[str, ...] = (),
) -> Table:
    if not len(file):
        raise InputError(f"The {'sheet' if sheets else 'file'} is empty. Choose another.")
    limits.check_lines(len(file))
    if file.extents.max() == 1 and (lines := _lines_in_one_column(file)):
        file, separator = split_text(lines.encode(), options, limits)
        assumed = replace(assumed, separator=separator)
    if file.separator and options.separator is None and options.header is None:
        non_tables.check_has_columns(file)
    sideways.check_width(file, limits)
    comments = comment_rows(file)
    numeric = with_zeros_written_out(file, options.zeros)
    header = find_header(numeric, comments, options.header)
    try:
        body = find_body(numeric, comments, header)
    except UnclearInputError:
        if sideways.has_month_on_each_line(file):  # lines of 28 to 31 days look like broken rows
            raise InputError(sideways.MONTH_ON_EACH_LINE) from None
        raise
    limits.check_rows(len(body.rows))
    assumed = replace(assumed, header=header.line)
    table = Table(name, options, assumed, sheets, file, header, body, limits, path)
    if table.n_rows < FEWEST_PAIRS and options.header is None:
        table.check_layout()  # with so few rows, a table on its side is the likeliest cause
    return table


def _lines_in_one_column(file: Cells) -> str | None:
    """The text of a sheet that has a whole line of CSV in each cell, or else None.

    A spreadsheet leaves that when it opens a file with the wrong separator.
    """
    cells = file.column(np.arange(len(file)), 0)
    if not any(mark in cells.text(len(cells) // 2) for mark in ",;\t|"):
        return None
    gaps = np.diff(file.lines, prepend=0)
    return "".join("\n" * int(gap) + cells.text(i) for i, gap in enumerate(gaps))[1:]
