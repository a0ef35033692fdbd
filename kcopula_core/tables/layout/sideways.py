"""Tables whose observations run along the lines: variables in rows, or a month on each line."""

import re
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from kcopula_core.support.checks import FEWEST_PAIRS
from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import counted, quoted
from kcopula_core.tables.cells import Cells
from kcopula_core.tables.evidence import CLEAR_MAJORITY, FIRST_STEPS, MAJORITY, MOST
from kcopula_core.tables.layout.header import Header
from kcopula_core.tables.read_options import LimitError, Limits
from kcopula_core.tables.values.dates import month_number
from kcopula_core.tables.values.names import DATE_PARTS, name_words
from kcopula_core.tables.values.survey import Sort, sort_of, survey
from kcopula_core.types import Integers, Mask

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
_LAST_BYTES = 4000  # of the file, below any preamble
_LAST_ROWS = 120  # ten years of months
_DATE_COLUMNS = 8  # at the start of a line, where its station and its month may be
_DATE_LENGTH, _DATE_WORDS = 30, 4  # the characters and the words of such a cell that are tried
_MOST_CELLS_A_DAY = 5  # a value and its flags
_FEWEST_DAYS = 20  # cells in the line of a month, which may end early
_FILLED_DAYS = 0.7  # of the days that exist; the others may be gaps in the record
_MISSED_DAYS = 0.3  # of the days that exist: the share that may be gaps
_FEW_ROWS = 10  # a table with fewer is more likely a few variables than a few observations
_LOPSIDED = 5  # times as many values in a row as there are rows, which shows it without labels
_LONG_ROW = 8  # values, from which a row may be a series
_CELLS_JUDGED = 100  # of a very long row, which show whether it holds numbers
_SHORT_MONTHS = (2, 4, 6, 9, 11)
_DAY_31 = re.compile(r"(\D*)31(\D*)")
_SAYS_DAY = re.compile(rf"(?:d|{DATE_PARTS['day'][0]})?[ _.]?31", re.IGNORECASE)
_MOST_VARIABLES = 50  # rows; more are observations, however wide the table is
_NAMES_VARIABLES = re.compile(r"(?:variable|parameter|indicator|element|measure)s?(?: name)?", re.I)
_PART_OF_YEAR = re.compile("Q[1-4]|Annual|Year")
_HAS_UNIT = re.compile(r".+[(\[].{1,12}[)\]]")


def check_is_not_packed(text: bytes) -> None:
    """Refuse the fixed-width archives of weather services, which no separator can split."""
    for pattern, message in _PACKED.items():
        if pattern.search(text[-_LAST_BYTES:]):
            raise InputError(message)


def has_month_on_each_line(file: Cells, names: tuple[str, ...] = ()) -> bool:
    """Whether some column is the 31st day, by its name or by its gaps in the shorter months.

    Such a column has the same filler, such as -99 or nothing, in February, April, June, September
    and November, and mostly values in the other months.
    """
    width = int(file.extents.max())
    if not 31 < width < 40 * _MOST_CELLS_A_DAY:  # 31 days, and room for a station and a date
        return False
    rows = np.flatnonzero(file.extents >= _FEWEST_DAYS)[-_LAST_ROWS:]
    cells = np.array(file.block(rows, width).texts, object).reshape(-1, width)
    named = _named_day_31(names)
    has_month = any(re.fullmatch(DATE_PARTS["month"][0], name_words(n)) for n in names[:named])
    if named and _SAYS_DAY.fullmatch(names[named]) and has_month:
        return True
    for months in _possible_months(cells[:, :_DATE_COLUMNS]):
        short = np.isin(months, _SHORT_MONTHS)
        long = (months > 0) & ~short
        if not short.any() or not long.any():
            continue
        fillers = cells[short][0]
        for last in np.flatnonzero((cells[short] == fillers).all(axis=0)).tolist():
            is_filler = cells == fillers[last]
            share = 1 - is_filler[long, last].mean()
            if last == named and share > 0 and np.count_nonzero(short) > 1:
                return True
            if share >= _FILLED_DAYS and _lacks_day_30(is_filler, months, last):
                return True
    return False


