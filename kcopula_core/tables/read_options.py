"""What the user may settle about a file, and how large a file may be."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real

from kcopula_core.support.checks import check_choice, check_count, check_number
from kcopula_core.support.errors import InputError

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "spaces": " "}
DECIMALS = {"point": ".", "comma": ","}
DATE_ORDERS = {"day-first": "day first (31/12)", "month-first": "month first (12/31)"}

_MOST_OTHER_LINES = 100_000  # titles, comments and notes, which do not count as rows


class LimitError(InputError):
    """A file that is past one of the `Limits`."""


class UnclearInputError(InputError):
    """A file that can be read in two ways. `option` names the reading option that settles it."""

    def __init__(self, message: str, option: str = "") -> None:
        super().__init__(message)
        self.option = option
        self.file = 0  # 1 if it is the second file of a join


class OneSeriesError(InputError):
    """A file with one measurement, whose partner must come from a second file."""


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. None leaves the choice to the reader."""

    separator: str | None = None
    decimal: str | None = None
    header: int | None = None  # the line that holds the names, from 1; 0 if there is none
    encoding: str | None = None
    sheet: str | int | None = None
    missing: Sequence[float] | None = None
    date_order: str | None = None
    zeros: Sequence[str] | None = None  # words that are read as 0, such as "no rain"

    def __post_init__(self) -> None:
        if self.separator is not None:
            object.__setattr__(self, "separator", _mark(self.separator, SEPARATORS, "separator"))
        if self.decimal is not None:
            object.__setattr__(self, "decimal", _mark(self.decimal, DECIMALS, "decimal mark"))
        if self.header is not None:
            check_count(self.header, "The header row", low=0)
        if not isinstance(self.encoding, str | None):
            raise InputError(f"The encoding is {self.encoding!r}. Give a name such as 'utf-8'.")
        if not isinstance(self.sheet, str | None):
            check_count(self.sheet, "The sheet's position", low=0)
        if self.missing is not None:
            object.__setattr__(self, "missing", _codes(self.missing))
        if self.date_order is not None:
            check_choice(self.date_order, DATE_ORDERS, "date order")
        if self.zeros is not None:
            object.__setattr__(self, "zeros", _words(self.zeros))


@dataclass(frozen=True)
class Limits:
    """The largest file that is read. A larger one is refused with an `InputError`.

    Parameters
    ----------
    max_bytes : int
        The size of the file.
    max_rows : int
        The rows of data, without titles, comments and notes.
    max_columns : int
        The cells in the widest row.
    max_unpacked_bytes : int
        The size of a workbook once it is unpacked.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> from kcopula_core.tables import Limits
    >>> file = b"peak,volume\\n31,5\\n24,3\\n45,8\\n28,6\\n"
    >>> kc.read_pair(file, limits=Limits(max_rows=2_000_000)).n
    4
    """

    max_bytes: int = 50_000_000
    max_rows: int = 1_000_000
    max_columns: int = 2_000
    max_unpacked_bytes: int = 500_000_000

    def too_large(self) -> LimitError:
        return LimitError(
            f"The file is larger than the limit of {megabytes(self.max_bytes)}. "
            "Save only the columns that you need."
        )

    def check_bytes(self, size: int) -> None:
        if size > self.max_bytes:
            raise self.too_large()

    def check_lines(self, lines: int) -> None:
        """An early check, before the rows of data have been told from the other lines."""
        self.check_rows(lines - _MOST_OTHER_LINES)

    def check_rows(self, rows: int) -> None:
        if rows > self.max_rows:
            raise LimitError(
                f"The table has more than the limit of {self.max_rows:,} rows. "
                "Save a part of it, or a random sample of its rows."
            )


def megabytes(size: int) -> str:
    return f"{size / 1e6:,.6g} MB"


def _mark(value: object, marks: dict[str, str], what: str) -> str:
    """A mark's name, from its name or from the character itself."""
    names = {character: name for name, character in marks.items()}
    return check_choice(names.get(value, value) if isinstance(value, str) else value, marks, what)


def _words(zeros: object) -> tuple[str, ...]:
    words = list(zeros) if isinstance(zeros, Iterable) and not isinstance(zeros, str) else [zeros]
    if not all(isinstance(word, str) for word in words):
        raise InputError(f"The words for zero are {zeros!r}. Give a list such as ['no rain', 'T'].")
    return tuple(dict.fromkeys(str(word).strip() for word in words))


def _codes(missing: object) -> tuple[float, ...]:
    codes = [missing] if isinstance(missing, Real) else missing
    if isinstance(codes, str) or not isinstance(codes, Iterable):
        raise InputError(f"The missing codes are {missing!r}. Give a list of numbers.")
    return tuple(check_number(code, "A missing code") for code in codes)
