"""The child process's loop, which answers the requests of sheet_process.py.

It reads a line of JSON with its limits, then the workbook, then a line for each request: a sheet's
name, or null for the list of sheets. Each answer is any lines of CSV and then one JSON object.
No line of CSV ends with a brace, because text is quoted and has no line breaks.
"""

import contextlib
import functools
import io
import json
import sys

from .book import Book
from .places import BYTES_PER_CELL, TooLargeError
from .rows import write_rows


def main() -> None:
    requests = sys.stdin.buffer
    size, max_memory, max_columns = json.loads(requests.readline())
    _limit_memory(max_memory)
    most_cells = max_memory // BYTES_PER_CELL
    book = functools.cache(functools.partial(Book, requests.read(size), most_cells))
    output = io.TextIOWrapper(sys.stdout.buffer, "utf-8", "replace", newline="")
    for name in map(json.loads, requests):
        answer: dict[str, object]
        try:
            if name is None:
                answer = {"is_visible": book().is_visible()}
            else:
                cells, places = book().sheet(name)
                write_rows(cells, places, output, max_columns, most_cells)
                answer = {"width": places.columns[-1] - places.columns[0] + 1 if cells.start else 0}
                del cells  # before the next sheet needs the memory
        except TooLargeError as cause:
            answer = {"too_large": str(cause)}
        except Exception as error:
            answer = {"error": repr(error)}
        print(json.dumps(answer), file=output, flush=True)


def _limit_memory(max_memory: int) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (max_memory, max_memory))
