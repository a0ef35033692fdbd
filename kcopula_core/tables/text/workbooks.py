"""The sheets of xlsx, xls and ods workbooks, as cells."""

import io
import zipfile
from dataclasses import replace
from typing import Any

from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import first_few, quoted
from kcopula_core.tables.cells import Cells, to_bytes
from kcopula_core.tables.read_options import LimitError, Limits, megabytes
from kcopula_core.tables.text.sheet_process import SheetProcess
from kcopula_core.tables.text.splitting import split

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNREADABLE = (
    "The file is not a workbook that can be opened: it may be damaged, protected by a password, "
    "or an archive. Save it again as xlsx or CSV."
)
_REMEDY = "If it has stray cells far from the table, delete them; or save the table as CSV."


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


class Workbook:
    """It holds a child process until it is closed."""

    def __init__(self, content: bytes, limits: Limits) -> None:
        if unpacked_size(content) > limits.max_unpacked_bytes:
            raise LimitError(
                "The workbook unpacks to more than the limit of "
                f"{megabytes(limits.max_unpacked_bytes)}. Save the sheet that you need as CSV."
            )
        self._process = SheetProcess(content, limits)
        try:
            is_visible: dict[str, bool] = self._ask(None)[1]["is_visible"]
            if not is_visible:
                raise InputError("The workbook has no sheet of cells. Choose another file.")
        except BaseException:
            self.close()
            raise
        self.sheets = tuple(is_visible)
        self.visible = tuple(filter(is_visible.get, is_visible))

    def find(self, sheet: str | int) -> str:
        """A sheet's name, from its name or its position."""
        wanted = sheet.strip().casefold() if isinstance(sheet, str) else None
        by_name = [name for name in self.sheets if name.strip().casefold() == wanted]
        by_position = [name for at, name in enumerate(self.sheets) if str(at) == str(sheet)]
        if found := by_name or by_position:
            return found[0]
        listed = first_few([quoted(name) for name in self.sheets], 20)
        raise InputError(f"The workbook has no sheet {quoted(str(sheet))}. Choose from: {listed}.")

    def cells(self, name: str) -> Cells:
        text, answer = self._ask(name)
        cells = split(to_bytes(text.decode()), ",")
        return replace(cells, separator=None, least_width=answer["width"])

    def close(self) -> None:
        self._process.close()

    def _ask(self, sheet: str | None) -> tuple[bytearray, dict[str, Any]]:
        text, answer = self._process.ask(sheet)
        if "too_large" in answer:
            which = f"The sheet {quoted(sheet)}" if sheet else "A sheet"
            cause = f": {answer['too_large']}" if answer["too_large"] else ""
            raise LimitError(f"{which} is too large to open{cause}. {_REMEDY}")
        if "error" in answer:
            raise InputError(_UNREADABLE)
        return text, answer


def unpacked_size(content: bytes) -> int:
    """Of a workbook's parts. An xls file is not packed, so it has none to count."""
    if not content.startswith(_ZIP):
        return 0
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError):
        raise InputError(_UNREADABLE) from None
