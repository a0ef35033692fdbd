"""Tables copied from a console, which puts marks round their rows and wraps wide ones."""

import re

import numpy as np

from kcopula_core.support.errors import InputError
from kcopula_core.tables.cells import Cells
from kcopula_core.tables.evidence import CLEAR_MAJORITY
from kcopula_core.tables.values.numbers import spelling

_LONGEST_PRINTOUT = 1_000_000  # bytes; nobody copies more from a console
_HEAD_BYTES = 4000  # which hold the first lines of any printout
_WIDEST_CONSOLE = 500  # characters; only this much of a line is matched, to keep that quick
_LAST_LINES = 50  # which show the kind of printout
_PYTHON_ROW = rb" *(?:array)?[(\[]+ *[-+0-9.eE]+(?:[, ]+[-+0-9.eE]+)+ *[)\]]+,?"  # [1.5, 2.5],
# For each kind: a typical line, the share of the last lines that must be like it, and its marks.
_KINDS = [
    (re.compile(line), share, re.compile(marks, re.MULTILINE))
    for line, share, marks in (
        # R Markdown starts each line with ## or #>. If any line lacks that, they are just comments.
        (rb"#[#>](?: .*)?|```\w*", 1, rb"^#[#>](?= |$)"),
        (_PYTHON_ROW, CLEAR_MAJORITY, rb"array|[()\[\]]|,$"),
        # Stata's list, as in "1. | 31  5 |"
        (rb" *[0-9]+\. \|[^|]*\|", CLEAR_MAJORITY, rb"^ *(?:[0-9]+\. \||[+|]-+[+|])|\|"),
    )
]
_TIBBLE_TYPES = re.compile(rb"^(?: +<(?:dbl|int|chr|fct|lgl|date|dttm)>)+ *$", re.MULTILINE)
_OMISSION = re.compile(
    rb"^ *\.{2,3}(?: +\.\.\.)* *$|[0-9] more rows|omitted [0-9]+ rows", re.MULTILINE
)
Block = list[int]  # the numbers of its lines, from 0: the names first, then the rows

_LONGEST_PREAMBLE = 30  # lines above the table
_ALWAYS_SEARCHED = 2000  # rows; a longer text is searched only if its rows differ in width
_BACKSLASH = re.compile(r"(?<=\S) +\\ *$")
_TYPES = re.compile(r"(?: *<\w+>)+ *")
_VECTOR = re.compile(rb"(?m)^ *\[1\]((?: +\S+)+) *\n+ *\[([0-9]+)\] ")
_ARRAY = re.compile(rb"(?m)^ *(?:array\()?\[+(?=.{55})(?: *[-+0-9.eE]++,?){4,} *\n +[-0-9]")
_MATLAB = re.compile(rb"(?m)^ *Columns 1 (?:through|to) [0-9]+:? *$")


def without_marks(content: bytes) -> bytes:
    """The text with spaces in place of a printout's marks, which keeps its lines aligned."""
    if len(content) > _LONGEST_PRINTOUT:
        return content
    ending = content.rsplit(b"\n", _LAST_LINES)[-_LAST_LINES:]
    last = [line[:_WIDEST_CONSOLE].rstrip() for line in ending if line.strip()]
    for line, share, marks in _KINDS:
        if sum(line.fullmatch(each) is not None for each in last) >= share * len(last):
            content = marks.sub(lambda mark: b" " * len(mark[0]), content)
            break
    return _TIBBLE_TYPES.sub(b"", content)


def omissions(content: bytes) -> tuple[str, ...]:
    """A note, if the console printed only a part of a long table."""
    found = _OMISSION.search(content) if len(content) <= _LONGEST_PRINTOUT else None
    if not found:
        return ()
    line = content.count(b"\n", 0, found.start()) + 1
    return (f"Line {line} shows that not all rows were printed. To use them all, save as CSV.",)


def check_is_not_a_list(content: bytes) -> None:
    """Refuse printouts whose lines are only as long as the console is wide."""
    head = content[:_HEAD_BYTES]
    vector = _VECTOR.search(head)
    if vector and len(vector[1].split()) + 1 == int(vector[2]) > 2:
        raise InputError(
            "The text is a vector as R prints it, wrapped to fit the console, and not a table. "
            "Put the two variables in a data frame, and save it with write.csv."
        )
    if _ARRAY.search(head):
        raise InputError(
            "The text is an array as NumPy prints it, wrapped to fit the console. "
            "Save it with numpy.savetxt, with a column for each variable."
        )
    if _MATLAB.search(head):
        raise InputError(
            "The printout was wrapped into blocks of columns, below one another. "
            "Save the table as CSV."
        )


