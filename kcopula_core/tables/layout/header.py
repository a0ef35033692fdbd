"""Find which of the rows above the data are the header. naming.py takes the names from them."""

import re
from dataclasses import dataclass, replace

import numpy as np

from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import first_few, quoted
from kcopula_core.tables.cells import Cells
from kcopula_core.tables.evidence import FEWEST_ALIKE, NEARLY_ALL
from kcopula_core.tables.layout import naming
from kcopula_core.tables.layout.comments import CERTAIN, doubt
from kcopula_core.tables.layout.naming import Rows, is_annotation
from kcopula_core.tables.layout.start import Start, find_start
from kcopula_core.tables.read_options import UnclearInputError
from kcopula_core.tables.values.names import tidy
from kcopula_core.tables.values.numbers import spelling
from kcopula_core.tables.values.survey import Sort, most_common, sort_of
from kcopula_core.types import Integers, Mask

_MOST_HEADER_ROWS = 10
_MOST_LINES_APART = 4  # from one header row to the next, since a name may have several lines
_ROWS_COMPARED = 20  # with a first row that may be names
_ROWS_DATED = 5  # which show whether the first column holds dates
_ROWS_SEARCHED = 100  # for signs of decimal commas
_YEAR, _COUNT = re.compile("[12][0-9]{3}"), re.compile("-?[0-9]{1,2}")
_MEASURE = re.compile(r"[0-9.]+\s?[^\s0-9.,€*#]+")
_FRACTION = re.compile("-?[0-9]+[.,][0-9]+")
_SPOILT = re.compile(r"-?inf(?:inity)?|(?:[<>~≤≥]|\w+\.?\s)\s*-?[0-9]+[.,][0-9]+", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]
    aliases: tuple[tuple[str, ...], ...]  # each column's cells in all the header rows
    line: int  # of the names; 0 if there are none
    first_data_row: int
    has_row_names: bool
    value_columns: Integers  # those that hold numbers or dates
    notes: tuple[str, ...]
    units: tuple[str, ...] = ()  # from a row below the names, if there is one

    def unit(self, position: int) -> str:
        """A column's unit, or "" if it has none, or if its name already ends with it."""
        unit = self.units[position] if position < len(self.units) else ""
        return "" if re.search(rf"\W{re.escape(unit)}\W?$", self.names[position]) else unit

    def position(self, wanted: str | int) -> int:
        """A column's position, from its name or its position."""
        if isinstance(wanted, str):
            name = tidy(wanted)
            for matches in (
                [each == name for each in self.names],
                [each.casefold() == name.casefold() for each in self.names],
                [name in aliases for aliases in self.aliases],
            ):
                if name and sum(matches) == 1:
                    return matches.index(True)
        if re.fullmatch("[0-9]{1,9}", str(wanted)) and int(wanted) < len(self.names):
            return int(wanted)
        listed = first_few([quoted(each) for each in self.names], 20)
        raise InputError(
            f"There is no column {quoted(str(wanted))}. Give a position from 0 to "
            f"{len(self.names) - 1}, or one of: {listed}."
        )


