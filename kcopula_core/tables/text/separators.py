"""Find the separator of a text file, and split the file at it."""

import re
from dataclasses import replace

import numpy as np

from kcopula_core.tables.cells import Cells
from kcopula_core.tables.evidence import MOST
from kcopula_core.tables.read_options import SEPARATORS, Limits, ReadOptions
from kcopula_core.tables.text.aligned import tabulate
from kcopula_core.tables.text.printouts import check_is_not_a_list, omissions, unwrap, without_marks
from kcopula_core.tables.text.splitting import split
from kcopula_core.tables.values.durations import held_together
from kcopula_core.tables.values.numbers import spelling
from kcopula_core.tables.values.survey import Sort, comment_rows, most_common, sort_of, sorts_of

_SAMPLE_BYTES = 40_000
_SAMPLE_LINES = 20  # at least, if they fit in `_MOST_SAMPLE_BYTES`
_MOST_SAMPLE_BYTES = 1_000_000
_ALL_COMMENTS = 0.99  # of the bytes: if comments fill more, the data themselves start with #
_MOST_CELLS_JUDGED = 50  # in a row
_LONE_ROWS = 200  # which show whether a file with commas is one column
# Commas and spaces also occur within numbers and words, so the rarer marks count for more.
_WEIGHTS = {"tab": 1.6, "semicolon": 1.5, "bar": 1.4, "comma": 1.0, "spaces": 0.95}
_IRREGULAR = 0.5  # the weight of a row with an unusual number of cells
_VALUE_WORTH = 100  # points for each byte that lands in a number; a row itself earns only one
_COMMENT_LINES = re.compile(rb"(?:#[^\n]*\n)*+")


def split_text(content: bytes, options: ReadOptions, limits: Limits) -> tuple[Cells, str]:
    """The file's cells, and the name of the separator that gave them."""
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    content = without_marks(content)
    check_is_not_a_list(content)
    separator = options.separator or _detect(_sample(content))
    if separator == "spaces":
        content = held_together(content, _sample(content))
    file = split(content, SEPARATORS[separator])
    limits.check_lines(len(file))
    notes = omissions(content) if separator == "spaces" else ()
    if separator == "comma" and not options.separator and _is_one_column(file, options):
        separator, file = "semicolon", split(content, ";")
        notes = (
            "The commas were taken to be part of one column's numbers. "
            "If they separate columns, set the separator to comma.",
        )
    if separator == "spaces" and (unwrapped := unwrap(content, file, options.header or 0)):
        content, notes = unwrapped[0], notes + unwrapped[1]
        file = split(content, " ")
    if separator == "spaces" and (tabbed := tabulate(content, file)):
        file = split(tabbed, "\t")
    elif separator == "tab" and _is_aligned_with_tabs(file):
        file = split(re.sub(rb"(?m)^[\t ]+|(\t)[\t ]+", rb"\1", content), "\t")
        notes = ("Runs of tabs were taken to line the columns up, and not to mark empty cells.",)
    return replace(file, notes=notes), separator


def _is_one_column(file: Cells, options: ReadOptions) -> bool:
    """Whether lines such as 6,9 or 1,250,300 are each one number, as one name above them shows."""
    rows = np.flatnonzero(file.widths[:_LONE_ROWS] > 1)
    if not rows.size or options.header == 0 or file.quoted[file.row_offsets[rows[-1]]]:
        return False
    if not all(spelling(",".join(file.row(row))) for row in rows):
        return False
    first = int(rows[0])
    while first and sort_of(file.row(first - 1)[0]) != Sort.TEXT:
        first -= 1
    has_one_name = first > 0 and not comment_rows(file)[first - 1]
    widths = file.widths[first:_LONE_ROWS]
    # If every line is like 120,345,678 or 6,900.5, the one name is as likely to be a title.
    has_points = any("." in file.row(row)[-1] for row in rows)
    may_be_columns = np.ptp(widths) == 0 and (widths[0] > 2 or has_points)
    return (has_one_name or options.decimal == "comma") and not may_be_columns


def _is_aligned_with_tabs(file: Cells) -> bool:
    """Whether rows differ in their runs of tabs, though all have as many filled cells."""
    rows = ~comment_rows(file) & (file.extents > 1)
    if not rows.any() or np.ptp(file.widths[rows]) == 0 or np.ptp(file.extents[rows]) == 0:
        return False
    filled = np.add.reduceat(np.diff(file.cell_offsets) > 0, file.row_offsets[:-1], dtype=np.int32)
    counts = filled[rows & (filled > 1)]
    return bool(counts.size > MOST * np.count_nonzero(rows) and np.ptp(counts) == 0)


def _sample(content: bytes) -> bytes:
    """Whole lines from the middle of the file, where titles and notes are least likely."""
    comments = _COMMENT_LINES.match(content)
    start = comments.end() if comments and comments.end() < len(content) * _ALL_COMMENTS else 0
    if len(content) - start > _SAMPLE_BYTES:
        start = content.rfind(b"\n", 0, (start + len(content)) // 2) + 1
    lines = content[start : start + _MOST_SAMPLE_BYTES].split(b"\n", _SAMPLE_LINES)
    size = max(_SAMPLE_BYTES, sum(len(line) + 1 for line in lines[:_SAMPLE_LINES]))
    return content[start : start + size]


def _detect(sample: bytes) -> str:
    """The separator that puts the most text into numbers and dates, in rows of one width."""
    scores = {
        name: int(weight * _score(split(sample, SEPARATORS[name])))
        for name, weight in _WEIGHTS.items()
        if SEPARATORS[name].encode() in sample
    }
    return max(scores, key=scores.__getitem__) if any(scores.values()) else "comma"


def _score(file: Cells) -> float:
    rows = np.flatnonzero(~comment_rows(file) & (file.widths > 1))
    if not rows.size:
        return 0.0
    width = most_common(file.widths[rows])
    judged = min(int(file.widths[rows].max()), _MOST_CELLS_JUDGED)
    cells = file.block(rows, judged)
    in_values = (cells.ends - cells.starts + 1) * (sorts_of(cells) >= Sort.NUMBER)
    per_row = in_values.reshape(-1, judged).sum(axis=1) * np.maximum(file.widths[rows] / judged, 1)
    regular = np.where(file.widths[rows] == width, 1.0, _IRREGULAR)
    return float((_VALUE_WORTH * per_row + 1) @ regular)
