"""The cookie that tells browsers apart, the limits on a request and the protective headers."""

import functools
import hashlib
import re
from contextlib import ExitStack

from dash import Dash
from flask import Response, abort, g, request

from kcopula_app.server.configuration import config
from kcopula_app.server.users import acting_as, new_id

COOKIE = "kcopula"
COOKIE_SECONDS = 400 * 24 * 3600  # the longest that browsers allow; the data expire much sooner

HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
}


@functools.cache
def _content_security_policy(app: Dash) -> str:
    """Built on first use, because Dash adds a script during the first request."""
    directives = [
        "default-src 'self'",
        # Plotly's WebGL traces generate their drawing code.
        f"script-src 'self' 'unsafe-eval' {' '.join(app.csp_hashes())}",
        # Plotly, MathJax and Dash's components all write styles inline.
        "style-src 'self' 'unsafe-inline'",
        # Saving a chart draws it into an image first.
        "img-src 'self' data: blob:",
        "font-src 'self' data:",
        "object-src 'none'",
        "base-uri 'self'",
        "form-action 'self'",
        "frame-ancestors 'self'",
    ]
    return "; ".join(directives)


def protect(app: Dash) -> None:
    server = app.server
    server.config["MAX_CONTENT_LENGTH"] = config.max_request_bytes

    @server.before_request
    def admit() -> None:
        if request.content_encoding:  # Dash would inflate such a body past the limit
            abort(415)
        token = request.cookies.get(COOKIE, "")
        if not re.fullmatch("[0-9a-f]{32}", token):
            token = g.new_token = new_id()
        g.identity = ExitStack()
        # Keys hold a digest of the cookie, so whoever reads the store cannot pose as a user.
        g.identity.enter_context(acting_as(hashlib.sha256(token.encode()).hexdigest()[:32]))

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(
            {**HEADERS, "Content-Security-Policy": _content_security_policy(app)}
        )
        is_static = "Cache-Control" in response.headers or "ETag" in response.headers
        if not is_static:
            response.cache_control.no_store = True
            if "new_token" in g:  # not on static files, whose copies a proxy may hand to others
                _set_cookie(response, g.new_token)
        return response

    @server.teardown_request
    def release(_error: BaseException | None) -> None:
        if identity := g.pop("identity", None):
            identity.close()


def _set_cookie(response: Response, token: str) -> None:
    response.set_cookie(
        COOKIE,
        token,
        max_age=COOKIE_SECONDS,
        path=config.url_prefix,
        httponly=True,
        samesite="Lax",
        # Anyone may forge this header, but it can only make their own cookie stricter.
        secure=request.is_secure or request.headers.get("X-Forwarded-Proto") == "https",
    )
