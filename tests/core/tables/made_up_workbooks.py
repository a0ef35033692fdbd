"""Small workbooks in three formats, from {sheet: {(row, column): value}}, counted from 0."""

import io
import zipfile
from itertools import groupby
from struct import pack
from xml.sax.saxutils import escape, quoteattr

import openpyxl

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def archive(parts):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as new:
        for name, part in parts.items():
            new.writestr(name, part)
    return saved.getvalue()


def edited(content, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert any(old in part for part in parts.values())
    return archive({name: part.replace(old, new) for name, part in parts.items()})


def by_row(cells):
    for row, items in groupby(sorted(cells.items()), key=lambda item: item[0][0]):
        yield row, [(column, value) for (_, column), value in items]


def xlsx(sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        for (row, column), value in cells.items():
            sheet.cell(row + 1, column + 1, value)
    book.save(saved)
    return saved.getvalue()


def ods(sheets):
    """As LibreOffice writes it, with empty cells up to the sheet's edges."""

    def empty_cells(count):
        return f'<table:table-cell table:number-columns-repeated="{count}"/>' * (count > 0)

    def empty_rows(count):
        opening = f'<table:table-row table:number-rows-repeated="{count}">'
        return f"{opening}{empty_cells(16384)}</table:table-row>" * (count > 0)

    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    xml = ""
    for name, cells in sheets.items():
        xml, next_row = f"{xml}<table:table table:name={quoteattr(name)}>", 0
        for row, values in by_row(cells):
            xml, at = f"{xml}{empty_rows(row - next_row)}<table:table-row>", 0
            for column, value in values:
                xml, at = xml + empty_cells(column - at) + cell(value), column + 1
            xml, next_row = f"{xml}{empty_cells(16384 - at)}</table:table-row>", row + 1
        xml += empty_rows(2**20 - next_row) + "</table:table>"
    body = f"<office:body><office:spreadsheet>{xml}</office:spreadsheet></office:body>"
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest></manifest:manifest>",
            "content.xml": f"<office:document-content>{body}</office:document-content>",
        }
    )


def xlsb(sheets):
    def short(number):
        return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + short(number >> 7)

    def record(kind, contents=b""):
        return short(kind) + short(len(contents)) + contents

    def text(words):
        return pack("<I", len(words)) + words.encode("utf-16-le")

    def cell(column, value):
        if isinstance(value, str):
            return record(6, pack("<II", column, 0) + text(value))
        return record(5, pack("<IId", column, 0, value))

    parts, index, links = {}, b"", ""
    for at, (name, cells) in enumerate(sheets.items(), 1):
        index += record(156, pack("<II", 0, at) + text(f"rId{at}") + text(name))
        links += (
            f'<Relationship Id="rId{at}" Type="{RELATIONS}/worksheet" '
            f'Target="worksheets/sheet{at}.bin"/>'
        )
        sheet = record(129) + record(148, bytes(16)) + record(145)
        for row, values in by_row(cells):
            sheet += record(0, pack("<I", row) + bytes(13)) + b"".join(cell(*v) for v in values)
        parts[f"xl/worksheets/sheet{at}.bin"] = sheet + record(146) + record(130)
    parts["xl/workbook.bin"] = b"".join(
        [record(131), record(143), index, record(144), record(157, bytes(26)), record(132)]
    )
    parts["xl/_rels/workbook.bin.rels"] = f"<Relationships>{links}</Relationships>"
    parts["_rels/.rels"] = (
        f'<Relationships><Relationship Id="rId1" Type="{RELATIONS}/officeDocument" '
        'Target="xl/workbook.bin"/></Relationships>'
    )
    return archive(parts)
