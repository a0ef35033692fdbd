"""The sheets of xlsx, xls and ods workbooks, as cells."""

import io
import json
import subprocess
import sys
import zipfile
from dataclasses import replace

from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import first_few, quoted
from kcopula_core.tables.cells import Cells, to_bytes
from kcopula_core.tables.read_options import LimitError, Limits, megabytes
from kcopula_core.tables.text import sheet_export
from kcopula_core.tables.text.splitting import split

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LEAST_MEMORY = 500_000_000  # bytes, for Python and the reader themselves
_LONGEST_SECONDS = 180  # far more than a sheet within the limits takes
_UNREADABLE = (
    "The file is not a workbook that can be opened: it may be damaged, protected by a password, "
    "or an archive. Save it again as xlsx or CSV."
)
_TOO_LARGE = (
    "The sheet is too large to open. If it has stray cells far from the table, delete them; "
    "or save the table as CSV."
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


class Workbook:
    def __init__(self, content: bytes, limits: Limits) -> None:
        self._content = content
        self._limits = limits
        if content.startswith(_ZIP) and _unpacked_size(content) > limits.max_unpacked_bytes:
            raise LimitError(
                "The workbook unpacks to more than the limit of "
                f"{megabytes(limits.max_unpacked_bytes)}. Save the sheet that you need as CSV."
            )
        is_visible: dict[str, bool] = json.loads(self._export(None))
        self.sheets = tuple(is_visible)
        self.visible = tuple(filter(is_visible.get, is_visible))
        if not self.sheets:
            raise InputError("The workbook has no sheet of cells. Choose another file.")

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
        text = self._export(name)
        if len(text) > self._limits.max_unpacked_bytes:
            raise LimitError(_TOO_LARGE)
        return replace(split(to_bytes(text.decode()), ","), separator=None)

    def _export(self, sheet: str | None) -> bytes:
        max_memory = _LEAST_MEMORY + 2 * self._limits.max_unpacked_bytes
        # -P keeps the script's folder off the path, where a file could hide a standard module.
        command = [sys.executable, "-P", sheet_export.__file__, json.dumps([max_memory, sheet])]
        try:
            done = subprocess.run(
                command, input=self._content, capture_output=True, timeout=_LONGEST_SECONDS
            )
        except subprocess.TimeoutExpired:
            raise LimitError(_TOO_LARGE) from None
        if done.returncode == 0:
            return done.stdout
        if any(sign in done.stderr.lower() for sign in (b"memory", b"limit exceeded")):
            raise LimitError(_TOO_LARGE)
        raise InputError(_UNREADABLE)


def _unpacked_size(content: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError):
        raise InputError(_UNREADABLE) from None
