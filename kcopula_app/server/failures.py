"""What the user reads, and what the log keeps, when something goes wrong."""

import logging
import traceback

from kcopula_app.server.provisional import provisional
from kcopula_app.server.storage import StoreUnavailable
from kcopula_core import InputError

logger = logging.getLogger("kcopula")


def explain(error: BaseException) -> str:
    """A sentence for the page. A bug is logged without its message, which may quote data."""
    provisional()
    if isinstance(error, InputError | StoreUnavailable):
        return str(error)
    frames = "".join(traceback.format_tb(error.__traceback__)).rstrip()
    logger.error("%s was raised at:\n%s", type(error).__name__, frames)
    if isinstance(error, MemoryError):
        return "The server ran out of memory. Try again with fewer pairs or resamples."
    return "Something went wrong on the server. Try again, or reload the page."
