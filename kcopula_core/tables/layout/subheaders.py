"""Header rows that name only some columns, such as the flags beside each measurement."""

from collections import Counter
from itertools import takewhile

from kcopula_core.types import Integers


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
    # "year", "month" and "day" are known by these names, and "date" above them adds nothing.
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
