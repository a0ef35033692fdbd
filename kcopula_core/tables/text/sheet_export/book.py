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

from . import ods, xlsb, xlsx
from .places import Places


class Book:
    def __init__(self, content: bytes, most_cells: int) -> None:
        self._content, self._most_cells = content, most_cells
        self._places: dict[str, Places] = {}  # of the sheets whose gaps are closed
        self._parts: dict[str, str] = {}  # of the sheets that may still have gaps
        with suppress(Exception):  # here and below: the reader is the judge of what is damaged
            self._look_inside()
        for places in self._places.values():  # those of an ods, which is read all at once
            places.check(most_cells)
        self._reader = CalamineWorkbook.from_filelike(io.BytesIO(self._content))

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

    def _look_inside(self) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(self._content))
        names = self._archive.namelist()
        self._format = xlsb if xlsb.INDEX in names else xlsx
        if self._format.INDEX in names:
            links = self._archive.read(self._format.INDEX.replace("/", "/_rels/") + ".rels")
            targets = {each.get("Id"): each.get("Target") for each in ElementTree.fromstring(links)}
            self._parts = {
                name: "xl/" + str(targets[relation]).removeprefix("/").removeprefix("xl/")
                for name, relation in self._format.relations(
                    self._archive.read(self._format.INDEX)
                ).items()
            }
        else:
            closed, places = ods.close_gaps(self._archive.read(ods.PART))
            if places:
                self._content, self._places = self._with({ods.PART: closed}), places

    def _close_all_gaps(self) -> None:
        """In every sheet at once, so that the workbook is opened only once more."""
        parts, self._parts = self._parts, {}
        closed, places = {}, {}
        for name, part in parts.items():
            with suppress(Exception):
                if self._format.has_gaps(sheet := self._archive.read(part)):
                    closed[part], places[name] = self._format.close_gaps(sheet)
        self._reader = CalamineWorkbook.from_filelike(io.BytesIO(self._with(closed)))
        self._places = places

    def _with(self, parts: dict[str, bytes]) -> bytes:
        """The archive with these parts replaced. The others are not unpacked."""
        copy = io.BytesIO(self._content)
        with zipfile.ZipFile(copy, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, part in parts.items():
                archive.filelist.remove(archive.NameToInfo.pop(name))
                archive.writestr(name, part)
        return copy.getvalue()
