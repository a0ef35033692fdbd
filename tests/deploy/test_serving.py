"""Both servers under slow and numerous connections. Gunicorn runs as the manual prints it."""

import json
import re
import shlex
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection, HTTPResponse
from urllib.parse import urlsplit

import pytest

from kcopula_app.server.connections import MAX_CONNECTIONS, REQUEST_THREADS
from tests.dash_client import DashClient
from tests.deploy.support import require
from tests.processes import KCOPULA, ROOT, clean_environment, dashboard

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs Gunicorn and ulimit")

MANUAL = (ROOT / "docs" / "deployment.md").read_text(encoding="utf-8")
WORKER_TIMEOUT = 5  # in place of Gunicorn's 30 s
TABLE = (ROOT / "tests" / "data" / "reference" / "sample.csv").read_bytes()


def gunicorn_command():
    (line,) = re.findall(r"^gunicorn .*", MANUAL, re.MULTILINE)
    return [require("gunicorn", "install requirements-dev.txt"), *shlex.split(line, True)[1:]]


@contextmanager
def running(folder, command):
    flags = f"--timeout {WORKER_TIMEOUT} --no-control-socket"
    with dashboard(folder, command, KCOPULA_HOST="127.0.0.1", GUNICORN_CMD_ARGS=flags) as web:
        yield web
    assert not re.search("Traceback|TIMEOUT|Too many open", web.log.read_text())


def under(limit, command):
    return ["sh", "-c", f'ulimit {limit} && exec "$@"', "sh", *command]


def connect(web):
    return socket.create_connection(("127.0.0.1", urlsplit(web.url).port), timeout=120)


def answer_on(connection):
    with HTTPResponse(connection) as response:
        response.begin()
        return response.status, response.read()


def upload_body(web):
    """What a browser sends with a file."""
    user, sent = DashClient(web.url), []
    user.session.hooks["response"].append(lambda answer, **_: sent.append(answer.request))
    user.upload("slow.csv", TABLE)
    user.session.close()
    return sent[-1].body


def posted(body, length=None):
    head = "POST /_dash-update-component HTTP/1.1\r\nHost: 127.0.0.1\r\n"
    head += f"Content-Type: application/json\r\nContent-Length: {length or len(body)}\r\n\r\n"
    return head.encode() + body


def status_for(web, headers):
    with closing(HTTPConnection(urlsplit(web.url).netloc, timeout=60)) as connection:
        connection.request("GET", "/", headers=headers)
        return connection.getresponse().status


def check_names(web):
    foreign = {"Host": "rebound.example"}
    assert status_for(web, foreign) == 400
    assert status_for(web, {**foreign, "Sec_Fetch_Site": "none"}) == 400  # a script may send this
    assert status_for(web, {**foreign, "Sec-Fetch-Site": "none"}) == 200


@pytest.fixture(scope="module")
def gunicorn(tmp_path_factory):
    with running(tmp_path_factory.mktemp("gunicorn"), gunicorn_command()) as web:
        yield web


@pytest.mark.slow
def test_slow_uploads_neither_kill_gunicorn_nor_hold_up_others(gunicorn):
    request = posted(upload_body(gunicorn))
    with ExitStack() as stack:
        slow = [stack.enter_context(connect(gunicorn)) for _ in range(5 * REQUEST_THREADS)]
        held_back = WORKER_TIMEOUT + 2
        for connection in slow:
            connection.sendall(request[:-held_back])
        for byte in request[-held_back:]:
            assert status_for(gunicorn, {}) == 200
            time.sleep(1)
            for connection in slow:
                connection.sendall(bytes([byte]))
        for status, body in map(answer_on, slow):
            assert status == 200
            assert json.loads(body)["response"]["data-answer"]["data"]["problem"] is None
            assert b"slow.csv" in body


def test_gunicorn_refuses_a_body_that_is_too_large_or_cut_short(gunicorn):
    for length, status in ((10**9, 413), (1000, 400)):
        with connect(gunicorn) as connection:
            connection.sendall(posted(b"{}", length))
            connection.shutdown(socket.SHUT_WR)
            assert answer_on(connection)[0] == status


def test_gunicorn_on_loopback_refuses_a_foreign_name(gunicorn):
    check_names(gunicorn)


@pytest.mark.slow
def test_slow_views_do_not_kill_gunicorn(tmp_path):
    command = [*gunicorn_command()[:-1], "tests.deploy.slow_views:server"]
    with running(tmp_path, command) as web, connect(web) as first, connect(web) as second:
        for connection in (first, second):
            connection.sendall(b"GET /?%d HTTP/1.0\r\n\r\n" % (WORKER_TIMEOUT + 2))
        assert [answer_on(connection)[0] for connection in (first, second)] == [200, 200]


def gunicorn_setting(name, limit="-c 0", **variables):
    script = f"import runpy; print(runpy.run_path('gunicorn.conf.py')[{name!r}])"
    command, environment = under(limit, [sys.executable, "-c", script]), clean_environment()
    return subprocess.check_output(
        command, cwd=ROOT, env=environment | variables, text=True
    ).strip()


def test_gunicorn_listens_where_the_manuals_proxy_looks():
    assert gunicorn_setting("bind") == re.search(r"proxy_pass +http://(.*);", MANUAL)[1]
    assert gunicorn_setting("bind", PORT="9000") == "0.0.0.0:9000"  # as Gunicorn does unaided
    assert gunicorn_setting("bind", KCOPULA_HOST="::1", KCOPULA_PORT="9001") == "[::1]:9001"


def test_a_low_limit_on_files_is_raised_where_that_is_allowed():
    import resource

    if 0 <= resource.getrlimit(resource.RLIMIT_NOFILE)[1] < 4096:
        pytest.skip("this account may not raise its limit")
    assert int(gunicorn_setting("worker_connections", "-S -n 256")) == MAX_CONNECTIONS


@pytest.mark.slow
@pytest.mark.parametrize("server", ["waitress", "gunicorn"])
def test_more_connections_than_open_files_all_get_their_answer(tmp_path, server):
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 1024), hard))  # for our own ends
    command = [*KCOPULA, "serve", "--no-browser"]
    if server == "gunicorn":
        command = [*gunicorn_command(), "--workers", "1"]
    with running(tmp_path, under("-n 256", command)) as web, ExitStack() as stack:
        check_names(web)
        large = posted(upload_body(web) + b" " * 600_000)  # it waits in a temporary file
        small = b"GET /healthz HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n"

        def visit(number):
            connection = stack.enter_context(connect(web))
            connection.sendall(small if number % 9 else large)
            return answer_on(connection)[0]

        with ThreadPoolExecutor(270) as visitors:
            assert list(visitors.map(visit, range(270))) == [200] * 270