def find_header(file: Cells, comments: Mask, line: int | None) -> Header:
    """`line` is the user's choice of header row, if any."""
    start = find_start(file, comments, line or 0)
    first = int(start.rows[0])
    notes = []
    subheaders: Rows = {}
    if line is not None:
        block = _chosen_row(file, comments, line) if line else {}
    elif start.has_years:
        block, first = _with_rows_above(file, comments, start), first + 1
    elif found := _with_subheaders(file, comments, start):
        block, subheaders = found
    else:
        block = _rows_above(file, comments, start)
        is_adjacent = bool(block) and file.lines[first] - file.lines[max(block)] == 1
        if not is_adjacent and _starts_with_names(file, start, only_years=bool(block)):
            block, first = {first: file.row(first)}, first + 1
        elif not block and _is_size_line(file, comments, start):
            first += 1
        elif not block:
            notes += _doubt_lone_column(file, comments, start)
        if len(block) == 1 and not comments[min(block)] and _is_spoilt(*block.values()):
            block, first = {}, min(block)
    row, names = naming.choose_names(block, subheaders, start.has_years and line is None)
    if block and line is None and comments[row] and _doubt(file, start, row, block[row], False):
        notes.append(
            f"The comment on line {file.lines[row]} was taken to name the columns. "
            "If it does not, set the header row to 0."
        )
    block |= subheaders
    row_names = [""] * _has_row_names(file, start, names)
    names = row_names + names
    if row_names:
        notes.append("The first cell of each row was taken as the row's name.")
    if not block:
        names = [""] * start.width
    if file.separator is None:  # a sheet's cells cannot slip into another column
        names += [""] * (int(file.extents[first:].max(initial=0)) - len(names))
    tidied = [row_names + [tidy(cell) for cell in cells] for cells in block.values()]
    aliases = tuple(tuple(row[i] for row in tidied if i < len(row)) for i in range(len(names)))
    line = int(file.lines[row]) if block else 0
    distinct, has_row_names = naming.distinct_names(names), bool(row_names)
    below = (cells for other, cells in zip(block, tidied, strict=True) if other > row)
    units = tuple(naming.units_in(below))
    return Header(
        distinct, aliases, line, first, has_row_names, start.value_columns, tuple(notes), units
    )


def _chosen_row(file: Cells, comments: Mask, line: int) -> Rows:
    row = int(np.searchsorted(file.lines, line))
    if file.lines[row] != line:
        raise InputError(f"Line {line} is empty. Choose another header row, or 0 for none.")
    return {row: _cells(file, comments, row)}


def _rows_above(file: Cells, comments: Mask, start: Start) -> Rows:
    """The header rows: plain ones if there are any, or else comments, as NumPy and NOAA write."""
    first = int(start.rows[0])
    plain = np.flatnonzero(~comments[:first])[::-1][:_MOST_HEADER_ROWS].tolist()
    commented = [row for row in range(first)[::-1][:_MOST_HEADER_ROWS] if comments[row]]
    # If an empty line parts the plain rows from comments below them, the comments are tried first.
    is_set_apart = plain and commented and file.lines[commented[-1]] - file.lines[plain[0]] > 1
    for candidates in (commented, plain) if is_set_apart else (plain, commented):
        block: Rows = {}
        is_last = True
        for row in candidates:
            cells = _cells(file, comments, row)
            if comments[row]:
                names = _commented_names(file, start, row, cells, is_last)
                is_last &= is_annotation(cells)
                cells, fits = names, bool(names)
            else:
                cells = _regrouped(cells, file.separator, start.width)
                fits = _fits(file, cells, start)
            has_names = not all(map(is_annotation, block.values()))
            if has_names and (not fits or file.lines[min(block)] - file.lines[row] > 1):
                break
            if fits:
                block = {row: cells, **block}
        if any(not _is_lone_remark(file, comments, start, *each) for each in block.items()):
            return block
    # A row with too few names for the cells below is kept, so that body.py reports the mismatch.
    if file.separator not in (" ", None) and plain[:1] == [first - 1]:
        cells = file.row(first - 1)
        if len(cells) > 1 and all(cells):
            return {first - 1: cells}
    return {}


def _commented_names(
    file: Cells, start: Start, row: int, cells: list[str], is_last: bool
) -> list[str]:
    """The comment's cells, if it has one for each column and is no remark."""
    for width in (start.width, most_common(file.extents[start.rows])):
        names = _regrouped(cells, file.separator, width)
        is_aside = not is_last or len(names) > len(cells)
        if len(names) == width and _fits(file, names + [""] * (start.width - width), start):
            is_remark = _doubt(file, start, row, names, is_aside) >= CERTAIN
            return [] if is_remark and not is_annotation(names) else names
    return []


