import atexit
import os
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# The dashboard reads its settings on import, so they are fixed before any test is collected.
for name in [name for name in os.environ if name.startswith("KCOPULA_")]:
    if name != "KCOPULA_REAL_FILES":
        del os.environ[name]
os.environ["KCOPULA_DATA_DIR"] = tempfile.mkdtemp(prefix="kcopula-tests-")
atexit.register(shutil.rmtree, os.environ["KCOPULA_DATA_DIR"], ignore_errors=True)


def pytest_collection_modifyitems(items):
    """The long files go first, so that no process is left with one when the others have ended."""
    items.sort(key=lambda item: item.path.parent.name not in ("browser", "deploy"))


@pytest.fixture
def user():
    """Act as a browser that has not been seen before."""
    from kcopula_app.server.users import acting_as, new_id

    with acting_as(name := new_id()):
        yield name


@pytest.fixture(scope="session")
def test_data():
    return Path(__file__).parent / "data"


@pytest.fixture(scope="session")
def real_files():
    """Other people's data, which are read in place and never copied into the project."""
    folder = os.environ.get("KCOPULA_REAL_FILES")
    if not folder:
        pytest.skip("set KCOPULA_REAL_FILES to the folder of real data files")
    return Path(folder)
