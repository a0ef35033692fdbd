"""Gunicorn reads this file when it is started in this folder. Its own flags override it."""

import os
import socket
from contextlib import suppress
from typing import Any

from kcopula_app.server.connections import allow_connections


def _address() -> str:
    """That of `kcopula serve`, except that with PORT, Gunicorn listens on every address."""
    host, own_port, port = (
        os.environ.get(name, "").strip() for name in ("KCOPULA_HOST", "KCOPULA_PORT", "PORT")
    )
    host = host or ("0.0.0.0" if port else "127.0.0.1")
    return f"{f'[{host}]' if ':' in host else host}:{own_port or port or 8050}"


bind = _address()
# The default worker answers one request at a time, and is killed if one takes 30 s.
worker_class = "gthread"
worker_connections = allow_connections()
# These only receive and send, and start when needed. The other connections may stay open, idle.
threads = worker_connections // 2


def post_worker_init(worker: Any) -> None:
    from kcopula_app.server.whole_requests import once_received

    worker.wsgi = once_received(worker.wsgi)


def post_request(_worker: Any, request: Any, _environ: Any, response: Any) -> None:
    """Before it closes a connection, Gunicorn waits up to 2 s for the client, and serves no one."""
    if response and request.version < (2, 0) and response.should_close():
        with suppress(OSError):
            response.sock.shutdown(socket.SHUT_RD)
