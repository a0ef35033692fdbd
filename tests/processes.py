"""Real servers for tests and benchmarks, on free loopback ports."""

import json
import os
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import psutil

ROOT = Path(__file__).parent.parent
KCOPULA = (sys.executable, "-m", "kcopula_app")
START_SECONDS = 300  # a first start compiles
STOP_SECONDS = 60  # ample for a busy machine


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, seconds=30, what="the condition"):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"{what} did not hold within {seconds} s"
        time.sleep(0.05)
    return value


def has_ended(process):
    """Of a `psutil.Process`, which nobody may be there to reap."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def clean_environment(**variables):
    """This process's environment without its dashboard settings."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith("KCOPULA_") and k != "PORT"}
    return {**kept, **{name: str(value) for name, value in variables.items()}}


class Process:
    """A command that can be killed and started again. Its output goes to `log`."""

    def __init__(self, command, log, environment=None, cwd=ROOT, **options):
        self.log = Path(log)
        self.log.parent.mkdir(parents=True, exist_ok=True)
        self._command = [str(word) for word in command]
        self._options = {"env": environment, "cwd": cwd, **options}
        self.launch()

    def launch(self):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(self._command, stdout=log, stderr=log, **self._options)

    def wait_until(self, ready):
        def check():
            assert self.process.poll() is None, f"{self._command} ended:\n{self.log.read_text()}"
            return ready()

        wait_for(check, START_SECONDS, f"the start of {self._command}")

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        """The exit status."""
        self.process.terminate()
        try:
            return self.process.wait(STOP_SECONDS)
        except subprocess.TimeoutExpired:
            self.kill()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


class WebServer(Process):
    def __init__(self, command, port, log, environment=None, **options):
        self.url = f"http://127.0.0.1:{port}"
        super().__init__(command, log, environment, **options)

    def health(self):
        """The answer of /healthz, or None if there is none."""
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with opener.open(f"{self.url}/healthz", timeout=10) as response:
                return json.load(response)
        except urllib.error.HTTPError as error:
            with error:
                return json.load(error)
        except OSError:
            return None

    def restart(self):
        self.launch()
        self.wait_until(self.health)


@contextmanager
def dashboard(folder, command=(*KCOPULA, "serve", "--no-browser"), cwd=ROOT, **variables):
    """A started server. `{port}` in the command, and the variable PORT, give it its port."""
    port = free_port()
    command = [str(word).replace("{port}", str(port)) for word in command]
    environment = clean_environment(KCOPULA_DATA_DIR=folder, PORT=port, **variables)
    with WebServer(command, port, Path(folder) / f"web-{port}.log", environment, cwd=cwd) as web:
        web.wait_until(web.health)
        yield web


class RedisServer(Process):
    """Keeps nothing over a restart, which is the harder case for the dashboard."""

    def __init__(self, folder, *options):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        command = ["redis-server", "--bind", "127.0.0.1", "--port", self.port, "--save", ""]
        super().__init__([*command, "--dir", folder, *options], Path(folder) / "redis.log")
        self.wait_until(self._listens)

    def _listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


def celery_worker(folder, redis_url, command=(*KCOPULA, "worker"), **variables):
    environment = clean_environment(KCOPULA_REDIS_URL=redis_url, **variables)
    return Process(command, Path(folder) / f"worker-{time.monotonic_ns()}.log", environment)
