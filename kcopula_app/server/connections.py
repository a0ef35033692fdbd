"""How many connections a process serves, and with how many threads.

This reads no configuration, because Gunicorn imports it before it has set the environment.
"""

import sys
from contextlib import suppress

REQUEST_THREADS = 8
# A browser holds up to six connections. Windows cannot watch more than 512 sockets.
MAX_CONNECTIONS = 500 if sys.platform == "win32" else 750
FEWEST_CONNECTIONS = 16

_WANTED_FILES = 4096
# For the threads that answer requests or run jobs, which each borrow a database and open a file.
_OWN_FILES = 160
_FILES_PER_CONNECTION = 2  # its socket, and a temporary file for a large request or answer


def allow_connections() -> int:
    """Raise this process's limit on open files. Returns how many connections then fit in it."""
    room = (_raise_file_limit() - _OWN_FILES) // _FILES_PER_CONNECTION
    return max(FEWEST_CONNECTIONS, min(room, MAX_CONNECTIONS))


def _raise_file_limit() -> int:
    if sys.platform == "win32":  # its sockets are not files
        return _WANTED_FILES
    import resource

    def capped(limit: int) -> int:
        return _WANTED_FILES if limit == resource.RLIM_INFINITY else min(limit, _WANTED_FILES)

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if capped(soft) < capped(hard):
        with suppress(ValueError, OSError):  # a sandbox may forbid it
            resource.setrlimit(resource.RLIMIT_NOFILE, (capped(hard), hard))
    return capped(resource.getrlimit(resource.RLIMIT_NOFILE)[0])
