"""Last rows that no known label calls summaries, but whose numbers show them to be."""

import numpy as np

from kcopula_core.tables.table import Table
from kcopula_core.tables.values.survey import Sort, survey
from kcopula_core.types import Floats

_MOST_SUMMARIES = 8
_FEWEST_ROWS = 5
_ROWS_COMPARED = 200
_COLUMNS_COMPARED = 10


def find_summaries(table: Table, values: Floats, pair: list[int]) -> tuple[int, int, str] | None:
    """The row at which they start, and the one among them that is the "sum" or the "mean"."""
    apart = _starts_apart(table, pair)
    for start in dict.fromkeys([*apart, len(values) - 1]):
        if start < _FEWEST_ROWS:
            continue
        above = [column[~np.isnan(column)] for column in values[:start].T]
        with np.errstate(over="ignore", invalid="ignore"):
            for row in range(start, len(values)):
                if _is_sum(above, values[row]):
                    return start, row, "sum"
                # A row may equal the mean by chance, so it must also stand apart.
                if start in apart and all(map(_is_mean, above, values[row])):
                    return start, row, "mean"
    return None


def _starts_apart(table: Table, pair: list[int]) -> list[int]:
    """Rows from which on none looks like any above, or that follow the only empty line."""
    rows = table.body.rows[-_ROWS_COMPARED:]
    width = min(len(table.header.names), _COLUMNS_COMPARED)
    others = [position for position in range(width) if position not in pair]
    sorts = np.minimum(survey(table.file, rows, width)[:, others], Sort.NUMBER)
    looks = [row.tobytes() for row in sorts]
    gaps = (1 + np.flatnonzero(np.diff(table.file.lines[rows]) > 1)).tolist()
    return [
        table.n_rows - len(rows) + at
        for at in range(max(1, len(rows) - _MOST_SUMMARIES), len(rows))
        if gaps[:1] == [at] or set(looks[at:]).isdisjoint(looks[:at])
    ]


def _is_sum(above: list[Floats], row: Floats) -> bool:
    if not np.allclose(row, [column.sum() for column in above], rtol=1e-4, atol=0):
        return False
    return bool(np.any(np.abs(row) > [np.abs(column).max(initial=0) for column in above]))


def _is_mean(column: Floats, value: float) -> bool:
    """To within the value's last digit, if that is small beside the column's spread."""
    if not column.size or np.isnan(value):
        return False
    last_digit = 10.0 ** -len(np.format_float_positional(value).partition(".")[2])
    spread = column.std()
    return bool(abs(value - column.mean()) < np.clip(last_digit, spread / 500, spread / 20))
