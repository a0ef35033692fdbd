"""`kcopula serve`: the dashboard, on Waitress."""

import argparse
import logging
import signal
import socket
import sys
import threading
import time
import webbrowser

import waitress
from waitress.channel import HTTPChannel

from kcopula_app.factory import get_app
from kcopula_app.server.configuration import config
from kcopula_app.server.connections import MAX_CONNECTIONS, REQUEST_THREADS, allow_connections
from kcopula_app.server.hosts import LISTENING_NAME
from kcopula_app.server.lifecycle import warm_up
from kcopula_app.server.scratch_folders import check_scratch_folders
from kcopula_app.server.storage.disk import private_folder
from kcopula_core import InputError
from kcopula_core.support.checks import check_count

IDLE_CONNECTION_SECONDS = 15
IDLE_SECONDS_WHEN_FULL = 2


class PatientChannel(HTTPChannel):
    def handle_write(self) -> None:
        """Waits for a request's thread to finish writing. Waitress would spin, and starve it."""
        with self.outbuf_lock:
            super().handle_write()

    def readable(self) -> bool:
        """An idle connection gives up its place early if others may be waiting for one."""
        if self.server.in_connection_overflow:
            is_idle = not (self.request or self.requests or self.total_outbufs_len)
            if is_idle and time.time() - self.last_activity > IDLE_SECONDS_WHEN_FULL:
                self.will_close = True
        return super().readable()


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host", default=config.host, help="address to listen on (default: %(default)s)"
    )
    parser.add_argument("--port", type=int, default=config.port, help="default: %(default)s")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(args: argparse.Namespace) -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # Waitress stops cleanly on SystemExit
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns of any waiting request
    listener = _bind(args.host, check_count(args.port, "The port", low=0, high=65_535))
    check_scratch_folders()
    if not config.redis_url:
        private_folder(config.data_dir)
    connections = allow_connections()
    if connections < MAX_CONNECTIONS:
        print(f"The limit on open files (ulimit -n) allows {connections} connections at a time.")
    app = get_app()
    app.server.config[LISTENING_NAME] = args.host
    _warm_up_with_notice()
    server = waitress.create_server(
        app.server,
        sockets=[listener],
        ident="kcopula",
        server_name=listener.getsockname()[0],  # tells server/hosts.py whether this is loopback
        threads=REQUEST_THREADS,
        connection_limit=connections,
        channel_timeout=IDLE_CONNECTION_SECONDS,
        cleanup_interval=IDLE_CONNECTION_SECONDS // 3,
        asyncore_use_poll=True,
        max_request_body_size=config.max_request_bytes,
        clear_untrusted_proxy_headers=False,
    )
    server.channel_class = PatientChannel
    url = _url(args.host, listener.getsockname()[1])
    print(f"kcopula is running at {url} (Ctrl+C stops it)", flush=True)
    if not args.no_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.run()


def _bind(host: str, port: int) -> socket.socket:
    """Claim the port before the slow part of starting, so that a clash is reported at once."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        raise InputError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. "
            "Choose another with --port or --host."
        ) from None


def _warm_up_with_notice() -> None:
    message = "Compiling the numerical code. Only the first start takes this long."
    notice = threading.Timer(4, print, [message], {"flush": True})
    notice.daemon = True
    notice.start()
    warm_up()
    notice.cancel()


def _url(host: str, port: int) -> str:
    name = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{name}]' if ':' in name else name}:{port}{config.url_prefix}"
