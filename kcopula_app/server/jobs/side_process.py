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

    def wake(self) -> None:
        """Have it look for work now, and start it if need be.

        A line on its standard input wakes it. It ends when that pipe closes, so with the server.
        """
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", _PROGRAM],
                    bufsize=0,
                    stdin=subprocess.PIPE,
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                    # A group of its own keeps Ctrl+C away. A session would too, but Linux shares
                    # the processor equally between sessions, whatever their priority.
                    process_group=0,
                )
            with suppress(OSError):  # it has just ended, and the next wake-up starts another
                if self._process.stdin:
                    self._process.stdin.write(b"\n")

    def reap(self) -> None:
        """If it has ended, leave no zombie."""
        if self._process:
            self._process.poll()
