"""A WSGI application that takes as many seconds as its query says."""

import time


def server(environ, start_response):
    time.sleep(float(environ["QUERY_STRING"] or 0))
    start_response("200 OK", [("Content-Length", "12")])
    return [b'{"ok": true}']
