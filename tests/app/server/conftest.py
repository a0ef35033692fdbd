import pytest

from kcopula_app.server.storage.disk import DiskBackend
from kcopula_app.server.storage.redis import RedisBackend
from tests.deploy.support import require
from tests.processes import RedisServer


@pytest.fixture
def redis_backend(tmp_path):
    require("redis-server", "install Redis")
    with RedisServer(tmp_path) as redis:
        yield RedisBackend(redis.url, "data")


@pytest.fixture
def area(tmp_path):
    """The folder of an area, in the data folder `tmp_path`."""
    return tmp_path / "store" / "data"


@pytest.fixture
def disk_backend(area):
    return DiskBackend(area, 10**8)


@pytest.fixture(params=["disk", "redis"])
def backend(request):
    return request.getfixturevalue(f"{request.param}_backend")