def _is_lone_remark(file: Cells, comments: Mask, start: Start, row: int, cells: list[str]) -> bool:
    """Whether a comment is a rule or a remark. "# rain in mm" may give units, but is no header."""
    is_rule = not any(map(str.isalnum, "".join(cells)))
    return bool(comments[row]) and (is_rule or _doubt(file, start, row, cells, False) >= CERTAIN)


def _doubt(file: Cells, start: Start, row: int, names: list[str], is_aside: bool) -> int:
    split_at = " " if file.widths[row] == 1 else file.separator
    return doubt(names, split_at, file.column(start.rows[:_ROWS_DATED], 0).texts, is_aside)


def _with_rows_above(file: Cells, comments: Mask, start: Start) -> Rows:
    """The first row of `start`, after any header rows that touch it, such as groups of columns."""
    first = int(start.rows[0])
    above = _rows_above(file, comments, start)
    is_adjacent = bool(above) and file.lines[first] - file.lines[max(above)] == 1
    return (above if is_adjacent else {}) | {first: file.row(first)}


def _with_subheaders(file: Cells, comments: Mask, start: Start) -> tuple[Rows, Rows] | None:
    """The header rows and those below them, if those name only some of the columns."""
    first, columns = int(start.rows[0]), start.value_columns
    below: Rows = {}
    for row in range(first)[::-1][:_MOST_HEADER_ROWS]:
        is_apart = file.lines[row + 1] - file.lines[row] > _MOST_LINES_APART
        if comments[row] or file.separator == " " or is_apart:
            break
        cells = file.row(row)
        partial = {at: each for at, each in below.items() if not is_annotation(each)}
        names = naming.spread(cells, list(partial.values())) if partial else cells
        has_all_names = all(any(names[i : i + 1]) for i in columns[columns > 0])
        if has_all_names and not is_annotation(cells):
            are_below = all(naming.is_subheader(each, cells, columns) for each in partial.values())
            if not partial or not are_below or naming.is_unlike_names(cells):
                break
            from_here = replace(start, rows=np.append(row, start.rows))
            return _with_rows_above(file, comments, from_here), below
        below = {row: cells, **below}
    return None


def _cells(file: Cells, comments: Mask, row: int) -> list[str]:
    """A row's cells without its comment sign, unless that is a name, as in "#,peak,volume"."""
    first, *others = file.row(row)
    bare = re.sub(r"^(?:#+|//|[%!](?=\s|$))\s*", "", first) if comments[row] else first
    return others if file.separator == " " and first and not bare else [bare or first, *others]


def _regrouped(cells: list[str], separator: str | None, width: int) -> list[str]:
    """A header's cells, split anew where it is spaced unlike its rows.

    Above tabs, the names may have only spaces between them. Between spaces, "flow (m3/s)" is one
    name.
    """
    if separator == "\t" and len(cells) == 1 and len(cells[0].split()) == width:
        return cells[0].split()
    if separator == " " and len(cells) > width:
        return re.findall(r"\S+(?: [(\[][^)\]]*[)\]])?", " ".join(cells))
    return cells


def _is_spoilt(cells: list[str]) -> bool:
    """Whether a row that looked like names is an observation, such as 40.9 beside "about 12.5"."""
    if not any(map(_FRACTION.fullmatch, cells)):
        return False
    words = [cell for cell in cells if sort_of(cell) == Sort.TEXT]
    return bool(words) and all(map(_SPOILT.fullmatch, words))


def _is_size_line(file: Cells, comments: Mask, start: Start) -> bool:
    """Whether the first row of numbers, such as "120 2", only counts the rows and columns below."""
    first = int(start.rows[0])
    n_rows = int(np.count_nonzero(~comments[first + 1 :]))
    size = [str(n_rows), str(start.width)]
    if [cell for cell in file.row(first) if cell] not in (size, size[::-1]):
        return False
    # Above other whole numbers, it may as well be an observation.
    return not all(map(str.isdigit, file.block(start.rows[1:], 2).examples))


