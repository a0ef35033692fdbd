"""Two web replicas, Celery workers and Redis, all real processes, and what their deaths do."""

import json
import os
import signal
from contextlib import ExitStack

import psutil
import pytest
import redis

from kcopula_app.server.jobs.broker import PREFIX
from tests.dash_client import until
from tests.deploy.support import (
    TOY_DASHBOARD,
    TOY_WORKER,
    ask_slowly,
    kept_note,
    require,
    slow_answer,
    starts,
    toy_user,
)
from tests.deploy.toy_jobs import STUDY_RESULT
from tests.processes import (
    START_SECONDS,
    RedisServer,
    celery_worker,
    dashboard,
    has_ended,
    wait_for,
)

pytestmark = pytest.mark.slow


class Cluster:
    def __init__(self, folder, stack):
        self.redis = stack.enter_context(RedisServer(folder))
        self.workers = [
            stack.enter_context(
                celery_worker(folder, self.redis.url, TOY_WORKER, KCOPULA_JOB_THREADS=1)
            )
            for _ in range(2)
        ]
        self.webs = [
            stack.enter_context(dashboard(folder, TOY_DASHBOARD, KCOPULA_REDIS_URL=self.redis.url))
            for _ in range(2)
        ]

    def user(self, note, **values):
        """Each of this user's requests goes to the other replica."""
        return toy_user(*(web.url for web in self.webs), note=note, **values)

    def mend(self):
        for process in (self.redis, *self.workers, *self.webs):
            if process.process.poll() is not None:
                process.launch()
        expected = {"workers": 2, "running": 0, "waiting": 0}.items()
        wait_for(
            lambda: all(expected <= (w.health() or {}).items() for w in self.webs), START_SECONDS
        )

    def worker_of(self, pid):
        parent = psutil.Process(pid).ppid()
        return next(worker for worker in self.workers if worker.process.pid == parent)


@pytest.fixture(scope="module")
def running_cluster(tmp_path_factory):
    require("redis-server", "install Redis")
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


@pytest.fixture
def cluster(running_cluster, tmp_path):
    running_cluster.mend()
    yield running_cluster
    (tmp_path / "gate").touch()


def test_replicas_serve_users_in_turn_and_keep_them_apart(cluster):
    users = {name: cluster.user(name) for name in ("Ann", "Bob")}
    asked = {name: user.ask("echo", "run") for name, user in users.items()}
    done = {name: until(reports, "done") for name, reports in asked.items()}
    for name, user in users.items():
        assert user.result("echo", done[name]) == f"hello for {name}"
    assert "no longer on the server" in users["Bob"].result("echo", done["Ann"])


def test_tabs_keep_their_own_runs_and_refusals(cluster, tmp_path):
    first = cluster.user("Ann", text="first", gate=tmp_path / "gate").other_tab("first")
    second, third = first.other_tab("second"), first.other_tab("third")
    second.set({"text.value": "second"})
    asked = [tab.ask("echo", "run") for tab in (first, second)]
    third.set({"text.value": ""})
    refused = third.ask("echo", "cancel")
    second.set({"text.value": "long" * 10})
    assert "too long" in until(second.ask("echo", "run"), "refused")["message"]
    assert "empty" in until(refused, "refused")["message"]

    (tmp_path / "gate").touch()
    results = [first.result("echo", until(reports, "done")) for reports in asked]
    assert results == ["first for Ann", "second for Ann"]


def test_forgetting_on_one_replica_holds_on_the_other(cluster, tmp_path):
    user = cluster.user("Ann", gate=tmp_path / "gate")
    until(user.ask("echo", "run"), "running")
    user.fire("note.data", "forget")
    assert [kept_note(user), kept_note(user)] == [None, None]
    assert cluster.webs[0].health()["running"] == 0