def variables_in_rows(file: Cells, rows: Integers, header: Header) -> str | None:
    """A refusal, if the table is a few long rows that are clearly series.

    The fewer the rows and the more they look like named variables, the less it takes: labelled rows
    must be twice as long as they are many, and unlabelled or numerous ones five times.
    """
    n_rows, n_values = len(rows), header.value_columns.size
    # Broken rows may have values beyond the last name.
    periods = [header.names[i] for i in header.value_columns[:FIRST_STEPS] if i < len(header.names)]
    are_periods = _count_observations(periods)
    if are_periods and len(periods) >= _LONG_ROW and (listed := _listed(file, rows, header)):
        return _in_rows(n_rows, n_values, listed)
    if not 0 < n_rows <= _MOST_VARIABLES or n_values <= max(n_rows, FEWEST_PAIRS - 1):
        return None
    labels = file.column(rows, 0).texts
    is_labelled = len(set(labels)) == n_rows and 0 not in header.value_columns
    divide_a_year = all(month_number(label) or _PART_OF_YEAR.fullmatch(label) for label in labels)
    is_labelled &= all(labels) and not divide_a_year
    is_series = not header.line or are_periods
    if n_rows < FEWEST_PAIRS:
        is_clear = (is_series and n_values >= 2 * n_rows) or (is_labelled and n_values >= _LONG_ROW)
    elif not is_labelled:
        is_clear = not header.line and n_rows < _FEW_ROWS and n_values > _LOPSIDED * n_rows
    else:
        are_variables = _NAMES_VARIABLES.fullmatch(header.names[0]) is not None
        have_units = 2 * sum(_HAS_UNIT.fullmatch(label) is not None for label in labels) > n_rows
        ratio = 2 if n_rows < _FEW_ROWS else _LOPSIDED
        is_long = n_values >= _LONG_ROW and n_values > ratio * n_rows
        # "Year" above labels such as "rain" cannot name its column, so it names its row.
        is_long |= header.names[0].casefold() in ("year", "date", "time")
        is_clear = are_variables or (is_series and (is_long or have_units))
    return _in_rows(n_rows, n_values, labels if is_labelled else []) if is_clear else None


def check_width(file: Cells, limits: Limits) -> None:
    """Refuse too many columns. If they are a few long series, dropping some would not help."""
    width = int(file.extents.max(initial=0))
    if width <= limits.max_columns:
        return
    rows = np.flatnonzero(2 * file.extents > width)
    are_numbers = np.mean(survey(file, rows[-1:], _CELLS_JUDGED) >= Sort.NUMBER) > MAJORITY
    excess = f"has more than the limit of {limits.max_columns:,} columns."
    if len(rows) < _FEW_ROWS and width > _FEW_ROWS * len(rows) and are_numbers:
        raise LimitError(
            f"The table seems to have its variables in rows, and {excess} {_TRANSPOSE}"
        )
    raise LimitError(
        f"The table {excess} Save only those that you need, with one observation in each row."
    )


def _listed(file: Cells, rows: Integers, header: Header) -> list[str]:
    """The cells under a name such as "Indicator", if each row has its own."""
    for position, name in enumerate(header.names[:_DATE_COLUMNS]):
        if _NAMES_VARIABLES.fullmatch(name):
            labels = file.column(rows[:_MOST_VARIABLES], position).texts
            if len(set(labels)) == len(labels) > 1:
                return labels
    return []


def _in_rows(n_rows: int, n_values: int, labels: list[str]) -> str:
    named = f", such as {quoted(labels[0])}," if labels else ""
    return (
        f"The table seems to have its variables in rows: it has {counted(n_rows, 'row')}{named} "
        f"of {n_values:,} values. {_TRANSPOSE}"
    )


def _count_observations(names: list[str]) -> bool:
    """Whether the names are years, dates, months or numbered, as V1, V2 and V3 are."""
    stems = {re.sub("[0-9]+", "0", name) for name in names}
    dated = sum(sort_of(name) >= Sort.NUMBER or month_number(name) > 0 for name in names)
    return dated > MOST * len(names) or (len(stems) == 1 and "0" in stems.pop())


def _named_day_31(names: tuple[str, ...]) -> int | None:
    """The position of 31, d31 or Day31, where names like it count the days and stop there."""
    for position, name in enumerate(names):
        if match := _DAY_31.fullmatch(name):
            has = [f"{match[1]}{day}{match[2]}" in names for day in range(10, 33)]
            if all(has[:-1]) and not has[-1]:
                return position
    return None


def _possible_months(cells: Texts) -> list[Integers]:
    """For each part of the first cells that could be the month, its value in each row, or 0.

    The month may be a cell, a part of 1950-03, the middle of 19500301, or a name.
    """
    parts: defaultdict[tuple[int, int], Integers] = defaultdict(lambda: np.zeros(len(cells), int))
    for (row, column), text in np.ndenumerate(cells):
        words = re.findall(r"[0-9]+|[^\W\d_]+", text[:_DATE_LENGTH])
        for index, word in enumerate(words[:_DATE_WORDS]):
            digits = word[4:6] if len(word) in (6, 8) else word
            is_number = digits.isascii() and digits.isdigit() and len(digits) <= 2
            parts[column, index][row] = int(digits) if is_number else month_number(word)
    valid = [np.where(months <= 12, months, 0) for months in parts.values()]
    return [months for months in valid if np.mean(months > 0) > CLEAR_MAJORITY]


def _lacks_day_30(is_filler: Mask, months: Integers, last: int) -> bool:
    """Whether February, and no other month, also lacks the day before the one at `last`."""
    february, others = months == 2, np.isin(months, _SHORT_MONTHS[1:])
    if not february.any() or not others.any():
        return False
    for step in range(1, min(_MOST_CELLS_A_DAY, last // 30) + 1):
        day_30 = is_filler[:, last - step]
        filled = np.mean(~is_filler[months > 0, last - 27 * step : last - 2 * step : step])
        only_february = day_30[february].all() and day_30[others].mean() <= _MISSED_DAYS
        if only_february and filled > _FILLED_DAYS:
            return True
    return False
