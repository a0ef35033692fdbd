"""Finds and closes the gaps in an ods workbook, whose sheets are all in one XML part.

It gives no positions: an empty row or cell says how many times it is repeated.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from xml.etree import ElementTree

from .places import Places

PART = "content.xml"

_MOST_ROWS, _MOST_COLUMNS = 1 << 20, 1 << 14
_ATTRIBUTES = rb'(?:\s+[\w:.-]+="[^"]*")*?'
_SHEET_START = re.compile(rb"(?=<table:table\s)")
_NAME = re.compile(rb'<table:table%b\s+table:name=("[^"]*")' % _ATTRIBUTES)
_ROW_START = re.compile(rb"(?=<table:table-row[\s/>])")
_CELL_START = re.compile(rb"(?=<table:(?:covered-)?table-cell[\s/>])")
_ELEMENT = re.compile(rb"<([\w:-]++)(?:%b\s*/>|.*?</\1>)" % _ATTRIBUTES, re.DOTALL)
_REPEATS = re.compile(rb'<[\w:-]+%b\s+table:number-(?:rows|columns)-repeated="(\d+)"' % _ATTRIBUTES)
_FILLED = re.compile(rb'\soffice:(?:(?:string-|date-|time-|boolean-)?value=|value-type="string")')
_LONG_GAP = re.compile(rb'-repeated="\d{2,}"(?![^>]*/>\s*</table:table-row>)')
# Allowed in XML, but no spreadsheet writes it, and the patterns above would misread it.
_UNUSUAL = re.compile(
    rb"""<!|<[\w:-]++%b\s+[\w:.-]++(?!="[^"]*")|-repeated="(?!\d+")""" % _ATTRIBUTES
)


def close_gaps(content: bytes) -> tuple[bytes, dict[str, Places]]:
    """The part again, and the places of the sheets that had gaps."""
    if not _LONG_GAP.search(content):
        return content, {}
    parts, places = _SHEET_START.split(content), {}
    if any(part.count(b"</table:table>") != 1 for part in parts[1:]):
        raise ValueError("A table lies within another.")
    for at, sheet in enumerate(parts[1:], 1):
        # Formatted rows and columns after the last value cost the reader nothing.
        among_values = sheet.find(b"<table:table-row"), sheet.rfind(b"office:value")
        has_gaps = _LONG_GAP.search(sheet, *among_values) and not _UNUSUAL.search(sheet)
        if has_gaps and (name := _NAME.match(sheet)):
            text = ElementTree.fromstring(b"<sheet name=%b/>" % name[1]).attrib["name"]
            parts[at], places[text] = _close_sheet(sheet)
    return b"".join(parts), places


def _close_sheet(sheet: bytes) -> tuple[bytes, Places]:
    start, *rows = _ROW_START.split(sheet)
    filled_rows, filled_columns = set[range](), set[range]()
    for row, span in _spans(rows):
        if _FILLED.search(row):
            filled_rows.add(span)
            cells = _spans(_CELL_START.split(row)[1:])
            filled_columns.update(columns for cell, columns in cells if _FILLED.search(cell))
    places = Places(_within(filled_rows, _MOST_ROWS), _within(filled_columns, _MOST_COLUMNS))
    closed = [start]
    for row, span in _spans(rows):
        if row := _shortened(row, span, places.rows):
            opening, *parts = _CELL_START.split(row)
            closed += [opening, *(_shortened(*cell, places.columns) for cell in _spans(parts))]
    return b"".join(closed), places


def _spans(elements: list[bytes]) -> Iterator[tuple[bytes, range]]:
    """Each row or cell, with the positions that its repeats take."""
    at = 0
    for element in elements:
        repeats = _REPEATS.match(element)
        span = range(at, at := at + (int(repeats[1]) if repeats else 1))
        yield element, span


def _within(spans: set[range], limit: int) -> list[int]:
    positions: list[int] = []
    for span in sorted(spans, key=lambda span: span.start):
        if span.stop > limit:
            raise ValueError("The sheet is larger than a spreadsheet allows.")
        positions += range(max(span.start, positions[-1] + 1 if positions else 0), span.stop)
    return positions


def _shortened(element: bytes, span: range, kept: Sequence[int]) -> bytes:
    """A row or cell, repeated only for the positions that are kept, with what follows it."""
    count = bisect_left(kept, span.stop) - bisect_left(kept, span.start)
    if count == len(span):
        return element
    if count and (repeats := _REPEATS.match(element)):
        return b"%b%d%b" % (element[: repeats.start(1)], count, element[repeats.end(1) :])
    return _ELEMENT.sub(b"", element, count=1)
