"""Take the complete rows of some columns, and account for every other row."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, either, first_few, on_lines, quoted
from kcopula_core.tables.evidence import STRAY_SHARE
from kcopula_core.tables.groups import pooling_warnings
from kcopula_core.tables.layout.totals import find_summaries, starts_apart
from kcopula_core.tables.table import Table
from kcopula_core.tables.times import read_times, restart_warnings
from kcopula_core.tables.values.missing import find_doubtful_code, find_missing_codes
from kcopula_core.tables.values.numbers import Numbers
from kcopula_core.tables.values.zeros import likely_zeros, zero_cells
from kcopula_core.types import Floats, Indices, Integers, Mask


@dataclass(frozen=True)
class Series:
    """The complete rows of one or two columns."""

    file: str
    names: tuple[str, ...]
    values: Floats  # (rows, columns)
    lines: Indices  # likewise: where each value stands in its file
    times: Floats | None  # in seconds, if they were asked for
    n_summaries: int = 0  # the table's last rows, which sum up the others

    def take(self, rows: Integers | Mask) -> "Series":
        times = None if self.times is None else self.times[rows]
        return replace(self, values=self.values[rows], lines=self.lines[rows], times=times)


@dataclass
class Account:
    """What was assumed and left out on the way from a table to its numbers."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    missing_codes: list[float] = field(default_factory=list)
    zero_words: list[str] = field(default_factory=list)
    decimals: list[str] = field(default_factory=list)
    n_left_out: int = 0
    prefix: str = ""  # the file's name, where there are two

    def note(self, *notes: str) -> None:
        self.notes += [self.prefix + note for note in notes]

    def warn(self, *warnings: str) -> None:
        self.warnings += [self.prefix + warning for warning in warnings]

    def leave_out(self, lines: Indices, reason: str) -> None:
        if lines.size:
            self.n_left_out += lines.size
            self.note(f"{counted(lines.size, 'row')} left out: {reason} ({on_lines(lines)}).")


def select(table: Table, positions: list[int], dated: bool, account: Account) -> Series:
    """The rows that have a number in each of the columns. The `account` records the others.

    With `dated`, a row also needs a date, if the table has a column of them. A row that fails for
    several reasons is counted once, under the first.
    """
    account.note(*table.notes)
    account.leave_out(table.body.broken, "the cells do not match the columns")
    account.warn(*(pooling_warnings(table, positions) or restart_warnings(table, positions[0])))
    names = tuple(table.header.names[position] for position in positions)
    reasons: list[tuple[Mask, str]] = []
    columns = [_read_column(table, position, reasons, account) for position in positions]
    gaps = [np.isnan(column) for column in columns]
    for rows, _ in reasons:
        gaps = [gap & ~rows for gap in gaps]
    lacking = " or ".join(quoted(name) for name, gap in zip(names, gaps, strict=True) if gap.any())
    reasons.append((gaps[0] | gaps[-1], f"no value for {lacking}"))
    values = np.column_stack(columns)
    times = None
    if dated and (found := read_times(table, positions[0])):
        times = found[0]
        account.note(f"The rows were put in order of {quoted(found[1])}, oldest first.")
        reasons.append((np.isnan(times), f"no date in {quoted(found[1])}"))
    kept = np.ones(table.n_rows, dtype=bool)
    start = table.n_rows
    apart = starts_apart(table.file, table.body.rows, len(table.header.names), positions)
    if summaries := find_summaries(values, apart):
        start, row, kind = summaries
        account.note(
            f"Summaries were skipped ({on_lines(table.lines[start:])}): "
            f"line {table.lines[row]} is the {kind} of the rows above."
        )
        kept[start:] = False
    for rows, reason in reasons:
        account.leave_out(table.lines[rows & kept], reason)
        kept &= ~rows
    lines = np.broadcast_to(table.lines[:, None], values.shape)
    series = Series(table.name, names, values, lines, times, table.n_rows - start)
    return series if kept.all() else series.take(kept)


