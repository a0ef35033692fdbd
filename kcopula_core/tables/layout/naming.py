"""Give the columns their names, from the rows that header.py found above the data."""

import re
from collections import Counter

from kcopula_core.tables.layout.subheaders import qualified, spread, told_apart
from kcopula_core.tables.values.names import tidy
from kcopula_core.tables.values.numbers import spelling

Rows = dict[int, list[str]]  # the cells of some rows, from the top, by their index in the file

_UNIT_OR_TYPE = re.compile(
    r"""[(\[<].*[)\]>]|[0-9]+[sdn]|[-=:+_\s]+|[%‰$€£°].?|[^\s/]{1,4}/[^\s/]{1,4}|in\s.{1,8}
    |[mckh]?m\^?[23²³]?|[mk]g|ft|in|cfs|cms|cumecs|[hk]?pa|deg.?|sec|min|hrs?|hours|days|years
    |usd|eur|gbp|ppm|[km]wh?|metres|meters|feet|percent|tonnes|y{2,4}.?mm.?dd|dd.?mm.?y{2,4}
    |hh?:mm(?::ss)?|mm?:ss
    |float[0-9]*|int(?:eger|[0-9]+)?|double|numeric|string|real|continuous""",
    re.VERBOSE | re.IGNORECASE,
)


def is_annotation(cells: list[str]) -> bool:
    """A row of units, types, rules or tickers, which stands below the names."""
    filled = [cell for cell in cells if cell]
    if not filled or filled[0].casefold().rstrip(":") in ("ticker", "symbols", "unit", "units"):
        return True
    return 2 * sum(_UNIT_OR_TYPE.fullmatch(cell) is not None for cell in filled) > len(filled)


def is_unlike_names(cells: list[str]) -> bool:
    return any(cell.endswith(":") or spelling(cell) for cell in cells)


def choose_names(block: Rows, subheaders: Rows, ends_in_years: bool) -> tuple[int, list[str]]:
    """The row most like names. A name that repeats in it is told apart by other rows."""
    if not block:
        return 0, []
    width = len(block[max(block)])

    def likeness(row: int) -> tuple[int, ...]:
        cells = (block | subheaders)[row]
        distinct = len(set(cells[:width]) - {""})
        unlike = is_unlike_names(cells) or any(cells[width:])
        if is_annotation(cells):
            return (0, -row)
        # Two cells above the names are a detail, such as "River,Ouse". More are names themselves.
        words = sum(len(cell.split()) for cell in cells)
        return (1, not unlike, distinct, *((-words, -row) if width > 2 else (row,)))

    row = max(block | subheaders, key=likeness)
    if ends_in_years or row in subheaders:
        row = max(block)
    partial = [[tidy(cell) for cell in cells] for cells in subheaders.values()]
    names = [tidy(cell) for cell in block[row]]
    if partial:
        names = spread(names, [cells for cells in partial if not is_annotation(cells)])
    for other, cells in block.items():
        if other != row and (longer := told_apart(names, [tidy(cell) for cell in cells])):
            names = longer
            break
    for cells in sorted(partial, key=is_annotation):
        names = qualified(names, cells)
    return row, names


def distinct_names(names: list[str]) -> tuple[str, ...]:
    taken: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for position, given in enumerate(names, 1):
        name = base = given or f"column {position}"
        while name in taken:
            copies[base] += 1
            name = f"{base} ({copies[base] + 1})"
        taken[name] = None
    return tuple(taken)
