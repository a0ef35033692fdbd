"""Files that hold several sites or other groups: find the column that names them, and keep one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real

import numpy as np
import pandas as pd

from kcopula_core.support.checks import FEWEST_PAIRS
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, first_few, quoted
from kcopula_core.tables.cells import CellList
from kcopula_core.tables.evidence import FIRST_STEPS, NEARLY_ALL
from kcopula_core.tables.table import Table
from kcopula_core.tables.values import names
from kcopula_core.tables.values.columns import DATE_KINDS, Column, is_interleaved, is_stacked
from kcopula_core.tables.values.names import DATE_PARTS, SITE_NAME, folded, name_words
from kcopula_core.tables.values.numbers import rough_numbers
from kcopula_core.types import Integers, Mask

Where = Mapping[str, str | float]

_MOST_COLUMNS = 3  # that get a warning each
_SHARED_DATES = 0.2  # with several sites, at least this share of the rows repeat another's date
_REPEATS_WITHIN = 0.02  # within one site at most this share do, as when a value was corrected
_PERIOD_NAME = re.compile(r"(?:.* )?(?:week ?day|dow|season|saison|half|dekad|pentad|shift)")
# Words such as "Monday", "wet" or "provisional" divide the rows too, but they name no site.
_NO_SITE = re.compile(
    r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|mo|tu|we|th|fr|sa|su|di|mi|do|so"
    r"|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch|(?:lun|mar|mercre|jeu|vendre|same)di|dimanche"
    r"|lunes|martes|miércoles|jueves|viernes|sábado|domingo|week(?:day|end)|h[12]"
    r"|spring|summer|autumn|fall|winter|djf|mam|jja|son|wet|dry|day|night|am|pm|morning|evening"
    r"|yes|no|y|n|true|false|0|1|ok|good|bad|approved|provisional|estimated|observed|measured"
    r"|m|f|(?:fe)?male|before|after"
)


def keep_groups(tables: Sequence[Table], where: Where) -> list[Table]:
    """Each table with only the rows whose cells have these values, in the columns that it has."""
    if not isinstance(where, Mapping):
        raise InputError(
            f"The rows to keep are given as {where!r}. Give a column and a value, "
            "as in {'site': 'East'}."
        )
    kept = list(tables)
    for column, value in where.items():
        refusals = []
        for index, table in enumerate(kept):
            try:
                position = table.header.position(column)
            except InputError as refusal:
                refusals.append(f"{table.name}: {refusal}" if len(tables) > 1 else str(refusal))
            else:
                kept[index] = _keep_group(table, position, value)
        if len(refusals) == len(tables):
            raise InputError(" ".join(dict.fromkeys(refusals)))
    return kept


def values_of(table: Table, position: int) -> tuple[str, ...]:
    """A column's different cells, in order of appearance."""
    texts = table.cells(position).labels.examples
    return tuple(text for text in texts if _is_label(text, table, position))


def groupings(table: Table, pair: Sequence[int]) -> dict[str, tuple[str, ...]]:
    """The names of the columns that seem to name sites, each with its values."""
    return {table.header.names[i]: values_of(table, i) for i in find_groupings(table, pair)}


def find_groupings(table: Table, pair: Sequence[int]) -> list[int]:
    """The positions of those columns. `pair` has the positions of x and y."""
    if tuple(pair) not in table.groupings:
        table.groupings[tuple(pair)] = _search(table, pair)
    return table.groupings[tuple(pair)]


def _search(table: Table, pair: Sequence[int]) -> list[int]:
    """Judged on a sample. Of columns that divide the rows alike, as name and id do, one counts."""
    columns = table.leading_columns
    patterns = (SITE_NAME, names.POSSIBLE_SITE_NAME) if table.has_dates else (SITE_NAME,)
    named = [any(each.fullmatch(name_words(c.name)) for each in patterns) for c in columns]
    found: dict[bytes, int] = {}
    order = sorted(range(len(columns)), key=lambda i: (not named[i], columns[i].n_distinct))
    for position in order:
        if not _may_name_sites(columns[position], named[position]):
            continue
        is_named = named[position] and columns[position].kind in ("text", "id")
        rows, labels = _labelled_rows(table, position, table.sample)
        partition = labels.shapes.tobytes()
        if is_named and labels.counts.size < rows.size < FEWEST_PAIRS * labels.counts.size:
            rows, labels = _labelled_rows(table, position, table.body.rows)  # too many for a sample
        if not 2 <= labels.counts.size <= rows.size / FEWEST_PAIRS:
            continue
        if is_named or _divides_like_sites(table, position, rows, labels, pair):
            found.setdefault(partition, position)
    return list(found.values())[:_MOST_COLUMNS]


def pooling_warnings(table: Table, pair: Sequence[int]) -> list[str]:
    warnings = []
    for position in find_groupings(table, pair):
        name = quoted(table.header.names[position])
        one, other, *_ = map(quoted, _labelled_rows(table, position, table.sample)[1].examples)
        warnings.append(
            f"The rows come from several groups in column {name}, such as {one} and {other}. "
            "Pooling them can hide or even reverse the dependence within each. To use one group, "
            f"keep only the rows where {name} has its value."
        )
    return warnings