def unwrap(content: bytes, words: Cells, header_line: int) -> tuple[bytes, tuple[str, ...]] | None:
    """The text with each row on one line, and a note; or None if it was not wrapped.

    A console prints a wide table as blocks of columns below one another. Each has its own names and
    the same row labels, and pandas ends each line of names but the last with a backslash.
    `header_line` is the user's choice, or 0. The blocks above it are left as they are.
    """
    middle = slice(len(words) // 4, 3 * len(words) // 4)
    if len(words) > _ALWAYS_SEARCHED and np.ptp(words.widths[middle]) == 0:
        return None
    lines = content.decode().split("\n")
    filled = [n for n in (words.lines - 1).tolist() if not _TYPES.fullmatch(lines[n])]
    is_marked = any(_BACKSLASH.search(lines[n]) for n in filled[:_LONGEST_PREAMBLE])
    if is_marked:
        lines = [_BACKSLASH.sub("", line) for line in lines]
    blocks = [each for each in _find_blocks(lines, filled, is_marked) if each[-1] >= header_line]
    if is_marked and not blocks and not header_line:
        gaps = np.diff(filled)
        if (apart := np.flatnonzero(gaps[:-3] > gaps.min())).size and apart[-1] > 2:
            raise _cannot_join(filled[apart[-1] + 1 :])
    if len(blocks) < 2:
        return ("\n".join(lines).encode(), ()) if is_marked else None
    first, *others = blocks
    joined = [lines[number].rstrip() for number in first]
    joined[0] = joined[0].rjust(len(joined[-1]))  # copying may lose the text's first spaces
    for block in others:
        width = max(map(len, joined))
        parts = _without_labels([lines[n] for n in block], [lines[n] for n in first])
        joined = [
            f"{line:{width}}  {part}".rstrip() for line, part in zip(joined, parts, strict=True)
        ]
    lines[first[0] : others[-1][-1] + 1] = [""] * (others[-1][-1] + 1 - first[0])
    for number, line in zip(first, joined, strict=True):
        lines[number] = line
    note = (
        f"The printout was wrapped into {len(blocks)} blocks of columns, the second on line "
        f"{others[0][0] + 1}. They were put side by side again."
    )
    return "\n".join(lines).encode(), (note,)


def _find_blocks(lines: list[str], filled: list[int], is_marked: bool) -> list[Block]:
    """`filled` numbers the lines with text. `is_marked` says that there are backslashes."""
    labels = [(lines[number].split(None, 1) or [""])[0] for number in filled]
    for top in range(1, min(_LONGEST_PREAMBLE, len(filled) - 3)):
        again = _next_start(labels, top)
        if again is None:
            continue
        size = again - top
        blocks = [filled[top - 1 : again - 1]]
        for start in range(again - 1, len(filled) - 2, size):
            block = filled[start : start + size]
            if labels[start + 1 : start + 3] != labels[top : top + 2]:
                break
            # R leaves no empty line between blocks, so one shows that another table starts.
            is_apart = block[0] - filled[start - 1] > block[2] - block[1]
            if (is_apart and not is_marked) or not _continues(lines, block, blocks):
                if is_marked:
                    raise _cannot_join(block)
                break
            if labels[start + 1 : start + size] != labels[top : again - 1]:
                raise _cannot_join(block)
            blocks.append(block)
        if len(blocks) > 1:
            return blocks
    return []


def _next_start(labels: list[str], top: int) -> int | None:
    """Where the labels start again as they do at `top`, below a line that is no row."""
    if labels[top - 1] == labels[top]:
        return None
    at = top + 2
    try:
        while labels[(at := labels.index(labels[top], at + 1)) - 1] == labels[top]:
            pass
    except ValueError:
        return None
    return at if labels[at + 1 : at + 2] == labels[top + 1 : top + 2] else None


def _continues(lines: list[str], block: Block, earlier: list[Block]) -> bool:
    """Whether a block has other names than those before it, and none above its labels."""
    heading, row = lines[block[0]].rstrip(), lines[block[2]].rstrip()
    headings = [lines[each[0]].split() for each in earlier]
    names = heading.split()
    has_numbers = any(map(spelling, row.split()[1:] + lines[earlier[0][2]].split()[1:]))
    if not has_numbers or names in headings or names[0] == row.split()[0]:
        return False
    indent = len(heading) - len(heading.lstrip())
    is_right_aligned = len(heading) == len(row) and indent >= len(row) - len(row.lstrip()) + 1
    first_row = lines[earlier[0][2]].split()
    if is_right_aligned and len(first_row) > 1 and headings[0][0] != first_row[0]:
        return any(map(str.isalpha, heading)) or len(names) < len(row.split()) or "[," in heading
    # Spaces may have been lost in copying. Then there must be a name for each cell but the label.
    are_names = len(headings[0]) > 1 and all(name[0].isalpha() for name in names + headings[0])
    has_all_names = len(names) + 1 == len(row.split()) and len(headings[0]) + 1 == len(first_row)
    return are_names and has_all_names and set(names).isdisjoint(headings[0])


def _without_labels(block: list[str], first: list[str]) -> list[str]:
    """A later block's lines without the row labels, which the `first` block has already.

    A label may have several words, as "New York" has, so it is found as the start that each row
    shares with its twin in the first block.
    """
    heading, *rows = block
    width = len(heading) - len(heading.lstrip())
    for row, twin in zip(rows, first[1:], strict=True):
        while row[:width].rstrip() != twin[:width].rstrip():
            width -= 1
    while width and any(" " not in row.ljust(width + 1)[width - 1 : width + 1] for row in rows):
        width -= 1
    if all(row[:width].strip() for row in rows):
        return [line[width:] for line in block]
    return [heading.strip(), *("".join(row.split(None, 1)[1:]) for row in rows)]


def _cannot_join(block: Block) -> InputError:
    return InputError(
        f"The printout was wrapped into blocks of columns, and the one on line {block[0] + 1} "
        "cannot be matched with the first. "
        "Save the table as CSV, as write.csv does in R and to_csv in pandas."
    )
