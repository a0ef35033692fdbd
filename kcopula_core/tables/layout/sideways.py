"""Tables whose observations run along the lines: variables in rows, or a month on each line."""

import re
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, quoted
from kcopula_core.tables.cells import Cells
from kcopula_core.tables.layout.header import Header
from kcopula_core.tables.options import FEWEST_PAIRS, LimitError, Limits
from kcopula_core.tables.values.dates import month_number
from kcopula_core.tables.values.names import DATE_PARTS, name_words
from kcopula_core.tables.values.survey import Sort, sort_of, survey
from kcopula_core.types import Integers

Texts = NDArray[np.object_]

MONTH_ON_EACH_LINE = (
    "The file has a month on each line, with its days side by side. The days must be in rows: "
    "rearrange it with a column of dates and a column for each variable."
)
_TRANSPOSE = (
    "Transpose it, so that each variable is a column with one observation in each row: "
    "in a spreadsheet, copy the cells, and use Paste Special with Transpose."
)

# A station, a year, a month and an element, run together before values of a fixed width.
_STATION_YEAR = rb"(?m)^[\w-]{6,11}(?:1[6-9]|20)[0-9]{2}"
_MONTH = rb"(?:0[1-9]|1[0-2])"
_GHCN_VALUE = rb"[- 0-9]{4}[0-9]"
_PACKED = {
    re.compile(rb"%b%b[A-Z][\w*]{3}(?:%b.{3}){27}" % (_STATION_YEAR, _MONTH, _GHCN_VALUE)): (
        f"{MONTH_ON_EACH_LINE} For GHCN-Daily, NOAA also offers CSV files with a row for each day."
    ),
    re.compile(rb"%b%b[0-9]{3}(?:[- 0-9][0-9]{5}.){27}" % (_STATION_YEAR, _MONTH)): (
        MONTH_ON_EACH_LINE
    ),
    re.compile(rb"%b[A-Z]{4}(?:%b.{3}){11}" % (_STATION_YEAR, _GHCN_VALUE)): (
        "The file has a year on each line, with its months side by side. The months must be in "
        "rows: rearrange it with a column of dates and a column for each variable."
    ),
}
_LAST_BYTES = 4000
_LAST_ROWS = 120
_DATE_COLUMNS = 8
_MOST_CELLS_A_DAY = 5  # a value and its flags
_SHORT_MONTHS = (2, 4, 6, 9, 11)
_DAY_31 = re.compile(r"(\D*)31(\D*)")
_SAYS_DAY = re.compile(rf"(?:d|{DATE_PARTS['day'][0]})?[ _.]?31", re.IGNORECASE)
_MOST_VARIABLES = 50
_NAMES_VARIABLES = re.compile(r"(?:variable|parameter|indicator|element|measure)s?(?: name)?", re.I)
_HAS_UNIT = re.compile(r".+[(\[].{1,12}[)\]]")


def check_is_not_packed(text: bytes) -> None:
    """Refuse the fixed-width archives of weather services, which no separator can split."""
    for pattern, message in _PACKED.items():
        if pattern.search(text[-_LAST_BYTES:]):
            raise InputError(message)


def has_month_on_each_line(file: Cells, names: tuple[str, ...] = ()) -> bool:
    """Whether some column is the 31st day, by its name or by its gaps in the shorter months."""
    width = int(file.extents.max())
    if not 31 < width < 40 * _MOST_CELLS_A_DAY:
        return False
    rows = np.flatnonzero(file.extents >= 20)[-_LAST_ROWS:]
    block = file.block(rows, width)
    cells = np.array([block.text(i) for i in range(len(block))], object).reshape(-1, width)
    named = _named_day_31(names)
    if named and _SAYS_DAY.fullmatch(names[named]) and any(map(_is_month, names[:named])):
        return True
    for months in _possible_months(cells[:, :_DATE_COLUMNS]):
        short = np.isin(months, _SHORT_MONTHS)
        long = (months > 0) & ~short
        if not short.any() or not long.any():
            continue
        is_filler = cells == cells[short][0]
        for last in np.flatnonzero(is_filler[short].all(axis=0)):
            share = 1 - is_filler[long, last].mean()
            if last == named and share > 0 and np.count_nonzero(short) > 1:
                return True
            if share >= 0.7 and _lacks_day_30(cells, months, int(last), cells[short][0, last]):
                return True
    return False


