"""Columns that are lined up with spaces, where a cell may be blank or hold several words."""

import re

import numpy as np

from kcopula_core.tables.cells import Cells
from kcopula_core.tables.evidence import FEWEST_ALIKE
from kcopula_core.tables.values.survey import Sort, comment_rows, most_common, survey
from kcopula_core.types import Indices, Integers

_WIDE_GAP = re.compile(" {2,}")
_MOST_CHARACTERS = 100_000_000  # of the lines padded to one length, which must fit in memory
_SURVEYED_ROWS = 1000  # at each end of the file
_SURVEYED_WIDTH = 100  # cells
_TITLE_START = 12  # characters without a digit, by which a repeated page title is known
_TITLE_LINES = 10  # above the table
_TWO_NUMBERS = re.compile(r"(?:^|\t) *[-+]?[0-9.,]+(?: +[-+]?[0-9.,]+)+ *(?:\t|$)")  # in one cell


def tabulate(content: bytes, words: Cells) -> bytes | None:
    """The text with tabs between its columns, or None if splitting at every space is as good.

    `words` is the text split at every space. Columns are cut at runs of two or more spaces if that
    gives every line as many cells, and otherwise at gutters that are blank in every line. The
    gutters are looked for with the first line and then without it, since it may be a title.
    """
    rows = _table_rows(words)
    if rows.size < FEWEST_ALIKE or np.ptp(words.widths[rows]) == 0 or b'"' in content:
        return None
    lines = content.decode().expandtabs().split("\n")
    numbers = _without_page_titles(lines, words.lines[rows] - 1)
    if _are_widely_spaced([lines[number] for number in numbers]):
        return "\n".join(_WIDE_GAP.sub("\t", line.strip()) for line in lines).encode()
    for with_header in (numbers, numbers[1:]):
        if len(_find_cuts([lines[number] for number in with_header[:_SURVEYED_ROWS]])) < 2:
            continue
        cuts = _find_cuts([lines[number] for number in with_header])
        if len(cuts) > 1:
            spans = list(zip(cuts, [*cuts[1:], None], strict=True))
            tabbed = [_cut(line, spans) for line in lines]
            header, *others = (tabbed[number] for number in numbers[:_SURVEYED_ROWS])
            if header.count("\t") == len(cuts) - 1 and _one_number_a_cell(others):
                return "\n".join(tabbed).encode()
    return None


def _table_rows(words: Cells) -> Integers:
    """The rows that are largely numbers, after the row above them, which may be their header."""
    rows = np.flatnonzero(~comment_rows(words))
    if not rows.size:
        return rows
    ends = np.unique(np.concatenate([rows[:_SURVEYED_ROWS], rows[-_SURVEYED_ROWS:]]))
    sorts = survey(words, ends, min(int(words.widths[ends].max()), _SURVEYED_WIDTH))
    counts = (sorts >= Sort.NUMBER).sum(axis=1)
    if not counts.any():
        return rows[:0]
    full = ends[counts >= max(1, most_common(counts[counts > 0]) - 1, min(2, counts.max()))]
    texts = (sorts == Sort.TEXT).sum(axis=1)
    # "Station 12 opened 1950" looks like a row, so the table starts below any early heading.
    headings = ends[(counts == 0) & (texts > 1) & (ends < full[min(FEWEST_ALIKE, len(full) // 4)])]
    full = full[full > headings.max(initial=-1)]
    above = ends[(ends < full[0]) & (texts > 0)]
    return np.concatenate([above[-1:], rows[(rows >= full[0]) & (rows <= full[-1])]])


def _without_page_titles(lines: list[str], numbers: Indices) -> Indices:
    """The `numbers` of the table's lines, less those that repeat a title from above the table."""
    starts = (line.strip()[:_TITLE_START] for line in lines[: numbers[0]][-_TITLE_LINES:])
    titles = tuple(start for start in starts if re.fullmatch(rf"\D{{{_TITLE_START}}}", start))
    is_title = [lines[number].lstrip().startswith(titles) for number in numbers[FEWEST_ALIKE:]]
    return np.delete(numbers, FEWEST_ALIKE + np.flatnonzero(is_title))


def _are_widely_spaced(lines: list[str]) -> bool:
    """Whether two or more spaces split every line, header included, into as many cells."""
    tabbed = [_WIDE_GAP.sub("\t", line.strip()) for line in lines]
    gaps = {line.count("\t") for line in tabbed}
    return len(gaps) == 1 and gaps != {0} and _one_number_a_cell(tabbed[1:])


def _find_cuts(lines: list[str]) -> list[int]:
    """The positions at which columns start: after each gutter that is blank in every line.

    A gutter of one space may lie within a column, as in the name "peak flow". So a strip of text is
    a column of its own there only if it has both a name above and cells below.
    """
    width = max(map(len, lines))
    if width * len(lines) > _MOST_CHARACTERS:
        return []
    padded = "".join(line.ljust(width) for line in lines).encode("ascii", errors="replace")
    ink = np.frombuffer(padded, dtype=np.uint8).reshape(len(lines), width) > ord(" ")
    edges = np.flatnonzero(np.diff(ink.any(axis=0), prepend=False, append=False))
    cuts: list[int] = []
    previous_end, previous_whole = -2, True
    for start, end in edges.reshape(-1, 2).tolist():
        whole = bool(ink[0, start:end].any() and ink[1:, start:end].any())
        follows_row_names = not ink[0, :start].any()
        if start - previous_end > 1 or (whole and (previous_whole or follows_row_names)):
            cuts.append(max(previous_end, 0))
            previous_whole = whole
        else:
            previous_whole |= whole
        previous_end = end
    return cuts


def _cut(line: str, spans: list[tuple[int, int | None]]) -> str:
    """A title, which runs across the gutters, stays whole."""
    if any(line[start : start + 1].strip() for start, _ in spans[1:]):
        return line
    return "\t".join(line[start:end] for start, end in spans)


def _one_number_a_cell(lines: list[str]) -> bool:
    return not any(map(_TWO_NUMBERS.search, lines))
