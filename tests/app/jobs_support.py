"""Running jobs in the test's own process."""

from kcopula_app.server.jobs import records
from kcopula_app.server.lifecycle import start_background_threads
from tests.processes import wait_for


def ending(run_id, seconds=120):
    wait_for(lambda: not records.status(run_id).active, seconds, "the end of the run")
    return records.status(run_id)


def finish(job, settings):
    """Run a job as the current user, and return its outcome."""
    start_background_threads()
    status = ending(job.start(settings))
    assert status.state == "done", status.message
    return job.outcome(settings)