def variables_in_rows(file: Cells, rows: Integers, header: Header) -> str | None:
    """A refusal, if the table is a few long rows that are clearly series."""
    n_rows, n_values = len(rows), header.value_columns.size
    if listed := _listed_variables(file, rows, header):
        return _in_rows(n_rows, n_values, listed)
    if not 0 < n_rows <= _MOST_VARIABLES or n_values <= max(n_rows, FEWEST_PAIRS - 1):
        return None
    cells = file.column(rows, 0)
    labels = [cells.text(i) for i in range(n_rows)]
    is_labelled = len(set(labels)) == n_rows and 0 not in header.value_columns
    is_labelled &= all(labels) and not all(map(_is_part_of_year, labels))
    is_series = not header.line or _count_observations(_value_names(header))
    if n_rows < FEWEST_PAIRS:
        is_clear = (is_series and n_values >= 2 * n_rows) or (is_labelled and n_values >= 8)
    elif not is_labelled:
        is_clear = not header.line and n_rows < 10 and n_values > 5 * n_rows
    else:
        are_variables = _NAMES_VARIABLES.fullmatch(header.names[0]) is not None
        have_units = 2 * sum(_HAS_UNIT.fullmatch(label) is not None for label in labels) > n_rows
        is_long = n_values > max(7, (2 if n_rows < 10 else 5) * n_rows)
        # Above text, "Year" can only name the rest of its own row.
        is_long |= header.names[0].casefold() in ("year", "date", "time")
        is_clear = are_variables or (is_series and (is_long or have_units))
    return _in_rows(n_rows, n_values, labels if is_labelled else []) if is_clear else None


def check_width(file: Cells, limits: Limits) -> None:
    """Refuse too many columns. If they are a few long series, dropping some would not help."""
    width = int(file.extents.max(initial=0))
    if width > limits.max_columns:
        rows = np.flatnonzero(2 * file.extents > width)
        are_numbers = np.mean(survey(file, rows[-1:], 100) >= Sort.NUMBER) > 0.5
        if len(rows) < 10 and width > 10 * len(rows) and are_numbers:
            raise LimitError(
                "The table seems to have its variables in rows, and has more than the limit of "
                f"{limits.max_columns:,} columns. {_TRANSPOSE}"
            )
    limits.check_columns(width)


def _listed_variables(file: Cells, rows: Integers, header: Header) -> list[str]:
    """The cells under a name such as "Indicator", if each row has its own, beside many periods."""
    periods = _value_names(header)
    for position, name in enumerate(header.names[:_DATE_COLUMNS]):
        if _NAMES_VARIABLES.fullmatch(name) and len(periods) > 7 and _count_observations(periods):
            cells = file.column(rows[:_MOST_VARIABLES], position)
            labels = [cells.text(i) for i in range(len(cells))]
            if len(set(labels)) == len(labels) > 1:
                return labels
    return []


def _value_names(header: Header) -> list[str]:
    """The first names above values. Broken rows may have values beyond the last name."""
    return [header.names[i] for i in header.value_columns[:50] if i < len(header.names)]


def _in_rows(n_rows: int, n_values: int, labels: list[str]) -> str:
    named = f", such as {quoted(labels[0])}," if labels else ""
    return (
        f"The table seems to have its variables in rows: it has {counted(n_rows, 'row')}{named} "
        f"of {n_values:,} values. {_TRANSPOSE}"
    )


def _is_part_of_year(label: str) -> bool:
    return bool(month_number(label) or re.fullmatch("Q[1-4]|Annual|Year", label))


def _count_observations(names: list[str]) -> bool:
    """Whether the names are years, dates, months or numbered, as V1, V2 and V3 are."""
    stems = {re.sub("[0-9]+", "0", name) for name in names}
    dated = sum(sort_of(name) >= Sort.NUMBER or month_number(name) > 0 for name in names)
    return dated > 0.8 * len(names) or (len(stems) == 1 and "0" in stems.pop())


def _named_day_31(names: tuple[str, ...]) -> int | None:
    """The position of 31, d31 or Day31, where names like it count the days and stop there."""
    for position, name in enumerate(names):
        if match := _DAY_31.fullmatch(name):
            has = [f"{match[1]}{day}{match[2]}" in names for day in range(10, 33)]
            if all(has[:-1]) and not has[-1]:
                return position
    return None


def _is_month(name: str) -> bool:
    return re.fullmatch(DATE_PARTS["month"][0], name_words(name)) is not None


def _possible_months(cells: Texts) -> list[Integers]:
    """Each part of the leading cells that could give the rows' months, with 0 where it cannot."""
    parts: defaultdict[tuple[int, int], Integers] = defaultdict(lambda: np.zeros(len(cells), int))
    for (row, column), text in np.ndenumerate(cells):
        for index, word in enumerate(re.findall(r"[0-9]+|[^\W\d_]+", text[:30])[:4]):
            digits = word[4:6] if len(word) in (6, 8) else word
            is_number = digits.isascii() and digits.isdigit() and len(digits) <= 2
            parts[column, index][row] = int(digits) if is_number else month_number(word)
    valid = [np.where(months <= 12, months, 0) for months in parts.values()]
    return [months for months in valid if np.mean(months > 0) > 0.6]


def _lacks_day_30(cells: Texts, months: Integers, last: int, filler: str) -> bool:
    """Whether February, and no other month, also lacks the day before the one at `last`."""
    february, others = months == 2, np.isin(months, _SHORT_MONTHS[1:])
    if not february.any() or not others.any():
        return False
    for step in range(1, min(_MOST_CELLS_A_DAY, last // 30) + 1):
        is_filler = cells[:, last - step] == filler
        is_full = np.mean(cells[months > 0, last - 27 * step : last - 2 * step : step] != filler)
        if is_filler[february].all() and is_filler[others].mean() <= 0.3 and is_full > 0.7:
            return True
    return False
