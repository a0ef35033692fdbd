"""The embedded set-up as real processes: restarts, Gunicorn and the command line."""

import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest

from tests.dash_client import until
from tests.deploy.support import TOY_DASHBOARD, ask_slowly, kept_note, slow_answer, starts, toy_user
from tests.processes import (
    KCOPULA,
    ROOT,
    START_SECONDS,
    clean_environment,
    dashboard,
    has_ended,
    wait_for,
)


@pytest.mark.slow
@pytest.mark.parametrize("end", ["stop", "kill"])
def test_data_and_results_survive_a_restart_and_a_running_job_is_done_again(tmp_path, end):
    with dashboard(tmp_path, TOY_DASHBOARD) as web:
        user = toy_user(web.url, note="Ann")
        done = until(user.ask("echo", "run"), "done")
        user.set({"gate.value": str(tmp_path / "gate"), "text.value": "again"})
        reports = user.ask("echo", "run")
        wait_for(lambda: starts(tmp_path))
        assert not getattr(web, end)()
        (tmp_path / "gate").touch()
        web.restart()

        assert kept_note(user) == "Ann"
        assert user.result("echo", until(reports, "done")) == "again for Ann"
        user.set({"gate.value": "", "text.value": "hello"})
        assert until(user.ask("echo", "open"), "done")["run_id"] == done["run_id"]
        assert user.result("echo", done) == "hello for Ann"
    assert "Traceback" not in web.log.read_text()


@pytest.mark.slow
def test_a_long_job_has_its_own_process_whose_death_costs_only_time(tmp_path):
    with dashboard(tmp_path, TOY_DASHBOARD) as web:
        user = toy_user(web.url, note="Ann", text="slowly", gate=tmp_path / "gate")
        reports = user.ask("echo", "run")
        (first,) = wait_for(lambda: starts(tmp_path), START_SECONDS)
        assert psutil.Process(first).ppid() == web.process.pid
        psutil.Process(first).kill()
        (second,) = wait_for(lambda: set(starts(tmp_path)) - {first}, START_SECONDS)
        (tmp_path / "gate").touch()
        assert user.result("echo", until(reports, "done")) == "slowly for Ann"
        side = psutil.Process(second)
        web.kill()
        wait_for(lambda: has_ended(side))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it has no signal that pauses a process")
def test_jobs_go_on_after_the_server_has_slept(tmp_path):
    with dashboard(tmp_path, TOY_DASHBOARD) as web:
        user = toy_user(web.url, note="Ann", gate=tmp_path / "gate")
        reports, accepted = user.ask("echo", "run"), ask_slowly(user, tmp_path / "gate")
        wait_for(lambda: len(starts(tmp_path)) == 2)
        web.process.send_signal(signal.SIGSTOP)
        time.sleep(12)
        web.process.send_signal(signal.SIGCONT)
        time.sleep(2)  # the server looks round before any page asks again
        (tmp_path / "gate").touch()
        assert user.result("echo", until(reports, "done")) == "hello for Ann"
        assert slow_answer(user, accepted).startswith("Ann ")
    assert len(starts(tmp_path)) == 2


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Gunicorn needs fork")
def test_two_gunicorn_processes_share_users_and_jobs(tmp_path):
    command = [sys.executable, "-m", "gunicorn", "-w", "2", "--preload", "--no-control-socket"]
    command += ["--access-logfile", "-", "--access-logformat", "served by %(p)s"]
    command += ["--bind", "127.0.0.1:{port}", "tests.deploy.toy_dashboard:server"]
    with dashboard(tmp_path, command) as web:
        users = [toy_user(web.url, note=str(n), gate=tmp_path / "gate") for n in range(8)]
        asked = [user.ask("echo", "run") for user in users]
        for _ in range(500):  # the system chooses who answers, so go on until both have
            if web.health()["workers"] == 2:
                break
        until(users[0].ask("echo", "cancel"), "cancelled")
        (tmp_path / "gate").touch()
        for n in range(1, 8):
            assert users[n].result("echo", until(asked[n], "done")) == f"hello for {n}"
    assert len({line for line in web.log.read_text().splitlines() if "served by" in line}) == 2


def refusal(*words, **variables):
    options = {"capture_output": True, "text": True, "cwd": ROOT, "timeout": 120}
    ended = subprocess.run([*KCOPULA, *words], env=clean_environment(**variables), **options)
    assert ended.returncode == 2
    assert "Traceback" not in ended.stderr
    return ended.stderr


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another with --port" in refusal("serve", PORT=taken.getsockname()[1])


def test_a_bad_setting_is_named():
    assert "KCOPULA_MAX_JOBS is 'many'" in refusal("serve", KCOPULA_MAX_JOBS="many")


def test_a_worker_needs_redis():
    assert "KCOPULA_REDIS_URL" in refusal("worker")
