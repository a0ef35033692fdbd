"""Celery must reach Redis wherever the store does, no less safely, and find it again."""

import socket
import subprocess
import threading
from contextlib import suppress

import pytest
import redis
from celery import Celery
from kombu.exceptions import OperationalError

from kcopula_app.server.jobs.broker import PREFIX, broker_settings
from tests.dash_client import until
from tests.deploy.support import TOY_DASHBOARD, require, toy_user
from tests.processes import RedisServer, celery_worker, dashboard, free_port

PASSWORD, QUOTED = "p@ss/:word", "p%40ss%2F%3Aword"


@pytest.fixture(scope="module")
def places(tmp_path_factory):
    """One server with a password, on a port, a socket and a TLS port for the name localhost."""
    require("redis-server", "install Redis")
    folder, tls_port = tmp_path_factory.mktemp("redis"), free_port()
    key, certificate, path = (folder / name for name in ("key", "certificate", "socket"))
    command = [
        require("openssl", "install OpenSSL"),
        "req",
        "-x509",
        "-newkey",
        "rsa:2048",
        "-nodes",
    ]
    command += ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
    subprocess.run([*command, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    options = ["--tls-port", tls_port, "--tls-key-file", key, "--tls-cert-file", certificate]
    options += ["--tls-auth-clients", "no", "--unixsocket", path, "--requirepass", PASSWORD]
    with RedisServer(folder, *options) as server:
        yield {"port": server.port, "tls": tls_port, "ca": certificate, "path": path, "pw": QUOTED}


def send_task(url):
    with Celery(set_as_current=False) as celery:
        celery.conf.update(broker_settings(url), task_publish_retry=False)
        celery.send_task("anything", queue="short", ignore_result=True)


@pytest.mark.parametrize(
    "address",
    [
        "redis://:{pw}@127.0.0.1:{port}",
        "redis://:{pw}@127.0.0.1:{port}?db=3",
        "redis://default:{pw}@127.0.0.1:{port}/2?health_check_interval=10&socket_timeout=5",
        "redis://127.0.0.1:{port}/1?password={pw}&client_name=class&retry_on_timeout=yes",
        "unix://:{pw}@{path}?db=4",
        "rediss://:{pw}@localhost:{tls}/5?ssl_ca_certs={ca}",
        "rediss://:{pw}@127.0.0.1:{tls}/6?ssl_ca_certs={ca}&ssl_check_hostname=false",
        "rediss://:{pw}@localhost:{tls}/7?ssl_cert_reqs=none",
    ],
)
def test_a_task_arrives_in_the_stores_database(places, address):
    send_task(url := address.format(**places))
    with redis.Redis.from_url(url) as client:
        assert client.llen(PREFIX + "short") == 1


@pytest.mark.parametrize(
    "address",
    ["rediss://:{pw}@localhost:{tls}", "rediss://:{pw}@127.0.0.1:{tls}?ssl_ca_certs={ca}"],
)
def test_a_certificate_that_is_unknown_or_for_another_name_is_refused(places, address):
    with pytest.raises(OperationalError, match="certificate verify failed"):
        send_task(address.format(**places))


class Firewall:
    """Passes connections on to a port, and can forget those that are open, telling neither end."""

    def __init__(self, port):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"redis://127.0.0.1:{self._listener.getsockname()[1]}/0"
        self._sockets, self._forgotten = [], set()
        threading.Thread(target=self._accept, args=[port], daemon=True).start()

    def forget(self):
        self._forgotten.update(self._sockets)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for one in (self._listener, *self._sockets):
            one.close()

    def _accept(self, port):
        with suppress(OSError):
            while True:
                ends = self._listener.accept()[0], socket.create_connection(("127.0.0.1", port))
                self._sockets += ends
                for way in (ends, ends[::-1]):
                    threading.Thread(target=self._carry, args=way, daemon=True).start()

    def _carry(self, source, target):
        with suppress(OSError):
            while data := source.recv(65_536):
                if source not in self._forgotten:
                    target.sendall(data)


@pytest.mark.slow
def test_a_job_is_done_although_the_workers_connections_were_silently_dropped(tmp_path):
    require("redis-server", "install Redis")
    with (
        RedisServer(tmp_path) as server,
        Firewall(server.port) as firewall,
        celery_worker(tmp_path, firewall.url),
        dashboard(tmp_path, TOY_DASHBOARD, KCOPULA_REDIS_URL=server.url) as web,
    ):
        web.wait_until(lambda: web.health()["workers"])
        user = toy_user(web.url, note="Ann")
        until(user.ask("echo", "run"), "done")
        firewall.forget()
        user.set({"text.value": "again"})
        done = until(user.ask("echo", "run"), "done", seconds=120)
        assert user.result("echo", done) == "again for Ann"
        web.wait_until(lambda: web.health()["status"] == "ok")
