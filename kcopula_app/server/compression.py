"""Compresses the answers that are made for one request. static_files.py does the others."""

import gzip

from flask import Response, request

_TYPES = {"application/json", "text/html"}
_SMALLEST_BYTES = 1400  # what fits in one packet gains nothing
_QUICKEST_LEVEL = 1  # a whole class shares the processor


def accepts_gzip() -> bool:
    return request.accept_encodings["gzip"] > 0


def compress(response: Response) -> Response:
    if response.mimetype not in _TYPES or response.content_encoding or response.is_streamed:
        return response
    response.vary.add("Accept-Encoding")
    if accepts_gzip() and len(content := response.get_data()) >= _SMALLEST_BYTES:
        response.set_data(gzip.compress(content, _QUICKEST_LEVEL, mtime=0))
        response.content_encoding = "gzip"
    return response
