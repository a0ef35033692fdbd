"""Tell a file that is no table at all by what it is, so that its refusal names the true cause."""

import re

import numpy as np

from kcopula_core.support.errors import InputError
from kcopula_core.tables.cells import Cells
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
    b"%PDF": "a PDF document",
    b"{\\rtf": "a rich-text document",
    b"\x1f\x8b": "a compressed archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x89HDF": "an HDF or NetCDF file",
    b"CDF\x01": "a NetCDF file",
    b"CDF\x02": "a NetCDF file",
    b"SQLite format 3\0": "an SQLite database",
    b"MATLAB 5.0 MAT-file": "a MATLAB file",
    b"\x93NUMPY": "a NumPy file",
    b"<stata_dta>": "a Stata file",
    b"$FL2@(#)": "an SPSS file",
    b"ARROW1\0": "a Feather file",
    b"\xfd7zXZ": "a compressed archive",
    b"7z\xbc\xaf": "a compressed archive",
    b"Rar!\x1a": "a compressed archive",
    b"PAR1": "a Parquet file",
    b'{"': "JSON",
    b"[{": "JSON",
    b"<!DOCTYPE": "a web page",
    b"<html": "a web page",
    b"<?xml": "XML",
}
_END_BYTES = 4000
_JSON_OBJECT = re.compile(rb"""[\[\s]*\{\s*(["'])[^\n]*?\1\s*:""")
_JSON_KEY = re.compile(rb"""["']\s*:\s*[-\d"'\[{tfn]""")
_JSON_ARRAY = re.compile(
    rb'\[(?:[-+.\deE\s\[\]{},:]|"[^"\n]*"|true|false|null|NaN)*+(?:"[^"\n]*|\w*)'
)
_TAG = re.compile(rb"</[A-Za-z][\w:.-]*>|/>|<t[dhr]\b", re.IGNORECASE)
_HTML_TAG = re.compile(rb"<(?:html|body|div|t[dh])\b", re.IGNORECASE)
# A name with a single value or with words alone, a [section], or the dashes of YAML.
_SETTING = re.compile(
    rb"\s*(?:- +)?[A-Za-z_][\w .-]*(?::(?= |$)| ?=) *(?:[^\s,;|]*|[^\d\t,;|]*|\".*\")"
    rb"|\[+[\w .]+\]+|---|\s*- +[^\s,;|]+"
)
_LONGEST_TEXT = 5000  # rows
_SURVEYED_WIDTH = 200


def check_signature(content: bytes) -> None:
    """Refuse a file whose first bytes show another format."""
    for signature, kind in _SIGNATURES.items():
        if content.startswith(signature):
            raise _not_a_table(kind)


def check_syntax(text: bytes) -> None:
    """Refuse text that is JSON, markup or a list of settings, however it is indented."""
    head, tail = text[:_END_BYTES].lstrip(), text[-_END_BYTES:].rstrip(b"\0\x1a \t\r\n")
    if _is_json(head, tail):
        raise _not_a_table("JSON")
    if _is_markup(head, tail):
        raise _not_a_table("a web page" if _HTML_TAG.search(head + tail) else "XML")
    if _are_settings(head) and all(map(_are_settings, _pieces(text))):
        raise _not_a_table("a list of names and values, as in YAML")


def check_has_columns(file: Cells) -> None:
    """Refuse running text: lines of any length, in which no numbers stand below one another."""
    if not 3 < len(file) <= _LONGEST_TEXT:
        return
    is_regular = file.widths.min() == file.widths.max() > 1
    starts_with_digits = np.mean((file.initials >= ord("0")) & (file.initials <= ord("9"))) > 0.5
    if is_regular or starts_with_digits:
        return
    width = min(int(file.extents.max()), _SURVEYED_WIDTH)
    is_value = survey(file, np.arange(len(file)), width) >= Sort.NUMBER
    counts = is_value.sum(axis=1)
    has_rows = np.count_nonzero((counts > 1) & (2 * counts >= file.extents)) > len(file) / 100
    if not has_rows and not np.any(is_value[2:] & is_value[1:-1] & is_value[:-2]):
        raise InputError(
            "The file is text with no columns of numbers, not a table. "
            "Choose one that has a column for each variable, and an observation in each row."
        )


def _is_json(head: bytes, tail: bytes) -> bool:
    if _JSON_OBJECT.match(head):
        last_lines = b"\n".join(tail.splitlines()[-3:])
        return tail.endswith((b"}", b"]")) or _JSON_KEY.search(last_lines) is not None
    if not (tail.endswith(b"]") and _JSON_ARRAY.fullmatch(head)):
        return False
    if re.search(rb"[0-9.]\s+[-0-9]", re.sub(rb'"[^"]*(?:"|$)', b"", head)):  # NumPy has no commas
        return False
    # A list with a row of numbers on each line is read as a printout.
    return without_marks(tail) == tail


def _is_markup(head: bytes, tail: bytes) -> bool:
    if not (head.startswith(b"<") and tail.endswith(b">") and _TAG.search(tail)):
        return False
    # Between <pre> and </pre> there may be an ordinary table.
    lines = [line for line in (head + tail).splitlines() if line.strip()]
    return sum(b"<" in line or b'="' in line for line in lines) > 0.6 * len(lines)


def _are_settings(piece: bytes) -> bool:
    lines = [line.rstrip() for line in piece.splitlines()[1:-1]]  # the outer two may be cut
    lines = [line[:300] for line in lines if line and not line.startswith(b"#")]
    return len(lines) > 3 and all(map(_SETTING.fullmatch, lines))


def _pieces(text: bytes) -> list[bytes]:
    """The middle and the end, where a table would be that follows a long list of details."""
    middle = max(0, (len(text) - _END_BYTES) // 2)
    return [text[middle : middle + _END_BYTES], text[-_END_BYTES:]]


def _not_a_table(kind: str) -> InputError:
    return InputError(f"The file is {kind}, not a table. {_ADVICE.get(kind, _SAVE)}")
