"""The names that the server answers to.

A web page can have its own name point at 127.0.0.1, and then read a server there as if it were its
own (DNS rebinding). Its requests still carry that name, in the `Host` header.
"""

import ipaddress
import re
from fnmatch import fnmatchcase

from flask import Response, current_app, request

from kcopula_app.server.configuration import config

LISTENING_NAME = "KCOPULA_LISTENING_NAME"  # in Flask's config: what `--host` was given
_LOCAL_NAMES = ("localhost", "*.localhost")


def refuse_foreign_host() -> Response | None:
    name = requested_name()
    if _is_allowed(name):
        return None
    message = (
        f"This server does not answer to the name {name!r}. Whoever runs the dashboard can add it "
        "to KCOPULA_ALLOWED_HOSTS.\n"
    )
    return Response(message, 400, mimetype="text/plain")


def requested_name() -> str:
    host = request.headers.get("Host", "localhost").lower()
    return re.sub(r":\d*$", "", host).removesuffix(".")


def is_loopback(name: str) -> bool:
    address = _address(name)
    return address.is_loopback if address else _is_among(name, *_LOCAL_NAMES)


def _is_allowed(name: str) -> bool:
    own_name = current_app.config.get(LISTENING_NAME, config.host).lower()
    # A plain IP address is safe, since only a name can be rebound.
    if _address(name) or _is_among(name, *_LOCAL_NAMES, own_name, *config.allowed_hosts):
        return True
    if config.allowed_hosts:
        return False
    return not is_loopback(request.environ["SERVER_NAME"]) or _came_through_a_proxy()


def _came_through_a_proxy() -> bool:
    """Only by signs that a page's script cannot forge, as it can any `X-Forwarded` header."""
    return (
        request.environ["SERVER_PROTOCOL"] == "HTTP/1.0"  # which proxies speak, and no browser
        or "Via" in request.headers
        # Browsers send this to a public name only over https, so its certificate was checked.
        or "Sec-Fetch-Site" in request.headers
    )


def _is_among(name: str, *patterns: str) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name.removeprefix("[").removesuffix("]"))
    except ValueError:
        return None