def _doubt_lone_column(file: Cells, comments: Mask, start: Start) -> list[str]:
    """A note or a question, where lines such as 1,5 and 2,25 may be one column of decimals.

    A single name above them, or a line such as 3,05, makes that too likely to guess against.
    """
    if file.separator != "," or start.width != 2:
        return []
    first = int(start.rows[0])
    lines = [",".join(file.row(row)) for row in start.rows[:_ROWS_SEARCHED]]
    if not all(re.fullmatch("-?[0-9]+(,[0-9]+)?", line) for line in lines):
        return []
    doubt = f"Line {file.lines[first]}, {lines[0]}, may be one number with a decimal comma"
    has_one_name = first and not comments[first - 1] and file.widths[first - 1] == 1
    if has_one_name or any(re.search(",0[0-9]|^-0,", line) for line in lines):
        raise UnclearInputError(
            f"{doubt}. If so, set the decimal mark to comma. "
            "If these are two columns, set the header row to 0.",
            "header",
        )
    return [f"{doubt}, but was read as two numbers. If it is one, set the decimal mark to comma."]


def _fits(file: Cells, cells: list[str], start: Start) -> bool:
    """Whether a row has a cell for most columns of values, and so is no title or remark."""
    lacking = start.width - len(cells)
    if lacking not in (0, 1) and file.separator == " ":
        return False
    filled = {position for position, cell in enumerate(cells) if cell}
    if len(filled) < min(2, start.width) and filled != {start.width - 1}:
        return False
    columns = set(start.value_columns.tolist()) or set(range(start.width))
    shifted = {position + 1 for position in filled} if lacking == 1 else set()
    return 2 * max(len(columns & filled), len(columns & shifted)) >= len(columns) + (lacking > 0)


def _starts_with_names(file: Cells, start: Start, only_years: bool) -> bool:
    """Whether the first row of numbers is a header: 0, 1, 2; 2019, 2020; 5%, 95%; or dates."""
    if len(start.rows) < FEWEST_ALIKE:
        return False
    sorts, following = start.sorts, start.sorts[1 : 1 + FEWEST_ALIKE]
    if not only_years and np.any((sorts[0] == Sort.TEXT) & (following >= Sort.NUMBER).all(axis=0)):
        return True
    if np.count_nonzero((sorts[0] == Sort.DATE) & (following == Sort.NUMBER).all(axis=0)) > 1:
        return True
    top, *others = (file.row(row) for row in start.rows[:_ROWS_COMPARED])
    columns = np.flatnonzero(sorts[0] == Sort.NUMBER)
    cells = [top[i] for i in columns]
    below = [row[i] for row in others for i in columns if i < len(row)]
    if only_years or all(map(_YEAR.fullmatch, cells)):
        pattern = _YEAR
    else:
        pattern = _COUNT if cells == [str(i) for i in range(len(cells))] else _MEASURE
    are_alike = len(cells) > 1 and all(map(pattern.fullmatch, cells))
    return are_alike and not any(map(pattern.fullmatch, below))


def _has_row_names(file: Cells, start: Start, names: list[str]) -> bool:
    """R writes no name above its row names, so every row has one cell more than the header."""
    if not names or len(names) != start.width - 1 or file.separator is None:
        return False
    if not np.any(file.extents[start.rows] == start.width):
        return False  # each row merely ends in a separator
    labels = file.column(start.rows, 0).texts
    is_quoted = file.quoted[file.row_offsets[start.rows[0]]]
    if file.separator == "," and not is_quoted and spelling(labels[0]):
        # Under two names, 3,5,7 is more likely 3.5 and 7, unless the first numbers count the rows.
        return labels[:4] in (["0", "1", "2", "3"], ["1", "2", "3", "4"])
    is_dated = start.sorts[0, 0] == Sort.DATE  # one name may cover a date and its time of day
    return bool(is_dated) or len(set(labels)) > NEARLY_ALL * len(labels)
