"""The backend of several machines. Redis bounds its own size, by `maxmemory`."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from kcopula_app.server.storage import fence
from kcopula_app.server.storage.backend import (
    Backend,
    NewValue,
    NoRoom,
    StoreUnavailable,
    in_megabytes,
)
from kcopula_app.server.users import Errand

TIMEOUT_SECONDS = 3

# While this key exists, Redis's log of writes need not be written anew.
_LOG_IS_FRESH, _LOG_SECONDS = "kcopula:log-is-fresh", 3600
_UNCHECKED_BYTES = 16_000  # a smaller value takes no more room than one more connection does
# Redis rounds a value's size up by as much as a quarter, and holds a copy while it is being read.
_ROOM_PER_BYTE = 2.5


@contextmanager
def _redis_errors() -> Iterator[None]:
    try:
        yield
    except redis.RedisError as error:
        if isinstance(error, redis.OutOfMemoryError) or "OOM command" in str(error):
            raise NoRoom("Redis, which holds the data, is full. Try again later.") from error
        if isinstance(error, redis.ResponseError):
            raise StoreUnavailable(
                "Redis, which holds the data, refuses the dashboard's requests. "
                "Whoever runs the dashboard should read its log."
            ) from error
        raise StoreUnavailable(
            "Redis, which holds the data, is unreachable. The dashboard resumes when it is back."
        ) from error


class RedisBackend(Backend):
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
        key = self._key(owner, name)
        try:
            return bool(self._redis.pexpire(key, round(seconds * 1000)))
        except redis.ResponseError:  # it refuses writes, but the value can be read all the same
            return bool(self._redis.exists(key))

    @_redis_errors()
    def delete(self, owner: str, name: str) -> None:
        self._redis.delete(self._key(owner, name))

    @_redis_errors()
    def delete_all(self, owner: str, errand: Errand | None = None) -> None:
        self._delete_keys_of(owner)
        if errand:
            with suppress(NoRoom):  # then nothing else can be stored either
                self.put(fence.MARKS, owner, fence.mark(errand, self.now()), fence.KEPT_SECONDS)
            self._delete_keys_of(owner)
        self._redis.delete(_LOG_IS_FRESH)  # so the next sweep clears the log of these values too

    @_redis_errors()
    def now(self) -> float:
        seconds, microseconds = self._redis.time()
        return seconds + microseconds / 1e6

    @_redis_errors()
    def sweep(self) -> None:
        """Redis deletes expired keys itself, but its log keeps them."""
        self._rewrite_log_if_due()

    @_redis_errors()
    def check(self) -> None:
        self._redis.set(self._key("server", "probe"), b"", ex=10)

    @_redis_errors()
    def _store(
        self, owner: str, name: str, new: NewValue, seconds: float | None, errand: Errand | None
    ) -> None:
        if isinstance(new, bytes):
            self._require_room(len(new))
        key, mark = self._key(owner, name), self._key(fence.MARKS, owner)
        may_reconnect = True
        while True:
            try:
                with self._redis.pipeline() as pipeline:
                    pipeline.watch(mark, *([key] if callable(new) else []))
                    if errand:
                        fence.check(errand, pipeline.get(mark), self.now)
                    value = new(pipeline.get(key)) if callable(new) else new
                    pipeline.multi()
                    pipeline.set(key, value, px=None if seconds is None else round(seconds * 1000))
                    pipeline.execute()
                return
            except redis.WatchError as error:
                # The client reports a lost connection as it does a change by another writer.
                if isinstance(error.__context__, redis.ConnectionError | redis.TimeoutError):
                    if not may_reconnect:
                        raise
                    may_reconnect = False

    def _require_room(self, size: int) -> None:
        """Redis evicts while a value is still arriving, so it must not see one that cannot fit."""
        if size <= _UNCHECKED_BYTES:
            return
        try:
            memory = self._redis.info("memory")
        except redis.ResponseError:  # a host may forbid the question
            return
        if not (limit := memory.get("maxmemory")):
            return
        room, evictable = limit - memory["used_memory"], self._sizes_of_evictable_values()
        while room < _ROOM_PER_BYTE * size:
            if (more := next(evictable, None)) is None:
                raise NoRoom(
                    f"These data take {in_megabytes(size)}, and Redis, which holds the data, has "
                    f"room for only {in_megabytes(room / _ROOM_PER_BYTE)} at once. Whoever runs "
                    f"the dashboard can raise its maxmemory, which is {in_megabytes(limit)}."
                )
            room += more

    def _sizes_of_evictable_values(self) -> Iterator[int]:
        cursor = None
        while cursor != 0:
            cursor, keys = self._redis.scan(cursor or 0, "kcopula:*", count=200)
            with self._redis.pipeline(transaction=False) as pipeline:
                for key in keys:
                    pipeline.pttl(key).strlen(key)
                answers = pipeline.execute(raise_on_error=False)
            for life, size in zip(answers[::2], answers[1::2], strict=True):
                if isinstance(size, int) and life > 0:
                    yield size

    def _rewrite_log_if_due(self) -> None:
        """If Redis logs its writes, have it write that file anew, without what has been deleted."""
        # A host may forbid it, and it fails while one is under way. The next sweep tries again.
        with suppress(redis.ResponseError):
            is_logged = self._redis.info("persistence").get("aof_enabled")
            if not is_logged or self._redis.exists(_LOG_IS_FRESH):
                return
            # The key comes first, so that whoever is forgotten during the rewrite removes it again.
            with suppress(redis.ResponseError):  # a full Redis can still rewrite its log
                self._redis.set(_LOG_IS_FRESH, b"", ex=_LOG_SECONDS)
            try:
                self._redis.bgrewriteaof()
            except redis.RedisError:
                self._redis.delete(_LOG_IS_FRESH)
                raise

    def _delete_keys_of(self, owner: str) -> None:
        if keys := list(self._redis.scan_iter(self._key(owner, "*"), count=5_000)):
            self._redis.delete(*keys)

    def _key(self, owner: str, name: str) -> str:
        return f"{self._prefix}:{owner}:{name}"
