"""Runs `sheet_export` in a child process, and asks it for a workbook's sheets."""

import contextlib
import json
import os
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import IO, Any, cast

from kcopula_core.tables.read_options import Limits

_LEAST_MEMORY = 500_000_000  # bytes, for Python and the reader themselves
_LONGEST_SECONDS = 180  # far more than a sheet within the limits takes
# This folder goes last on the path, so that no file in it can hide a standard module.
_START = "import sys; sys.path.append(sys.argv[1]); from sheet_export.serve import main; main()"
_CHUNK_BYTES = 1 << 16
_SIGNS_OF_SIZE = ("memory", "limit exceeded")


class SheetProcess:
    """It starts with the first request, and again if a sheet has ended it."""

    def __init__(self, content: bytes, limits: Limits) -> None:
        self._content, self._limits = content, limits
        self._child: subprocess.Popen[bytes] | None = None

    def ask(self, sheet: str | None) -> tuple[bytearray, dict[str, Any]]:
        """The sheet as CSV, and the answer. One with "too_large" or "error" is a failure."""
        request = [json.dumps(sheet).encode() + b"\n"]
        if self._child is None:
            command = [sys.executable, "-P", "-c", _START, str(Path(__file__).parent)]
            pipe = subprocess.PIPE
            self._child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe)
            max_memory = _LEAST_MEMORY + 2 * self._limits.max_unpacked_bytes
            limits = [len(self._content), max_memory, self._limits.max_columns]
            request = [json.dumps(limits, default=int).encode() + b"\n", self._content, *request]
        deadline = time.monotonic() + _LONGEST_SECONDS
        watch = threading.Timer(_LONGEST_SECONDS, self._child.kill)
        watch.start()
        try:
            text, answer = self._exchange(self._child, request)
        finally:
            watch.cancel()
        if "error" in answer:
            is_late = time.monotonic() >= deadline
            if is_late or any(sign in answer["error"].lower() for sign in _SIGNS_OF_SIZE):
                return text, {"too_large": ""}
        return text, answer

    def close(self) -> None:
        if child := self._child:
            self._child = None
            with contextlib.suppress(OSError), child:
                child.kill()

    def _exchange(
        self, child: subprocess.Popen[bytes], request: list[bytes]
    ) -> tuple[bytearray, dict[str, Any]]:
        requests, output, errors = cast(list[IO[bytes]], [child.stdin, child.stdout, child.stderr])
        with contextlib.suppress(OSError):  # it has ended, and its last words say why
            requests.writelines(request)
            requests.flush()
        text = bytearray()
        while chunk := os.read(output.fileno(), _CHUNK_BYTES):
            text += chunk
            if text.endswith(b"}\n"):
                start = text.rfind(b"\n", 0, -1) + 1
                answer = json.loads(text[start:])
                del text[start:]
                return text, answer
            if len(text) > self._limits.max_unpacked_bytes:
                self.close()
                return text, {"too_large": ""}
        last_words = errors.read().decode(errors="replace")
        self.close()
        return text, {"error": last_words}
