"""Tell a file that is no table at all by what it is, so that its refusal names the true cause."""

import re

import numpy as np

from kcopula_core.support.errors import InputError
from kcopula_core.tables.cells import NINE, ZERO, Cells
from kcopula_core.tables.evidence import CLEAR_MAJORITY, FEWEST_ALIKE, MAJORITY
from kcopula_core.tables.text.printouts import without_marks
from kcopula_core.tables.values.survey import Sort, survey

_SAVE = "Save it as CSV or as a workbook, with one observation in each row."
_ADVICE = {
    "JSON": "Convert it to CSV with one observation in each row, or download the data as CSV.",
    "XML": "Open it in a spreadsheet and save it as CSV or xlsx, or download the data as CSV.",
    "a web page": "Copy the table's cells into a spreadsheet, and save them as CSV.",
    "a compressed archive": "Unpack it, and choose the table inside.",
}
_SIGNATURES = {
    "a PDF document": (b"%PDF",),
    "a rich-text document": (b"{\\rtf",),
    "a compressed archive": (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a"),
    "a picture": (b"\x89PNG", b"\xff\xd8\xff"),
    "an HDF or NetCDF file": (b"\x89HDF",),
    "a NetCDF file": (b"CDF\x01", b"CDF\x02"),
    "an SQLite database": (b"SQLite format 3\0",),
    "a MATLAB file": (b"MATLAB 5.0 MAT-file",),
    "a NumPy file": (b"\x93NUMPY",),
    "a Stata file": (b"<stata_dta>",),
    "an SPSS file": (b"$FL2@(#)",),
    "a Feather file": (b"ARROW1\0",),
    "a Parquet file": (b"PAR1",),
    "JSON": (b'{"', b"[{"),
    "a web page": (b"<!DOCTYPE", b"<html"),
    "XML": (b"<?xml",),
}
_END_BYTES = 4000  # enough of each end of a file to show its syntax
_JSON_OBJECT = re.compile(rb"""[\[\s]*\{\s*(["'])[^\n]*?\1\s*:""")
_JSON_KEY = re.compile(rb"""["']\s*:\s*[-\d"'\[{tfn]""")
_JSON_ARRAY = re.compile(
    rb'\[(?:[-+.\deE\s\[\]{},:]|"[^"\n]*"|true|false|null|NaN)*+(?:"[^"\n]*|\w*)'
)
_TAG = re.compile(rb"</[A-Za-z][\w:.-]*>|/>|<t[dhr]\b", re.IGNORECASE)
_HTML_TAG = re.compile(rb"<(?:html|body|div|t[dh])\b", re.IGNORECASE)
# A line of a configuration file: "depth: 3", "title = The river", "[section]", "---" or "- item".
_ENTRY = re.compile(
    rb"\s*(?:- +)?[A-Za-z_][\w .-]*(?::(?= |$)| ?=) *(?:[^\s,;|]*|[^\d\t,;|]*|\".*\")"
    rb"|\[+[\w .]+\]+|---|\s*- +[^\s,;|]+"
)
_LONGEST_ENTRY = 300  # characters; the rest of a line is spared the pattern
_LONGEST_TEXT = 5000  # rows; a longer file is hardly prose, and would be slow to survey
_NUMERIC_ROWS = 0.01  # of the rows: prose has fewer that are mostly numbers
_SURVEYED_WIDTH = 200


def check_signature(content: bytes) -> None:
    """Refuse a file whose first bytes show another format."""
    for kind, signatures in _SIGNATURES.items():
        if content.startswith(signatures):
            raise _not_a_table(kind)


def check_syntax(text: bytes) -> None:
    """Refuse text that is JSON, markup or a configuration file, however it is indented.

    A table may follow a long list of details such as "site: Ford", so such lines must fill the
    middle and the end of the file too.
    """
    head, tail = text[:_END_BYTES].lstrip(), text[-_END_BYTES:].rstrip(b"\0\x1a \t\r\n")
    if _is_json(head, tail):
        raise _not_a_table("JSON")
    if _is_markup(head, tail):
        raise _not_a_table("a web page" if _HTML_TAG.search(head + tail) else "XML")
    middle = max(0, (len(text) - _END_BYTES) // 2)
    if all(map(_is_configuration, (head, text[middle : middle + _END_BYTES], text[-_END_BYTES:]))):
        raise _not_a_table("a list of names and values, as in YAML")


def check_has_columns(file: Cells) -> None:
    """Refuse running text: lines of any length, in which no numbers stand below one another."""
    if not FEWEST_ALIKE < len(file) <= _LONGEST_TEXT:
        return
    is_regular = file.widths.min() == file.widths.max() > 1
    starts_with_digits = np.mean((file.initials >= ZERO) & (file.initials <= NINE)) > MAJORITY
    if is_regular or starts_with_digits:
        return
    width = min(int(file.extents.max()), _SURVEYED_WIDTH)
    is_value = survey(file, np.arange(len(file)), width) >= Sort.NUMBER
    counts = is_value.sum(axis=1)
    has_rows = np.mean((counts > 1) & (2 * counts >= file.extents)) > _NUMERIC_ROWS
    if not has_rows and not np.any(is_value[2:] & is_value[1:-1] & is_value[:-2]):
        raise InputError(
            "The file is text with no columns of numbers, not a table. "
            "Choose one that has a column for each variable, and an observation in each row."
        )


def _is_json(head: bytes, tail: bytes) -> bool:
    """A printed list is no JSON: NumPy's has no commas, and Python's may have a row a line."""
    if _JSON_OBJECT.match(head):
        last_lines = b"\n".join(tail.splitlines()[-3:])
        return tail.endswith((b"}", b"]")) or _JSON_KEY.search(last_lines) is not None
    if not (tail.endswith(b"]") and _JSON_ARRAY.fullmatch(head)):
        return False
    if re.search(rb"[0-9.]\s+[-0-9]", re.sub(rb'"[^"]*(?:"|$)', b"", head)):
        return False
    return without_marks(tail) == tail


def _is_markup(head: bytes, tail: bytes) -> bool:
    if not (head.startswith(b"<") and tail.endswith(b">") and _TAG.search(tail)):
        return False
    # Between <pre> and </pre> there may be an ordinary table.
    lines = [line for line in (head + tail).splitlines() if line.strip()]
    return sum(b"<" in line or b'="' in line for line in lines) > CLEAR_MAJORITY * len(lines)


def _is_configuration(piece: bytes) -> bool:
    lines = [line.rstrip() for line in piece.splitlines()[1:-1]]  # the outer two may be cut
    lines = [line[:_LONGEST_ENTRY] for line in lines if line and not line.startswith(b"#")]
    return len(lines) > FEWEST_ALIKE and all(map(_ENTRY.fullmatch, lines))


def _not_a_table(kind: str) -> InputError:
    return InputError(f"The file is {kind}, not a table. {_ADVICE.get(kind, _SAVE)}")
