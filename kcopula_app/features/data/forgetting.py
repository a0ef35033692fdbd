"""What "Forget my data" does."""

from kcopula_app.datasets import ledger
from kcopula_app.server.jobs import queue
from kcopula_app.server.storage import grids, memory, store
from kcopula_app.server.users import current_user


def forget_user() -> None:
    """Stop the current user's jobs, and delete their uploads, grids and results."""
    queue.remove_user(current_user())
    store.forget()
    grids.forget()
    memory.forget()
    ledger.note_forgetting()
