"""Saying that uploaded data are gone, and why."""

from kcopula_app.datasets import ledger
from kcopula_app.server.configuration import config
from kcopula_core.support.errors import InputError

_HOURS = f"{config.idle_hours:g} hours without use"
_CAUSES = {
    "idle": f"Uploads are deleted after {_HOURS}.",
    "forgotten": "“Forget my data” was pressed in this browser.",
    "replaced": "Room was needed for this browser's later uploads.",
    "full": "Its store was full and had to make room, or was emptied.",
    "unknown": f"It keeps uploads for at most {_HOURS}.",
}


class ExpiredError(InputError):
    """The uploaded data are no longer on the server."""

    was_idle = True


def gone(key: str, subject: str, remedy: str) -> ExpiredError:
    cause = ledger.cause_of_loss(key)
    error = ExpiredError(f"{subject} no longer on the server. {_CAUSES[cause]} {remedy}")
    error.was_idle = cause in ("idle", "unknown")
    return error
