"""Keeps slow uploads out of the threads that answer, under Gunicorn. Waitress does this itself."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from tempfile import SpooledTemporaryFile
from typing import IO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.exceptions import ClientDisconnected, RequestEntityTooLarge
from werkzeug.wsgi import get_input_stream

from kcopula_app.server.configuration import config
from kcopula_app.server.connections import REQUEST_THREADS

STALLED_SECONDS = 60
_PIECE_BYTES = 64 * 1024
_IN_MEMORY_BYTES = 512 * 1024


def once_received(application: WSGIApplication) -> WSGIApplication:
    """Gunicorn's many threads only receive and send. A few others run the application."""
    answering = ThreadPoolExecutor(REQUEST_THREADS, "request")

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with SpooledTemporaryFile(_IN_MEMORY_BYTES) as body:
            try:
                _receive(environ, body)
            except (ClientDisconnected, RequestEntityTooLarge) as refusal:
                return refusal(environ, start_response)
            return answering.submit(application, environ, start_response).result()

    return serve


def _receive(environ: WSGIEnvironment, body: IO[bytes]) -> None:
    """Move the request's body from the connection to `body`, which takes its place."""
    stream = get_input_stream(environ, max_content_length=config.max_request_bytes)
    connection = environ["gunicorn.socket"]
    connection.settimeout(STALLED_SECONDS)
    while piece := stream.read(_PIECE_BYTES):
        body.write(piece)
    connection.settimeout(None)
    if body.tell() < int(environ.get("CONTENT_LENGTH") or 0):
        raise ClientDisconnected
    body.seek(0)
    environ["wsgi.input"] = body
