"""What "Forget my data" does."""

from kcopula_app.datasets import ledger
from kcopula_app.server.jobs import upkeep
from kcopula_app.server.storage import grids, memory, store


def forget_user() -> None:
    """Stop the current user's jobs, and delete their uploads, grids and results."""
    upkeep.stop_users_jobs()
    store.forget()
    grids.forget()
    memory.forget()
    ledger.note_forgetting()
