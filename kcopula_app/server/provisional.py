"""A provisional response shows a failure, or lacks a result that may come later.

A costly response on shared data is kept for all who ask the same, but a provisional one is not.
"""

from flask import g, has_request_context


def provisional() -> None:
    """Mark the present request's response as provisional."""
    if has_request_context():
        g.is_provisional = True


def is_provisional() -> bool:
    return bool(g.get("is_provisional"))
