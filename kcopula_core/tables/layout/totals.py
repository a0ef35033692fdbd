"""Rows that sum up the others, and have a label that says so."""

import re
from functools import cache, partial

import numpy as np

from kcopula_core.support.compiled import compiled
from kcopula_core.tables.cells import Bytes, Cells, Offsets
from kcopula_core.tables.values.numbers import rough_numbers
from kcopula_core.types import Floats, Integers, Mask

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
    # These could also be a person, a state or a sector, so alone they prove nothing.
    "statistic": re.compile(
        r"(?:min(?:imum)?|max(?:imum)?|count|n|all|m[eé]dia|range|var(?:iance)?|sd|std|[0-9]+%"
        r"|[eé]cart.type|standardabweichung|desvia[cç]\w+ \w+|mediana|médiane|anzahl"
        rf"|st(?:d|andard)?\.?\s?(?:dev(?:iation)?|error)|skew(?:ness)?|kurtosis){_QUALIFIER}",
        re.IGNORECASE,
    ),
}
_STEMS = [
    stem.encode() for stem in ("tota", "sum", "gesamt", "того", "計", "计", "mean", "average")
]
_LONGEST_LABEL = 60
_LABELS_SAMPLED = 2000
_MANY_LABELS = 200
_GROUPS_CHECKED = 200
_COLUMNS_CHECKED = 10
_LABEL_COLUMNS = 3
_LETTER_A = ord("A")


def summary_kind(label: str) -> str | None:
    """Whether a row's label names a "total", a "mean" or another "statistic"."""
    kinds = (kind for kind, pattern in _LABELS.items() if pattern.fullmatch(label))
    return next(kinds, None) if len(label) <= _LONGEST_LABEL else None


def total_rows(file: Cells, rows: Integers, value_columns: Integers) -> Mask:
    """Rows anywhere that one of their first cells calls the totals or means of a group."""
    mentions = cache(partial(_mention_totals, file))
    found = np.zeros(len(rows), dtype=bool)
    for position in range(min(_LABEL_COLUMNS, max(1, int(value_columns[-1])))):
        cells = file.column(rows, position)
        worded = np.flatnonzero(_has_letter_at_an_end(cells.data, cells.starts, cells.ends))
        sample = file.column(rows[worded[:: 1 + worded.size // _LABELS_SAMPLED]], position)
        if worded.size > _LABELS_SAMPLED and len(sample.shape_counts) > _MANY_LABELS:
            worded = worded[mentions()[rows[worded]]]
        labels = file.column(rows[worded], position)
        kinds = [summary_kind(text) for text in labels.examples]
        for kind in filter(kinds.__contains__, ("total", "mean")):
            marked = worded[np.array([each == kind for each in kinds])[labels.shapes]]
            # Other labels may be categories, as a total loss and an average rating are.
            is_plain = kind == "total" and position == 0 and marked.size <= 2
            if is_plain or _sum_up_groups(file, rows, marked, value_columns, kind):
                found[marked] = True
    return found


@compiled
def _has_letter_at_an_end(data: Bytes, starts: Offsets, ends: Offsets) -> Mask:
    worded = np.zeros(starts.size, dtype=np.bool_)
    for cell in range(starts.size):
        if ends[cell] > starts[cell]:
            worded[cell] = max(data[starts[cell]], data[ends[cell] - 1]) >= _LETTER_A
    return worded


def _mention_totals(file: Cells) -> Mask:
    """A quick search, which spares the pattern a million different labels."""
    text = file.data.tobytes().lower()
    places = [found.start() for stem in _STEMS if stem in text for found in re.finditer(stem, text)]
    row_starts = file.cell_offsets[file.row_offsets[:-1]]
    mentions = np.zeros(len(file), dtype=bool)
    mentions[np.searchsorted(row_starts, places, side="right") - 1] = True
    return mentions


def _sum_up_groups(
    file: Cells, rows: Integers, marked: Integers, value_columns: Integers, kind: str
) -> bool:
    if kind == "mean" and marked.size == 1:  # too little to go on
        return False
    if marked.size > _GROUPS_CHECKED:
        rows, marked = rows[: marked[_GROUPS_CHECKED]], marked[:_GROUPS_CHECKED]
    is_marked = np.zeros(len(rows), dtype=bool)
    is_marked[marked] = True
    columns = (rough_numbers(file.column(rows, i)) for i in value_columns[:_COLUMNS_CHECKED])
    return any(_sum_up(column, is_marked, kind) for column in columns)


def _sum_up(column: Floats, marked: Mask, kind: str) -> bool:
    """Whether most marked rows are the totals or means of the groups above, or of those below."""
    groups = np.cumsum(marked)
    counted = ~marked & ~np.isnan(column)
    expected = np.bincount(groups, np.where(counted, column, 0)).astype(np.float64)
    if not counted.any():
        return False
    with np.errstate(over="ignore", invalid="ignore"):
        tolerance = 5e-3 * np.abs(column[marked])
        if kind == "mean":
            # A year or a level that hardly varies is always near its mean, and proves nothing.
            expected = expected / np.bincount(groups, counted)
            spread = np.sqrt(np.mean((column - expected[groups])[counted] ** 2))
            tolerance = np.minimum(tolerance, spread / 100)
        return any(
            np.mean(np.abs(column[marked] - each) < tolerance) > 0.5
            for each in (expected[:-1], expected[1:])
        )
