"""The cookie that tells browsers apart, the limits on a request and the protective headers."""

import hashlib
import re
from contextlib import ExitStack

from dash import Dash
from flask import Response, abort, g, request

from kcopula_app.server import framing
from kcopula_app.server.configuration import config
from kcopula_app.server.users import acting_as, new_id

COOKIE = "kcopula"
COOKIE_SECONDS = 400 * 24 * 3600  # the longest that browsers allow; the data expire much sooner

HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    **framing.HEADERS,
}


def _content_security_policy(app: Dash) -> str:
    """Built each time, because Dash adds a script only in the first request that is let in."""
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
        framing.DIRECTIVE,
    ]
    return "; ".join(directives)


def protect(app: Dash) -> None:
    server = app.server
    server.config["MAX_CONTENT_LENGTH"] = config.max_request_bytes
    server.before_request(framing.refuse_other_sites)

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
    # Anyone may forge this header, but it can only make their own cookie stricter.
    is_https = request.is_secure or request.headers.get("X-Forwarded-Proto") == "https"
    for_frames = framing.wants_cookie_for_frames(is_https)
    response.set_cookie(
        COOKIE,
        token,
        max_age=COOKIE_SECONDS,
        path=config.url_prefix,
        httponly=True,
        samesite="None" if for_frames else "Lax",
        secure=is_https or for_frames,
        partitioned=for_frames,  # each site that frames the dashboard has a cookie of its own
    )
