"""The backend of several machines. Redis bounds its own size, by `maxmemory`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from kcopula_app.server.storage.backend import StoreUnavailable

TIMEOUT_SECONDS = 3


@contextmanager
def _redis_errors() -> Iterator[None]:
    try:
        yield
    except redis.OutOfMemoryError as error:
        raise StoreUnavailable("Redis, which holds the data, is full. Try again later.") from error
    except redis.RedisError as error:
        raise StoreUnavailable(
            "Redis, which holds the data, is unreachable. The dashboard resumes when it is back."
        ) from error


class RedisBackend:
    def __init__(self, url: str, area: str) -> None:
        self._prefix = f"kcopula:{area}"
        self._redis: Any = redis.Redis.from_url(
            url,
            socket_timeout=TIMEOUT_SECONDS,
            socket_connect_timeout=TIMEOUT_SECONDS,
            # One more try replaces a connection that a restart of Redis has closed.
            retry=Retry(NoBackoff(), 1, supported_errors=(redis.ConnectionError,)),
        )

    @_redis_errors()
    def get(self, owner: str, name: str) -> bytes | None:
        return self._redis.get(self._key(owner, name))

    @_redis_errors()
    def touch(self, owner: str, name: str, seconds: float) -> bool:
        return bool(self._redis.pexpire(self._key(owner, name), round(seconds * 1000)))

    @_redis_errors()
    def put(self, owner: str, name: str, value: bytes, seconds: float) -> None:
        self._redis.set(self._key(owner, name), value, px=round(seconds * 1000))

    @_redis_errors()
    def delete(self, owner: str, name: str) -> None:
        self._redis.delete(self._key(owner, name))

    @_redis_errors()
    def delete_all(self, owner: str) -> None:
        if keys := list(self._redis.scan_iter(self._key(owner, "*"), count=5_000)):
            self._redis.delete(*keys)

    @_redis_errors()
    def update(self, owner: str, name: str, change: Callable[[bytes | None], bytes]) -> None:
        key = self._key(owner, name)

        def replace(pipeline: Any) -> None:
            value = change(pipeline.get(key))
            pipeline.multi()
            pipeline.set(key, value)

        self._redis.transaction(replace, key)

    @_redis_errors()
    def now(self) -> float:
        seconds, microseconds = self._redis.time()
        return seconds + microseconds / 1e6

    def sweep(self) -> None:
        """Redis deletes expired keys itself."""

    def _key(self, owner: str, name: str) -> str:
        return f"{self._prefix}:{owner}:{name}"
