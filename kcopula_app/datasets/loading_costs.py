"""What it takes to make data: to draw, read and rank them, and to take a step from them.

benchmarks/view_costs.py checks these figures, and all others that are a `Growth`.
"""

from contextlib import suppress
from typing import NamedTuple

from kcopula_app.server.configuration import MEGABYTE, config
from kcopula_app.server.jobs import Cost
from kcopula_core import InputError
from kcopula_core.series.steps import ANNUAL, FILTER, PEAKS
from kcopula_core.tables.text.workbooks import is_workbook, unpacked_size


class Growth(NamedTuple):
    """A cost that grows in step with a number of pairs, rows or bytes."""

    seconds_a_million: float
    megabytes_a_million: float
    least_seconds: float = 0
    least_megabytes: float = 0

    def at(self, n: float) -> Cost:
        return Cost(
            self.least_seconds + self.seconds_a_million * n / 1e6,
            self.least_megabytes * MEGABYTE + self.megabytes_a_million * n,
        )


RANKING = Growth(0.3, 150)
DRAWING, DRAWING_SLOWLY = Growth(0.2, 160), Growth(0.6, 160)
TAKING_A_PAIR = Growth(1.5, 250, 0.02, 5)  # from a table, with its dates and warnings
TAKING_A_STEP = {ANNUAL: Growth(0.4, 120), PEAKS: Growth(0.6, 120), FILTER: Growth(10, 400, 0.05)}

# These two grow with a file's bytes, which for a workbook are counted unpacked.
_READING_TEXT = Growth(0.012, 6)
_READING_A_WORKBOOK = Growth(0.03, 3, 0.1, 30)
_BYTES_A_WORKBOOK_ROW = 50
_HELD_A_TEXT_BYTE, _HELD_A_WORKBOOK_BYTE = 2.5, 0.6


class FileSize(NamedTuple):
    reading: Cost
    n_rows: int
    n_bytes: float  # that its table holds


def size_of_file(content: bytes) -> FileSize:
    if is_workbook(content):
        n_bytes = min(_unpacked(content), config.limits.max_unpacked_bytes)
        reading, n_rows = _READING_A_WORKBOOK.at(n_bytes), n_bytes // _BYTES_A_WORKBOOK_ROW
        held = _HELD_A_WORKBOOK_BYTE * n_bytes
    else:
        reading, held = _READING_TEXT.at(len(content)), _HELD_A_TEXT_BYTE * len(content)
        n_rows = content.count(b"\n") or content.count(b"\r")
    return FileSize(reading, min(n_rows, config.max_rows), held)


def _unpacked(content: bytes) -> int:
    with suppress(InputError):  # the reader will refuse a damaged workbook
        return unpacked_size(content) or len(content)
    return len(content)
