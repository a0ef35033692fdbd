"""A workbook in the Rust reader, without the empty stretches of its sheets.

The reader builds the whole rectangle from a sheet's first cell to its last, so one stray cell at
Z1000000 would take 800 MB. It is given a copy in which the filled rows and columns stand together.
Every value is still the reader's own. A sheet that cannot be copied so is read as it is.
"""

import io
import zipfile
from contextlib import suppress
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from . import ods, xls, xlsb, xlsx
from .places import Places


class Book:
    def __init__(self, content: bytes, most_cells: int) -> None:
        self._content, self._most_cells = content, most_cells
        self._places: dict[str, Places] = {}  # of the sheets whose gaps are closed
        self._parts: dict[str, str] = {}  # of the sheets that may still have gaps
        with suppress(Exception):  # here and below: the reader is the judge of what is damaged
            content, self._places = self._look_inside()
        for places in self._places.values():
            places.check(most_cells)
        self._reader = _open(content)
        # Gaps may be closed only in a sheet that the reader knows by the same name.
        names = set(self._reader.sheet_names)
        self._parts = {name: part for name, part in self._parts.items() if name in names}
        if not names.issuperset(self._places):
            self._reader, self._places = _open(self._content), {}

    def is_visible(self) -> dict[str, bool]:
        sheets = [s for s in self._reader.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        return {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in sheets}

    def sheet(self, name: str) -> tuple[CalamineSheet, Places]:
        """The cells, and the true position of each of their rows and columns."""
        with suppress(Exception):
            if name in self._parts and self._format.has_gaps(self._archive.read(self._parts[name])):
                self._close_all_gaps()
        if closed := self._places.get(name):
            closed.check(self._most_cells)
        cells = self._reader.get_sheet_by_name(name)
        (top, left), (bottom, right) = cells.start or (0, 0), cells.end or (-1, -1)
        rows, columns = closed or (range(bottom + 1), range(right + 1))
        return cells, Places(rows[top : bottom + 1], columns[left : right + 1])

    def _look_inside(self) -> tuple[bytes, dict[str, Places]]:
        """What to open. The reader takes an xls or ods all at once, and the others by sheet."""
        if not self._content.startswith(b"PK"):
            return xls.close_gaps(self._content)
        self._archive = archive = zipfile.ZipFile(io.BytesIO(self._content))
        self._format = xlsb if xlsb.INDEX in archive.namelist() else xlsx
        if self._format.INDEX not in archive.namelist():
            closed, places = ods.close_gaps(archive.read(ods.PART))
            return self._with({ods.PART: closed} if places else {}), places
        links = archive.read(self._format.INDEX.replace("/", "/_rels/") + ".rels")
        targets = {link.get("Id"): link.attrib["Target"] for link in ElementTree.fromstring(links)}
        for name, relation in self._format.relations(archive.read(self._format.INDEX)).items():
            self._parts[name] = "xl/" + targets[relation].removeprefix("/").removeprefix("xl/")
        return self._content, {}

    def _close_all_gaps(self) -> None:
        """In every sheet at once, so that the workbook is opened only once more."""
        parts, self._parts = self._parts, {}
        closed, places = {}, {}
        for name, part in parts.items():
            with suppress(Exception):
                if self._format.has_gaps(sheet := self._archive.read(part)):
                    closed[part], places[name] = self._format.close_gaps(sheet)
        self._reader = _open(self._with(closed))
        self._places = places

    def _with(self, parts: dict[str, bytes]) -> bytes:
        """The archive with these parts replaced. The others are not unpacked."""
        copy = io.BytesIO(self._content)
        with zipfile.ZipFile(copy, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, part in parts.items():
                archive.filelist.remove(archive.NameToInfo.pop(name))
                archive.writestr(name, part)
        return copy.getvalue()


def _open(content: bytes) -> CalamineWorkbook:
    return CalamineWorkbook.from_filelike(io.BytesIO(content))
