"""Which sites may show the dashboard in a frame, and what follows from allowing any."""

from flask import abort, request

from kcopula_app.server.configuration import config
from kcopula_app.server.hosts import is_loopback, requested_name

DIRECTIVE = " ".join(["frame-ancestors 'self'", *config.frame_ancestors])
# This older header cannot name other sites, so it is sent only if none is allowed.
HEADERS = {} if config.frame_ancestors else {"X-Frame-Options": "SAMEORIGIN"}


def wants_cookie_for_frames(is_https: bool) -> bool:
    """That cookie is `Secure`, which browsers drop over plain http except on loopback."""
    is_local = is_loopback(requested_name()) and "X-Forwarded-Proto" not in request.headers
    is_trusted = "Sec-Fetch-Site" in request.headers  # sent only over https, or to loopback
    return bool(config.frame_ancestors) and (is_https or is_local or is_trusted)


def refuse_other_sites() -> None:
    """The cookie for frames also goes with the requests that the framing page itself makes.

    A browser too old to say who asks is stopped too: our routes take only JSON, which it does not
    send to another site without that site's consent.
    """
    is_foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    if config.frame_ancestors and is_foreign and request.method not in ("GET", "HEAD"):
        abort(403, "Only the dashboard's own pages may send this request.")
