import pytest

from kcopula_app.server.jobs import roster
from kcopula_app.server.lifecycle import start_background_threads
from tests.processes import wait_for


@pytest.fixture
def gate(user, tmp_path):
    """Jobs that are given this path run until it exists."""
    start_background_threads()
    yield tmp_path / "gate"
    (tmp_path / "gate").touch()
    wait_for(lambda: not roster.read().entries)
