"""Scripts, style sheets and icons: their types, their compressed copies and how long they keep."""

import functools
import gzip
import hashlib
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePosixPath

from cachetools import LRUCache, cached
from flask import Flask, Response, request

from kcopula_app.server.compression import accepts_gzip

# Python would ask the system, and some Windows registries call a script plain text.
TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".map": "application/json",
    ".svg": "image/svg+xml",
}
_ASSET_SECONDS = 24 * 3600  # the scripts' and style sheets' addresses change with their files
_MOST_KEPT = 512  # several times as many as there are

View = Callable[..., Response]
_compressing = threading.Lock()  # when a class arrives together, one thread does it for all


@dataclass(frozen=True)
class StaticFile:
    plain: bytes
    packed: bytes
    digest: str


def serve_static_files(server: Flask) -> None:
    """Wrap Dash's two views of files. They still decide which files may be asked for."""
    server.config["SEND_FILE_MAX_AGE_DEFAULT"] = _ASSET_SECONDS
    for rule in server.url_map.iter_rules():
        is_library = rule.rule.startswith("/_dash-component-suites/")
        if is_library or rule.rule.startswith("/assets/"):
            view = server.view_functions[rule.endpoint]
            server.view_functions[rule.endpoint] = _serving(view, is_library)  # type: ignore[arg-type]


def _serving(view: View, is_library: bool) -> View:
    def load(**address: str) -> tuple[StaticFile, str]:
        # Dash's view must give the whole file, whatever part or copy the browser has.
        for header in ("IF_NONE_MATCH", "IF_MODIFIED_SINCE", "RANGE"):
            request.environ.pop(f"HTTP_{header}", None)
        with view(**address) as original:
            original.direct_passthrough = False
            with _compressing:
                file = _with_compressed_copy(original.get_data())
        # Dash sets no lifetime if the address has no version, as Plotly's has none. Browsers must
        # then ask at each visit whether the file has changed.
        return file, original.headers.get("Cache-Control", "no-cache")

    # A library's files are large and stay as they are. Ours may be edited while the server runs.
    find = functools.lru_cache(_MOST_KEPT)(load) if is_library else load

    def serve(**address: str) -> Response:
        asked = dict(request.environ)
        file, cache_control = find(**address)
        media_type = TYPES.get(PurePosixPath(request.path).suffix, "application/octet-stream")
        is_packed = accepts_gzip()
        response = Response(file.packed if is_packed else file.plain, mimetype=media_type)
        response.headers.update({"Cache-Control": cache_control, "Vary": "Accept-Encoding"})
        if is_packed:
            response.content_encoding = "gzip"
        response.set_etag(file.digest, weak=True)  # weak, since it stands for both copies
        response.make_conditional(asked)
        return response

    return serve


@cached(LRUCache(_MOST_KEPT))
def _with_compressed_copy(content: bytes) -> StaticFile:
    digest = hashlib.sha256(content).hexdigest()[:32]
    return StaticFile(content, gzip.compress(content, mtime=0), digest)
