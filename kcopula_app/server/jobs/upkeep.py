"""What the rest of the server needs of the jobs."""

from kcopula_app.server.configuration import config
from kcopula_app.server.jobs import queue
from kcopula_app.server.jobs.worker import worker
from kcopula_app.server.users import current_user


def start() -> None:
    if not config.redis_url:
        worker.start()


def census() -> dict[str, int]:
    state = queue.read()
    running = sum(entry.worker is not None for entry in state.entries.values())
    waiting = len(state.entries) - running
    return {"workers": len(state.workers), "running": running, "waiting": waiting}


def stop_users_jobs() -> None:
    queue.remove_user(current_user())