def _keep_group(table: Table, position: int, value: object) -> Table:
    name = quoted(table.header.names[position])
    if not isinstance(value, str | Real):
        raise InputError(f"The rows to keep have {name} equal to {value!r}. Give one value.")
    rows = _rows_with(table, position, str(value))
    if not rows.any():
        listed = first_few([quoted(text) for text in values_of(table, position)], 20)
        raise InputError(
            f"No row of {table.name} has {quoted(str(value))} in column {name}. "
            + (f"Choose from: {listed}." if listed else "The column is empty.")
        )
    how = f"where {name} is {quoted(str(value))}"
    if (heads := _block_heads(table, position)) is not None:
        rows = rows[heads]
        how += ", or is empty below that"
    if rows.sum() < FEWEST_PAIRS and rows.sum() < table.n_rows:
        raise InputError(
            f"{table.name} has only {counted(int(rows.sum()), 'row')} {how}. Choose a larger "
            "group, or keep all the rows."
        )
    note = f"Of {counted(table.n_rows, 'row')}, only the {rows.sum():,} {how} were used."
    body = replace(table.body, rows=table.body.rows[rows], notes=(*table.body.notes, note))
    return replace(table, body=body, path=None)


def _rows_with(table: Table, position: int, value: str) -> Mask:
    """The rows with exactly this text, or else with it in any capitals, or else with this number.

    So "7" finds 007 and 7.0, unless some row has just 7.
    """
    cells = table.cells(position)
    labels, wanted = cells.labels, folded(value)
    if value in labels.examples:
        return labels.matching(lambda text: text == value)
    rows = labels.matching(lambda text: folded(text) == wanted)
    is_number = re.fullmatch(r"\s*[-+]?[0-9]*\.?[0-9]+", value)
    return rough_numbers(cells) == float(value) if is_number and not rows.any() else rows


def _block_heads(table: Table, position: int) -> Integers | None:
    """If labels stand only on the first row of each block, as in merged cells: each row's first."""
    may_head = position == 0 or SITE_NAME.fullmatch(name_words(table.header.names[position]))
    first_two = table.file.column(table.body.rows[:2], position).texts
    if not may_head or list(map(bool, first_two)) != [True, False]:
        return None
    labels = table.cells(position).labels  # the second is the empty one, which alone may repeat
    if np.sum(labels.counts > 1) != 1 or labels.counts[1] <= table.n_rows / 2:
        return None
    return np.maximum.accumulate(np.arange(table.n_rows) * (labels.shapes != 1))


def _labelled_rows(table: Table, position: int, rows: Integers) -> tuple[Integers, CellList]:
    """Those of the rows that have a label, and their labels."""
    if (heads := _block_heads(table, position)) is not None:
        above = table.body.rows[heads[np.searchsorted(table.body.rows, rows)]]
        return rows, table.file.column(above, position).labels
    labels = table.file.column(rows, position).labels
    if labels.counts.size < rows.size:  # if all differ there are no groups, and decoding is slow
        rows = rows[labels.matching(lambda text: _is_label(text, table, position))]
        labels = table.file.column(rows, position).labels
    return rows, labels


def _is_label(text: str, table: Table, position: int) -> bool:
    """Neither empty, nor the column's name in a repeated header."""
    return bool(text) and text not in table.header.aliases[position]


def _may_name_sites(column: Column, is_named: bool) -> bool:
    if column.kind not in ("text", "id", "counter") and not column.is_whole:
        return False
    if column.kind in (*DATE_KINDS, *DATE_PARTS):
        return False
    words = name_words(column.name)
    is_other = names.FLAG_NAME.fullmatch(words) or _PERIOD_NAME.fullmatch(words)
    return is_named or not (is_other or names.is_named_for_time(column.name))


def _divides_like_sites(
    table: Table, position: int, rows: Integers, labels: CellList, pair: Sequence[int]
) -> bool:
    """For a column whose name does not tell: by the order of its labels, and by the dates."""
    columns, codes = table.leading_columns, labels.shapes
    is_sparse = rows.size < NEARLY_ALL * table.sample.size
    is_flag = is_sparse or labels.counts.max() > NEARLY_ALL * rows.size
    if is_flag or all(_NO_SITE.fullmatch(folded(text)) for text in labels.examples):
        return False
    stacked = is_stacked(codes)
    is_regular = stacked or is_interleaved(codes[: max(FIRST_STEPS, codes.size // 2)])
    is_measured = columns[position].kind in ("number", "counter")
    dates = [i for i, column in enumerate(columns) if column.can_date]
    if dates and (is_regular or not is_measured) and _tell_dates_apart(table, rows, codes):
        return True
    # Sorting a file by x also puts labels such as "small" and "large" in blocks, without any sites.
    is_sorted = any(columns[i].is_sorted for i in pair if i < len(columns))
    if position in pair or (is_measured and position > min(pair, default=0)) or is_sorted:
        return False
    # If the dates run on through the blocks, the labels mark periods of one record, not sites.
    return stacked and not columns[dates[0]].is_sorted if dates else is_regular


def _tell_dates_apart(table: Table, rows: Integers, codes: Integers) -> bool:
    """Whether many dates recur, but hardly any within one group."""
    parts = {
        position: table.file.column(rows, position).labels.shapes
        for position, column in enumerate(table.leading_columns)
        if column.kind in (*DATE_KINDS, *DATE_PARTS, "time")
    }
    moments = pd.DataFrame(parts)
    within = moments.assign(group=codes).duplicated().mean()
    return bool(moments.duplicated().mean() > _SHARED_DATES and within < _REPEATS_WITHIN)
