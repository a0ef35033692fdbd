"""Redis as compose.yaml starts it."""

import os

import redis

from tests.deploy.support import redis_of_compose, require
from tests.processes import Process, RedisServer, free_port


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
        server.launch()
        server.wait_until(lambda: server.log.read_text().count("Ready to accept") == 2)
        assert client.mget("old", "new") == [b"upload", b"upload"]
