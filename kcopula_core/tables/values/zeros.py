"""Words such as "no rain" that stand for zero. They are read as 0 only if the user lists them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kcopula_core.support.phrases import counted, either, quoted
from kcopula_core.tables.cells import ZERO, CellList, Cells
from kcopula_core.tables.evidence import STRAY_SHARE
from kcopula_core.tables.values.missing import is_missing_word
from kcopula_core.tables.values.names import folded
from kcopula_core.tables.values.numbers import Numbers
from kcopula_core.types import Floats, Mask

Words = Sequence[str] | None

_USUAL_WORD = re.compile(
    r"dry|t|tr\.?|traces?|calm|zero|trocken|spuren|sec|seco|ip|no (?:rain|snow|flow|precip|wind).*"
)
_FAILURE_WORD = re.compile(
    r"m|e|x+|ice|eqp|bkw|ssn|err.*|fail.*|fault.*|broken|bad|invalid|lost|gap|off(?:line)?|miss.*"
    r"|maint.*|defe[ck]t|fehl.*|no (?:record|reading|obs|value|report).*|not (?!detected).*"
    r"|[-+]?inf"
)
# These are read as missing, but many of them may mean zero: a laboratory's ND is "not detected".
_NOTHING = re.compile(r"nil|none|n\.?d\.?")
_DASH = re.compile("[-–—]+")
_MOST_WORDS = 5  # that a warning names
_MOST_SPELLINGS = 1000  # the commonest are examined; a column of remarks has one in each row
_NEAR_ZERO = 5  # a smallest value this many times below the median suggests that zeros occur too


def zero_cells(cells: CellList, words: Words) -> Mask:
    """The cells that hold one of the words. Shapes narrow the search, which spares the numbers."""
    if not words:
        return np.zeros(len(cells), dtype=bool)
    forms, wanted = set(map(_form, words)), set(map(folded, words))
    found = cells.matching(lambda text: _form(text) in forms)
    found[found] = cells[found].labels.matching(lambda text: folded(text) in wanted)
    return found


def with_zeros(numbers: Numbers, cells: CellList, name: str, words: Words) -> Numbers:
    if not words or not (rows := zero_cells(cells, words)).any():
        return numbers
    written = set(map(folded, cells[rows].labels.examples))
    found = tuple(word for word in words if folded(word) in written)
    note = f"In {quoted(name)}, {either(found)} was read as 0 in {counted(int(rows.sum()), 'row')}."
    values, unreadable = np.where(rows, 0.0, numbers.values), numbers.unreadable & ~rows
    return Numbers(values, unreadable, numbers.decimal, (*numbers.notes, note), found)


def with_zeros_written_out(file: Cells, words: Words) -> Cells:
    """A copy with 0 in place of the words, in which to look for the header and the footer.

    Otherwise a first row "dry, dry" would pass for names. A word that stands only once in its
    column, at the top, stays: it may be a name, as T often is.
    """
    if not words:
        return file
    data, rows = file.data.copy(), np.arange(len(file))
    for position in range(int(file.extents.max())):
        cells = file.column(rows, position)
        sizes, is_zero = cells.ends - cells.starts, zero_cells(cells, words)
        is_below = np.append(False, (sizes[:-1] > 0) & (np.diff(file.extents) == 0))
        labels = cells[is_zero].labels
        is_zero[is_zero] = is_below[is_zero] | (labels.counts[labels.shapes] > 1)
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
    labels = cells[gaps].labels
    counts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for code in np.argsort(-labels.counts, kind="stable")[:_MOST_SPELLINGS]:
        text = labels.examples[code]
        if folded(text) not in ("", *map(folded, names)) or _USUAL_WORD.fullmatch(folded(text)):
            counts[spellings.setdefault(folded(text), text)] += int(labels.counts[code])
    many = max(2, STRAY_SHARE * len(values))
    likely = [
        (text, count)
        for text, count in counts.most_common()
        if _USUAL_WORD.fullmatch(folded(text))
        or (count > many and _may_mean_zero(text, count, values[~gaps]))
    ]
    return dict(likely[:_MOST_WORDS])


def _may_mean_zero(text: str, count: int, values: Floats) -> bool:
    """For a word that is frequent, but is none of the usual ones.

    A dash may mean zero if no number in the column is zero, although the numbers come near it or
    are fewer than the dashes.
    """
    word = folded(text)
    if _NOTHING.fullmatch(word):
        return True
    if _DASH.fullmatch(word):
        low = values.min()
        return bool(low > 0 and (low < np.median(values) / _NEAR_ZERO or count > values.size))
    is_word = word.startswith(("<", "≤")) or not re.search("[0-9]", word)
    return is_word and not is_missing_word(text) and not _FAILURE_WORD.fullmatch(word)


def _form(text: str) -> str:
    return re.sub("[0-9]", "9", folded(text))
