"""Whether a response may be used again. One that lacks something that may come later may not."""

from flask import g, has_request_context


def provisional() -> None:
    """Say so of the present request's response."""
    if has_request_context():
        g.is_provisional = True


def is_provisional() -> bool:
    return bool(g.get("is_provisional"))
