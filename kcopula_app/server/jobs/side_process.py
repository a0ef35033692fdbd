"""On one machine, long and large jobs run in a second process, which lives only while needed.

In the server's own process they would slow every request, by their turns at Python's global lock.
And if one of them exhausts the memory, it is not the server that the system kills.
"""

import os
import subprocess
import sys
import threading
from contextlib import suppress

LANES = ("long", "large")
_PROGRAM = "kcopula_app.cli.side_worker"


class SideProcess:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def call(self) -> None:
        """Have it look for work now. It reads each call from a pipe, and ends when that closes."""
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", _PROGRAM],
                    bufsize=0,
                    stdin=subprocess.PIPE,
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                    # Ctrl+C is for the server. A new session would undo the lower priority.
                    process_group=0,
                )
            with suppress(OSError):  # it has just ended, and the next call starts another
                if self._process.stdin:
                    self._process.stdin.write(b"\n")

    def reap(self) -> None:
        if self._process:
            self._process.poll()
