"""What sort of thing each cell holds, for finding the table within a file."""

import re
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from kcopula_core.tables.cells import CellList, Cells
from kcopula_core.tables.evidence import NEARLY_ALL
from kcopula_core.tables.values.dates import TIME_OF_DAY, match_date
from kcopula_core.tables.values.durations import match_duration
from kcopula_core.tables.values.missing import is_missing_word
from kcopula_core.tables.values.numbers import spelling
from kcopula_core.types import Integers, Mask

Sorts = NDArray[np.int8]

# A spreadsheet's errors, such as #DIV/0!, #N/A and ####, start with # but are no comments.
_COMMENT = re.compile(r"#(?![¡¿]?[A-ZА-Я/0]+[!?]|N/?[AVD]|Н/Д|#*$(?<=###))|%|//|!|```")
# Lengths of time such as 24h or 10d are as often the names or the types of columns.
_ONE_UNIT = re.compile(r"[0-9.,]+\s?[A-Za-z]+")
_FIRST_DIGIT = 25  # characters, within which any date or time has a digit
_LAST_ROWS = 50  # which show whether a comment sign starts the data's own rows
_MAY_START_COMMENT = np.isin(np.arange(256), list(b"#%/!`"))


class Sort(IntEnum):
    """What a cell holds. `sort >= Sort.NUMBER` says that it is a value of some sort."""

    EMPTY = 0
    MISSING = 1
    TEXT = 2
    NUMBER = 3
    DATE = 4
    CLOCK = 5  # a time of day, or a length of time


def sort_of(text: str) -> Sort:
    if not text:
        return Sort.EMPTY
    if spelling(text):
        return Sort.NUMBER
    if is_missing_word(text):
        return Sort.MISSING
    if not any(map(str.isdigit, text[:_FIRST_DIGIT])):
        return Sort.TEXT
    if match_date(text):
        return Sort.DATE
    if _ONE_UNIT.fullmatch(text):
        return Sort.TEXT
    return Sort.CLOCK if TIME_OF_DAY.fullmatch(text) or match_duration(text) else Sort.TEXT


def sorts_of(cells: CellList) -> Sorts:
    return np.array([sort_of(text) for text in cells.examples], dtype=np.int8)[cells.shapes]


def survey(file: Cells, rows: Integers, width: int) -> Sorts:
    """The sort of the first `width` cells of each row."""
    return sorts_of(file.block(rows, width)).reshape(len(rows), width)


def comment_rows(file: Cells) -> Mask:
    """The rows that start with a comment sign.

    If the file also ends in such rows, they are data whose labels start with the sign, as #1 and #2
    do.
    """
    rows = np.flatnonzero(_MAY_START_COMMENT[file.initials])
    comments = np.zeros(len(file), dtype=bool)
    if rows.size:
        comments[rows] = file.column(rows, 0).matching(_COMMENT.match)
    last = slice(-max(2, min(_LAST_ROWS, len(file) // 2)), None)
    if len(file) and comments[last].mean() > NEARLY_ALL and np.ptp(file.widths[last]) <= 1:
        comments[file.widths == file.widths[-1]] = False
    return comments


def most_common(counts: NDArray[np.integer]) -> int:
    """The commonest count, and the largest among equals."""
    tally = np.bincount(counts)
    return len(tally) - 1 - int(tally[::-1].argmax())
