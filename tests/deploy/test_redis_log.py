"""Redis as compose.yaml starts it."""

import os
from contextlib import suppress

import redis

from kcopula_app.server.storage.redis import RedisBackend
from tests.deploy.support import redis_of_compose, redis_options_of_compose, require
from tests.processes import Process, RedisServer, free_port, wait_for


def test_it_keeps_an_earlier_releases_snapshot_and_loses_nothing_to_a_kill(tmp_path):
    require("redis-server", "install Redis")
    with RedisServer(tmp_path) as earlier, redis.Redis.from_url(earlier.url) as client:
        client.set("old", "upload")
        client.save()

    image_script = tmp_path / "docker-entrypoint.sh"  # the image's also changes the user
    image_script.write_text('#!/bin/sh\nexec "$@"\n')
    image_script.chmod(0o700)
    environment = {"PATH": os.pathsep.join([str(tmp_path), os.environ["PATH"]])}
    service, port = redis_of_compose(), free_port()
    command = [word.replace("$$", "$") for word in (*service["entrypoint"], *service["command"])]
    command += ["--bind", "127.0.0.1", "--port", port]
    with Process(command, tmp_path / "log", environment, tmp_path) as server:
        client = redis.Redis("127.0.0.1", port)
        server.wait_until(lambda: server.log.read_text().count("Ready to accept") == 1)
        client.set("new", "upload")
        server.kill()
        (unfinished := tmp_path / "temp-rewriteaof-7.aof").touch()
        server.launch()
        server.wait_until(lambda: server.log.read_text().count("Ready to accept") == 2)
        assert client.mget("old", "new") == [b"upload", b"upload"]
        assert not unfinished.exists()


def test_a_forgotten_users_bytes_leave_the_log_at_the_next_sweep(tmp_path):
    require("redis-server", "install Redis")

    def is_on_disk():
        with suppress(FileNotFoundError):  # Redis is replacing the files
            return any(b"secret" in file.read_bytes() for file in tmp_path.rglob("*.aof*"))
        return True

    with RedisServer(
        tmp_path, *redis_options_of_compose(), "--aof-use-rdb-preamble", "no"
    ) as server:
        backend = RedisBackend(server.url, "data")
        backend.put("ann", "file", b"secret", 600)
        backend.sweep()
        assert is_on_disk()
        backend.delete_all("ann")
        wait_for(lambda: backend.sweep() or not is_on_disk())
