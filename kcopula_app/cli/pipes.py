"""Output to a console with few characters, or to a reader that stops early, as `head` does."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from typing import Any, TextIO


def print_safely(text: str) -> None:
    """A character that the console lacks is escaped, where `print` would fail."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


@contextmanager
def quiet_on_closed_pipes() -> Iterator[None]:
    """A closed stdout ends the block. A closed stderr loses only messages, so the work goes on."""
    remarks: Any = sys.stderr and _Remarks(sys.stderr)
    with redirect_stderr(remarks), _unless_closed(sys.stdout):
        try:
            yield
        finally:
            if sys.stdout:
                sys.stdout.flush()  # at exit, a failure could no longer be caught


class _Remarks:
    """stderr, except that writing to a closed pipe is no error."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with _unless_closed(self._stream):
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with _unless_closed(self._stream):
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def _unless_closed(stream: TextIO) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
        if not (isinstance(error, BrokenPipeError) or on_windows):
            raise
        # Python would write what is left in the buffer at exit, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