def test_a_studys_parts_go_to_every_worker_and_a_killed_ones_are_done_again(cluster, tmp_path):
    user = cluster.user("Ann", gate=tmp_path)
    reports = user.ask("study", "run")
    wait_for(lambda: len(starts(tmp_path)) == 2)
    first, second = map(cluster.worker_of, starts(tmp_path))
    assert first is not second
    lanes = psutil.Process(first.process.pid).children()
    first.kill()
    wait_for(lambda: all(map(has_ended, lanes)))
    (tmp_path / "gate").touch()
    assert user.result("study", until(reports, "done")) == STUDY_RESULT
    assert len(starts(tmp_path)) == 12 + 1


def test_only_a_killed_workers_run_is_done_again(cluster, tmp_path):
    """The other run goes on for longer than the visibility timeout, in another lane."""
    (kept := tmp_path / "kept").mkdir()
    user = cluster.user("Ann", gate=tmp_path / "gate")
    accepted = ask_slowly(user, kept / "gate")
    wait_for(lambda: starts(kept))
    reports = user.ask("echo", "run")
    os.kill(*wait_for(lambda: starts(tmp_path)), signal.SIGKILL)

    def is_begun_again():
        assert user.send("GET", accepted.headers["Location"]).status_code == 202
        return len(starts(tmp_path)) == 2

    wait_for(is_begun_again, 60)
    for folder in (tmp_path, kept):
        (folder / "gate").touch()
    assert user.result("echo", until(reports, "done")) == "hello for Ann"
    assert slow_answer(user, accepted).startswith("Ann ")
    assert len(starts(kept)) == 1


def test_tasks_wait_in_celerys_queue_for_their_length_until_a_worker_starts(cluster, tmp_path):
    lanes = [
        lane for worker in cluster.workers for lane in psutil.Process(worker.process.pid).children()
    ]
    assert cluster.workers[0].stop() == 0
    cluster.workers[1].kill()
    wait_for(lambda: all(map(has_ended, lanes)))
    wait_for(lambda: cluster.webs[0].health()["status"] == "no workers")

    user = cluster.user("Ann")
    reports = user.ask("echo", "run")
    assert "no worker is running" in until(reports, "waiting")["message"]
    ask_slowly(user, "", seconds=100)
    with redis.Redis.from_url(cluster.redis.url) as client:
        for lane in ("short", "long"):
            message = json.loads(client.lindex(PREFIX + lane, 0))
            assert message["headers"]["task"] == "kcopula.run"
        client.delete(PREFIX + "short")  # as if it had gone to a connection that was dead
    cluster.workers[0].launch()
    assert user.result("echo", until(reports, "done", seconds=START_SECONDS)) == "hello for Ann"


def test_an_outage_of_redis_is_reported_and_heals(cluster, tmp_path):
    user = cluster.user("Ann", gate=tmp_path / "gate")
    reports = user.ask("echo", "run")
    until(reports, "running")
    cluster.redis.kill()
    assert "Redis" in until(reports, "offline")["message"]
    assert "Redis" in until(user.ask("echo", "run"), "offline")["message"]
    assert "unreachable" in user.fire("note.data", "Bob")["app-notice.children"]
    assert "unreachable" in cluster.webs[0].health()["problem"]

    cluster.mend()
    (tmp_path / "gate").touch()
    assert until(user.ask("echo", "retry"), "idle")["revision"] is None
    user.fire("note.data", "Cat")
    assert user.result("echo", until(user.ask("echo", "run"), "done")) == "hello for Cat"


def test_a_job_outlives_the_web_server_that_started_it(cluster, tmp_path):
    web = cluster.webs[0]
    user = toy_user(web.url, note="Ann", gate=tmp_path / "gate")
    started = until(user.ask("echo", "run"), "running")
    web.kill()
    web.restart()
    reports = user.ask("echo", "open")
    assert until(reports, "running")["run_id"] == started["run_id"]
    (tmp_path / "gate").touch()
    assert user.result("echo", until(reports, "done")) == "hello for Ann"
