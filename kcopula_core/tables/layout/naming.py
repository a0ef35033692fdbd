"""Give the columns their names, from the rows that header.py found above the data.

A *subheader* is a row below the names that names only some columns, as the second row here does:

    date, flow,     , depth,
        ,     , flag,      , flag
"""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import takewhile

from kcopula_core.tables.values.names import tidy
from kcopula_core.tables.values.numbers import spelling
from kcopula_core.types import Integers

Rows = dict[int, list[str]]  # the cells of some rows, from the top, by their index in `Cells`

_UNIT = r"""[(\[<].*[)\]>]|[%‰$€£°].?|[^\s/]{1,4}/[^\s/]{1,4}|in\s.{1,8}
    |[mckh]?m\^?[23²³]?|[mk]g|ft|in|cfs|cms|cumecs|[hk]?pa|deg.?|sec|min|hrs?|hours|days|years
    |usd|eur|gbp|ppm|[km]wh?|metres|meters|feet|percent|tonnes|y{2,4}.?mm.?dd|dd.?mm.?y{2,4}
    |hh?:mm(?::ss)?|mm?:ss"""
_TYPE_OR_RULE = r"""[0-9]+[sdn]|[-=:+_\s]+
    |float[0-9]*|int(?:eger|[0-9]+)?|double|numeric|string|real|continuous"""
_UNIT_OR_TYPE = re.compile(f"{_UNIT}|{_TYPE_OR_RULE}", re.VERBOSE | re.IGNORECASE)
_NO_UNIT = re.compile(f"{_TYPE_OR_RULE}|<.*>|n/?a", re.VERBOSE | re.IGNORECASE)


def is_annotation(cells: list[str]) -> bool:
    """A row of units, types, rules or tickers, which stands below the names."""
    filled = [cell for cell in cells if cell]
    if not filled or filled[0].casefold().rstrip(":") in ("ticker", "symbols", "unit", "units"):
        return True
    return 2 * sum(_UNIT_OR_TYPE.fullmatch(cell) is not None for cell in filled) > len(filled)


def units_in(rows: Iterable[list[str]]) -> list[str]:
    """The cells of the first of these rows that holds units, less any brackets around them."""
    for cells in rows:
        units = ["" if _NO_UNIT.fullmatch(cell) else cell for cell in cells]
        is_of_tickers = cells and cells[0].casefold().rstrip(":") in ("ticker", "symbols")
        if any(units) and is_annotation(units) and not is_of_tickers:
            return [re.sub(r"^[(\[](.*)[)\]]$|^in\s+(.+)", r"\1\2", unit) for unit in units]
    return []


def is_unlike_names(cells: list[str]) -> bool:
    return any(cell.endswith(":") or spelling(cell) for cell in cells)


def choose_names(block: Rows, subheaders: Rows, ends_in_years: bool) -> tuple[int, list[str]]:
    """The row of the `block` that is most like names, and its names.

    A name that repeats in it is told apart by other rows, as "flow East" and "flow West".
    """
    if not block:
        return 0, []
    width = len(block[max(block)])

    def likeness(row: int) -> tuple[int, ...]:
        cells = (block | subheaders)[row]
        distinct = len(set(cells[:width]) - {""})
        unlike = is_unlike_names(cells) or any(cells[width:])
        if is_annotation(cells):
            return (0, -row)
        # Fewer words win, then the upper row. But of two cells, the upper may be "River,Ouse".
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


def is_subheader(lower: list[str], upper: list[str], value_columns: Integers) -> bool:
    """Whether `lower` leaves columns of values to the names in `upper`, and adds to the others."""
    named = {position for position, cell in enumerate(upper) if cell}
    filled = {position for position, cell in enumerate(lower) if cell}
    left = named.intersection(value_columns.tolist()) - filled - {0}
    if not left or len(set(upper) - {""}) < 2:
        return False
    # A row with a name of its own for the first column is a header in its own right.
    return not lower[0] or lower[0] == upper[0] or (bool(upper[0]) and upper[1] in ("", upper[0]))


def spread(names: list[str], subheaders: list[list[str]]) -> list[str]:
    """A merged cell's name, in each of the columns below it that a subheader names."""
    width = max(map(len, [names, *subheaders]))
    names = names + [""] * (width - len(names))
    for position in range(1, width):
        if not names[position] and any(any(row[position : position + 1]) for row in subheaders):
            names[position] = names[position - 1]
    return names


def qualified(names: list[str], subheader: list[str]) -> list[str]:
    """The names told apart by a subheader. Its own names for the first columns stand alone."""
    longer = told_apart(names, subheader) or names
    # Below a merged "date", the names "year", "month" and "day" must stay so, to be recognised.
    n_first = len(list(takewhile(names[0].__eq__, names)))
    own = subheader[:n_first]
    return own + longer[n_first:] if len(set(own) - {""}) == n_first > 1 else longer


def told_apart(names: list[str], other_row: list[str]) -> list[str] | None:
    """Repeated names with the other row's cells after them, if that makes more of them differ."""
    repeats = Counter(names)
    longer = [
        f"{name} {other}".strip() if name and repeats[name] > 1 else name
        for name, other in zip(names, other_row + [""] * len(names), strict=False)
    ]
    return longer if len(set(longer)) > len(repeats) else None