def check_size(series: Series, fewest: int, account: Account) -> None:
    if len(series.values) < fewest:
        causes = "".join(f" {note}" for note in account.notes if "left out:" in note)
        raise InputError(
            f"{series.file} gives {counted(len(series.values), 'complete row')} of "
            f"{' and '.join(map(quoted, series.names))}, and at least {fewest} are needed."
            f"{causes} Choose other columns, or a table with one observation in each row."
        )


def unmatched_options(tables: Sequence[Table], names: Sequence[str], account: Account) -> list[str]:
    """Warnings of the user's missing codes and words for zero that the pair's columns lack."""
    codes = [code for table in tables for code in table.options.missing or ()]
    words = [word for table in tables for word in table.options.zeros or ()]
    unmatched = {
        "missing code": [f"{code:.10g}" for code in codes if code not in account.missing_codes],
        "word for zero": [quoted(word) for word in words if word not in account.zero_words],
    }
    return [
        f"No cell of {either(names)} holds the {what} {' or '.join(dict.fromkeys(items))}. "
        "It changed nothing: check that it is written as in the file."
        for what, items in unmatched.items()
        if items
    ]


def _read_column(
    table: Table, position: int, reasons: list[tuple[Mask, str]], account: Account
) -> Floats:
    """The column's numbers. Rows that hold a word or a missing code are added to `reasons`."""
    name = quoted(table.header.names[position])
    numbers = table.numbers(position)
    account.note(*numbers.notes)
    account.decimals.append(numbers.decimal)
    values = numbers.values
    account.zero_words += numbers.zero_words
    if np.isnan(values).any():
        _account_for_words(table, position, numbers, account)
    if numbers.unreadable.any():
        examples = first_few(_examples(table, position, numbers.unreadable))
        reasons.append((numbers.unreadable, f"{name} is not a number, as in {examples}"))
    codes = table.options.missing
    found = find_missing_codes(values) if codes is None else codes
    for code in found:
        if (rows := values == code).any():
            reasons.append((rows, f"{name} is {code:.10g}, taken as a code for a missing value"))
            account.missing_codes.append(code)
    if codes is None and not found and (doubtful := find_doubtful_code(values)):
        account.warn(
            f"{name} is {doubtful:.10g} in "
            f"{counted(int(np.sum(values == doubtful)), 'row')}, apart from its other values. "
            "It was kept; if it means that a value is missing, list it among the missing codes."
        )
    return values


def _account_for_words(table: Table, position: int, numbers: Numbers, account: Account) -> None:
    """Warn if the cells that are no numbers may be the column's smallest or largest values."""
    name, cells = quoted(table.header.names[position]), table.cells(position)
    unreadable = numbers.unreadable
    if unreadable.any() and np.isnan(numbers.values).all():
        raise InputError(
            f"Column {name} holds no numbers: line {table.lines[unreadable.argmax()]} has "
            f"{_examples(table, position, unreadable)[0]}. Choose another column, or set the "
            "separator, the decimal mark or the header row."
        )
    if words := likely_zeros(cells, numbers.values, table.header.aliases[position]):
        account.warn(
            f"{name} loses {counted(sum(words.values()), 'row')} to {either(list(words))}, "
            "which is not a number. "
            "If that means zero, leaving out the smallest values distorts the dependence: "
            "list it among the words for zero."
        )
        unreadable = unreadable & ~zero_cells(cells, list(words))
    examples, count = _examples(table, position, unreadable), int(unreadable.sum())
    censored = any(example[1:2] in "<>≤≥" for example in examples)
    if censored or count > max(2, STRAY_SHARE * len(cells)):
        account.warn(
            f"{counted(count, 'cell')} of {name} could not be read as numbers, such as "
            f"{examples[0]}. If they are mostly small or mostly large values, leaving them out "
            "distorts the dependence."
        )


def _examples(table: Table, position: int, rows: Mask) -> list[str]:
    """Up to three different cells, from among the first 50 of these rows."""
    texts = table.file.column(table.body.rows[np.flatnonzero(rows)[:50]], position).texts
    return list(dict.fromkeys(map(quoted, texts)))[:3]
