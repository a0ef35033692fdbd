"""Words such as "no rain" that stand for zero. They are read as 0 only if the user lists them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kcopula_core.support.phrases import counted, either, quoted
from kcopula_core.tables.cells import ZERO, CellList, Cells
from kcopula_core.tables.values.labels import Labels, folded, some_cells
from kcopula_core.tables.values.missing import is_missing_word
from kcopula_core.tables.values.numbers import Numbers
from kcopula_core.types import Floats, Mask

_USUAL_WORD = re.compile(
    r"dry|t|tr\.?|traces?|calm|zero|trocken|spuren|sec|seco|ip|no (?:rain|snow|flow|precip|wind).*"
)
_FAILURE_WORD = re.compile(
    r"m|e|x+|ice|eqp|bkw|ssn|err.*|fail.*|fault.*|broken|bad|invalid|lost|gap|off(?:line)?|miss.*"
    r"|maint.*|defe[ck]t|fehl.*|no (?:record|reading|obs|value|report).*|not (?!detected).*"
    r"|[-+]?inf"
)
# These usually mean "missing", as a dash does. In a laboratory, ND is "not detected".
_NOTHING = re.compile(r"nil|none|n\.?d\.?")
_DASH = re.compile("[-–—]+")
_MOST_WORDS = 5
_MOST_SPELLINGS = 1000
_MANY_ROWS = 0.05


def zero_cells(cells: CellList, words: Sequence[str] | None) -> Mask:
    found = np.zeros(len(cells), dtype=bool)
    if words:
        # Shapes narrow the search, so that a column's many numbers are never spelled out.
        forms = set(map(_form, words))
        alike = np.array([_form(text) in forms for text in cells.examples], dtype=bool)
        found = alike[cells.shapes]
        found[found] = Labels(some_cells(cells, found)).among(words)
    return found


def with_zeros(
    numbers: Numbers, cells: CellList, name: str, words: Sequence[str] | None
) -> Numbers:
    if not words or not (rows := zero_cells(cells, words)).any():
        return numbers
    written = set(map(folded, Labels(some_cells(cells, rows)).texts))
    found = tuple(word for word in words if folded(word) in written)
    note = f"In {quoted(name)}, {either(found)} was read as 0 in {counted(int(rows.sum()), 'row')}."
    return replace(
        numbers,
        values=np.where(rows, 0.0, numbers.values),
        unreadable=numbers.unreadable & ~rows,
        notes=(*numbers.notes, note),
        zero_words=found,
    )


def with_zeros_written_out(file: Cells, words: Sequence[str] | None) -> Cells:
    """A copy in which to look for the header and the footer, which dry rows would pass for.

    A word that stands only once in its column, at the top, stays: it may be a name, as T often is.
    """
    if not words:
        return file
    data, rows = file.data.copy(), np.arange(len(file))
    for position in range(int(file.extents.max())):
        cells = file.column(rows, position)
        sizes, is_zero = cells.ends - cells.starts, zero_cells(cells, words)
        is_below = np.append(False, (sizes[:-1] > 0) & (np.diff(file.extents) == 0))
        labels = Labels(some_cells(cells, is_zero))
        is_zero[is_zero] = is_below[is_zero] | (labels.counts[labels.codes] > 1)
        starts, sizes = cells.starts[is_zero], sizes[is_zero]
        for size in np.unique(sizes):
            data[starts[sizes == size, None] + np.arange(size)] = ZERO
    return replace(file, data=data)


def likely_zeros(cells: CellList, values: Floats, names: Sequence[str]) -> dict[str, int]:
    """The words that may mean zero and cost the column rows, with their counts, the most first.

    `names` are the column's own, which a repeated header puts among its cells.
    """
    gaps = np.isnan(values)
    if gaps.all() or not gaps.any():
        return {}
    labels = Labels(some_cells(cells, gaps))
    counts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for code in np.argsort(-labels.counts, kind="stable")[:_MOST_SPELLINGS]:
        text = labels.texts[code]
        if folded(text) not in ("", *map(folded, names)) or _USUAL_WORD.fullmatch(folded(text)):
            counts[spellings.setdefault(folded(text), text)] += int(labels.counts[code])
    many = max(2, _MANY_ROWS * len(values))
    likely = [
        (text, count)
        for text, count in counts.most_common()
        if _USUAL_WORD.fullmatch(folded(text))
        or (count > many and _may_mean_zero(text, count, values[~gaps]))
    ]
    return dict(likely[:_MOST_WORDS])


def _may_mean_zero(text: str, count: int, values: Floats) -> bool:
    word = folded(text)
    if _NOTHING.fullmatch(word):
        return True
    if _DASH.fullmatch(word):  # if no number is zero, though they come near it or are few
        low = values.min()
        return bool(low > 0 and (low < np.median(values) / 5 or count > values.size))
    is_word = word.startswith(("<", "≤")) or not re.search("[0-9]", word)
    return is_word and not is_missing_word(text) and not _FAILURE_WORD.fullmatch(word)


def _form(text: str) -> str:
    return re.sub("[0-9]", "9", folded(text))
