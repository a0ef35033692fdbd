"""Rows that sum up the others, known by their labels or else by their numbers."""

import re
from functools import cache, partial

import numpy as np

from kcopula_core.support.compiled import compiled
from kcopula_core.tables.cells import Bytes, Cells
from kcopula_core.tables.evidence import MAJORITY
from kcopula_core.tables.values.numbers import rough_numbers
from kcopula_core.tables.values.survey import Sort, survey
from kcopula_core.types import Floats, Indices, Integers, Mask

_TOTAL = (
    r"(?:sub-?)?(?:totals?|totale|totaux|totaal|totalt)|sum|summe|suma|somme|soma|razem|toplam|celkem"
    r"|(?:ins)?gesamt(?:summe|ergebnis)?|zwischensumme|итого|всего|合計|合计|总计|합계"
)
_MEAN = (
    r"mean|average|avg|median|overall|mittel(?:wert)?|durchschnitt|moyenne|promedio|gemiddelde"
    r"|średnia|ortalama|среднее|平均"
)
_QUALIFIER = r"(?:\W+(?:for|of|all|g[eé]n[eé]ral|values?|[0-9]+)\b.*|\s*[(:].*|\W*)"
_LABELS = {
    "total": re.compile(rf"\W*(?:.*\s)?(?:{_TOTAL}){_QUALIFIER}", re.IGNORECASE),
    "mean": re.compile(rf"\W*(?:.*\s)?(?:{_MEAN}){_QUALIFIER}", re.IGNORECASE),
    # "Max" may be a person, "SD" a state and "Media" a sector, so one of these proves nothing.
    "statistic": re.compile(
        r"(?:min(?:imum)?|max(?:imum)?|count|n|all|m[eé]dia|range|var(?:iance)?|sd|std|[0-9]+%"
        r"|[eé]cart.type|standardabweichung|desvia[cç]\w+ \w+|mediana|médiane|anzahl"
        rf"|st(?:d|andard)?\.?\s?(?:dev(?:iation)?|error)|skew(?:ness)?|kurtosis){_QUALIFIER}",
        re.IGNORECASE,
    ),
}
_STEMS = ("tota", "sum", "gesamt", "того", "計", "计", "mean", "average")
_LONGEST_LABEL = 60  # characters
_LABEL_COLUMNS = 3  # the first of a row, where its label may be
_LABELS_SAMPLED = 2000
_MANY_LABELS = 200  # different ones in that sample, for which the patterns would be too slow
_ROWS_COMPARED = 200  # labelled rows with their groups, or the last rows with each other
_COLUMNS_COMPARED = 10
_MOST_SUMMARIES = 8  # rows at the end, as many as pandas's describe() prints
_FEWEST_ROWS = 5  # above a summary; with fewer, a row may be their sum by chance
_GROUP_ROUNDING = 5e-3  # of a labelled total or mean, as if it were printed with three digits
_SUM_ROUNDING = 1e-4  # of a sum without a label, for which the digits are the only evidence
_MEAN_ROUNDING = (500, 20)  # a mean is matched to within 1/500 to 1/20 of the spread


def summary_kind(label: str) -> str | None:
    """Whether a row's label names a "total", a "mean" or another "statistic"."""
    kinds = (kind for kind, pattern in _LABELS.items() if pattern.fullmatch(label))
    return next(kinds, None) if len(label) <= _LONGEST_LABEL else None


