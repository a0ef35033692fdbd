"""What "Forget my data" does."""

from contextlib import ExitStack, suppress

from kcopula_app.datasets import ledger
from kcopula_app.server.jobs import upkeep
from kcopula_app.server.storage import StoreUnavailable, grids, memory, store


def forget_user() -> None:
    """Stop the current user's jobs, and delete their uploads, grids and results."""
    with suppress(StoreUnavailable):  # a job that goes on can no longer store anything
        upkeep.stop_users_jobs()
    # The uploads go first, since the rest is made from them. The rest goes even if that fails.
    with ExitStack() as afterwards:
        afterwards.callback(memory.forget)
        afterwards.callback(grids.forget)
        store.forget()
    with suppress(StoreUnavailable):  # the note only explains why the data are gone
        ledger.note_forgetting()