def total_rows(file: Cells, rows: Integers, value_columns: Integers) -> Mask:
    """The rows, anywhere in the table, that one of their first cells calls a total or a mean.

    "Total loss" and "Average" may also be categories. So the numbers must add up as well, except in
    one or two rows that start with "Total".
    """
    mentions = cache(partial(_mention_totals, file))
    found = np.zeros(len(rows), dtype=bool)
    for position in range(min(_LABEL_COLUMNS, max(1, int(value_columns[-1])))):
        cells = file.column(rows, position)
        worded = np.flatnonzero(_has_letter_at_an_end(cells.data, cells.starts, cells.ends))
        sample = file.column(rows[worded[:: 1 + worded.size // _LABELS_SAMPLED]], position)
        if worded.size > _LABELS_SAMPLED and len(sample.counts) > _MANY_LABELS:
            worded = worded[mentions()[rows[worded]]]
        labels = file.column(rows[worded], position)
        kinds = [summary_kind(text) for text in labels.examples]
        for kind in filter(kinds.__contains__, ("total", "mean")):
            marked = worded[np.array([each == kind for each in kinds])[labels.shapes]]
            is_plain = kind == "total" and position == 0 and marked.size <= 2
            if is_plain or _sum_up_groups(file, rows, marked, value_columns, kind):
                found[marked] = True
    return found


@compiled
def _has_letter_at_an_end(data: Bytes, starts: Indices, ends: Indices) -> Mask:
    worded = ends > starts
    for cell in range(starts.size):
        worded[cell] = worded[cell] and max(data[starts[cell]], data[ends[cell] - 1]) >= ord("A")
    return worded


def _mention_totals(file: Cells) -> Mask:
    """The rows that contain part of a word for a total. It is far quicker than the patterns."""
    text = file.data.tobytes().lower()
    stems = [stem for stem in map(str.encode, _STEMS) if stem in text]
    places = [found.start() for stem in stems for found in re.finditer(stem, text)]
    row_starts = file.cell_offsets[file.row_offsets[:-1]]
    return np.bincount(np.searchsorted(row_starts, places, "right") - 1, minlength=len(file)) > 0


def _sum_up_groups(
    file: Cells, rows: Integers, marked: Integers, places: Integers, kind: str
) -> bool:
    if kind == "mean" and marked.size == 1:  # one row may equal a mean by chance
        return False
    if marked.size > _ROWS_COMPARED:
        rows, marked = rows[: marked[_ROWS_COMPARED]], marked[:_ROWS_COMPARED]
    is_marked = np.isin(np.arange(len(rows)), marked)
    columns = (rough_numbers(file.column(rows, i)) for i in places[:_COLUMNS_COMPARED])
    return any(_sum_up(column, is_marked, kind) for column in columns)


def _sum_up(column: Floats, marked: Mask, kind: str) -> bool:
    """Whether most marked rows are the totals or means of the groups above, or of those below."""
    groups = np.cumsum(marked)
    counted = ~marked & ~np.isnan(column)
    expected = np.bincount(groups, np.where(counted, column, 0)).astype(np.float64)
    if not counted.any():
        return False
    with np.errstate(over="ignore", invalid="ignore"):
        tolerance = _GROUP_ROUNDING * np.abs(column[marked])
        if kind == "mean":
            # Any year is within 0.5% of the mean year, so it must be within 1% of the spread too.
            expected = expected / np.bincount(groups, counted)
            spread = np.sqrt(np.mean((column - expected[groups])[counted] ** 2))
            tolerance = np.minimum(tolerance, spread / 100)
        gaps = (np.abs(column[marked] - each) for each in (expected[:-1], expected[1:]))
        return any(np.mean(gap < tolerance) > MAJORITY for gap in gaps)


def find_summaries(values: Floats, apart: list[int]) -> tuple[int, int, str] | None:
    """Last rows that have no known label, but whose numbers show them to be summaries.

    Gives the row at which they start, the row among them that proves it, and whether that is the
    "sum" or the "mean" of the rows above. They start in the last row, or in one of those that
    `starts_apart` gave.
    """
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


def starts_apart(file: Cells, body: Integers, width: int, pair: list[int]) -> list[int]:
    """The last rows of the `body` that start something new.

    They follow the only empty line, or else from there on the columns beside the `pair` hold other
    sorts of cell than above, such as nothing in place of a date.
    """
    rows, width = body[-_ROWS_COMPARED:], min(width, _COLUMNS_COMPARED)
    others = [position for position in range(width) if position not in pair]
    looks = [row.tobytes() for row in np.minimum(survey(file, rows, width)[:, others], Sort.NUMBER)]
    gaps = (1 + np.flatnonzero(np.diff(file.lines[rows]) > 1)).tolist()
    return [
        len(body) - len(rows) + at
        for at in range(max(1, len(rows) - _MOST_SUMMARIES), len(rows))
        if gaps[:1] == [at] or set(looks[at:]).isdisjoint(looks[:at])
    ]


def _is_sum(above: list[Floats], row: Floats) -> bool:
    if not np.allclose(row, [column.sum() for column in above], rtol=_SUM_ROUNDING, atol=0):
        return False
    return bool(np.any(np.abs(row) > [np.abs(column).max(initial=0) for column in above]))


def _is_mean(column: Floats, value: float) -> bool:
    """Whether the value is the column's mean, to within its last printed digit.

    That tolerance is held between 1/500 of the spread, since the values were rounded too, and 1/20
    of it, lest any ordinary whole number pass for the mean.
    """
    if not column.size or np.isnan(value):
        return False
    last_digit = 10.0 ** -len(np.format_float_positional(value).partition(".")[2])
    least, most = column.std() / np.array(_MEAN_ROUNDING)
    return bool(abs(value - column.mean()) < np.clip(last_digit, least, most))
